//! What each kind of patch does to a save.

use dlgc_compiler::{Inputs, Options, compile};
use dlgc_fixtures::infinity::{self, Transition, reply, say};
use dlgc_fixtures::play::Player;
use dlgc_vm::Resumption::{Lost, NoTalk, Resumed};
use dlgc_vm::{Linker, Session, Step};

use crate::{loaded, rest, script};

/// A save of `hale` at the pause that shows this text or calls this action.
fn save_at(inputs: &Inputs, wanted: &str) -> Vec<u8> {
    let mut session = Player::new(inputs).session;
    session.start("hale").unwrap();
    loop {
        match session.step(&mut ()).unwrap() {
            Step::Line(line) if line.text() == wanted => return session.save(),
            Step::Call(call) if call.name() == wanted => return session.save(),
            Step::Menu(_) => session.choose(0).unwrap(),
            step => assert!(!matches!(step, Step::End(_)), "`{wanted}` never came"),
        }
    }
}

fn save_after(inputs: &Inputs, dialog: &str, choices: &[usize]) -> Vec<u8> {
    let mut player = Player::new(inputs);
    player.texts(dialog, choices);
    player.session.save()
}

fn hale(states: impl IntoIterator<Item = infinity::State>) -> Inputs {
    infinity::inputs([infinity::Dlg::from(states).named("HALE")])
}

#[test]
fn a_reworded_line_is_found_by_its_neighbours_or_by_its_words() {
    let save = save_at(
        &script("Leni: a⏎Rechne [100]:[100]+1⏎Leni: the old well is dry⏎Leni: c⏎Ende"),
        "the old well is dry",
    );
    for patch in [
        "Leni: new⏎Leni: a⏎Rechne [100]:[100]+1⏎Leni: no water here⏎Leni: c⏎Ende",
        "Leni: a⏎Rechne [100]:[100]+1⏎Leni: the old well is quite dry⏎Kunde: new⏎Leni: c⏎Ende",
    ] {
        let mut player = loaded(&script(patch), &save, Resumed);
        assert!(rest(&mut player.session, &[]).ends_with("c | end"));
        assert_eq!(player.state(), "hale/reg.100=1");
    }
}

#[test]
fn lines_of_one_text_are_told_apart() {
    let lines = "Leni: a⏎Kunde: Hm.⏎Leni: b⏎Kunde: Hm.⏎Leni: c⏎Ende";
    let mut session = Player::new(&script(lines)).session;
    session.start("hale").unwrap();
    (0..4).for_each(|_| _ = session.step(&mut ()));
    let mut player = loaded(&script(&format!("Kunde: Hm.⏎{lines}")), &session.save(), Resumed);
    assert_eq!(rest(&mut player.session, &[]), "c | end");
}

#[test]
fn a_line_that_is_gone_or_ambiguous_ends_the_talk_and_keeps_the_cells() {
    let save = save_at(&script("Rechne [100]:7⏎Leni: a⏎Leni: b⏎Leni: c⏎Ende"), "b");
    for patch in
        ["Rechne [100]:7⏎Leni: a⏎Leni: c⏎Ende", "Rechne [100]:7⏎Leni: a⏎Leni: x⏎Leni: y⏎Leni: c⏎Ende"]
    {
        let mut player = loaded(&script(patch), &save, Lost);
        assert_eq!((&*rest(&mut player.session, &[]), &*player.state()), ("missing", "hale/reg.100=7"));
    }
    let other = Inputs::new().file("OTHER.BAT", "Leni: b\nEnde");
    let cells_only = loaded(&other, &save, Lost).session.save();
    assert_eq!(loaded(&script("Leni: a⏎Ende"), &cells_only, NoTalk).state(), "hale/reg.100=7");
}

#[test]
fn a_menu_gains_and_loses_choices_and_no_action_runs_twice() {
    let version = |replies: &[Transition]| {
        let pay = reply("pay").does("GiveGoldForce(5)").flags(Transition::IMMEDIATE).goto(1);
        hale([say("a").when("True()").with([pay]), say("b").with(replies.to_vec())])
    };
    let save = save_after(&version(&[reply("cut"), reply("kept").goto(0)]), "hale", &[1]);
    let patch = [
        reply("kept").goto(0),
        reply("rich").when("PartyGoldGT(4)").goto(1),
        reply("richer").when("PartyGoldGT(5)").goto(1),
    ];
    let mut player = loaded(&version(&patch), &save, Resumed);
    assert_eq!(rest(&mut player.session, &[]), "{kept,rich}");
    assert_eq!(player.session.get("gold").unwrap().as_int(), Some(5));
}

