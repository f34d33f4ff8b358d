//! Expressions and the three banks of registers.

use std::collections::BTreeSet;

use dlgc_compiler::Inputs;
use dlgc_fixtures::play::Player;

use crate::{player, says};

#[test]
fn operators_bind_and_wrap_as_documented() {
    let cases = [
        ("10-3-2", 5),
        ("-7/2", -3),
        ("-7%2", -1),
        ("3>2>1", 0),
        ("2&1", 1),
        ("1|0&0", 1),
        ("1+2=3", 1),
        ("2*-3", -6),
        ("2<=2 & 3>=4 | 1<>2", 1),
        ("2147483647+1", i32::MIN),
        ("(-2147483647-1)/-1", i32::MIN),
        ("(-2147483647-1)%-1", 0),
    ];
    for (expression, value) in cases {
        // A register that holds 0 keeps the first operand from being folded.
        let digits = expression.split(|it: char| !it.is_ascii_digit()).find(|run| !run.is_empty()).unwrap();
        let unfolded = expression.replacen(digits, &format!("([150]+{digits})"), 1);
        let expected = format!("Bild({value}) | Bild({value}) | end");
        assert_eq!(says(&format!("Bild {expression}⏎Bild {unfolded}⏎Ende"), &[]), expected, "{expression}");
    }
}

#[test]
fn a_roll_covers_both_ends_in_either_order() {
    for (roll, values) in [("2*1Z3", [2, 4, 6]), ("3z1", [1, 2, 3]), ("-1Z1", [-1, 0, 1])] {
        let mut player = player(&format!("Bild {roll}⏎Ende"));
        let seen: BTreeSet<_> = (0..100).map(|_| player.nodes("hale", &[])).collect();
        assert_eq!(seen, values.map(|value| format!("Bild({value}) end")).into());
    }
}

#[test]
fn operands_run_left_to_right_with_no_short_cut() {
    let after = |expression: &str| {
        let mut player = player(&format!("Bild {expression}⏎Bild [0]⏎Ende"));
        format!("{} {}", player.nodes("hale", &[]), player.state())
    };
    assert_eq!(after("[100]:[101]:3"), "Bild(3) Bild(0) end hale/reg.100=3 hale/reg.101=3");
    assert_eq!(after("0&([100]:9)"), "Bild(0) Bild(0) end hale/reg.100=9");
    assert_eq!(after("[[100]]:([100]:7)"), "Bild(7) Bild(7) end hale/reg.100=7");
    assert_eq!(after("[100]+([100]:5)+[100]"), "Bild(10) Bild(0) end hale/reg.100=5");
}

#[test]
fn a_zero_divisor_or_a_bad_index_is_a_fault() {
    for expression in ["1/[100]", "1%(0)", "[-1]", "[[100]+256]", "[255+1]:1"] {
        assert_eq!(
            says(&format!("Leni: a⏎Rechne {expression}⏎Leni: b⏎Ende"), &[]),
            "a | fault",
            "{expression}"
        );
    }
}

#[test]
fn only_some_system_registers_are_read_back() {
    let mut player = player("Rechne [6]:[6]+1⏎Rechne [9]:[9]-5⏎Rechne [17]:[17]+2⏎Bild [6]⏎Ende");
    player.set("reg.6", 1997).set("reg.9", 20);
    assert_eq!(player.nodes("hale", &[]), "Bild(1998) end");
    assert_eq!(player.nodes("hale", &[]), "Bild(1998) end");
    assert_eq!(player.state(), "reg.17=2 reg.6=1997 reg.9=10");
}

#[test]
fn a_fault_keeps_private_and_shared_writes_only() {
    let mut player = player("Rechne [9]:[100]:[200]:4⏎Rechne [101]:1/[102]⏎Ende");
    assert_eq!(player.nodes("hale", &[]), "fault");
    assert_eq!(player.state(), "hale/reg.100=4 reg.200=4");
}

#[test]
fn private_registers_belong_to_one_dialog() {
    let script = "Rechne [100]:[100]+1\nRechne [200]:[200]+1\nEnde";
    let mut player = Player::new(&Inputs::new().file("HALE.BAT", script).file("JOSI.BAT", script));
    for dialog in ["hale", "josi", "hale"] {
        player.nodes(dialog, &[]);
    }
    assert_eq!(player.state(), "hale/reg.100=2 josi/reg.100=1 reg.200=3");
}

#[test]
fn a_test_and_a_count_are_one_instruction_each() {
    let listing = player("Wenn [100]<3⏎Rechne [100]:[100]+1⏎Ende").listing();
    assert!(
        listing.contains("BranchCell") && listing.contains("AddCell") && !listing.contains("Load"),
        "{listing}"
    );
}
