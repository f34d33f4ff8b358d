//! What each game adds, and how a dialog's game is told.

use dlgc_compiler::{Game, Inputs, Options, compile};
use dlgc_fixtures::aurora::{Dlg, Field, Link, LocString, Node, Script, Struct};
use dlgc_fixtures::play::Player;
use dlgc_vm::Step;

use crate::rules::with_host;
use crate::{inputs, options, play, player, saying};

/// E0 if the link passes, and else E1.
fn gate(dlg: Dlg, link: Link) -> Dlg {
    dlg.start(link).start(1).entry(Node::new("yes")).entry(Node::new("no"))
}

/// Sets `script.<name>` for each bit of `truths`, and tells whether the gate opens.
fn opens(dlg: &Dlg, names: &[&str], truths: usize) -> bool {
    let passing: Vec<_> =
        (0..names.len()).filter(|bit| truths >> bit & 1 == 1).map(|bit| names[bit]).collect();
    play(dlg, &passing, &[]) == "E0 end"
}

fn field(dlg: &Dlg, name: &str) -> Option<String> {
    let player = player(dlg);
    let dialog = player.session.pack().dialogs().next().unwrap();
    let of_node = dialog.nodes().next().unwrap().field(name);
    of_node.or(dialog.field(name)).map(str::to_owned)
}

#[test]
fn the_enhanced_edition_passes_named_parameters() {
    let give = Script::new("give").param("item", "key").param("count", "2");
    assert_eq!(play(&saying(Node::new("a").run(give)), &[], &[]), "E0 give(item,key,count,2) end");
    let dlg = gate(Dlg::nwn(), Link::to(0).when(Script::new("has").param("item", "key")));
    assert_eq!(play(&dlg, &["has.item.key"], &[]), "E0 end");
    assert_eq!(play(&dlg, &["has.item.rope"], &[]), "E1 end");
}

#[test]
fn nwn2_runs_its_script_list_in_order_with_typed_arguments() {
    let entry = Node::new("a").run(Script::new("give").arg("key").arg(2).arg(0.5)).run("").run("wave");
    assert_eq!(play(&Dlg::nwn2().start(0).entry(entry), &[], &[]), "E0 give(key,2,0.5) wave() end");
}

#[test]
fn nwn2_joins_each_condition_to_those_above_it() {
    let dlg = gate(Dlg::nwn2(), Link::to(0).or("a").when(Script::new("b").negated()).or("c"));
    for truths in 0..8 {
        let [a, b, c] = [0, 1, 2].map(|bit| truths >> bit & 1 == 1);
        assert_eq!(opens(&dlg, &["a", "b", "c"], truths), (a && !b) || c, "{a} {b} {c}");
    }
}

#[test]
fn nwn2_asks_every_condition() {
    let dlg = gate(Dlg::nwn2(), Link::to(0).when("a").when("b"));
    assert_eq!(with_host(&dlg, &[("a", false), ("b", true)], &[]), ("E1 end".into(), "a b".into()));
}

#[test]
fn show_once_lasts_for_a_talk_a_speaker_or_the_module() {
    let (shut, open) = ("E0 {R1}", "E0 {R0,R1}");
    for (scope, next_talk, other_speaker) in [(1, open, open), (2, shut, open), (3, shut, shut)] {
        let hub = Node::new("a").link(Link::to(0).with("ShowOnce", scope)).link(1);
        let dlg = Dlg::nwn2().start(0).entry(hub).reply(Node::new("once").link(0)).reply(Node::new("bye"));
        let mut player = player(&dlg);
        assert_eq!(player.nodes("guard", &[1]), format!("{open} {shut}"));
        assert_eq!(player.nodes("guard", &[]), next_talk, "scope {scope}");
        player.session.start_as("guard", "twin").unwrap();
        let events =
            dlgc_fixtures::play::transcript(&mut player.session, &mut (), &[], |it| it.node().name().into());
        assert_eq!(events.join(" "), other_speaker, "scope {scope}");
    }
}

