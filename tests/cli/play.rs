//! `play` at its prompt, and with saves.

use crate::harness::{Folder, rows};

const MAREN: &str = "play examples/harbour --dialog maren";

#[test]
fn why_shows_what_a_hidden_choice_needs_and_set_reveals_it() {
    let (folder, call) = (Folder::with_examples(), format!("{MAREN} --set global.lantern=1"));
    folder.typing(&call, "why\n").exits(0).says("needs PartyGoldGT(4)").says("now gold = 0");
    folder.typing(&call, "set gold=9\n2\ncells gold\n").exits(0).says("An honest passenger").says("gold = 4");
}

#[test]
fn back_undoes_a_choice_and_its_actions() {
    Folder::with_examples()
        .typing(MAREN, "1\n1\nback\ncells\n")
        .exits(0)
        .says("times_talked_to = 1")
        .omits("gold = 5");
}

#[test]
fn talk_starts_the_next_dialog_and_nonsense_is_survived() {
    let run = Folder::with_examples().typing(MAREN, "9\nsing\n1\n1\ntalk\ntalk osk\n").exits(0);
    run.says("no choice 9").says("`sing` is no choice").says("My oars are getting cold").says("twelve steps");
}

#[test]
fn a_save_resumes_its_talk_or_starts_the_next() {
    let folder = Folder::with_examples();
    let events = |flags: &str| {
        rows(&folder.json(&format!("play examples/harbour {flags}"), 0)["events"], &["type", "node"])
    };
    assert_eq!(events("--dialog maren --choose 1 --save a.sav"), ["line S0", "menu", "line S1", "menu"]);
    assert_eq!(events("--load a.sav --choose 1 --save a.sav").first().unwrap(), "menu");
    assert_eq!(events("--load a.sav"), ["line S2", "menu"]);
    assert_eq!(events("--load a.sav --dialog osk"), ["line E0", "menu"]);
}

#[test]
fn a_lost_place_is_told_and_a_damaged_save_refused() {
    let folder =
        Folder::new().with("HALE.BAT", "Rechne [100]:4\nLeni: a\nNeu x,b\nNeu x,c\nMenü\n:x\nEnde\n");
    folder.run("play HALE.BAT --choose '' --save a.sav").exits(0);
    folder.write("HALE.BAT", "Kunde: Quite another talk.\nEnde\n");
    let played = folder.json("play HALE.BAT --load a.sav", 0);
    assert_eq!(
        (rows(&played["events"], &["type"]), rows(&played["diagnostics"], &["code"])),
        (vec!["end".into()], vec!["lost-place".into()])
    );
    assert_eq!(played["state"]["reg.100"], 4);

    folder.write("cut.sav", &folder.read("a.sav")[..30]);
    folder.run("play HALE.BAT --load cut.sav --save cut.sav").exits(1).says("error[corrupt]");
    assert_eq!(folder.read("cut.sav").len(), 30);
}
