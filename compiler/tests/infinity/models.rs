//! What the built-in triggers and actions mean.

use dlgc_compiler::Game;
use dlgc_fixtures::infinity::{inputs, reply};
use dlgc_fixtures::play::Player;

use crate::{after, holds, holds_in, opening, options, player, scripted};

#[test]
fn triggers_tell_one_world_from_another() {
    // A trigger, cells where it holds, and cells where it does not.
    let cases = [
        (r#"Global("a","GLOBAL",0)"#, "", "global.a=1"),
        (r#"GlobalGT("a","LOCALS",1)"#, "talk/locals.a=2", "talk/locals.a=1 global.a=2"),
        (r#"GlobalLT("a","AR0602",0)"#, "area.ar0602.a=-1", ""),
        (r#"Global("a","MYAREA",1)"#, "myarea.a=1", ""),
        (r#"InParty("Ada")"#, "ada/in_party=1", "ada/in_party=1 ada/fallen=1"),
        (r#"IfValidForPartyDialogue("Ada")"#, "ada/in_party=1", "ada/in_party=1 ada/cannot_talk=1"),
        (r#"AreaCheck("AR0602") !AreaCheck("AR0700")"#, "current_area=ar0602", "current_area=ar0700"),
        ("StateCheck(Myself,6)", "talk/state=2", "talk/state=9"),
        (r#"See("Ada")"#, "talk/see.ada=1", ""),
        ("Class(Player1,THIEF_ALL)", "player1/class=9", "player1/class=2"),
        ("Gender(Player1,FEMALE)", "player1/female=1", ""),
        ("Alignment(Player1,MASK_EVIL)", "player1/morals=1", "player1/morals=-1"),
        ("Race(Player1,ELF)", "player1/race=2", "player1/race=1"),
        (r#"Dead("Ada")"#, "global.sprite_is_deadada=1", ""),
        (r#"PartyHasItem("SW1H01")"#, "item.sw1h01=2", ""),
        ("CheckStatGT(Player1,12,CHR)", "player1/stat.42=13", "player1/stat.42=12"),
        ("PartyGoldGT(9) PartyGoldLT(11)", "gold=10", "gold=9"),
        ("ReputationLT(Player1,10)", "reputation=9", "reputation=10"),
        (r#"GlobalTimerExpired("t","GLOBAL")"#, "global.t=5 game_time=6", "global.t=5 game_time=4"),
        (r#"GlobalTimerNotExpired("t","GLOBAL")"#, "global.t=5 game_time=4", "global.t=5 game_time=6"),
    ];
    for (trigger, yes, no) in cases {
        // A roll sends the state through the whole optimiser.
        for prefix in ["", "RandomNumGT(2,0) "] {
            assert!(holds(&format!("{prefix}{trigger}"), yes), "{prefix}{trigger} with {yes}");
            assert!(!holds(&format!("{prefix}{trigger}"), no), "{prefix}{trigger} with {no}");
        }
    }
}

#[test]
fn the_games_differ_on_the_dead_and_on_unset_timers() {
    assert!(holds_in(Game::Bg1, r#"InParty("Ada")"#, "ada/in_party=1"));
    assert!(holds_in(Game::Iwd2, r#"Dead("Ada")"#, "global._deadada=1"));
    assert!(holds_in(Game::Pst, r#"Dead("Ada")"#, "area.kaputz.ada_dead=1"));
    for (game, expired) in [(Game::Bg2, false), (Game::Pst, false), (Game::Iwd, true), (Game::Iwd2, true)] {
        assert_eq!(holds_in(game, r#"GlobalTimerExpired("t","GLOBAL")"#, ""), expired, "{game}");
        assert!(!holds_in(game, r#"GlobalTimerNotExpired("t","GLOBAL")"#, ""), "{game}");
    }
}

#[test]
fn actions_change_cells() {
    let cases = [
        (r#"IncrementGlobal("a","GLOBAL",-3)"#, "global.a=1", "global.a=-2"),
        (r#"SetGlobalTimer("t","GLOBAL",ONE_DAY)"#, "game_time=1", "game_time=1 global.t=108001"),
        (r#"RealSetGlobalTimer("t","GLOBAL",2)"#, "real_time=1", "global.t=31 real_time=1"),
        ("AddJournalEntry(7,QUEST) AddJournalEntry(8,QUEST) EraseJournalEntry(7)", "", "journal.8=true"),
        (r#"GiveItemCreate("RING01",Player1,0,0,0)"#, "", "item.ring01=1"),
        (
            r#"GiveItem("RING01",Player1) GiveItem("RING01",Player1)"#,
            "",
            "item.ring01=1 talk/lacks.ring01=true",
        ),
        (r#"TakePartyItem("RING01")"#, "item.ring01=3", "item.ring01=2"),
        (r#"TakePartyItemNum("RING01",2)"#, "item.ring01=3", "item.ring01=1"),
        (r#"DestroyItem("RING01")"#, "item.ring01=1", "item.ring01=1 talk/lacks.ring01=true"),
        ("TakePartyGold(10)", "gold=4", ""),
        ("GiveGoldForce(10)", "gold=4", "gold=14"),
        ("GivePartyGold(10)", "talk/purse_counted=1 talk/purse=3", "gold=3 talk/purse_counted=true"),
        ("LeaveParty()", "talk/in_party=1", ""),
    ];
    for (actions, before, expected) in cases {
        assert_eq!(after(actions, before), expected, "{actions}");
    }
}

#[test]
fn plain_variables_mean_the_same_when_the_host_may_bind_them() {
    for scope in ["GLOBAL", "LOCALS", "MYAREA", "AR0602"] {
        let actions =
            format!(r#"SetGlobal("A","{scope}",3) ActionOverride("Cat",IncrementGlobal("a","{scope}",-1))"#);
        let tests = ["Global", "GlobalGT", "!GlobalLT"].map(|name| format!(r#"{name}("a","{scope}",2)"#));
        let replies = tests.map(|trigger| reply("a").when(trigger));
        let inputs = crate::talk([opening().with([reply("set").does(actions)]).with(replies)]);
        let [folded, called] = [vec![], vec!["*".to_owned()]].map(|bindable| {
            let mut options = options(Game::Bg2);
            options.bindable = bindable;
            let mut player = Player::with(&inputs, &options);
            [player.nodes("talk", &[1]), player.nodes("talk", &[]), player.state()]
        });
        assert_eq!(folded, called, "{scope}");
    }
}

#[test]
fn every_spelling_of_a_call_is_one_unknown() {
    let mut player = player(
        Game::Bg2,
        [opening().with([reply("a").when("See(Player1)"), reply("b").when("!see(PLAYER1())")])],
    );
    assert_eq!(player.nodes("talk", &[]), "S0 {T1}");
    assert_eq!(player.set("talk/see.player1", 1).nodes("talk", &[]), "S0 {T0}");
}

#[test]
fn a_users_library_adds_calls_and_replaces_models() {
    let folder = tempfile::tempdir().unwrap();
    let library = folder.path().join("game.dlib");
    let text =
        "cell fame: int\ncondition PartyGoldGT(n: int) = fame >= n\naction Praise(n: int = 2) { fame += n }";
    std::fs::write(&library, text).unwrap();
    let mut options = options(Game::Bg2);
    options.libraries.push(library);
    let mut player = Player::with(&inputs([scripted("PartyGoldGT(0)", "Praise() Praise(5)")]), &options);
    assert_eq!(player.nodes("talk", &[1]), "S0 {T0} end");
    assert_eq!((player.state(), player.codes()), ("fame=7 talk/times_talked_to=1".to_owned(), vec![]));
}
