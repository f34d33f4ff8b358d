use dlgc_vm::Pack;
use dlgc_vm::Type::{Float, Int, String};
use dlgc_vm::bytecode::*;

use crate::assembler::*;
use crate::samples::ferry;

#[track_caller]
fn assert_refused(image: &Image, complaint: &str) {
    let error = Pack::load(image.to_bytes()).unwrap_err().to_string();
    assert!(error.contains(complaint), "expected `{complaint}` in: {error}");
}

#[test]
fn faulty_instructions_are_refused() {
    let mut asm = Assembler::new();
    let (int, string, float) = (R0, R1, R2);
    let (cell, title) = (asm.cell("n", Int), asm.cell("title", String));
    let volatile = asm.cell_of_kind("script.x", Int, CellKind::Volatile);
    let (line, choice) = (asm.line("line", STOP), asm.choice("choice", STOP));
    let (none, one_int, one_string) = (asm.list(&[]), asm.regs(&[int]), asm.regs(&[string]));
    let constant = asm.list(&[Arg::Imm(1)]);
    let routine = asm.routine(1, &[Int]);
    asm.define(routine, &[Int], &[Op::Return { values: one_int }]);
    let action = asm.site("Act", &[], None);
    let mistyped_site = asm.site("Ask", &[(Int, Arg::Reg(string))], Some(Int));
    let (table, family) = (asm.table(&[cell]), asm.family("keyed", &[Int], Int, CellKind::World));
    let call = |function, args, results| Op::Call { function, args, results };

    for (op, complaint) in [
        (Op::Const { dst: Reg(3), value: 0 }, "register that its function lacks"),
        (Op::Const { dst: string, value: 1 }, "wrong type"),
        (Op::ConstStr { dst: string, string: StrId(999) }, "outside its table"),
        (Op::Move { dst: int, src: float }, "wrong type"),
        (Op::Arith { op: Arith::Add, dst: int, lhs: int, rhs: string }, "wrong type"),
        (Op::Compare { cmp: Cmp::Lt, dst: int, lhs: string, rhs: string }, "no order"),
        (Op::Builtin { builtin: Builtin::Length, dst: int, args: one_int }, "wrong type"),
        (Op::Load { dst: int, cell: CellId(3) }, "outside its table"),
        (Op::Load { dst: int, cell: volatile }, "only Ask"),
        (Op::Ask { dst: int, cell }, "only Ask"),
        (Op::AddCell { cell: title, value: 0 }, "wrong type"),
        (Op::LoadKeyed { dst: int, family, keys: none }, "wrong number"),
        (Op::StoreIndexed { table, index: int, src: string }, "wrong type"),
        (Op::Jump { target: Addr(2) }, "leaves its function"),
        (Op::BranchImm { cmp: Cmp::Eq, lhs: int, rhs: 0, target: Addr(0) }, "backward"),
        (Op::Hook { site: action, dst: R0, skip: Addr(2) }, "out of its function"),
        (Op::HookBranch { site: action, if_true: Addr(1), if_false: Addr(1) }, "no result"),
        (Op::Host { site: mistyped_site }, "wrong type"),
        (call(STOP, none, none), "calls a passage"),
        (call(routine, one_string, one_int), "wrong type"),
        (call(routine, one_int, none), "wrong number"),
        (call(routine, one_int, constant), "in a constant"),
        (Op::Defer { tag: StrId(0), function: routine, args: one_int }, "with results"),
        (Op::Return { values: none }, "stands in a passage"),
        (Op::Goto { passage: routine }, "names no passage"),
        (Op::Say { line: choice }, "says a choice"),
        (Op::Offer { choice: line }, "offers a line"),
        (Op::Mark { node: NodeId(2) }, "outside its table"),
    ] {
        asm.define(START, &[Int, String, Float], &[op, END]);
        assert_refused(&asm.finish(), complaint);
    }
    asm.define(START, &[], &[Op::Menu]);
    assert_refused(&asm.finish(), "instruction 0 in function `f0` runs past the end of its function: Menu");
    asm.define(START, &[], &[END]);
    for op in [Op::Say { line }, Op::Menu, Op::Goto { passage: STOP }, END] {
        asm.define(routine, &[Int], &[op, Op::Return { values: one_int }]);
        assert_refused(&asm.finish(), "stands in a routine");
    }
}

#[test]
fn faulty_tables_are_refused() {
    type Damage = fn(&mut Image);
    let cases: [(Damage, &str); 13] = [
        (|image| image.strings[0] = "x".into(), "is not the empty string"),
        (|image| image.texts[0].source = "x".into(), "is not the empty text"),
        (|image| image.cells[0].family = FamilyId(9), "record 0 of section `cells`"),
        (|image| image.families[0].kind = CellKind::Scratch, "follows a scratch cell"),
        (|image| image.cells = vec![image.cells[0].clone(); 99], "repeats a name"),
        (|image| image.nodes[0].variants = 0, "has no text"),
        (|image| image.nodes[3].variants = 9, "a stray one"),
        (|image| image.functions[1].start = Addr(0), "has no code"),
        (|image| image.functions[0].results.push(Int), "passage with parameters or results"),
        (|image| image.functions[0].kind = FunctionKind::Routine, "starts or aborts in a routine"),
        (|image| image.dialogs[0].nodes.end = 9, "stray range"),
        (|image| image.dialogs.push(image.dialogs[0].clone()), "of another"),
        (|image| image.lists.push(vec![Arg::Imm(0); 257]), "too long"),
    ];
    for (damage, complaint) in cases {
        let mut image = ferry();
        damage(&mut image);
        assert_refused(&image, complaint);
    }
}

#[test]
fn faulty_debug_information_stops_tools_but_not_play() {
    let mut image = ferry();
    image.debug.as_mut().unwrap().edges[0].to = NodeId(99);
    let error = Pack::load(image.to_bytes()).unwrap().image().unwrap_err();
    assert_eq!(error.to_string(), "the pack is damaged: section `debug` is missing or malformed");
}
