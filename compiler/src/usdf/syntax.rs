//! What a dialog lump holds, whether it is text or binary.

use std::ops::Range;
use std::sync::Arc;

use crate::diagnostic::{Location, Source};
use crate::input::ResourceId;
use crate::ir::{Origin, Symbol};

/// Bytes of a lump's decoded text, or of a binary lump.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub(super) fn of(range: Range<usize>) -> Span {
        Span { start: range.start as u32, end: range.end as u32 }
    }

    pub(super) fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub(super) fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Spanned<T> {
    pub value: T,
    pub span: Span,
}

/// A string that is not empty.
pub(super) type Text = Spanned<Arc<str>>;
/// A class name as it is spelt, or a conversation ID in decimal.
pub(super) type Class = Spanned<Symbol>;

impl Class {
    /// The name in lower case.
    pub(super) fn key(self) -> Symbol {
        self.value.to_ascii_lowercase().as_str().into()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Namespace {
    Strife,
    ZDoom,
    GZDoom,
}

impl Namespace {
    pub(super) const ALL: [Namespace; 3] = [Namespace::Strife, Namespace::ZDoom, Namespace::GZDoom];

    pub(super) fn name(self) -> &'static str {
        ["Strife", "ZDoom", "GZDoom"][self as usize]
    }

    pub(super) fn named(name: &str) -> Option<Namespace> {
        Namespace::ALL.into_iter().find(|namespace| namespace.name().eq_ignore_ascii_case(name))
    }
}

#[derive(Debug)]
pub(super) struct Lump {
    pub resource: ResourceId,
    pub file: Symbol,
    pub name: Symbol,
    pub size: usize,
    /// `None` for a binary lump.
    pub source: Option<Source>,
    pub includes: Vec<Include>,
    pub conversations: Vec<Conversation>,
}

#[derive(Debug)]
pub(super) struct Include {
    pub name: Text,
    /// How many of the lump's conversations come before it.
    pub position: usize,
    /// The included lump, by its place among all that are loaded.
    pub lump: Option<usize>,
}

/// Where a block is.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Extent {
    pub name: Span,
    pub end: u32,
}

impl Extent {
    pub(super) fn size(self) -> usize {
        self.end.saturating_sub(self.name.start) as usize
    }
}

#[derive(Debug, Default)]
pub(super) struct Conversation {
    pub extent: Extent,
    pub actor: Option<Class>,
    pub id: Option<Spanned<i32>>,
    pub menu_class: Option<Text>,
    pub pages: Vec<Page>,
    /// A fault in its `actor` or `id` has been reported.
    pub misbound: bool,
}

#[derive(Debug, Default)]
pub(super) struct Page {
    pub extent: Extent,
    pub name: Option<Text>,
    pub speaker: Option<Text>,
    pub speech: Option<Text>,
    pub goodbye: Option<Text>,
    pub panel: Option<Text>,
    pub voice: Option<Text>,
    pub user_string: Option<Text>,
    pub drop: Option<Class>,
    pub tests: Vec<ItemTest>,
    pub link: Option<Spanned<Target>>,
    pub choices: Vec<Choice>,
    /// A jump that has been reported as broken was most likely meant to lead here.
    pub meant: bool,
    /// A fault in one of its keys has been reported.
    pub faulty: bool,
}

impl Page {
    /// The number of the page that is shown in its place when every test passes.
    pub(super) fn jump(&self) -> Option<u32> {
        self.tests.first()?.item.and(page_number(&self.link))
    }

    /// Whether a jump has been reported as unusable, with no hint of where it should lead.
    pub(super) fn has_broken_jump(&self) -> bool {
        let targets = self.choices.iter().map(|choice| &choice.next).chain([&self.link]);
        targets.flatten().any(|target| matches!(target.value, Target::Broken))
    }
}

#[derive(Debug, Default)]
pub(super) struct Choice {
    pub extent: Extent,
    pub text: Option<Text>,
    pub yes: Option<Text>,
    pub no: Option<Text>,
    pub log: Option<Spanned<Log>>,
    /// Where the price is asked for.
    pub display_cost: Option<Span>,
    pub give: Option<Class>,
    pub costs: Vec<ItemTest>,
    pub requires: Vec<ItemTest>,
    pub excludes: Vec<ItemTest>,
    pub special: Option<Spanned<i32>>,
    pub args: [i32; 5],
    pub next: Option<Spanned<Target>>,
    /// The talk ends, and the next page waits for the next one.
    pub closes: bool,
    /// A fault in one of its keys has been reported.
    pub faulty: bool,
}

impl Choice {
    /// The engine drops the `nomessage` of any other choice.
    pub(super) fn has_first_cost(&self) -> bool {
        self.costs.first().is_some_and(|cost| cost.item.is_some())
    }

