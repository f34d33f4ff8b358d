//! Compiling and playing real dialogs.

use std::path::PathBuf;
use std::process::Command;

use dlgc_fixtures::corpus;

use crate::command::{cost, dlgc, json, turns_per_second};
use crate::report::Table;
use crate::report::Target::{AtLeast, AtMost};
use crate::report::Unit::{PerSecond, Seconds, Times};
use crate::stopwatch::median;

pub(crate) const FAMILIES: [&str; 3] = ["infinity", "aurora", "usdf"];
const RUNS: usize = 21;

/// Prints the seconds that each of several readings of the files takes, without Python's own start.
const ROLLNW: &str = "import sys, timeit, rollnw
read = lambda: [rollnw.Dialog.from_file(path) for path in sys.argv[1:]]
print(*timeit.repeat(read, number=1, repeat=21))";

pub(crate) fn measure(table: &mut Table) {
    if std::env::var_os("DLGC_CORPUS").is_none() {
        return table.absent("The corpus", "needs `DLGC_CORPUS`");
    }
    let seconds = cost(dlgc("build -o out.dpk", &[corpus("infinity/binary/bg2-modded")]), RUNS).seconds;
    table.target("Build `bg2-modded`, whole process", Seconds, seconds, AtMost(0.1));
    beside_rollnw(table);

    for family in FAMILIES {
        let rate = turns_per_second(&corpus(family), 1);
        table.figure(&format!("Random turns on one thread, {family} corpus"), PerSecond, rate);
    }
}

fn beside_rollnw(table: &mut Table) {
    let folders = ["aurora/nwn", "aurora/kotor1", "aurora/kotor2"].map(corpus);
    let info = json(&mut dlgc("info", &folders));
    let dialogs = info["dialogs"].as_array().expect("`info` lists the dialogs").iter();
    let files = dialogs.filter_map(|dialog| dialog["file"].as_str().map(PathBuf::from));
    let binary = |file: &PathBuf| std::fs::read(file).is_ok_and(|bytes| bytes.starts_with(b"DLG V3.2"));
    let files: Vec<_> = files.filter(binary).collect();

    let ours = cost(dlgc("build -o out.dpk", &files), RUNS).seconds;
    table.figure(&format!("Build {} NWN and KotOR dialogs, whole process", files.len()), Seconds, ours);
    let output = Command::new("python3").args(["-c", ROLLNW]).args(&files).output();
    let Some(output) = output.ok().filter(|output| output.status.success()) else {
        return table.absent("Read them, rollnw", "needs `pip install rollnw`");
    };
    let printed = String::from_utf8_lossy(&output.stdout);
    let times = printed.lines().last().unwrap_or_default().split(' ');
    let theirs = median(times.map(|time| time.parse().expect("Python prints numbers")).collect());
    table.figure("Only read them, rollnw", Seconds, theirs);
    table.target("rollnw's reading ÷ dlgc's build", Times, theirs / ours, AtLeast(1.0));
}
