//! The findings, where they are due and where they are not.

use dlgc_compiler::{Game, Options};
use dlgc_fixtures::infinity::{Dlg, State, Transition, inputs, reply, say, step};

use crate::{closing, findings, opening, options, scripted, talk};

fn found(states: impl IntoIterator<Item = State>) -> String {
    findings(&talk(states), &options(Game::Bg2))
}

fn is(value: i32) -> String {
    format!(r#"Global("a","GLOBAL",{value})"#)
}

#[test]
fn faults_in_triggers() {
    let cases = [
        ("OR(3) True() False()", "warning short-or@T0"),
        ("OR(2) Tru() False()", "warning unknown-name@T0"),
        ("InParty(Imoen)", "warning unknown-name@T0"),
        ("Race(Myself,HUMEN)", "warning unknown-name@T0"),
        ("Kit(Myself,A_MODS_OWN_KIT)", "note unknown-name@T0"),
        ("Died(Myself)", "warning event-trigger@T0"),
        ("PartyHasItem(\"longsword\")", "warning long-name@T0"),
        ("Global(\"a\",\"GLOBEL\",1)", "warning bad-scope@T0"),
        ("Global(\"a\",\"AR0602\",1) False()", ""),
    ];
    for (trigger, expected) in cases {
        assert_eq!(findings(&inputs([scripted(trigger, "")]), &options(Game::Bg2)), expected, "{trigger}");
    }
}

#[test]
fn what_depends_on_the_game_is_as_sure_as_the_game() {
    let lower_case = inputs([scripted(r#"Global("a","global",1)"#, "")]);
    assert_eq!(findings(&lower_case, &options(Game::Bg2)), "warning bad-scope@T0");
    assert_eq!(findings(&lower_case, &Options::default()), "note bad-scope@T0");
    assert_eq!(findings(&lower_case, &options(Game::Ee)), "");
    let in_area = inputs([scripted(r#"Global("a","MYAREA",1)"#, "")]);
    assert_eq!(findings(&in_area, &options(Game::Bg1)), "warning bad-scope@T0");
}

#[test]
fn an_absent_dialog_is_one_note_and_an_absent_state_a_warning() {
    let replies = [
        reply("a").goto_in("BASE", 1),
        reply("b").goto_in("BASE", 2),
        reply("c").goto(1),
        reply("d").goto_in("", 0),
    ];
    let expected = "note dangling-target@T0, warning dangling-target@T2, warning engines-differ@T3";
    assert_eq!(found([opening().with(replies)]), expected);
}

#[test]
fn a_stale_read_is_reported_where_it_can_change_a_menu() {
    let states = |before: &str, written: i32, tested: &str| {
        let write = reply("a").when(before).does(format!(r#"SetGlobal("a","GLOBAL",{written})"#));
        [opening().with([write.goto(1)]), say("So.").with([reply("b").when(tested), reply("c")])]
    };
    assert_eq!(found(states("", 1, &is(1))), "warning stale-read@T0");
    assert_eq!(found(states("", 3, &is(2))), "warning stale-read@T0");
    assert_eq!(found(states("", 1, &is(7))), "note stale-read@T0");
    assert_eq!(found(states(&is(0), 1, &is(7))), "");
    assert_eq!(found(states("", 1, r#"Global("a","LOCALS",1)"#)), "");
    assert_eq!(findings(&talk(states("", 1, &is(1))), &options(Game::Pst)), "");
    let at_once = step().does(r#"SetGlobal("a","GLOBAL",1)"#).flags(Transition::IMMEDIATE);
    assert_eq!(found([opening().with([at_once.goto(1)]), say("So.").with([reply("b").when(is(1))])]), "");
}

#[test]
fn goods_and_counters_lag_too() {
    let pair = |action: &str, trigger: &str| {
        found([opening().with([reply("a").when(trigger).does(action).goto(0)])])
    };
    assert_eq!(pair(r#"TakePartyItem("RING01")"#, r#"PartyHasItem("ring01")"#), "warning stale-read@T0");
    assert_eq!(pair(r#"TakePartyItem("RING02")"#, r#"PartyHasItem("ring01")"#), "");
    assert_eq!(pair("TakePartyGold(10)", "PartyGoldGT(9)"), "note stale-read@T0");
    let count = r#"IncrementGlobal("a","GLOBAL",1)"#;
    assert_eq!(pair(count, &is(0)), "warning stale-read@T0");
    assert_eq!(pair(count, r#"GlobalLT("a","GLOBAL",3)"#), "note stale-read@T0");
}

#[test]
fn a_lost_gesture_is_a_note() {
    let first = Dlg::from([opening().with([step().does("Face(2) Wait(1)").goto_in("OTHER", 0)]), closing()]);
    let second = Dlg::from([say("Me.").with([step().goto_in("TALK", 1)])]).named("OTHER");
    assert_eq!(findings(&inputs([first, second]), &options(Game::Bg2)), "note lost-action@T0");
}

#[test]
fn two_speakers_have_their_own_locals() {
    let writer =
        Dlg::from([opening().with([step().does(r#"SetGlobal("a","LOCALS",1)"#).goto_in("OTHER", 0)])]);
    let reader = Dlg::from([say("So.").with([reply("b").when(r#"Global("a","LOCALS",1)"#)])]).named("OTHER");
    assert_eq!(findings(&inputs([writer, reader]), &options(Game::Bg2)), "");
}

#[test]
fn replies_beside_a_step() {
    let mixed = |reply_if: &str, step_if: &str| {
        found([opening().with([reply("a").when(reply_if), step().when(step_if)])])
    };
    assert_eq!(mixed("", ""), "warning mixed-transitions@S0");
    assert_eq!(mixed("", "InParty(\"x\")"), "note mixed-transitions@S0");
    assert_eq!(mixed("!InParty(\"x\")", "InParty(\"x\")"), "");
    assert_eq!(mixed(&is(0), r#"GlobalGT("a","GLOBAL",0)"#), "");
    assert_eq!(mixed("False()", ""), "");
}

#[test]
fn a_waiting_action_is_lost_only_if_its_speaker_can_return() {
    let first = Dlg::from([
        opening().with([step().does(r#"RealSetGlobalTimer("t","GLOBAL",9)"#).goto_in("OTHER", 0)]),
        closing(),
    ]);
    for (second, expected) in [(step().goto_in("TALK", 1), "warning lost-action@T0"), (step(), "")] {
        let second = Dlg::from([say("Me.").with([second])]).named("OTHER");
        assert_eq!(findings(&inputs([first.clone(), second]), &options(Game::Bg2)), expected);
    }
}

#[test]
fn odd_states() {
    assert_eq!(found([opening(), say("Cut.")]), "warning no-transitions@S0, note no-transitions@S1");
    assert_eq!(found([closing().when("")]), "warning engines-differ@S0");
    assert_eq!(found([opening().with([reply("a").flags(1 << 1)])]), "warning engines-differ@T0");
    assert_eq!(found([opening().with([step().when(is(1)), step()])]), "note shadowed-link@T0");
    assert_eq!(found([closing().when(is(1)), closing().when("True()").weight(0)]), "note shadowed-link@S0");
    assert_eq!(found([closing().when("True()"), closing().when("False()")]), "");
}

#[test]
fn strrefs_and_tokens() {
    assert_eq!(found([say(99).with([step()])]), "warning missing-string@S0");
    assert_eq!(found([say("Hello, <CHARNAM>.").with([step()])]), "warning unknown-token@S0");
    assert_eq!(found([say("<PRO_HESHE> has <A_MODS_TOKEN>, <CHARNAME>. <sigh> 1 < 2").with([step()])]), "");
}

#[test]
fn variables_that_differ_by_a_slip() {
    let pair = |tested: &str, written: &str| {
        let dlg = scripted(
            &format!(r#"Global("{tested}","GLOBAL",0)"#),
            &format!(r#"SetGlobal("{written}","GLOBAL",1)"#),
        );
        findings(&inputs([dlg]), &options(Game::Bg2))
    };
    for written in
        ["PaidFerymann", "PaidFerryman_", "PaidFrreyman", "PaidFerrymen", "PaidFeryman", "PaidFreryman"]
    {
        let expected = if ["PaidFerymann", "PaidFrreyman"].contains(&written) {
            ""
        } else {
            "warning similar-variable@T0"
        };
        assert_eq!(pair("PaidFerryman", written), expected, "{written}");
    }
    for (tested, written) in
        [("PaidFerry1", "PaidFerry2"), ("PaidFerryA", "PaidFerryB"), ("paidferry", "PAIDFERRY")]
    {
        assert_eq!(pair(tested, written), "");
    }
}
