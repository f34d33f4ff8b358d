//! How a talk runs.

use dlgc_compiler::{Game, StartRule};
use dlgc_fixtures::infinity::{Dlg, State, Transition, inputs, reply, say, step};
use dlgc_fixtures::play::Player;
use dlgc_vm::{Linker, Session};

use crate::{closing, opening, options, player, talk};

const SET_A: &str = r#"SetGlobal("a","GLOBAL",1)"#;
const A_IS_0: &str = r#"Global("a","GLOBAL",0)"#;
const A_IS_1: &str = r#"Global("a","GLOBAL",1)"#;

fn sailor() -> [State; 3] {
    [
        say("Hello, sailor!").when("NumTimesTalkedTo(0)").with([step()]),
        say("Go away, already!").when("NumTimesTalkedToGT(5)").with([step()]),
        say("Hail and well met.").with([step()]),
    ]
}

fn two_speakers(talk: impl IntoIterator<Item = State>, other: impl IntoIterator<Item = State>) -> Player {
    Player::with(&inputs([Dlg::from(talk), Dlg::from(other).named("OTHER")]), &options(Game::Bg2))
}

#[test]
fn the_sequential_rule_greets_the_sailor() {
    let mut options = options(Game::Bg1);
    options.start_rule = StartRule::Sequential;
    let mut player = Player::with(&talk(sailor()), &options);
    assert_eq!(player.texts("talk", &[]), "Hello, sailor! | end");
    for _ in 0..5 {
        assert_eq!(player.texts("talk", &[]), "Hail and well met. | end");
    }
    assert_eq!(player.texts("talk", &[]), "Go away, already! | end");
}

#[test]
fn a_state_with_no_trigger_never_starts_a_talk_and_a_failed_start_is_not_counted() {
    let mut player = player(Game::Bg2, sailor());
    assert_eq!([player.nodes("talk", &[]), player.nodes("talk", &[])], ["S0 end", "no-talk"]);
    assert_eq!(player.state(), "talk/times_talked_to=1");
}

#[test]
fn start_states_are_tried_by_weight() {
    let states =
        [closing().when("True()"), closing().when("True()").weight(2), closing().when(A_IS_1).weight(1)];
    let mut player = player(Game::Bg2, states);
    assert_eq!(player.nodes("talk", &[]), "S1 end");
    assert_eq!(player.set("global.a", 1).nodes("talk", &[]), "S2 end");
}

#[test]
fn an_empty_state_trigger_is_none_and_a_comment_is_true() {
    let states = [closing().when(""), closing().when("// always")];
    assert_eq!(player(Game::Bg2, states).nodes("talk", &[]), "S1 end");
}

#[test]
fn the_first_transitions_see_the_new_count_of_talks() {
    let replies = [reply("a").when("NumTimesTalkedTo(0)"), reply("b").when("NumTimesTalkedTo(1)")];
    let states = [say("Hello.").when("NumTimesTalkedTo(0)").with(replies)];
    assert_eq!(player(Game::Bg2, states).nodes("talk", &[]), "S0 {T1}");
}

#[test]
fn the_last_valid_step_wins() {
    let steps = [step().goto(1), step().when(A_IS_1).goto(2), step().when("False()")];
    let mut player = player(Game::Bg2, [opening().with(steps), closing(), closing()]);
    assert_eq!(player.nodes("talk", &[]), "S0 S1 end");
    assert_eq!(player.set("global.a", 1).nodes("talk", &[]), "S0 S2 end");
}

#[test]
fn valid_replies_are_offered_in_the_order_of_the_file() {
    let replies = [reply("a").when(""), reply("b").when(A_IS_1), step().when(A_IS_1), reply("c")];
    assert_eq!(player(Game::Bg2, [opening().with(replies)]).nodes("talk", &[2]), "S0 {T0,T3} end");
}

