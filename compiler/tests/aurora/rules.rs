//! The run-time rules that all four games share.

use dlgc_fixtures::aurora::{Dlg, Field, Link, Node};
use dlgc_fixtures::play::{ABORT, transcript};
use dlgc_vm::{Linker, Session, Step};

use crate::{play, player, saying};

/// A talk in which the host answers these conditions. Gives the transcript, and the order of all calls.
pub(crate) fn with_host(dlg: &Dlg, answers: &[(&'static str, bool)], choices: &[usize]) -> (String, String) {
    let mut linker = Linker::new(player(dlg).session.pack());
    for &(name, answer) in answers {
        let condition = move |asked: &mut Vec<&'static str>| {
            asked.push(name);
            answer
        };
        linker.bind(name, condition).unwrap();
    }
    let (mut session, mut asked) = (Session::new(&linker.link(), 0), Vec::new());
    session.start("guard").unwrap();
    let events = transcript(&mut session, &mut asked, choices, |line| line.node().name().to_owned());
    (events.join(" "), asked.join(" "))
}

/// Breaks the talk off while its first line is on show.
fn abort_at_first_line(dlg: &Dlg) -> String {
    let mut session = player(dlg).session;
    session.start("guard").unwrap();
    assert!(matches!(session.step(&mut ()), Ok(Step::Line(_))));
    session.abort().unwrap();
    transcript(&mut session, &mut (), &[], |line| line.node().name().to_owned()).join(" ")
}

fn three_entries() -> Dlg {
    Dlg::nwn().entry(Node::new("a")).entry(Node::new("b")).entry(Node::new("c"))
}

#[test]
fn the_first_start_that_passes_is_taken_and_no_later_one_is_asked() {
    let dlg = three_entries()
        .start(Link::to(2).when("x"))
        .start(Link::to(0).when("y"))
        .start(Link::to(1).when("z"));
    let (events, asked) = with_host(&dlg, &[("x", false), ("y", true), ("z", true)], &[]);
    assert_eq!((&*events, &*asked), ("E0 end", "x y"));
}

#[test]
fn with_no_start_nothing_is_said_and_no_end_script_runs() {
    let dlg = three_entries().start(Link::to(0).when("x")).on_end("bye");
    assert_eq!(play(&dlg, &[], &[]), "no-talk");
    assert_eq!(play(&Dlg::nwn(), &[], &[]), "no-talk");
}

#[test]
fn a_line_of_an_absent_speaker_is_skipped_before_its_condition_runs() {
    let dlg = Dlg::nwn().entry(Node::new("a").speaker("Cook")).entry(Node::new("b"));
    let dlg = dlg.start(Link::to(0).when("x")).start(1);
    let near = with_host(&dlg, &[("x", true)], &[]);
    assert_eq!((&*near.0, &*near.1), ("E0 end", "x"));

    let mut linker = Linker::new(player(&dlg).session.pack());
    linker.bind("x", |(): &mut ()| -> bool { panic!("the condition ran") }).unwrap();
    let mut session = Session::new(&linker.link(), 0);
    session.set("away.cook", true).unwrap();
    session.start("guard").unwrap();
    assert_eq!(transcript(&mut session, &mut (), &[], |line| line.text().to_string()), ["b", "end"]);
}

#[test]
fn a_line_names_its_speaker_unless_that_is_the_owner() {
    for (tag, shown) in [("Cook", "Cook"), ("", ""), ("OWNER", ""), ("PLAYER", "PLAYER")] {
        let said =
            player(&saying(Node::new("a").speaker(tag))).play("guard", &[], |it| it.speaker().to_string());
        assert_eq!(said[0], shown);
    }
}

#[test]
fn an_entry_speaks_then_updates_its_quest_then_runs_its_script() {
    let dlg = saying(Node::new("a").quest("gate", 10).run("act").link(0)).reply(Node::new("r"));
    assert_eq!(play(&dlg, &[], &[]), "E0 UpdateJournal(gate,10) act() {R0}");
}

#[test]
fn every_reply_is_tested_in_order_after_the_entrys_script() {
    let entry = Node::new("a").run("act").link(Link::to(1).when("x")).link(Link::to(0).when("y"));
    let dlg = saying(entry.link(Link::to(2).when("z")));
    let dlg = dlg.reply(Node::new("r")).reply(Node::new("s")).reply(Node::new("t"));
    let mut linker = Linker::new(player(&dlg).session.pack());
    linker.bind("act", |log: &mut String| log.push('!')).unwrap();
    for (name, answer) in [("x", true), ("y", true), ("z", false)] {
        let condition = move |log: &mut String| {
            log.push_str(name);
            answer
        };
        linker.bind(name, condition).unwrap();
    }
    let (mut session, mut log) = (Session::new(&linker.link(), 0), String::new());
    session.start("guard").unwrap();
    assert_eq!(transcript(&mut session, &mut log, &[], |it| it.text().to_string()), ["a", "{s,r}"]);
    assert_eq!(log, "!xyz");
}

#[test]
fn a_reply_acts_and_then_picks_an_entry_or_ends_normally() {
    let reply = Node::new("r").quest("gate", 2).run("act").link(Link::to(1).when("x"));
    let dlg = saying(Node::new("a").link(0)).entry(Node::new("b")).reply(reply).on_end("bye");
    assert_eq!(play(&dlg, &["x"], &[1]), "E0 {R0} UpdateJournal(gate,2) act() E1 bye() end");
    assert_eq!(play(&dlg, &[], &[1]), "E0 {R0} UpdateJournal(gate,2) act() bye() end");
}

#[test]
fn an_entry_with_no_valid_reply_ends_normally() {
    let dlg = saying(Node::new("a").link(Link::to(0).when("x"))).reply(Node::new("r")).on_end("bye");
    assert_eq!(play(&dlg, &[], &[]), "E0 bye() end");
}

#[test]
fn an_empty_reply_is_taken_alone_and_labelled_among_others() {
    let replies = |dlg: Dlg| dlg.entry(Node::new("b")).reply(Node::new("").link(1)).reply(Node::new(""));
    assert_eq!(play(&replies(saying(Node::new("a").link(0))), &[], &[]), "E0 E1 end");
    let menu = replies(saying(Node::new("a").link(2).link(0).link(1))).reply(Node::new("r"));
    assert_eq!(player(&menu).texts("guard", &[2]), "a | {r,Continue,End Dialog} | b | end");
}

#[test]
fn a_bark_runs_the_end_script_first_and_leaves_the_journal_alone() {
    let bark = |text| saying(Node::new(text).quest("gate", 1).run("act")).on_end("bye");
    assert_eq!(play(&bark("a"), &[], &[]), "E0 bye() act() end");
    assert_eq!(play(&bark(""), &[], &[]), "E0 act() end");
}

#[test]
fn an_entry_barks_only_where_it_opens_the_talk() {
    let dlg = Dlg::nwn().start(Link::to(0).when("x")).start(1).on_end("bye");
    let dlg = dlg.entry(Node::new("a").quest("gate", 1).run("act")).entry(Node::new("b").link(0));
    let mut player = player(&dlg.reply(Node::new("r").link(0)));
    assert_eq!(player.set("script.x", 1).nodes("guard", &[]), "E0 bye() act() end");
    let in_window = "E1 {R0} E0 UpdateJournal(gate,1) act() bye() end";
    assert_eq!(player.set("script.x", 0).nodes("guard", &[1]), in_window);
}

#[test]
fn a_one_liner_is_the_first_start_with_no_speaker_and_no_replies() {
    let dlg = Dlg::nwn().start(0).start(1).start(Link::to(2).when("x")).start(3).reply(Node::new("r"));
    let dlg = dlg.entry(Node::new("a").link(0)).entry(Node::new("b").speaker("cook"));
    let mut player = player(&dlg.entry(Node::new("c")).entry(Node::new("d")));
    assert_eq!(player.nodes("guard", &[]), "E0 {R0}");
    assert_eq!(player.set("one_liner", 1).nodes("guard", &[]), "E3 end");
}

#[test]
fn an_abort_runs_the_abort_script_in_place_of_the_end_script() {
    let dlg = saying(Node::new("a").run("act").link(0)).reply(Node::new("r")).on_end("bye").on_abort("huff");
    assert_eq!(play(&dlg, &[], &[ABORT]), "E0 act() {R0} huff() end");
    assert_eq!(play(&dlg, &[], &[1]), "E0 act() {R0} bye() end");
}

#[test]
fn an_abort_cannot_come_between_a_line_and_its_actions() {
    let dlg = saying(Node::new("a").quest("gate", 1).run("reward").link(0)).reply(Node::new("").run("flag"));
    assert_eq!(abort_at_first_line(&dlg.on_abort("huff")), "UpdateJournal(gate,1) reward() huff() end");
    let bark = saying(Node::new("a").run("act")).on_end("bye").on_abort("huff");
    assert_eq!(abort_at_first_line(&bark), "bye() act() end");
}

#[test]
fn a_quest_only_moves_forward() {
    let dlg = saying(Node::new("a").quest("Gate", 20).link(0)).reply(Node::new("").quest("gate", 10));
    let mut player = player(&dlg);
    assert_eq!(player.nodes("guard", &[]), "E0 UpdateJournal(Gate,20) end");
    assert_eq!(player.nodes("guard", &[]), "E0 end");
    assert_eq!(player.state(), "journal.gate=20");
}

#[test]
fn one_index_past_its_list_silences_the_whole_dialog() {
    let dlg = saying(Node::new("a")).entry(Node::new("never linked").link(0));
    assert_eq!(play(&dlg, &[], &[]), "no-talk");
}

#[test]
fn the_owner_runs_every_script_whoever_speaks() {
    let mut session = player(&saying(Node::new("a").speaker("cook").run("act"))).session;
    session.start("guard").unwrap();
    session.step(&mut ()).unwrap();
    let Ok(Step::Call(call)) = session.step(&mut ()) else { panic!("no call") };
    assert_eq!((call.name(), call.actor()), ("act", "guard"));
}

#[test]
fn sound_and_animation_start_with_their_line() {
    let entry = Node::new("a").with("Sound", Field::resref("vs_halt")).with("Animation", 35u32).run("act");
    assert_eq!(play(&saying(entry), &[], &[]), "PlayLineSound(vs_halt) PlayLineAnimation(35,) E0 act() end");
}

#[test]
fn script_names_ignore_case() {
    let dlg = three_entries().start(Link::to(1).when("Has_Key"));
    assert_eq!(play(&dlg, &["has_key"], &[]), "E1 end");
}