#[test]
fn a_save_between_two_actions_runs_only_the_second() {
    let version = |extra: &[Transition]| {
        let pay = reply("pay").does("GiveGoldForce(5)\nPlaySound(\"coin\")\nGiveGoldForce(2)");
        let last = say("b").with([extra, &[reply("bye")]].concat());
        hale([say("a").when("True()").with([pay.goto(1)]), last])
    };
    let save = save_at(&version(&[]), "PlaySound");
    let mut player = loaded(&version(&[reply("new").when("PartyGoldGT(99)")]), &save, Resumed);
    assert!(rest(&mut player.session, &[1]).ends_with("end"));
    assert_eq!(player.session.get("gold").unwrap().as_int(), Some(7));
}

#[test]
fn a_lost_talk_still_runs_the_actions_that_were_waiting() {
    let first =
        |next| say("a").when("True()").with([reply("pay").does("Wait(1)\nGiveGoldForce(5)").goto(next)]);
    let last = || say("c").with([reply("bye")]);
    let save = save_at(&hale([first(1), say("b").with([reply("on").goto(2)]), last()]), "b");
    let mut player = loaded(&hale([first(1), last()]), &save, Lost);
    assert_eq!(rest(&mut player.session, &[]), "Wait(1) | end");
    assert_eq!(player.session.get("gold").unwrap().as_int(), Some(5));
}

#[test]
fn a_pending_call_is_still_pending() {
    let session = |extra: &[infinity::State]| {
        let replies = [reply("rich").when("PartyGoldGT(4)"), reply("poor")];
        let player = Player::new(&hale([extra, &[say("a").when("True()").with(replies)]].concat()));
        Session::new(&Linker::new(player.session.pack()).bind_later("PartyGoldGT").unwrap().link(), 0)
    };
    let (mut old, mut new) = (session(&[]), session(&[say("unlinked").with([reply("x")])]));
    old.start("hale").unwrap();
    (0..2).for_each(|_| _ = old.step(&mut ()));
    assert_eq!(new.load(&old.save()).unwrap().talk, Resumed);
    assert!(
        matches!(new.current(), Some(Step::Call(call)) if call.is_pending() && call.args().next() == Some(4.into()))
    );
    new.answer(true).unwrap();
    assert_eq!(rest(&mut new, &[]), "{rich,poor}");
}

#[test]
fn a_remembered_page_follows_its_page_and_its_conversation() {
    let lump = |before: &str, pages: &[&str]| {
        let first = format!(
            "page {{ dialog = \"a\"; choice {{ text = \"x\"; nextpage = {}; closedialog = true; }} }}",
            pages.len() + 1
        );
        let pages: String =
            pages.iter().map(|text| format!("page {{ name = \"{text}\"; dialog = \"{text}\"; }}")).collect();
        Inputs::new().file(
            "shop.txt",
            format!("namespace = \"ZDoom\"; {before} conversation {{ id = 7; {first} {pages} }}"),
        )
    };
    let save = save_after(&lump("", &["b"]), "shop:1", &[1]);
    let patch = lump("conversation { id = 3; page { dialog = \"other\"; } }", &["new", "b"]);
    let mut player = loaded(&patch, &save, NoTalk);
    assert!(player.texts("shop:2", &[]).starts_with("b |"));
    assert!(player.texts("shop:1", &[]).starts_with("other |"));
}

#[test]
fn a_cell_of_another_type_is_reset_and_named() {
    let mut old = Player::new(&script("Leni: a⏎Ende")).session;
    old.set("gold", "plenty").unwrap();
    old.set("mood", 1.5).unwrap();
    let mut new = Player::new(&hale([say("a").when("PartyGoldGT(1)")]));
    assert_eq!(new.session.load(&old.save()).unwrap().reset_cells, ["gold"]);
    assert_eq!(new.state(), "mood=1.5");
}

#[test]
fn identities_carry_a_save_over_patches_that_it_could_not_bridge_at_once() {
    let versions = [
        "Leni: a⏎Leni: b⏎Leni: c⏎Ende",
        "Leni: a⏎Leni: y⏎Leni: c⏎Ende",
        "Leni: a⏎Leni: x⏎Leni: y⏎Leni: z⏎Leni: c⏎Ende",
    ]
    .map(script);
    let save = save_at(&versions[0], "b");
    loaded(&versions[2], &save, Lost);

    let (pack, mut options) = (tempfile::NamedTempFile::new().unwrap(), Options::default());
    options.strip = true;
    for version in &versions[..2] {
        std::fs::write(&pack, compile(version, &options).to_bytes()).unwrap();
        options.previous = Some(pack.path().to_owned());
    }
    let mut session = Player::with(&versions[2], &options).session;
    assert_eq!(session.load(&save).unwrap().talk, Resumed);
    assert_eq!(rest(&mut session, &[]), "z | c | end");
}
