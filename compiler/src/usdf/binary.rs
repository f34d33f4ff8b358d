//! Reads a binary SCRIPTxy lump: one record for each page, and nothing else.

use super::codes::{PORT_DIFFERENCE, UNBOUND_CONVERSATION};
use super::findings::Findings;
use super::syntax::{Choice, Class, Conversation, Extent, ItemTest, Log, Page, Span, Spanned, Target, Text};
use crate::Options;
use crate::diagnostic::{Diagnostic, Location, Severity};
use crate::input::{CodePage, Decoder, Reader};
use crate::ir::Symbol;

/// Where the fields of a record lie that the two layouts share.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Layout {
    name: usize,
    speech: usize,
}

const RETAIL: Layout = Layout { name: 24, speech: 56 };
const TEASER: Layout = Layout { name: 12, speech: 28 };
const NAME: usize = 16;
const SPEECH: usize = 320;
const CHOICE: usize = 228;
const CHOICES: usize = 5;
/// The offset and the size of a choice's text, and of its two messages.
const CHOICE_TEXTS: [(usize, usize); 3] = [(28, 32), (60, 80), (148, 80)];

impl Layout {
    fn size(self) -> usize {
        self.speech + SPEECH + CHOICES * CHOICE
    }

    fn choices(self) -> impl Iterator<Item = usize> {
        (0..CHOICES).map(move |slot| self.speech + SPEECH + slot * CHOICE)
    }

    /// Whether these bytes begin with a record of small numbers and of text.
    fn fits(self, bytes: &[u8]) -> bool {
        let small = |offset: usize| (-1..=i32::from(u16::MAX)).contains(&word(bytes, offset));
        let text = |offset: usize, size: usize| Reader::until_nul(&bytes[offset..][..size]);
        let printable = |text: &[u8]| text.iter().all(|&byte| byte >= b' ' || byte.is_ascii_whitespace());
        bytes.len() >= self.size()
            && word(bytes, 0) > 0
            && (0..self.name).step_by(4).chain(self.choices()).all(small)
            && printable(text(self.name, NAME))
            && printable(text(self.speech, SPEECH))
            && text(self.speech, SPEECH).iter().filter(|byte| byte.is_ascii_alphabetic()).count() >= 2
            && self.choices().all(|choice| printable(text(choice + CHOICE_TEXTS[0].0, CHOICE_TEXTS[0].1)))
    }
}

fn word(bytes: &[u8], offset: usize) -> i32 {
    i32::from_le_bytes(std::array::from_fn(|byte| bytes[offset + byte]))
}

/// Whether a file of any name begins like such a lump.
pub(super) fn resembles(head: &[u8]) -> bool {
    [RETAIL, TEASER].into_iter().any(|layout| {
        let rest = &head[layout.size().min(head.len())..];
        layout.fits(head) && (rest.is_empty() || layout.fits(rest))
    })
}

pub(super) fn read(
    file: Symbol,
    bytes: &[u8],
    options: &Options,
    findings: &mut Findings,
) -> Result<Vec<Conversation>, Diagnostic> {
    // The engine goes by the game that it runs. Where the size fits both layouts, the contents tell.
    let fitting = |layout: &Layout| bytes.chunks(layout.size()).filter(|record| layout.fits(record)).count();
    let whole = [TEASER, RETAIL].into_iter().filter(|layout| bytes.len().is_multiple_of(layout.size()));
    let Some(layout) = whole.max_by_key(fitting) else {
        let size = [TEASER, RETAIL].into_iter().max_by_key(fitting).unwrap_or(RETAIL).size();
        let (count, rest) = (bytes.len() / size, bytes.len() % size);
        let message = format!("record {} has {rest} bytes, but a page needs {size}", count + 1);
        return Err(Reader::new(file, bytes)
            .corrupt(count * size, message)
            .with_engine("GZDoom ignores the whole lump"));
    };
    let strings = bytes.chunks(layout.size()).flat_map(|record| {
        let used = layout.choices().filter(|choice| record[choice + CHOICE_TEXTS[0].0] != 0);
        let choices = used.flat_map(|choice| CHOICE_TEXTS.map(|(offset, size)| (choice + offset, size)));
        let fields = [(layout.name, NAME), (layout.speech, SPEECH)].into_iter().chain(choices);
        fields.map(|(offset, size)| Reader::until_nul(&record[offset..][..size]))
    });
    let decoder = Decoder::choose(file, strings, CodePage::WESTERN, options, &mut findings.diagnostics);
    let mut records = Records { file, bytes, layout, decoder, findings };

    let mut conversations = Vec::<Conversation>::new();
    let mut speaker = 0;
    for start in (0..bytes.len()).step_by(layout.size()) {
        let (id, page) = (records.int(start), records.page(start));
        if id.value >= 0 && id.value != speaker {
            speaker = id.value;
            let (extent, actor) = (page.extent, records.class(start));
            conversations.push(Conversation {
                extent,
                actor,
                id: Some(id),
                misbound: true,
                ..Conversation::default()
            });
        }
        if let Some(conversation) = conversations.last_mut() {
            conversation.extent.end = page.extent.end;
            conversation.pages.push(page);
        } else if start == 0 {
            let location = Location::file(file).with_offset(0).with_place("record 1");
            records.findings.push(
                Diagnostic::new(&UNBOUND_CONVERSATION, location, "the lump begins with a page of no speaker")
                    .with_severity(Severity::Note)
                    .with_engine("GZDoom gives it to no actor"),
            );
        }
    }
    Ok(conversations)
}

