use dlgc_vm::bytecode::*;
use dlgc_vm::{Linker, Pack};

use crate::assembler::*;
use crate::generator::generate;
use crate::samples::ferry;
use crate::transcript::{play, state};

const GOLDEN: &[u8] = include_bytes!("../golden/v1.dpk");

fn refusal(bytes: Vec<u8>) -> String {
    Pack::load(bytes).unwrap_err().to_string()
}

/// Never write this file again: it stands for the packs that games have shipped.
#[test]
fn the_golden_pack_of_version_1_opens_and_plays() {
    let pack = Pack::load(GOLDEN).unwrap();
    assert_eq!(pack.image().unwrap().code, ferry().code);
    assert_eq!(pack.image().unwrap().debug, ferry().debug);
    let mut session = started(&Linker::new(&pack));
    session.set("gold", 8).unwrap();
    session.set_language("de").unwrap();
    assert_eq!(
        play(&mut session, &[0]),
        "Fünf Münzen, mein Herr. [Here you are.|I will swim.] Travel(far bank) Mind the step. <normal>"
    );
    assert_eq!(state(&session), "gold=3 trips=1");
}

#[test]
fn an_image_survives_the_round_trip() {
    for image in (0..20).map(generate).chain([ferry()]) {
        assert_eq!(Pack::load(image.to_bytes()).unwrap().image().unwrap(), image);
    }
}

#[test]
fn a_newer_version_is_refused_as_such() {
    let mut bytes = GOLDEN.to_vec();
    bytes[8] = 2;
    let error = Pack::load(bytes).unwrap_err();
    assert!(error.is_too_new());
    assert!(error.to_string().starts_with("the pack has format version 2, and this release reads version 1"));
}

#[test]
fn any_cut_or_changed_byte_is_refused() {
    assert_eq!(refusal(b"DLG V1.0".to_vec()), "this is not a dialog pack");
    for at in 0..GOLDEN.len() {
        let mut changed = GOLDEN.to_vec();
        changed[at] ^= 0x10;
        assert!(Pack::load(changed).is_err() && Pack::load(&GOLDEN[..at]).is_err(), "byte {at}");
    }
}

#[test]
fn an_unknown_section_is_skipped() {
    let mut bytes = ferry().to_bytes();
    let last_entry = 20 + 12 * (usize::from(bytes[16]) - 1);
    assert_eq!(bytes[last_entry], 64, "the debug section comes last");
    bytes[last_entry] = 200;
    repair_checksum(&mut bytes);
    assert_eq!(Pack::load(bytes).unwrap().image().unwrap(), Image { debug: None, ..ferry() });
}

#[test]
fn equal_texts_are_stored_once_and_cannot_be_made_to_fill_memory() {
    let mut asm = Assembler::new();
    asm.text(&"long ".repeat(20_000));
    for _ in 0..700 {
        asm.image.texts.push(asm.image.texts[1].clone());
    }
    let pack = asm.pack();
    assert!(pack.as_bytes().len() < 120_000);
    assert_eq!(pack.image().unwrap_err().to_string(), "the pack's shared texts are too large to copy out");
}

#[test]
fn a_listing_names_things_and_shows_the_source() {
    let expected = r#"dialog ferry (test, river/ferry.dlg)
  starts at f0
  aborts at f1

passage f0:
     0  Say          S0 "Five coins to cross, <CHARNAME>." -> @2

passage f1:
     1  End          normal

passage S0.f2:
        ; river/ferry.dlg:2: HasGold(5)
     2  HookBranch   @4 if "hale".HasGold(5), else @5
     3  BranchCell   @5 if gold < 5
     4  Offer        T0 "Here you are." -> @8
     5  Offer        T1 "I will swim." -> @1
     6  Menu
     7  End          dead-end

passage T0.f3:
     8  Hook         "hale".TakeGold(5), then @10
     9  AddCell      gold += -5
    10  AddCell      trips += 1
    11  Host         "hale".Travel("far bank")
    12  Say          S1 "Mind the step." -> @1
"#;
    assert_eq!(ferry().listing(Some(DialogId(0))).to_string(), expected);
}

#[test]
fn a_listing_escapes_control_characters() {
    let mut asm = Assembler::new();
    let line = asm.line("a\x1b[2J\nb", STOP);
    asm.define(START, &[], &[Op::Say { line }]);
    assert!(asm.finish().listing(None).to_string().contains(r#"a\u{1b}[2J\nb "a\u{1b}[2J\nb""#));
}
