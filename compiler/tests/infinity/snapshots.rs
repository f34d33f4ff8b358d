//! The rendered text of each code.

use dlgc_compiler::Game;
use dlgc_fixtures::infinity::{Dlg, Tlk, reply, say, step};
use dlgc_fixtures::snapshot_with;

use crate::{closing, opening, options, scripted};

fn shown(code: &str, dialogs: &[Dlg]) -> String {
    let mut tlk = Tlk::new();
    let mut files: Vec<_> = dialogs.iter().map(|dlg| (dlg.file_name(), dlg.write(&mut tlk))).collect();
    files.push(("dialog.tlk".to_owned(), tlk.bytes()));
    let files: Vec<_> = files.iter().map(|(name, bytes)| (name.as_str(), bytes)).collect();
    snapshot_with(code, &files, &options(Game::Bg2))
}

#[test]
fn faults_in_script_text() {
    let cases = [
        ("syntax", "PartyGoldGT(9\r\nTrue();", "PlaySound(\"bell)\r\nAddJournalEntry(@12,QUEST)"),
        (
            "unknown-name",
            "PartyHasItm(\"ring01\")\r\nInParty(Ada)",
            "SetGlobalTimer(\"t\",\"GLOBAL\",ONE_DAY)\r\nTrue()",
        ),
        ("type-mismatch", "PartyGoldGT(\"9\")", "SetGlobal(\"paid\",1)"),
        ("short-or", "OR(3)\r\n  PartyGoldGT(9)\r\n  InParty(\"Ada\")", ""),
        ("bad-scope", "Global(\"paid\",\"GLOBL\",1)", "SetGlobal(\"paid\",\"locals\",1)"),
        ("long-name", "PartyHasItem(\"longsword\")", ""),
        ("event-trigger", "!Died(Player1)", ""),
        ("engines-differ", "StateCheck(Myself,0x20)", "/* Wait(1) */"),
        (
            "similar-variable",
            "Global(\"PaidFerryman\",\"GLOBAL\",0)",
            "SetGlobal(\"PaidFeryman\",\"GLOBAL\",1)",
        ),
    ];
    for (code, trigger, actions) in cases {
        insta::assert_snapshot!(code, shown(code, &[scripted(trigger, actions)]));
    }
}

#[test]
fn faults_in_states_and_jumps() {
    let pay = reply("Here is the toll.")
        .when(r#"Global("paid","GLOBAL",0)"#)
        .does(r#"SetGlobal("paid","GLOBAL",1)"#);
    let cases = [
        (
            "dangling-target",
            vec![opening().with([reply("Onward.").goto(4), reply("Your captain!").goto_in("CAPTAIN", 0)])],
        ),
        ("stale-read", vec![opening().with([pay.goto(0), reply("Goodbye.")])]),
        ("mixed-transitions", vec![opening().with([reply("Goodbye."), step()])]),
        ("no-transitions", vec![opening()]),
        ("shadowed-link", vec![closing().when("True()"), closing().when("PartyGoldGT(9)")]),
        ("missing-string", vec![say(40).with([reply("Goodbye.")])]),
        ("unknown-token", vec![say("Well met, <CHARNAEM>.").with([step()])]),
        (
            "lost-action",
            vec![
                opening().with([step().does(r#"RealSetGlobalTimer("t","GLOBAL",9)"#).goto_in("CAT", 0)]),
                closing(),
            ],
        ),
    ];
    for (code, states) in cases {
        let cat = Dlg::from([say("Mew, I say.").with([step().goto_in("TALK", 1)])]).named("CAT");
        let dialogs: Vec<_> =
            [Dlg::from(states)].into_iter().chain((code == "lost-action").then_some(cat)).collect();
        insta::assert_snapshot!(code, shown(code, &dialogs));
    }
}

#[test]
fn a_damaged_file() {
    let mut bytes = scripted("True()", "").bytes();
    bytes[0x10] = 200;
    insta::assert_snapshot!("corrupt", dlgc_fixtures::snapshot("corrupt", &[("TALK.dlg", bytes)]));
}