#[test]
fn a_valid_step_hides_the_replies_except_in_two_games() {
    let states = [opening().with([step(), reply("Wait."), step().goto(1)]), closing()];
    for game in [Game::Bg1, Game::Bg2, Game::Iwd, Game::Ee] {
        assert_eq!(player(game, states.clone()).nodes("talk", &[]), "S0 S1 end", "{game}");
    }
    for game in [Game::Pst, Game::Iwd2] {
        let said = player(game, states.clone()).texts("talk", &[2]);
        assert_eq!(said, "Well? | {Wait.,Continue} | Farewell. | end", "{game}");
    }
}

#[test]
fn icewind_dale_2_lists_interrupts_first() {
    let states = [opening().with([reply("a"), reply("b").flags(1 << 5)])];
    assert_eq!(player(Game::Iwd2, states.clone()).nodes("talk", &[]), "S0 {T1,T0}");
    assert_eq!(player(Game::Bg2, states).nodes("talk", &[]), "S0 {T0,T1}");
}

#[test]
fn a_promised_trigger_that_is_absent_is_false_only_in_icewind_dale_2() {
    let states = [opening().with([reply("a").flags(1 << 1), reply("b")])];
    assert_eq!(player(Game::Iwd2, states.clone()).nodes("talk", &[]), "S0 {T1}");
    assert_eq!(player(Game::Bg2, states).nodes("talk", &[]), "S0 {T0,T1}");
}

#[test]
fn nothing_valid_is_a_dead_end() {
    assert_eq!(
        player(Game::Bg2, [opening().with([reply("a").when(A_IS_1)])]).nodes("talk", &[]),
        "S0 dead-end"
    );
    assert_eq!(player(Game::Bg2, [opening()]).nodes("talk", &[]), "S0 dead-end");
}

#[test]
fn the_journal_entry_comes_before_the_actions() {
    for (flag, kind) in [(0, 4), (Transition::NOTE, 4), (Transition::QUEST, 1), (Transition::QUEST_DONE, 2)] {
        let taken = step().journal("Find the cat.").flags(flag).does("PlaySound(\"mew\")");
        let mut player = player(Game::Bg2, [opening().with([taken])]);
        assert_eq!(
            player.nodes("talk", &[]),
            format!("S0 AddJournalEntry(1,{kind},Find the cat.) PlaySound(mew) end")
        );
        assert!(player.state().contains("journal.1=true"));
    }
}

#[test]
fn a_jump_does_not_test_the_trigger_of_its_target() {
    let never = || closing().when("False()");
    let mut player = two_speakers(
        [opening().with([reply("a").goto(1), reply("b").goto_in("other", 0)]), never()],
        [never()],
    );
    assert_eq!(player.nodes("talk", &[1]), "S0 {T0,T1} S1 end");
    assert_eq!(player.nodes("talk", &[2]), "S0 {T0,T1} S0 end");
}

