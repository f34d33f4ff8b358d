//! The faults and risks that show without running a dialog.

mod jumps;
mod lag;
mod scripts;
mod states;
mod text;
mod variables;

pub(super) use variables::similar_variables;

use super::links::Links;
use crate::diagnostic::{Diagnostic, Severity};
use crate::{Options, StartRule};

pub(super) fn talk(links: &Links<'_>, index: usize, options: &Options, diagnostics: &mut Vec<Diagnostic>) {
    let talk = &links.talks[index];
    scripts::check(talk, diagnostics);
    jumps::check(links, index, diagnostics);
    states::check(links, index, diagnostics);
    if options.start_rule == StartRule::Weight {
        diagnostics.extend(states::shadowed_start(talk));
    }
    text::check(talk, diagnostics);
}

fn warning_if(sure: bool) -> Severity {
    if sure { Severity::Warning } else { Severity::Note }
}