#[test]
fn a_cutscene_cannot_be_broken_off_unless_it_has_an_abort_script() {
    let cutscene = Dlg::nwn2().with("QuickChat", false);
    let cases =
        [(Dlg::nwn2(), true), (cutscene, false), (Dlg::kotor(), false), (Dlg::kotor().on_abort("x"), true)];
    for (dlg, expected) in cases {
        let mut session = player(&dlg.start(0).entry(Node::new("a"))).session;
        session.start("guard").unwrap();
        assert!(matches!(session.step(&mut ()), Ok(Step::Line(_))));
        assert_eq!(session.can_abort(), expected);
    }
}

#[test]
fn kotor_passes_through_empty_entries_and_replies_and_runs_their_scripts() {
    let dlg = Dlg::kotor().start(0).entry(Node::new("").run("setup").link(0).link(1)).entry(Node::new("b"));
    let dlg = dlg.reply(Node::new("").run("first").link(1)).reply(Node::new("").run("second"));
    assert_eq!(play(&dlg, &[], &[]), "setup() first() E1 end");
}

#[test]
fn kotor_fails_when_empty_and_spoken_replies_pass_together() {
    let entry = Node::new("a").link(Link::to(0).when("silent")).link(Link::to(1).when("spoken"));
    let dlg = Dlg::kotor().start(0).entry(entry).reply(Node::new("").run("act")).reply(Node::new("r"));
    assert_eq!(play(&dlg, &["silent", "spoken"], &[]), "E0 dead-end");
    assert_eq!(play(&dlg, &["silent"], &[]), "E0 act() end");
    assert_eq!(play(&dlg, &["spoken"], &[]), "E0 {R1}");
    assert_eq!(play(&dlg, &[], &[]), "E0 end");
}

#[test]
fn kotor_barks_an_entry_whose_one_reply_leads_nowhere() {
    let talk = |dlg: Dlg, kind: i32| {
        let dlg =
            dlg.with("ConversationType", kind).start(0).entry(Node::new("a").link(Link::to(0).when("no")));
        play(&dlg.reply(Node::new("ignored").quest("gate", 1).run("act")), &[], &[]).contains("act(")
    };
    assert_eq!([0, 1, 2].map(|kind| talk(Dlg::kotor(), kind)), [true, true, false]);
    assert_eq!([0, 1, 2].map(|kind| talk(Dlg::kotor2(), kind)), [true, false, false]);
}

#[test]
fn kotor_gives_plot_experience_between_the_quest_and_the_script() {
    let entry = Node::new("a").quest("gate", 1).with("PlotIndex", 7).with("PlotXPPercentage", 0.5).run("act");
    let dlg = Dlg::kotor().with("ConversationType", 2).start(0).entry(entry);
    assert_eq!(play(&dlg, &[], &[]), "E0 UpdateJournal(gate,1) GivePlotXP(7,0.5) act() end");
}

#[test]
fn kotor2_runs_both_scripts_with_their_own_parameters() {
    let entry = Node::new("a").run(Script::new("one").arg(1).arg(2).arg("x")).run(Script::new("two").arg(3));
    let said = play(&Dlg::kotor2().start(0).entry(entry), &[], &[]);
    assert_eq!(said, "E0 one(1,2,0,0,0,x) two(3,0,0,0,0,) end");
}

#[test]
fn kotor2_inverts_each_condition_and_then_joins_them() {
    for case in 0..8 {
        let [not_a, not_b, or] = [0, 1, 2].map(|bit| case >> bit & 1 == 1);
        let link = Link::to(0).when("a").when("b").with("Not", not_a).with("Not2", not_b).with("Logic", or);
        let dlg = gate(Dlg::kotor2(), link);
        for truths in 0..4 {
            let (a, b) = ((truths & 1 == 1) != not_a, (truths & 2 == 2) != not_b);
            assert_eq!(opens(&dlg, &["a", "b"], truths), if or { a || b } else { a && b }, "{case} {truths}");
        }
    }
}

