//! `dlgc sim --random`.

use dlgc_compiler::diagnostic::{Diagnostic, codes};
use dlgc_sim::random;
use dlgc_vm::{FaultKind, Program};
use indicatif::HumanCount;
use serde_json::json;

use super::{Args, Subject, World};
use crate::failure::{self, Result};
use crate::report::Report;
use crate::terminal::Progress;

pub(super) fn run(
    args: &Args,
    turns: u64,
    subject: Subject,
    program: &Program,
    report: &mut Report,
) -> Result {
    let Subject { project, dialogs, pins } = subject;
    let fresh = args.world == World::Fresh;
    let settings = random::Settings { turns, seed: args.seed, dialogs, pins, fresh, watch: false };
    let progress = Progress::start("playing", Some(turns));
    let outcome = random::play(program, project.image(), &settings, |done| progress.advance(done))
        .map_err(|error| failure::usage(error.to_string()))?;
    drop(progress);

    report.add(outcome.faults.values().map(|fault| {
        let (code, message) = match fault.kind() {
            FaultKind::Budget => (&codes::ENDLESS_LOOP, "a talk went on and on without a menu"),
            _ => (&codes::FAULT, fault.cause()),
        };
        Diagnostic::new(code, project.locate_fault(fault), message)
            .with_help("`dlgc sim` without `--random` shows the steps that lead here")
    }));
    let random::Outcome { talks, lines, .. } = outcome;
    let (seconds, checksum) = (outcome.time.as_secs_f64(), format!("{:016x}", outcome.checksum));
    report.field(
        "random",
        &json!({"turns": outcome.turns, "seconds": seconds, "talks": talks, "lines": lines, "checksum": checksum}),
    );
    let [taken, talks, lines] = [outcome.turns, talks, lines].map(HumanCount);
    report.text(|| format!("{taken} turns, {talks} talks, {lines} lines; checksum {checksum}\n"));
    if outcome.turns < turns {
        report.status("stopped early: the dialogs offer no more menus".to_owned());
    }
    report.summary(format!("played {} for {seconds:.2} s", project.contents()));
    Ok(())
}
