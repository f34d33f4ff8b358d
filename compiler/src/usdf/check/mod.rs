//! The checks that need more than one block to see a fault.

mod flow;
mod items;
mod names;
mod texts;

pub(super) use self::names::lump_names;
use super::findings::Findings;
use super::order::Route;
use super::support::Setting;
use super::syntax::{Lump, Span};
use crate::diagnostic::{Code, Diagnostic};

pub(super) fn lump(lump: &Lump, routes: &[Route<'_>], setting: &Setting<'_>, findings: &mut Findings) {
    let mut checker = Checker { lump, setting, findings };
    for (conversation, route) in lump.conversations.iter().zip(routes) {
        checker.flow(conversation, route);
        for page in &conversation.pages {
            checker.item_tests(page);
            checker.texts(page);
        }
    }
    checker.classes();
}

struct Checker<'a> {
    lump: &'a Lump,
    setting: &'a Setting<'a>,
    findings: &'a mut Findings,
}

impl Checker<'_> {
    fn at(&self, code: &'static Code, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(code, self.lump.locate(span), message)
    }

    fn report(
        &mut self,
        code: &'static Code,
        span: Span,
        message: impl Into<String>,
        engine: &str,
        help: &str,
    ) {
        self.findings.push(self.at(code, span, message).with_engine(engine).with_help(help));
    }
}

/// Names in a series differ in their numbers alone, and neither is a slip for the other.
fn are_in_series(first: &str, second: &str) -> bool {
    let letters = |name: &str| name.to_ascii_lowercase().replace(|it: char| it.is_ascii_digit(), "");
    letters(first) == letters(second)
}