#[test]
fn kotor2_leaves_out_an_empty_slot_with_its_not_and_its_logic() {
    let second_only = gate(Dlg::kotor2(), Link::to(0).when("").or("b").with("Not", true));
    assert_eq!([0, 1].map(|truths| opens(&second_only, &["b"], truths)), [false, true]);
    assert!(opens(&gate(Dlg::kotor2(), Link::to(0).with("Not", true).with("Not2", true)), &[], 0));
}

#[test]
fn the_later_games_hide_notes_in_braces() {
    let said =
        |dlg: Dlg| player(&dlg.start(0).entry(Node::new("{Angry} Get {pause} out!"))).texts("guard", &[]);
    assert_eq!(said(Dlg::nwn()), "{Angry} Get {pause} out! | end");
    assert_eq!(said(Dlg::nwn2()), "Get out! | end");
    assert_eq!(said(Dlg::kotor()), "Get out! | end");
}

#[test]
fn presentation_fields_reach_the_host_unless_at_their_default() {
    let animation = Struct::new().with("Participant", "cook").with("Animation", Field::Word(10038));
    let entry = Node::new(LocString::strref(7).with(0, "{Sad}a"))
        .with("Delay", 3u32)
        .with("VO_ResRef", Field::resref("nm01aa"))
        .with("Listener", "PLAYER")
        .with("CameraID", -1)
        .with("FadeColor", Field::Vector([1.0, 0.5, 0.0]))
        .with("AnimList", vec![animation]);
    let dlg = Dlg::kotor().with("DelayEntry", 2u32).start(0).entry(entry);
    for (name, expected) in [
        ("delay", "3"),
        ("voice", "nm01aa"),
        ("listener", "PLAYER"),
        ("fade_color", "1 0.5 0"),
        ("animation", "cook:10038"),
        ("strref", "7"),
        ("notes", "Sad"),
        ("bark", "1"),
        ("delay_entry", "2"),
    ] {
        assert_eq!(field(&dlg, name).as_deref(), Some(expected), "{name}");
    }
    assert_eq!(field(&dlg, "camera_id"), None);
    assert_eq!(field(&saying(Node::new("a").with("Delay", u32::MAX)), "delay"), None);
}

#[test]
fn the_game_is_told_by_the_fields_and_then_by_the_folder() {
    let guessed = |dialogs: &[Dlg]| {
        let add = |inputs: Inputs, (n, dlg): (usize, &Dlg)| inputs.file(format!("d{n}.dlg"), dlg.bytes());
        compile(&dialogs.iter().enumerate().fold(Inputs::new(), add), &Options::default())
            .guessed_games()
            .to_vec()
    };
    let [nwn, nwn2, kotor, kotor2] =
        [Dlg::nwn(), Dlg::nwn2(), Dlg::kotor(), Dlg::kotor2()].map(|dlg| dlg.start(0).entry(Node::new("a")));
    for (dlg, game) in
        [(&nwn, Game::Nwn), (&nwn2, Game::Nwn2), (&kotor, Game::Kotor), (&kotor2, Game::Kotor2)]
    {
        assert_eq!(guessed(std::slice::from_ref(dlg)), [(game, 1)]);
    }
    assert_eq!(guessed(&[kotor.clone(), kotor.clone(), kotor2.clone()]), [(Game::Kotor, 3)]);
    let needs_kotor2 = kotor2.reply(Node::new("r").run("one").run("two"));
    assert_eq!(guessed(&[kotor.clone(), kotor, needs_kotor2]), [(Game::Kotor, 2), (Game::Kotor2, 1)]);
}

#[test]
fn a_named_game_reads_only_its_own_fields() {
    let dlg = Dlg::kotor2().start(0).entry(Node::new("a").run(Script::new("one").arg(1)).run("two"));
    let mut player = Player::with(&inputs(&dlg), &options(|it| it.game = Some(Game::Kotor)));
    assert_eq!(player.nodes("guard", &[]), "E0 one() end");
    assert!(player.codes().contains(&"foreign-field"));
}
