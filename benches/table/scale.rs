//! How the command scales with threads, and with the size of a generated game.

use tempfile::TempDir;

use crate::command::{costs, dlgc, turns_per_second};
use crate::report::Table;
use crate::report::Target::{AtLeast, AtMost};
use crate::report::Unit::{Bytes, Seconds, Times};

const SMALL: usize = 3000;
const LARGE: usize = 30_000;
const BUILD: &str = "build -o out.dpk";

pub(crate) fn threads(table: &mut Table) {
    let game = game(SMALL);
    for (name, line) in [("build", BUILD), ("all branches", "sim")] {
        let [one, two] = costs([1, 2].map(|jobs| dlgc(&format!("{line} --jobs {jobs}"), &[game.path()])), 11);
        table.target(
            &format!("Two threads over one, {name}"),
            Times,
            one.seconds / two.seconds,
            AtLeast(1.7),
        );
    }
    let [one, two] = [1, 2].map(|jobs| turns_per_second(game.path(), jobs));
    table.target("Two threads over one, random play", Times, two / one, AtLeast(1.7));
}

pub(crate) fn size(table: &mut Table) {
    let games = [SMALL, LARGE].map(game);
    for (name, line) in [("`build`", BUILD), ("`sim`", "sim")] {
        let [small, large] = costs(games.each_ref().map(|game| dlgc(line, &[game.path()])), 5);
        table.figure(&format!("{name} of 3,000 dialogs"), Seconds, small.seconds);
        match line {
            BUILD => table.target("Its peak memory", Bytes, small.peak_bytes, AtMost(300e6)),
            _ => table.figure("Its peak memory", Bytes, small.peak_bytes),
        }
        table.target("Time of 30,000 ÷ 3,000", Times, large.seconds / small.seconds, AtMost(12.0));
        table.target(
            "Peak memory of 30,000 ÷ 3,000",
            Times,
            large.peak_bytes / small.peak_bytes,
            AtMost(12.0),
        );
    }
}

fn game(dialogs: usize) -> TempDir {
    let folder = TempDir::new_in(env!("CARGO_TARGET_TMPDIR")).expect("there is a scratch folder");
    dlgc_benches::game::write(folder.path(), dialogs).expect("the scratch folder has room");
    folder
}
