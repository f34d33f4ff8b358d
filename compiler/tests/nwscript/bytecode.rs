//! Compiled scripts that the official compiler does not write, and damaged ones.

use std::collections::BTreeSet;

use dlgc_compiler::{Inputs, Options, compile};
use dlgc_fixtures::aurora::{Dlg, Script};
use dlgc_fixtures::play::Player;
use dlgc_vm::Pack;
use proptest::prelude::*;

use crate::language::TOURS;
use crate::{action, asking, findings, fixture};

const HEADER: usize = 13;

/// A compiled script of these bytes, which are given in hexadecimal.
pub(crate) fn ncs(hex: &str) -> Vec<u8> {
    let digits = hex.replace([' ', '\n'], "");
    let byte = |at| u8::from_str_radix(&digits[at..at + 2], 16).unwrap();
    let code: Vec<u8> = (0..digits.len()).step_by(2).map(byte).collect();
    [b"NCS V1.0B", &((HEADER + code.len()) as u32).to_be_bytes()[..], &code].concat()
}

fn opcodes(script: &[u8]) -> Vec<u8> {
    let (mut opcodes, mut rest) = (Vec::new(), &script[HEADER..]);
    while let [opcode, ty, operands @ ..] = rest {
        let size = match (opcode, ty) {
            (0x04, 0x05 | 0x17) => 2 + usize::from(u16::from_be_bytes([operands[0], operands[1]])),
            (0x0b | 0x0c, 0x24) => 2,
            (0x05, _) => 3,
            (0x04 | 0x1b | 0x1d..=0x1f | 0x23..=0x25 | 0x28 | 0x29, _) => 4,
            (0x01 | 0x03 | 0x21 | 0x26 | 0x27, _) => 6,
            (0x2c, _) => 8,
            _ => 0,
        };
        opcodes.push(*opcode);
        rest = &operands[size..];
    }
    opcodes
}

/// NOP, and `ActionDoCommand(PrintInteger(7))` with STOREIP.
const OBSOLETE: &str = "2d00  1c08 1d00 00000013  0403 00000007 0500 0004 01 2000  0500 0126 01  2000";

#[test]
fn the_fixtures_hold_every_opcode() {
    let scripts = TOURS.iter().map(|name| fixture(&format!("{name}.ncs"))).chain([ncs(OBSOLETE)]);
    let used: BTreeSet<u8> = scripts.flat_map(|script| opcodes(&script)).collect();
    assert_eq!(used, (0x01..=0x2d).collect());
}

#[test]
fn obsolete_opcodes_run() {
    assert_eq!(Player::new(&action("act.ncs", ncs(OBSOLETE))).nodes("smith", &[]), "E0 PrintInteger(7) end");
}

#[test]
fn the_older_compilers_run_both_sides_of_an_or() {
    // PrintInteger(GetGold(GetPCSpeaker()) || (PrintInteger(7), 0));
    let script = ncs("0500 00ee 00  0500 01a2 01
        0301 fffffffc 0004  1f00 00000014  0301 fffffffc 0004  1f00 00000017
        0403 00000007 0500 0004 01  0403 00000000  0720  0500 0004 01  2000");
    let mut player = Player::new(&action("act.ncs", script));
    assert_eq!(player.nodes("smith", &[]), "E0 PrintInteger(7) PrintInteger(0) end");
    assert_eq!(player.set("gold", 5).nodes("smith", &[]), "E0 PrintInteger(7) PrintInteger(1) end");
}

#[test]
fn arguments_of_nwn2_lie_above_the_result() {
    // int StartingConditional(int a, int b) { return a > b; }
    let script = ncs("0203 1e00 00000008 2000
        0301 fffffffc 0004  0301 fffffff4 0004  0e20  0101 fffffff0 0004  1b00 fffffff4  2000");
    let talks = [(2, 1), (1, 2)].map(|(a, b)| {
        let dialog = asking(Dlg::nwn2(), Script::new("more").arg(a).arg(b));
        Player::new(&Inputs::new().file("smith.dlg", dialog).file("more.ncs", &script)).nodes("smith", &[])
    });
    assert_eq!(talks, ["E0 end", "E1 end"]);
}

#[test]
fn each_kind_of_damage_is_named() {
    let cases = [
        (b"NCS V2.0B".to_vec(), "starts with `NCS V1.0`"),
        (ncs("2000")[..14].to_vec(), "corrupt: "),
        (ncs(""), "corrupt: "),
        (ncs("0403 0000"), "corrupt: "),
        (ncs("7700"), "no opcode 0x77"),
        (ncs("1499"), "has no type 0x99"),
        (ncs("1d00 00000003 2000"), "no instruction's start"),
        (ncs("1b00 fffffffd 2000"), "no whole cells"),
        (ncs("0203"), "runs past its end"),
        (ncs("1420 2000"), "below the bottom of the stack"),
        (ncs("0203 1d00 fffffffe"), "depth of the stack depends on the way"),
        (ncs("0500 7000 00 2000"), "routine 28672, which this game does not have"),
        (ncs("0204 0500 0004 01 2000"), "argument 1 of `PrintInteger`"),
        (ncs("0500 0126 01 2000"), "no closure"),
        (ncs("2701 fffffffc 0004 2000"), "global variables before they are set up"),
    ];
    for (script, expected) in cases {
        let found = findings(&action("act.ncs", script));
        assert!(found.contains(expected) && found.contains("stays a host call"), "{expected}:\n{found}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(48))]

    #[test]
    fn a_changed_byte_still_gives_a_sound_pack(
        name in prop::sample::select(&TOURS[..]),
        extension in prop::sample::select(&["ncs", "nss"][..]),
        [from, to] in any::<[prop::sample::Index; 2]>(),
    ) {
        let mut script = fixture(&format!("{name}.{extension}"));
        *to.get_mut(&mut script) = *from.get(&script);
        let inputs = action(&format!("act.{extension}"), script).file("inc_opaque.nss", fixture("inc_opaque.nss"));
        let loaded = Pack::load(compile(&inputs, &Options::default()).image().to_bytes());
        prop_assert!(loaded.is_ok(), "{:?}", loaded.err());
    }
}
