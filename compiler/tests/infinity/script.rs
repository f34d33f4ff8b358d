//! Trigger and action text, with its quirks and faults.

use dlgc_compiler::Game;
use dlgc_fixtures::infinity::inputs;
use dlgc_fixtures::play::Player;

use crate::{after, findings, holds, holds_in, options, scripted};

/// The events of the actions, as the host sees them.
fn events(game: Game, actions: &str) -> String {
    let said = Player::with(&inputs([scripted("", actions)]), &options(game)).nodes("talk", &[1]);
    said.trim_start_matches("S0 {T0} ").trim_end_matches("end").trim().to_owned()
}

#[test]
fn all_triggers_must_hold_and_any_of_an_or_group() {
    let cases = [
        ("True() True()", true),
        ("True() False()", false),
        ("!False()", true),
        ("OR(2) False() True()", true),
        ("OR(2) False() !True()", false),
        ("OR(2) True() False() False()", false),
        ("OR(2) True() False() OR(2) False() True()", true),
        // A group that is cut short yields what it has, and a new one restarts the count.
        ("OR(3) False() True()", true),
        ("OR(3) False()", false),
        ("OR(3) True() OR(2) False() False() True()", true),
        ("OR(3) True() OR(2) False() False() False()", false),
    ];
    for (trigger, expected) in cases {
        assert_eq!(holds(trigger, ""), expected, "{trigger}");
    }
}

