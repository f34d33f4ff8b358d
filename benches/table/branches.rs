//! Simulating all branches, of real dialogs and of hard ones.

use dlgc_fixtures::corpus;
use dlgc_fixtures::puzzles::{once_only_topics, overlapping_starts};
use tempfile::TempDir;

use crate::command::{cost, dlgc, json};
use crate::corpus::FAMILIES;
use crate::report::Table;
use crate::report::Target::{AtLeast, AtMost};
use crate::report::Unit::{Bytes, Percent, Seconds};

pub(crate) fn measure(table: &mut Table) {
    let folder = TempDir::new_in(env!("CARGO_TARGET_TMPDIR")).expect("there is a scratch folder");
    for (name, dialog, world) in [
        ("48 once-only topics", once_only_topics(48), "fresh"),
        ("300 overlapping start states", overlapping_starts(300), "any"),
    ] {
        let path = folder.path().join(dialog.file_name());
        std::fs::write(&path, dialog.bytes()).expect("the scratch folder has room");
        let seconds = cost(dlgc(&format!("sim --world {world}"), &[path]), 5).seconds;
        table.target(&format!("All branches of {name}, `{world}`"), Seconds, seconds, AtMost(1.0));
    }
    if std::env::var_os("DLGC_CORPUS").is_none() {
        return table.absent("All branches of the corpus", "needs `DLGC_CORPUS`");
    }
    json(&mut dlgc("build --keep-going -o corpus.dpk", &FAMILIES.map(corpus)));
    for world in ["any", "fresh"] {
        let sim = || dlgc(&format!("sim --world {world}"), &["corpus.dpk"]);
        let (cost, summary) = (cost(sim(), 3), json(&mut sim())["summary"].take());
        let count = |verdict| summary[verdict].as_f64().expect("`sim` counts its verdicts");
        let decided = count("reached") + count("unreachable");
        for (name, unit, value, target) in [
            (&*format!("All branches of the corpus, `{world}`"), Seconds, cost.seconds, AtMost(10.0)),
            ("Its peak memory", Bytes, cost.peak_bytes, AtMost(f64::from(1 << 30))),
            ("Its decided nodes", Percent, 100.0 * decided / (decided + count("undecided")), AtLeast(99.9)),
        ] {
            match world {
                "any" => table.target(name, unit, value, target),
                _ => table.figure(name, unit, value),
            }
        }
    }
}
