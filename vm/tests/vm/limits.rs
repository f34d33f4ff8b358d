//! Code that would run or grow for ever.

use dlgc_vm::FaultKind;
use dlgc_vm::Type::{Int, String};
use dlgc_vm::bytecode::*;

use crate::assembler::*;
use crate::transcript::play;

const AGAIN: Op = Op::Jump { target: Addr(0) };
const SPENT: &str = "!the step budget ran out before the next menu";

fn outcome(mut asm: Assembler, registers: &[dlgc_vm::Type], body: &[Op]) -> std::string::String {
    asm.define(START, registers, body);
    play(&mut asm.session(), &[])
}

#[test]
fn spinning_spends_the_budget() {
    let mut asm = Assembler::new();
    let step = asm.node(NodeKind::Step, "T0", "", START);
    for body in [&[AGAIN][..], &[Op::Goto { passage: START }], &[Op::Offer { choice: step }, Op::Menu, END]] {
        asm.define(START, &[], body);
        let mut session = asm.session();
        session.set_budget(10_000);
        assert_eq!(session.step(&mut ()).unwrap_err().kind(), FaultKind::Budget);
    }
}

#[test]
fn endless_chatter_stops_after_ten_thousand_lines() {
    let mut asm = Assembler::new();
    let line = asm.line("a", START);
    assert_eq!(outcome(asm, &[], &[Op::Say { line }]), "a ".repeat(10_000) + SPENT);
}

#[test]
fn each_menu_renews_the_budget() {
    let mut asm = Assembler::new();
    let choice = asm.choice("again", START);
    let menu = asm.passage(&[], &[Op::Offer { choice }, Op::Menu, END]);
    let line = asm.line("a", menu);
    asm.define(START, &[], &[Op::Say { line }]);
    let mut session = asm.session();
    session.set_budget(5000);
    assert_eq!(play(&mut session, &[0, 0]), "a [again] a [again] a [again]");
}

#[test]
fn menus_order_lists_and_the_queue_are_bounded() {
    let mut asm = Assembler::new();
    let (choice, function, none) = (asm.choice("a", STOP), asm.routine(0, &[]), asm.list(&[]));
    asm.define(function, &[], &[Op::Return { values: none }]);
    for (op, what) in [
        (Op::Offer { choice }, "choices in a menu"),
        (Op::Enlist { list: 255, choice }, "entries in an order list"),
        (Op::Defer { tag: StrId(0), function, args: none }, "deferred calls"),
    ] {
        assert_eq!(outcome(asm.clone(), &[], &[op, AGAIN]), format!("!more than 4096 {what}"));
    }
}

#[test]
fn recursion_is_bounded_in_depth_and_in_registers() {
    for (registers, expected) in
        [(1, "!more than 1024 nested calls"), (5000, "!more than 1048576 registers in use")]
    {
        let mut asm = Assembler::new();
        let (function, none) = (asm.routine(0, &[]), asm.list(&[]));
        let call = Op::Call { function, args: none, results: none };
        asm.define(function, &vec![Int; registers], &[call, Op::Return { values: none }]);
        assert_eq!(outcome(asm, &[], &[call, END]), expected);
    }
}

#[test]
fn a_string_cannot_double_for_ever() {
    let mut asm = Assembler::new();
    let body = [
        Op::ConstStr { dst: R0, string: asm.str("x") },
        Op::Builtin { builtin: Builtin::Concat, dst: R0, args: asm.regs(&[R0, R0]) },
        Op::Jump { target: Addr(1) },
    ];
    assert_eq!(outcome(asm, &[String], &body), "!more than 65536 bytes in a string");
}

#[test]
fn cells_made_at_run_time_are_bounded() {
    let mut asm = Assembler::new();
    let family = asm.family("junk", &[Int, String], Int, CellKind::World);
    asm.image.families[0].exact_case = true;
    let long = Arg::Str(asm.str(&"x".repeat(60_000)));
    let body = [
        Op::Const { dst: R0, value: 0 },
        Op::ArithImm { op: Arith::Add, dst: R0, lhs: R0, rhs: 1 },
        Op::StoreKeyed { family, keys: asm.list(&[Arg::Reg(R0), long]), src: R0 },
        Op::Jump { target: Addr(1) },
    ];
    asm.define(START, &[Int], &body);
    let mut session = asm.session();
    session.set_budget(u32::MAX);
    assert_eq!(play(&mut session, &[]), "!the session holds too many strings or cells");
}