#[test]
fn a_jump_to_another_file_changes_the_speaker_after_the_actions() {
    let mark = |value: i32| format!(r#"SetGlobal("x","LOCALS",{value})"#);
    let mut player = two_speakers(
        [opening().with([step().does(mark(1)).goto_in("OTHER", 0)])],
        [say("Me too.").with([reply("a").when(r#"Global("x","LOCALS",0)"#).does(mark(2) + "JoinParty()")])],
    );
    assert_eq!(player.nodes("talk", &[1]), "S0 S0 {T0} JoinParty() end");
    assert_eq!(player.state(), "other/in_party=true other/locals.x=2 talk/locals.x=1 talk/times_talked_to=1");
}

#[test]
fn a_missing_file_or_state_ends_the_talk_and_an_empty_name_is_this_file() {
    let replies =
        [reply("a").does(SET_A).goto_in("NOBODY", 0), reply("b").goto(9), reply("c").goto_in("", 1)];
    let mut player = player(Game::Bg2, [opening().with(replies), closing()]);
    let ends = [1, 2, 3].map(|choice| player.nodes("talk", &[choice]).replace("S0 {T0,T1,T2} ", ""));
    assert_eq!(ends, ["missing", "missing", "S1 end"]);
    assert!(player.state().contains("global.a=1"));
}

#[test]
fn an_action_that_is_not_instant_waits_for_the_end_with_all_behind_it() {
    let first = step().does(r#"PlaySound("a") Wait(1) PlaySound("b")"#).goto(1);
    let states =
        [opening().with([first]), say("Then.").with([step().does(r#"PlaySound("c")"#).goto(2)]), closing()];
    let said = player(Game::Bg2, states).nodes("talk", &[]);
    assert_eq!(said, "S0 PlaySound(a) S1 S2 Wait(1) PlaySound(b) PlaySound(c) end");
}

#[test]
fn an_action_waits_only_on_the_ways_that_pass_one_that_does() {
    let replies = [reply("a").does("Wait(1)").goto(1), reply("b").goto(1)];
    let states =
        [opening().with(replies), say("Then.").with([step().does(r#"PlaySound("c")"#).goto(2)]), closing()];
    let mut player = player(Game::Bg2, states);
    assert_eq!(player.nodes("talk", &[1]), "S0 {T0,T1} S1 S2 Wait(1) PlaySound(c) end");
    assert_eq!(player.nodes("talk", &[2]), "S0 {T0,T1} S1 PlaySound(c) S2 end");
}

#[test]
fn waiting_actions_run_however_the_talk_ends() {
    let ends = [(say("Stuck."), "dead-end"), (say("Gone.").with([step().goto_in("NOBODY", 0)]), "missing")];
    for (last, ending) in ends {
        let states = [opening().with([step().does("Wait(1)").goto(1)]), last];
        assert_eq!(player(Game::Bg2, states).nodes("talk", &[]), format!("S0 S1 Wait(1) {ending}"));
    }
}

#[test]
fn a_change_of_speaker_empties_the_queue_of_the_new_one() {
    let mut player = two_speakers(
        [
            opening().with([step().does("Wait(1)").goto_in("OTHER", 0)]),
            say("Again.").with([step().does(r#"PlaySound("a")"#).goto(2)]),
            closing(),
        ],
        [say("Me.").with([reply("back").does("Wait(2)").goto_in("TALK", 1), reply("stop")])],
    );
    assert_eq!(player.nodes("talk", &[1]), "S0 S0 {T0,T1} S1 PlaySound(a) S2 Wait(2) end");
    assert_eq!(player.nodes("talk", &[2]), "S0 S0 {T0,T1} Wait(1) end");
}

#[test]
fn flag_10_clears_the_queue() {
    let second = step().flags(Transition::CLEAR_ACTIONS).does(r#"PlaySound("a")"#).goto(2);
    let states = [opening().with([step().does("Wait(1)").goto(1)]), say("Then.").with([second]), closing()];
    assert_eq!(player(Game::Ee, states).nodes("talk", &[]), "S0 S1 PlaySound(a) S2 end");
}

#[test]
fn an_override_waits_in_the_queue_of_its_object() {
    let actions = r#"ActionOverride("cat",Wait(1)) ActionOverride("cat",PlaySound("a")) PlaySound("b")"#;
    let states = [opening().with([step().does(actions).goto(1)]), closing()];
    assert_eq!(player(Game::Bg2, states).nodes("talk", &[]), "S0 PlaySound(b) S1 Wait(1) PlaySound(a) end");
}

fn asking() -> State {
    say("Is it set?").with([reply("old").when(A_IS_0).goto(1), reply("new").when(A_IS_1)])
}

#[test]
fn a_write_is_seen_one_state_late_except_in_two_games() {
    let states = [opening().with([step().does(SET_A).goto(1)]), asking()];
    for game in [Game::Bg1, Game::Bg2, Game::Iwd, Game::Ee] {
        assert_eq!(player(game, states.clone()).nodes("talk", &[1]), "S0 S1 {T1} S1 {T2}", "{game}");
    }
    for game in [Game::Pst, Game::Iwd2] {
        assert_eq!(player(game, states.clone()).nodes("talk", &[]), "S0 S1 {T2}", "{game}");
    }
}

#[test]
fn flag_9_runs_the_actions_first() {
    let states = [opening().with([step().does(SET_A).flags(Transition::IMMEDIATE).goto(1)]), asking()];
    assert_eq!(player(Game::Ee, states).nodes("talk", &[]), "S0 S1 {T2}");
}

#[test]
fn the_lag_holds_across_files_for_steps_and_for_gold() {
    let mut across = two_speakers([opening().with([step().does(SET_A).goto_in("OTHER", 0)])], [asking()]);
    assert_eq!(across.nodes("talk", &[]), "S0 S0 {T0}");

    let steps = [step().goto(2), step().when("PartyGoldGT(0)")];
    let states =
        [opening().with([step().does("GiveGoldForce(5)").goto(1)]), say("So.").with(steps), closing()];
    let mut player = player(Game::Bg2, states);
    assert_eq!([player.nodes("talk", &[]), player.nodes("talk", &[])], ["S0 S1 S2 end", "S0 S1 end"]);
}

#[test]
fn the_host_is_asked_once_and_in_the_order_of_the_engine() {
    let states = [
        opening().with([step().does("TakePartyGold(5)").goto(1)]),
        say("So.").with([reply("a").when("PartyGoldGT(0)")]),
    ];
    for (game, expected) in [(Game::Bg2, ["ask", "take"]), (Game::Pst, ["take", "ask"])] {
        let mut linker = Linker::<Vec<&str>>::new(player(game, states.clone()).session.pack());
        linker.bind("TakePartyGold", |log: &mut Vec<&str>, _: i32| log.push("take")).unwrap();
        let ask = |log: &mut Vec<&str>, _: i32| {
            log.push("ask");
            true
        };
        linker.bind("PartyGoldGT", ask).unwrap();
        let (mut session, mut log) = (Session::new(&linker.link(), 0), Vec::new());
        session.start("talk").unwrap();
        dlgc_fixtures::play::transcript(&mut session, &mut log, &[1], |_| String::new());
        assert_eq!(log, expected, "{game}");
    }
}

#[test]
fn one_roll_serves_all_the_triggers_of_a_state() {
    let replies =
        ["RandomNum(3,1)", "RandomNum(3,2)", "RandomNum(3,3)", "RandomNumGT(3,2)", "RandomNumLT(2,2)"];
    let mut player = player(Game::Bg2, [opening().with(replies.map(|trigger| reply("a").when(trigger)))]);
    let menus: std::collections::BTreeSet<_> = (0..200).map(|_| player.nodes("talk", &[1])).collect();
    let expected =
        ["T0,T4", "T0", "T1,T4", "T1", "T2,T3,T4", "T2,T3"].map(|menu| format!("S0 {{{menu}}} end"));
    assert_eq!(Vec::from_iter(menus), expected);
}

#[test]
fn a_speaker_who_has_left_starts_no_talk() {
    for action in ["EscapeArea", "Enemy", "DestroySelf"] {
        let mut player = player(Game::Bg2, [opening().with([step().does(format!("{action}()"))])]);
        assert_eq!(player.nodes("talk", &[]), format!("S0 {action}() end"));
        assert_eq!(player.nodes("talk", &[]), "no-talk");
    }
}

#[test]
fn the_pack_knows_rewards_effects_and_the_source_of_each_link() {
    let actions = "AddExperienceParty(9)\r\nStartCutScene(\"x\")";
    let replies = [
        reply("a").when("PartyGoldGT(9) // rich\r\n!Dead(\"x\")\r\n").does(actions),
        reply("b").when("False()"),
    ];
    let image = player(Game::Bg2, [opening().with(replies)]).session.pack().image().unwrap();
    let import =
        |name: &str| image.imports.iter().find(|it| *image.strings[it.name.index()] == *name).unwrap();
    assert!(import("AddExperienceParty").reward);
    assert_eq!(import("StartCutScene").effect, dlgc_vm::bytecode::Effect::Opaque);
    let edges = &image.debug.as_ref().unwrap().edges;
    let edges: Vec<_> =
        edges.iter().map(|it| (&image.strings[it.condition.index()][..], it.disabled)).collect();
    assert_eq!(edges, [("True()", false), ("PartyGoldGT(9) !Dead(\"x\")", false), ("False()", true)]);
}