struct Records<'a> {
    file: Symbol,
    bytes: &'a [u8],
    layout: Layout,
    decoder: Decoder,
    findings: &'a mut Findings,
}

impl Records<'_> {
    fn page(&mut self, start: usize) -> Page {
        let mut page = Page {
            extent: extent(start, self.layout.size()),
            drop: self.class(start + 4),
            speaker: self.text(start + self.layout.name, NAME),
            speech: self.text(start + self.layout.speech, SPEECH),
            ..Page::default()
        };
        if self.layout == RETAIL {
            (page.voice, page.panel) = (self.text(start + 40, 8), self.text(start + 48, 8));
            let link = self.int(start + 20);
            let tests = [8, 12, 16].map(|offset| self.item_test(start + offset, None));
            if link.value > 0 && tests[0].item.is_some() {
                page.link = Some(Spanned { value: Target::Page(link.value.unsigned_abs()), span: link.span });
                page.tests = tests.into_iter().filter(|test| test.item.is_some()).collect();
            } else if link.value > 0 {
                self.differs(
                    link.span,
                    "this link tests no first item",
                    "never takes it; the original does if the player has the other items",
                );
            }
        } else if let Spanned { value: number @ 1.., span } = self.int(start + 8) {
            page.voice = Some(Spanned { value: format!("voc{number}").into(), span });
        }
        let mut ended = false;
        for start in self.layout.choices().map(|choice| start + choice) {
            ended |= self.int(start).value == 0;
            let Some(choice) = self.choice(start) else { continue };
            if ended {
                let message = "this choice, or one before it, has the give ID 0";
                self.differs(
                    choice.extent.name,
                    message,
                    "shows it; the original ends the menu there, and -1 suits both",
                );
            }
            page.choices.push(choice);
        }
        page
    }

    /// A slot without text is unused, and may hold anything.
    fn choice(&mut self, start: usize) -> Option<Choice> {
        let [text, yes, no] = CHOICE_TEXTS.map(|(offset, size)| self.text(start + offset, size));
        let text = text?;
        let mut costs =
            Vec::from([4, 8, 12].map(|at| self.item_test(start + at, Some(self.int(start + at + 12)))));
        if let Some(cost) = costs.iter().find(|cost| cost.item.is_none() && cost.amount() > 0) {
            self.differs(
                cost.span,
                "this cost has an amount but no item",
                "passes it; the original fails it",
            );
        }
        let display_cost = Some(costs[0].span).filter(|_| costs[0].amount() > 0);
        let no = no.filter(|_| costs[0].item.is_some());
        while costs.len() > usize::from(display_cost.is_some())
            && costs.pop_if(|it| it.item.is_none()).is_some()
        {}
        let (next, log) = (self.int(start + 140), self.int(start + 144));
        Some(Choice {
            extent: extent(start, CHOICE),
            text: Some(text),
            yes: yes.filter(|yes| !matches!(&*yes.value, "_" | ".")),
            no,
            log: (log.value != 0).then_some(Spanned { value: Log::Number(log.value), span: log.span }),
            display_cost,
            give: self.class(start),
            costs,
            next: (next.value != 0)
                .then_some(Spanned { value: Target::Page(next.value.unsigned_abs()), span: next.span }),
            closes: next.value >= 0,
            ..Choice::default()
        })
    }

    /// Writers fill unused tests with anything, so none is held against them.
    fn item_test(&self, offset: usize, amount: Option<Spanned<i32>>) -> ItemTest {
        ItemTest { span: self.int(offset).span, item: self.class(offset), amount, faulty: true }
    }

    fn int(&self, offset: usize) -> Spanned<i32> {
        Spanned { value: word(self.bytes, offset), span: Span::of(offset..offset + 4) }
    }

    fn class(&self, offset: usize) -> Option<Class> {
        let Spanned { value: id, span } = self.int(offset);
        (id > 0).then(|| Spanned { value: id.to_string().as_str().into(), span })
    }

    fn text(&self, offset: usize, size: usize) -> Option<Text> {
        let bytes = Reader::until_nul(&self.bytes[offset..][..size]);
        let span = Span::of(offset..offset + size);
        (!bytes.is_empty()).then(|| Spanned { value: self.decoder.decode(bytes).into(), span })
    }

    fn differs(&mut self, span: Span, message: &str, engine: &str) {
        let record = format!("record {}", span.start as usize / self.layout.size() + 1);
        let location = Location::file(self.file).with_offset(span.start.into()).with_place(record);
        self.findings.push(
            Diagnostic::new(&PORT_DIFFERENCE, location, message).with_engine(format!("GZDoom {engine}")),
        );
    }
}

fn extent(start: usize, size: usize) -> Extent {
    Extent { name: Span::of(start..start + 4), end: (start + size) as u32 }
}