    /// What it does, in the words of the source.
    pub(super) fn actions(&self) -> String {
        let give = self.give.map(|class| format!("giveitem {}", class.value));
        let special = self.special.map(|special| format!("special {}", special.value));
        let costs = Some(spell(&[("cost", &self.costs)])).filter(|costs| !costs.is_empty());
        [give, special, costs].into_iter().flatten().collect::<Vec<_>>().join(", ")
    }

    /// The amount that the menu shows after the text.
    pub(super) fn price(&self) -> Option<i32> {
        self.display_cost?;
        self.costs.first().map_or(Some(0), |cost| Some(cost.amount()).filter(|&amount| amount > 0))
    }
}

#[derive(Clone, Debug)]
pub(super) enum Target {
    /// From 1. It may lie past the conversation's end.
    Page(u32),
    /// Once a conversation is read, only those are left that name no page.
    Name(Arc<str>),
    /// A value that has been reported as unusable.
    Broken,
}

/// The number of the page that a `link` or `nextpage` leads to.
pub(super) fn page_number(target: &Option<Spanned<Target>>) -> Option<u32> {
    match target.as_ref()?.value {
        Target::Page(number) => Some(number),
        Target::Name(_) | Target::Broken => None,
    }
}

#[derive(Clone, Debug)]
pub(super) enum Log {
    Text(Arc<str>),
    Number(i32),
}

/// An `ifitem`, `cost`, `require` or `exclude`.
#[derive(Debug, Default)]
pub(super) struct ItemTest {
    pub span: Span,
    pub item: Option<Class>,
    pub amount: Option<Spanned<i32>>,
    /// A fault in one of its keys has been reported.
    pub faulty: bool,
}

impl ItemTest {
    pub(super) fn amount(&self) -> i32 {
        self.amount.map_or(-1, |amount| amount.value)
    }

    /// The key of an item and how many of it pass the test. Nothing if it always passes.
    pub(super) fn need(&self) -> Option<(Symbol, i32)> {
        Some((self.item?.key(), self.amount().max(1))).filter(|_| self.amount() != 0)
    }
}

/// Tests by the names of their blocks, in short: `require Coin 5, exclude Key`.
pub(super) fn spell(blocks: &[(&str, &[ItemTest])]) -> String {
    let spelt = blocks.iter().flat_map(|&(block, tests)| {
        tests.iter().map(move |test| match (test.item, test.amount) {
            (None, _) => format!("{block} no item"),
            (Some(item), None) => format!("{block} {}", item.value),
            (Some(item), Some(amount)) => format!("{block} {} {}", item.value, amount.value),
        })
    });
    spelt.collect::<Vec<_>>().join(", ")
}

impl Lump {
    pub(super) fn dialog_name(&self, index: usize) -> String {
        format!("{}:{}", self.name, index + 1)
    }

    pub(super) fn origin(&self, span: Span, source: &str) -> Origin {
        let line = self.source.as_ref().map_or(0, |text| text.line(span.start as usize));
        Origin { file: self.file, line, source: source.into() }
    }

    pub(super) fn locate(&self, span: Span) -> Location {
        let mut location = match &self.source {
            Some(source) => source.locate(span.range()),
            None => Location::file(self.file).with_offset(span.start.into()),
        };
        self.name_place(&mut location, span.start);
        location
    }

    /// Adds the dialog and the node that hold this byte.
    pub(super) fn name_place(&self, location: &mut Location, offset: u32) {
        let Some((index, conversation)) = holder(&self.conversations, offset, |it| it.extent) else { return };
        location.dialog = Some(self.dialog_name(index));
        let Some((page_index, page)) = holder(&conversation.pages, offset, |it| it.extent) else { return };
        let (mut node, mut text) = (format!("P{}", page_index + 1), &page.speech);
        let mut place = format!("conversation {}, page {}", index + 1, page_index + 1);
        if let Some((choice_index, choice)) = holder(&page.choices, offset, |it| it.extent) {
            node = format!("{node}.C{}", choice_index + 1);
            place = format!("{place}, choice {}", choice_index + 1);
            text = &choice.text;
        }
        location.node = Some(node);
        if self.source.is_none() {
            *location = std::mem::take(location).with_place(place);
            if let Some(Spanned { value: text, .. }) = text {
                *location = std::mem::take(location).with_excerpt(text.clone(), 0..text.len());
            }
        }
    }
}

fn holder<T>(blocks: &[T], offset: u32, extent: impl Fn(&T) -> Extent) -> Option<(usize, &T)> {
    let index = blocks.partition_point(|block| extent(block).name.start <= offset).checked_sub(1)?;
    (offset < extent(&blocks[index]).end).then(|| (index, &blocks[index]))
}
