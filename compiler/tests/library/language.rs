//! What docs/stdlib.md says of declarations, models and attributes.

use dlgc_compiler::Options;
use dlgc_fixtures::play::{Player, transcript};
use dlgc_vm::{LinkError, Linker, Session};

use crate::{after, dialog, player, with_library};

fn manual_example() -> &'static str {
    let (_, rest) = include_str!("../../../docs/stdlib.md").split_once("```dlib\n").unwrap();
    rest.split_once("```").unwrap().0
}

fn value_of(ty: &str, expression: &str) -> String {
    let library = format!("cell out: {ty}\naction Run() {{ out = {expression} }}");
    after(&library, "Run()").trim_start_matches("out=").to_owned()
}

#[test]
fn the_manuals_example_runs() {
    let actions = r#"Praise("Bree",70) Praise("BREE",70) Praise("Dale") RingBell(2)"#;
    let mut player = player(manual_example(), r#"!FameGT("Bree",99) !IsRaining()"#, actions);
    assert_eq!(player.nodes("talk", &[1]), "S0 {T0,T1} RingBell(2) end");
    assert!(player.state().starts_with("fame.bree=100 fame.dale=1"), "{}", player.state());
    assert_eq!(player.nodes("talk", &[]), "S0 {T1}");
    player.set("fame.bree", 0).set("talk/israining", true);
    assert_eq!(player.nodes("talk", &[]), "S0 {T1}");
}

#[test]
fn operators_bind_as_listed() {
    for (expression, value) in [
        ("2 + 3 * 4", "14"),
        ("20 - 5 - 3", "12"),
        ("1 << 2 + 1", "8"),
        ("6 & 3 << 1", "6"),
        ("5 ^ 3 & 1", "4"),
        ("4 | 6 ^ 2", "4"),
        ("2 | 1 == 3", "1"),
        ("1 || 1 && 0", "1"),
        ("-7 / 2", "-3"),
        ("-7 % 4", "-3"),
        ("!0 + 1", "2"),
        ("0x7fffffff + 2", "-2147483647"),
        ("if 1 > 2 then 10 else 20 + 1", "21"),
        ("max(min(9, 4), 2)", "4"),
        ("roll(6, 6)", "6"),
    ] {
        assert_eq!(value_of("int", expression), value, "{expression}");
    }
}

#[test]
fn strings_and_floats_have_their_built_ins() {
    assert_eq!(value_of("string", r#"upper(substring("a" + "bcd", 1, 2)) + int_to_string(7)"#), "BC7");
    assert_eq!(value_of("int", r#"find("banana", "na", 3) * 10 + length("four")"#), "44");
    assert_eq!(value_of("int", "float_to_int(sqrt(pow(3.0, 2.0) + 16.0) * 1.5)"), "7");
}

#[test]
fn logical_operators_stop_early() {
    let library = "cell calls: int\ncell out: int
        def noisy(answer: bool) -> bool { calls += 1 return answer }
        action Run() { if noisy(false) && noisy(true) || noisy(true) || noisy(true) { out = 1 } }";
    assert_eq!(after(library, "Run()"), "calls=2 out=1");
}

#[test]
fn a_loop_may_compute_the_keys_of_cells() {
    let library = "const LAST = 3\ncell square(n: int): int
        action Run(first: int) { let n = first while n <= LAST { square(n) = n * n n += 1 } }";
    assert_eq!(after(library, "Run(1)"), "square.1=1 square.2=4 square.3=9");
}

#[test]
fn self_owns_cells_and_report_makes_an_event() {
    let library =
        "cell mood(who: object): int\n@alias(Hug)\naction Cheer(by: int) { mood(self) += by report }";
    let mut player = player(library, "True()", "hug(2)");
    assert_eq!(player.nodes("talk", &[1]), "S0 {T0,T1} Cheer(2) end");
    assert!(player.state().contains("talk/mood=2"), "{}", player.state());
}

#[test]
fn a_users_model_wins_and_shares_the_built_in_cells() {
    let library = "@asset cell gold: int in 0..\naction TakePartyGold(amount: int) { gold += amount }";
    assert_eq!(after(library, "GiveGoldForce(10) TakePartyGold(3)"), "gold=13");
}

#[test]
fn a_bound_call_replaces_its_model_also_inside_another_model() {
    let library = "cell a: int\ncell b: int\naction Inner() { a = 1 }\naction Outer() { Inner() b = 2 }";
    let pack = player(library, "True()", "Outer()").session.pack().clone();
    let mut linker = Linker::new(&pack);
    linker.bind("Inner", |calls: &mut u32| *calls += 1).unwrap();
    let (mut session, mut calls) = (Session::new(&linker.link(), 0), 0);
    session.start("talk").unwrap();
    transcript(&mut session, &mut calls, &[1], |line| line.text().to_string());
    assert_eq!((calls, session.get("a"), session.get("b")), (1, Some(0.into()), Some(2.into())));
}

#[test]
fn sealing_folds_a_model_to_one_instruction_and_bindable_undoes_it() {
    let build = |attribute: &str, adjust: fn(&mut Options)| {
        let library = format!("cell fame: int\n{attribute} condition Famous(n: int) = fame > n");
        let mut options = Options::default();
        adjust(&mut options);
        with_library(&library, options, |options| Player::with(&dialog("Famous(3)", ""), options))
    };
    let bind = |player: &Player| Linker::<()>::new(player.session.pack()).bind_later("Famous").err();
    for sealed in [build("@sealed", |_| ()), build("", |options| options.sealed.push("famous".into()))] {
        assert_eq!(bind(&sealed), Some(LinkError::Sealed("Famous".into())));
        let code = sealed.session.pack().image().unwrap().code;
        assert!(code.iter().any(|op| op.name() == "OfferIf"), "{}", sealed.listing());
    }
    assert_eq!(bind(&build("@sealed", |options| options.bindable.push("*".into()))), None);
}
