//! Conversations that no one has, jumps that lead astray, and pages that nothing leads to.

use super::Checker;
use crate::diagnostic::{Severity, codes};
use crate::usdf::codes::{EMPTY_CHOICE, EMPTY_CONVERSATION, IDLE_KEY, UNBOUND_CONVERSATION};
use crate::usdf::order::{Route, Stop};
use crate::usdf::syntax::{Conversation, Page, Spanned, Target, page_number};

impl Checker<'_> {
    pub(super) fn flow(&mut self, conversation: &Conversation, route: &Route<'_>) {
        self.binding(conversation);
        for page in &conversation.pages {
            self.link(page);
            self.target(&page.link, "link", conversation, route);
            for choice in &page.choices {
                if choice.text.is_none() && !choice.faulty {
                    let (engine, help) =
                        ("GZDoom leaves it out of the menu", "give it a `text`, or remove it");
                    self.report(&EMPTY_CHOICE, choice.extent.name, "this choice has no text", engine, help);
                }
                // After a switch, the number counts in the other conversation.
                if route.switch(choice).is_none() {
                    self.target(&choice.next, "nextpage", conversation, route);
                }
            }
        }
        self.unlinked(&conversation.pages);
        self.link_cycles(&conversation.pages);
    }

    fn binding(&mut self, conversation: &Conversation) {
        let span = conversation.extent.name;
        if conversation.pages.is_empty() {
            let engine = "GZDoom gives its speaker the first page of the conversation that is loaded next";
            self.report(
                &EMPTY_CONVERSATION,
                span,
                "this conversation has no pages",
                engine,
                "add a page, or remove it",
            );
        }
        let help = "add an `actor`, or an `id` above 0";
        match conversation.id {
            _ if conversation.actor.is_some() || conversation.misbound => {}
            Some(id) if id.value > 0 => {}
            Some(Spanned { value: 0, span }) => {
                let engine = "GZDoom stops reading the lump here";
                self.report(
                    &UNBOUND_CONVERSATION,
                    span,
                    "this conversation has the id 0 and no actor",
                    engine,
                    help,
                );
            }
            _ => {
                let message = "this conversation has neither an actor nor an id";
                self.report(
                    &UNBOUND_CONVERSATION,
                    span,
                    message,
                    "GZDoom loads it, but no thing can have it",
                    help,
                );
            }
        }
    }

    fn link(&mut self, page: &Page) {
        match (&page.link, page.tests.first()) {
            _ if page.faulty => {}
            (Some(link), None) => {
                let help = "add the `ifitem` that it depends on, or remove it";
                self.report(
                    &IDLE_KEY,
                    link.span,
                    "this page has a `link` but no `ifitem`",
                    "GZDoom never takes it",
                    help,
                );
            }
            (None, Some(test)) => {
                let help = "add the `link` to take when the player has the item, or remove the test";
                self.report(
                    &IDLE_KEY,
                    test.span,
                    "this page has an `ifitem` but no `link`",
                    "GZDoom shows the page either way",
                    help,
                );
            }
            _ => {}
        }
    }

    fn target(
        &mut self,
        target: &Option<Spanned<Target>>,
        key: &str,
        conversation: &Conversation,
        route: &Route<'_>,
    ) {
        let count = conversation.pages.len();
        let Some((number, target)) =
            page_number(target).zip(target.as_ref()).filter(|it| it.0 as usize > count)
        else {
            return;
        };
        let plural = if count == 1 { "" } else { "s" };
        let message =
            format!("`{key}` leads to page {number}, but the conversation has {count} page{plural}");
        let diagnostic = self
            .at(&codes::DANGLING_TARGET, target.span, message)
            .with_help("add the page, or mend the number, which counts from 1 within the conversation");
        self.findings.push(match route.page(Stop::ROOT.to(number)) {
            Some((lump, page)) => {
                diagnostic.with_related(lump.locate(page.extent.name), "it lands here").with_engine(
                    "GZDoom counts on into the conversations that are loaded next, without a message",
                )
            }
            None if key == "link" => diagnostic.with_engine("GZDoom reads past its last page, and may crash"),
            None => diagnostic
                .with_engine("GZDoom prints a message and ends the talk, unless more pages are loaded"),
        });
    }

    /// Warns of the first page of each region that no chain of jumps leads to, and notes the others.
    fn unlinked(&mut self, pages: &[Page]) {
        let mut seen = vec![false; pages.len()];
        let mut visit = |first: usize| {
            let (mut region, mut queue) = (Vec::new(), vec![first]);
            while let Some(index) = queue.pop() {
                if seen.get_mut(index).is_some_and(|seen| !std::mem::replace(seen, true)) {
                    region.push(index);
                    queue.extend(successors(&pages[index]));
                }
            }
            region
        };
        visit(0);
        let mut is_target = vec![false; pages.len()];
        for (index, page) in pages.iter().enumerate() {
            successors(page)
                .filter(|&to| to != index && to < pages.len())
                .for_each(|to| is_target[to] = true);
        }
        let mut firsts: Vec<_> = (0..pages.len()).collect();
        firsts.sort_by_key(|&index| (!pages[index].meant, is_target[index]));
        // A jump that has been reported as broken may well have been meant to lead there.
        let any_broken = pages.iter().any(Page::has_broken_jump);
        for first in firsts {
            let region = visit(first);
            for &index in &region {
                let message = match region.len() {
                    _ if index != first => {
                        format!("only page {} leads to this page, and nothing leads there", first + 1)
                    }
                    1 => "nothing leads to this page".to_owned(),
                    size => format!("nothing leads to this page, nor to the {} behind it", size - 1),
                };
                let is_news = index == first && !pages[first].meant && !any_broken;
                let diagnostic = self
                    .at(&codes::UNLINKED, pages[index].extent.name, message)
                    .with_severity(if is_news { Severity::Warning } else { Severity::Note })
                    .with_engine("GZDoom never shows it")
                    .with_help("lead to it with a `nextpage` or a `link`, or remove it");
                self.findings.push(diagnostic);
            }
        }
    }

    /// A test only ever asks for enough of an item, so some inventory passes all those of a cycle.
    fn link_cycles(&mut self, pages: &[Page]) {
        let next = |index: usize| {
            pages[index].jump().map(|number| number as usize - 1).filter(|&to| to < pages.len())
        };
        let mut walked_from = vec![None; pages.len()];
        for first in 0..pages.len() {
            let mut walk = std::iter::successors(Some(first), |&index| next(index));
            let met = walk
                .find(|&index| walked_from[index].is_some() || walked_from[index].replace(first).is_some());
            let Some(index) = met.filter(|&index| walked_from[index] == Some(first)) else { continue };
            let Some(link) = &pages[index].link else { continue };
            let engine = "GZDoom hangs once the player has the items of every `ifitem` on the way";
            self.report(
                &codes::ENDLESS_LOOP,
                link.span,
                "links lead from this page back to it",
                engine,
                "remove one link of the circle",
            );
        }
    }
}

/// Page indices, also past the conversation's end.
fn successors(page: &Page) -> impl Iterator<Item = usize> {
    let nexts = page.choices.iter().filter_map(|choice| page_number(&choice.next));
    nexts.chain(page_number(&page.link)).map(|number| number as usize - 1)
}
