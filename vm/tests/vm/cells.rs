use dlgc_vm::Type::{Bool, Float, Int, Node, Object, String};
use dlgc_vm::bytecode::*;
use dlgc_vm::{Error, Value};

use crate::assembler::*;
use crate::transcript::{play, state};

fn world() -> Assembler {
    let mut asm = Assembler::new();
    let global = asm.family("global", &[String], Int, CellKind::World);
    asm.member(global, "global.quest");
    let local = asm.family("local", &[Object, String], Int, CellKind::World);
    asm.image.families[local.index()].exact_case = true;
    let visits = asm.member(local, "hale/local.Visits");
    let page = asm.family("page", &[Object], Node, CellKind::Engine);
    asm.member(page, "hale/page");
    for (name, ty) in [("met", Bool), ("mood", Float), ("title", String)] {
        asm.cell(name, ty);
    }
    let temporary = asm.cell_of_kind("temporary", Int, CellKind::Scratch);
    let line = asm.line("P2", STOP);
    let keys = [Arg::Str(asm.str("hale")), Arg::Str(asm.str("Last"))];
    let body = [
        Op::AddCell { cell: visits, value: 1 },
        Op::AddCell { cell: temporary, value: 1 },
        Op::Load { dst: R0, cell: temporary },
        Op::StoreKeyed { family: local, keys: asm.list(&keys), src: R0 },
        Op::Say { line },
    ];
    asm.define(START, &[Int], &body);
    asm
}

#[test]
fn letter_case_counts_only_in_the_keys_of_an_exact_family() {
    let mut session = world().session();
    for (name, value) in
        [("GLOBAL.Quest", 1), ("Global.NEW", 2), ("hale/LOCAL.Visits", 3), ("hale/local.visits", 4)]
    {
        session.set(name, value).unwrap();
    }
    assert_eq!(state(&session), "global.new=2 global.quest=1 hale/local.Visits=3 hale/local.visits=4");
    assert_eq!(session.get("global.New"), Some(Value::Int(2)));
    assert_eq!(session.get("hale/local.VISITS"), Some(Value::Int(0)));
}

#[test]
fn a_name_that_the_pack_never_mentions_is_kept_with_its_type() {
    let mut session = world().session();
    assert_eq!((session.get("Weather"), session.pack().cell_type("weather")), (None, None));
    assert_eq!(session.pack().cell_type("global.any"), Some(Int));
    session.set("Weather", "rain").unwrap();
    assert_eq!(session.get("WEATHER"), Some("rain".into()));
}

#[test]
fn a_write_of_the_wrong_type_or_to_scratch_is_refused() {
    let mut session = world().session();
    assert_eq!(
        session.set("global.x", "one"),
        Err(Error::WrongType { name: "global.x".into(), expected: Int })
    );
    assert_eq!(session.set("temporary", 1), Err(Error::PrivateCell("temporary".into())));
    assert!(session.get("temporary").is_none() && session.pack().cell("temporary").is_none());
    assert_eq!(state(&session), "");
}

#[test]
fn a_handle_reaches_its_cell_and_in_another_pack_its_namesake() {
    let mut session = world().session();
    let own = session.pack().cell("MET").unwrap();
    let mut other = Assembler::new();
    other.cell("mood", Float);
    session.set(&own, 9).unwrap();
    session.set(&other.pack().cell("mood").unwrap(), 0.5).unwrap();
    assert_eq!((own.ty(), session.get(&own)), (Bool, Some(Value::Bool(true))));
    assert_eq!(state(&session), "met=true mood=0.5");
}

#[test]
fn typed_text_is_read_by_the_type_of_the_cell() {
    let mut session = world().session();
    for (name, text) in
        [("met", "true"), ("mood", "2"), ("title", "12"), ("hale/page", "p2"), ("other", "-3")]
    {
        session.set_parsed(name, text).unwrap();
    }
    assert_eq!(state(&session), "hale/page=P2 met=true mood=2 other=-3 title=12");
    assert_eq!((session.get("title"), session.get("other")), (Some("12".into()), Some(Value::Int(-3))));
    for (name, text) in [("global.quest", "1.5"), ("global.quest", "99999999999"), ("hale/page", "P9")] {
        assert!(matches!(session.set_parsed(name, text), Err(Error::WrongType { .. })), "{name}={text}");
    }
}

#[test]
fn each_speaker_instance_has_cells_of_its_own() {
    let mut session = world().session();
    for instance in ["", "Guard", "Guard", "cook"] {
        session.start_as("talk", instance).unwrap();
        play(&mut session, &[]);
    }
    // `Last` copies a scratch cell, which is 0 again at each start.
    assert_eq!(
        state(&session),
        "Guard/local.Last=1 Guard/local.Visits=2 cook/local.Last=1 cook/local.Visits=1 \
         hale/local.Last=1 hale/local.Visits=1"
    );
}

#[test]
fn names_and_handles_keep_their_meaning_during_a_talk_as_an_instance() {
    let mut session = world().session();
    let handle = session.pack().cell("hale/local.Visits").unwrap();
    session.set(&handle, 50).unwrap();
    session.start_as("talk", "guard").unwrap();
    session.step(&mut ()).unwrap();
    session.set("guard/local.Seen", 7).unwrap();
    let expected = "guard/local.Last=1 guard/local.Seen=7 guard/local.Visits=1 hale/local.Visits=50";
    assert_eq!((state(&session), session.get(&handle)), (expected.into(), Some(Value::Int(50))));
    // Dropping the talk halfway trades the cells back too.
    session.start("talk").unwrap();
    assert_eq!(state(&session), expected);
}

#[test]
fn strings_that_no_cell_holds_are_collected_between_talks() {
    let mut session = world().session();
    play(&mut session, &[]);
    session.set("motto", "made at run time").unwrap();
    // Together these are more than a session may hold.
    let padding = "x".repeat(1 << 20);
    for round in 0..80 {
        session.set("title", format!("{round}{padding}")).unwrap();
    }
    assert_eq!(session.get("motto"), Some("made at run time".into()));
    assert!(session.get("title").unwrap().as_str().unwrap().starts_with("79x"));
}