#[test]
fn a_trigger_may_run_as_another_object() {
    let local = r#"Global("x","LOCALS",1)"#;
    for text in [format!(r#"TriggerOverride("cat",{local})"#), format!(r#"NextTriggerObject("cat") {local}"#)]
    {
        assert!(holds_in(Game::Ee, &text, "cat/locals.x=1"));
        assert!(!holds_in(Game::Ee, &text, "talk/locals.x=1"));
        assert!(!holds_in(Game::Ee, &text, "cat/locals.x=1 cat/missing=1"));
    }
    // It takes no slot in a group, and lasts for one trigger.
    assert!(holds_in(
        Game::Ee,
        &format!(r#"OR(2) NextTriggerObject("cat") False() {local}"#),
        "talk/locals.x=1"
    ));
}

#[test]
fn an_override_changes_myself_and_locals() {
    assert_eq!(after(r#"ActionOverride("cat",SetGlobal("x","LOCALS",2))"#, ""), "cat/locals.x=2");
    assert_eq!(
        events(Game::Bg2, r#"ActionOverride("cat",Attack(Myself)) Attack(Myself)"#),
        "Attack(cat) Attack(talk)"
    );
}

#[test]
fn an_event_is_false_even_when_negated() {
    assert!(!holds("AttackedBy([ANYONE],DEFAULT)", ""));
    assert!(!holds("!AttackedBy([ANYONE],DEFAULT)", ""));
}

#[test]
fn objects_and_points_reach_the_host_in_one_spelling() {
    let cases = [
        ("Attack(LastTalkedToBy)", "Attack(LastTalkedToBy)"),
        ("attack(lasttalkedtoby())", "Attack(LastTalkedToBy)"),
        ("Attack(LastTalkedToBy(Myself))", "Attack(LastTalkedToBy)"),
        ("Attack(NearestEnemyOf(Player1))", "Attack(NearestEnemyOf(Player1))"),
        ("Attack([pc.0.0.thief.0])", "Attack([PC.0.0.THIEF])"),
        ("Attack(\"Cult Wizard\")", "Attack(CultWizard)"),
        ("MoveToPoint([10.-1])", "MoveToPoint(10,-1)"),
    ];
    for (action, expected) in cases {
        assert_eq!(events(Game::Bg2, action), expected);
    }
    assert_eq!(events(Game::Iwd2, "Attack([PC][1.2.3.4])"), "Attack([PC][1.2.3.4])");
}

#[test]
fn layout_case_and_comments_do_not_matter() {
    let texts = [
        "SetGlobal(\"a\",\"GLOBAL\",1)\r\nSetGlobal(\"b\",\"GLOBAL\",16)\r\n",
        "setglobal(\"A\",\"GLOBAL\",1)SETGLOBAL(\"B\",\"GLOBAL\",16)",
        " SetGlobal ( \" a\" , \"GLOBAL\" ,\n 1 ) // Wait(1)\nSetGlobal(\"b\",\"GLOBAL\",16.)",
    ];
    for text in texts {
        assert_eq!(after(text, ""), "global.a=1 global.b=16", "{text}");
        assert_eq!(findings(&inputs([scripted("", text)]), &options(Game::Bg2)), "", "{text}");
    }
}

#[test]
fn a_fault_costs_one_finding_and_at_most_its_own_call() {
    let cases = [
        ("SetGlobl(\"a\",\"GLOBAL\",1)", "", "unknown-name"),
        ("SetGlobal(\"a\",\"GLOBAL\",1", "global.a=1", "syntax"),
        ("SetGlobal(\"a\",\"GLOBAL\",1);", "global.a=1", "syntax"),
        ("SetGlobal(\"a\" \"GLOBAL\",1)", "", "syntax"),
        ("PlaySound(\"a)", "", "syntax"),
        ("SetGlobal(\"a\",\"GLOBAL\",@7)", "global.a=7", "syntax"),
        ("!SetGlobal(\"a\",\"GLOBAL\",1)", "", "syntax"),
        ("SetGlobal(\"a\",\"GLOBAL\")", "", "type-mismatch"),
        ("SetGlobal(\"a\",\"GLOBAL\",1,2)", "global.a=1", "type-mismatch"),
        ("SetGlobal(\"a\",\"GLOBAL\",\"1\")", "", "type-mismatch"),
        ("SetGlobal(\"a\",\"GLOBAL\",0x10)", "global.a=16", "engines-differ"),
        ("/* SetGlobal(\"a\",\"GLOBAL\",1) */", "", "engines-differ"),
        ("SetGlobal(\"a\",\"global\",1)", "global.a=1", "bad-scope"),
        ("SetGlobal(\"za\",\"GLOBL\",1)", "area.globlz.a=1", "bad-scope"),
        (
            "SetGlobal(\"a2345678901234567890123456789012x\",\"GLOBAL\",1)",
            "global.a2345678901234567890123456789012=1",
            "long-name",
        ),
    ];
    for (fault, cells, code) in cases {
        let text = format!("{fault}\r\nSetGlobal(\"z\",\"GLOBAL\",9)");
        assert_eq!(after(&text, ""), format!("{cells} global.z=9").trim(), "{fault}");
        assert_eq!(
            findings(&inputs([scripted("", &text)]), &options(Game::Bg2)),
            format!("warning {code}@T0"),
            "{fault}"
        );
    }
}

#[test]
fn an_unknown_trigger_is_true_and_an_unknown_symbol_is_0() {
    assert!(holds("PartyGoldGreater(5)", ""));
    assert!(holds("!PartyGoldGreater(5)", ""));
    assert!(holds("Alignment(Myself,LAWFUL_GOD)", ""));
    assert!(!holds("Alignment(Myself,LAWFUL_GOOD)", ""));
}

#[test]
fn a_missing_object_is_myself_and_a_bar_joins_bits() {
    assert_eq!(events(Game::Bg2, "StartDialogueNoSet()"), "StartDialogueNoSet(talk)");
    assert!(holds("StateCheck(Myself,STATE_SLEEPING | STATE_BERSERK)", "talk/state=2"));
}

#[test]
fn calls_that_nest_without_end_are_dropped() {
    let text = format!("{}\nSetGlobal(\"z\",\"GLOBAL\",9)", "ActionOverride(Myself,".repeat(100_000));
    assert_eq!(after(&text, ""), "global.z=9");
}
