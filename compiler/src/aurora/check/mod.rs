//! The traps that an engine steps into without a word.

mod flow;
mod quests;
mod scripts;
mod text;
mod tokens;

use super::talk::Talk;
use crate::diagnostic::{Diagnostic, Severity};

pub(super) fn check(talk: &Talk<'_>, diagnostics: &mut Vec<Diagnostic>) {
    flow::check(talk, diagnostics);
    scripts::check(talk, diagnostics);
    quests::check(talk, diagnostics);
    text::check(talk, diagnostics);
    tokens::check(talk, diagnostics);
}

fn warning_if(sure: bool) -> Severity {
    if sure { Severity::Warning } else { Severity::Note }
}
