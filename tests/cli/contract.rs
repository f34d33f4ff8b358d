//! What scripts rely on: exit statuses, names and the JSON of each command.

use dlgc_fixtures::infinity::{Dlg, reply, say};
use serde_json::json;

use crate::harness::{Folder, rows};

#[test]
fn info_counts_what_the_sources_hold() {
    let found = Folder::with_examples().json("info examples/harbour", 0);
    assert_eq!(
        rows(&found["dialogs"], &["name", "format", "lines", "choices", "file"]),
        [
            "osk aurora 4 4 examples/harbour/aurora/osk.dlg",
            "maren infinity 5 8 examples/harbour/infinity/MAREN.dlg",
            "chandler:1 usdf 4 4 examples/harbour/usdf/chandler.txt",
            "skipper wuerstelstand 8 3 examples/harbour/wuerstelstand/SKIPPER.BAT",
        ]
    );
}

#[test]
fn play_gives_events_and_state_from_sources_and_from_a_pack() {
    let folder = Folder::with_examples();
    folder.run("build examples/harbour -o game.dpk --strip").exits(0);
    for input in ["examples/harbour", "game.dpk", "game.dpk --engine jit"] {
        let played = folder
            .json(&format!("play {input} --dialog MAREN --set global.lantern=1 --set gold=7 --choose 2"), 0);
        let events = &played["events"];
        assert_eq!(
            rows(events, &["type", "dialog", "node"]),
            ["line maren S2", "menu", "line maren S4", "end"]
        );
        assert_eq!(
            rows(&events[1]["choices"], &["node", "text"]),
            ["T3 Look up.", "T4 Have your coins back.", "T5 Not yet."]
        );
        assert_eq!(played["state"], json!({"global.lantern": 1, "gold": 2, "times_talked_to": 1}));
    }
}

#[test]
fn play_stops_when_the_choices_run_out_and_can_abort() {
    let folder = Folder::with_examples();
    let types = |choices: &str| {
        rows(&folder.json(&format!("play examples/harbour --dialog osk {choices}"), 0)["events"], &["type"])
    };
    assert_eq!(types(""), ["line", "menu"]);
    assert_eq!(types("--choose abort"), ["line", "menu", "end"]);
}

#[test]
fn a_fault_in_play_is_status_1() {
    let folder = Folder::new().with("HALE.BAT", "Leni: a\nRechne [100]:1/[101]\nEnde\n");
    assert_eq!(
        rows(&folder.json("play HALE.BAT", 1)["diagnostics"], &["severity", "code", "line"]),
        ["error fault 2"]
    );
    folder.json("play HALE.BAT --set reg.101=1", 0);
}

#[test]
fn a_wrong_call_is_status_2_and_still_json() {
    let folder = Folder::with_examples();
    for call in [
        "check",
        "check nowhere",
        "check examples --nonsense",
        "check examples --game doom",
        "check examples --deny nonsense",
        "build examples/harbour",
        "play examples/harbour",
        "play examples/harbour --dialog nobody",
        "play examples/harbour --dialog maren --choose 3",
        "play examples/harbour --dialog maren --set gold=plenty",
        "text export examples/harbour -o texts.doc",
        "build examples/buggy/TOLL.dlg -o examples/buggy/TOLL.dlg",
    ] {
        assert_eq!(rows(&folder.json(call, 2)["diagnostics"], &["code"]).last().unwrap(), "usage", "{call}");
    }
}

#[test]
fn after_an_error_build_leaves_the_old_pack_unless_told_to_keep_going() {
    let folder =
        Folder::with_examples().with("examples/harbour/cut.dlg", "DLG V1.0\x01").with("game.dpk", "old");
    let failed = folder.json("build examples/harbour -o game.dpk", 1);
    assert_eq!(rows(&failed["diagnostics"], &["code", "file"]), ["corrupt examples/harbour/cut.dlg"]);
    assert_eq!(folder.read("game.dpk"), b"old");
    folder.run("build examples/harbour -o game.dpk --keep-going").exits(1);
    assert_eq!(folder.json("info game.dpk", 0)["dialogs"].as_array().unwrap().len(), 4);
}

#[test]
fn a_pack_is_the_same_wherever_and_however_it_is_built() {
    let [one, other] = [Folder::with_examples(), Folder::with_examples()];
    one.run("build examples/harbour -o game.dpk --jobs 1").exits(0);
    other.run(&format!("build '{}' -o game.dpk --jobs 7", other.path("examples/harbour").display())).exits(0);
    assert!(one.read("game.dpk") == other.read("game.dpk"));
}

#[test]
fn a_damaged_or_newer_pack_is_an_error() {
    let folder = Folder::with_examples();
    folder.run("build examples/harbour -o game.dpk").exits(0);
    let pack = folder.read("game.dpk");
    folder.write("cut.dpk", &pack[..pack.len() / 2]);
    folder.write("newer.dpk", [&pack[..8], &[9], &pack[9..]].concat());
    folder.run("info cut.dpk").exits(1).says("error[corrupt]");
    folder.run("info newer.dpk").exits(1).says("version 9");
}

#[test]
fn random_play_takes_the_same_path_on_any_engine_and_any_number_of_threads() {
    let folder = Folder::with_examples();
    let play = |flags: &str| {
        folder.json(&format!("sim examples/harbour --random 30000 {flags}"), 0)["random"].take()
    };
    let [first, second, reseeded] = ["--jobs 1", "--jobs 3 --engine jit", "--seed 1"].map(play);
    assert_eq!((&first["turns"], &first["checksum"]), (&json!(30000), &second["checksum"]));
    assert_ne!(first["checksum"], reseeded["checksum"]);
}

#[test]
fn control_characters_never_reach_the_terminal() {
    const NASTY: &str = "a\x1b]0;title\x07\u{9b}2J\u{202e}b";
    let state = say(NASTY)
        .when(format!("Nonsense(\"{NASTY}\")"))
        .with([reply(NASTY).does(format!("PlaySound(\"{NASTY}\")"))]);
    let mut texts = dlgc_fixtures::infinity::Tlk::new();
    let folder = Folder::new()
        .with("mod/a\x1b.dlg", Dlg::from([state]).write(&mut texts))
        .with("mod/dialog.tlk", texts.bytes());
    for call in [
        "check mod -v",
        "info mod --cells",
        "disasm mod",
        "play mod --choose 1",
        "sim mod -v",
        "play mod --format json",
    ] {
        let run = folder.run(call).exits(0);
        assert!(!(run.stdout + &run.stderr).contains(['\x1b', '\x07', '\u{9b}']), "{call}");
    }
}
