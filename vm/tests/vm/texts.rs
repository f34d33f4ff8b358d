use std::collections::BTreeSet;

use dlgc_vm::Type::Int;
use dlgc_vm::bytecode::*;
use dlgc_vm::{Error, Gender, Session, Step};

use crate::assembler::*;
use crate::transcript::play;

fn saying(text: &str) -> (Assembler, TextId) {
    let mut asm = Assembler::new();
    let line = asm.node(NodeKind::Line, "S0", text, STOP);
    asm.define(START, &[], &[Op::Say { line }]);
    let text = asm.image.nodes[0].text;
    (asm, text)
}

fn shown(session: &Session) -> dlgc_vm::Text<'_> {
    let Some(Step::Line(line)) = session.current() else { panic!("not at a line") };
    line.text()
}

#[test]
fn a_text_falls_back_by_gender_then_region_then_to_the_source() {
    use Gender::{Feminine, Masculine};
    let (mut asm, text) = saying("Sir");
    asm.image.language = asm.str("en");
    let other = asm.text("other");
    for (language, feminine, wording) in
        [("", true, "Madam"), ("de", false, "Herr"), ("de", true, "Dame"), ("de_AT", false, "Gnä Herr")]
    {
        asm.translate(text, language, feminine, wording);
    }
    asm.translate(other, "fr", false, "autre");
    asm.translate(other, "de_CH", false, "anderes");
    let mut session = asm.session();
    session.step(&mut ()).unwrap();
    assert_eq!(session.pack().languages().collect::<Vec<_>>(), ["en", "de", "de_AT", "fr", "de_CH"]);
    for (language, gender, expected) in [
        ("de", Feminine, "Dame"),
        ("DE-at", Masculine, "Gnä Herr"),
        ("de_AT", Feminine, "Gnä Herr"),
        ("de_CH", Feminine, "Dame"),
        ("de_LU", Masculine, "Herr"),
        ("fr", Feminine, "Madam"),
        ("en", Masculine, "Sir"),
        ("", Feminine, "Madam"),
    ] {
        session.set_language(language).unwrap();
        session.set_gender(gender);
        assert_eq!(shown(&session), expected, "{language}");
    }
    assert_eq!(session.set_language("it"), Err(Error::UnknownLanguage("it".into())));
}

#[test]
fn tokens_come_from_the_game_then_from_cells_and_else_stay() {
    let mut session = saying("1 < 2, <CHARNAME> <CUSTOM7> of <RACE><>").0.session();
    session.step(&mut ()).unwrap();
    session.set("token.custom7", "the Bold").unwrap();
    session.set("token.charname", "unused").unwrap();
    let filled = shown(&session).fill(|token| (token == "CHARNAME").then_some("<CUSTOM7>"));
    assert_eq!(filled, "1 < 2, <CUSTOM7> the Bold of <RACE><>");
}

#[test]
fn variants_vary_hold_still_and_cost_no_roll() {
    let (mut asm, _) = saying("a");
    asm.text("b");
    asm.text("c");
    let bounds = [Op::Const { dst: R0, value: 0 }, Op::Const { dst: R1, value: 1_000_000 }];
    let roll = [Op::Roll { dst: R0, low: R0, high: R1 }, asm.show("d", Int, R0), END];
    let rolling = asm.passage(&[Int, Int], &[&bounds[..], &roll].concat());
    asm.dialog("dice", "dice", rolling);
    asm.image.nodes[0].variants = 3;

    let (mut session, mut silent) = (asm.session(), asm.session());
    let mut seen = BTreeSet::new();
    for _ in 0..50 {
        session.start("talk").unwrap();
        session.step(&mut ()).unwrap();
        assert_eq!(shown(&session), shown(&session.clone()));
        seen.insert(shown(&session).to_string());
    }
    assert_eq!(Vec::from_iter(seen), ["a", "b", "c"]);
    session.start("dice").unwrap();
    silent.start("dice").unwrap();
    assert_eq!(play(&mut session, &[]), play(&mut silent, &[]));
}
