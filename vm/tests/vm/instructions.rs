use dlgc_vm::FaultKind;
use dlgc_vm::Type::{Float, Int, Object, String};
use dlgc_vm::bytecode::*;

use crate::assembler::*;
use crate::transcript::{play, state};

#[test]
fn integers_wrap_and_divide_toward_zero() {
    use Arith::*;
    let cases = [
        (Add, i32::MAX, 1, i32::MIN),
        (Sub, 3, 5, -2),
        (Mul, 1 << 30, 4, 0),
        (Div, -7, 2, -3),
        (Div, i32::MIN, -1, i32::MIN),
        (Rem, -7, 2, -1),
        (And, 6, 3, 2),
        (Or, 6, 3, 7),
        (Xor, 6, 3, 5),
        (Shl, 1, 33, 2),
        (Shr, -8, 1, -4),
        (Min, -1, 1, -1),
        (Max, -1, 1, 1),
    ];
    for (op, lhs, rhs, expected) in cases {
        let mut asm = Assembler::new();
        let body = [
            Op::Const { dst: R0, value: lhs },
            Op::Const { dst: R1, value: rhs },
            Op::Arith { op, dst: R1, lhs: R0, rhs: R1 },
            Op::ArithImm { op, dst: R0, lhs: R0, rhs },
            asm.show("a", Int, R0),
            asm.show("b", Int, R1),
            END,
        ];
        asm.define(START, &[Int, Int], &body);
        assert_eq!(play(&mut asm.session(), &[]), format!("a({expected}) b({expected}) <normal>"), "{op:?}");
    }
}

#[test]
fn a_fault_names_its_node_and_keeps_what_was_written() {
    let mut asm = Assembler::new();
    let cell = asm.cell("before", Int);
    let divide = Op::ArithImm { op: Arith::Div, dst: R0, lhs: R0, rhs: 0 };
    let then =
        asm.passage(&[Int], &[Op::SetCell { cell, value: 1 }, Op::Load { dst: R0, cell }, divide, END]);
    let line = asm.line("L7", then);
    asm.define(START, &[], &[Op::Say { line }]);
    let mut session = asm.session();
    session.step(&mut ()).unwrap();
    let fault = session.step(&mut ()).unwrap_err();
    assert_eq!(fault.kind(), FaultKind::DivisionByZero);
    assert_eq!(fault.to_string(), "division by zero at L7 of dialog `talk`");
    assert_eq!(fault.address(), Addr(4));
    assert_eq!((play(&mut session, &[]), state(&session)), ("<dead-end>".into(), "before=1".into()));
}

#[test]
fn rolls_follow_splitmix64() {
    let mut asm = Assembler::new();
    let roll = [Op::Roll { dst: R2, low: R0, high: R1 }, asm.show("d", Int, R2)];
    let bounds = [Op::Const { dst: R0, value: 255 }, Op::Const { dst: R1, value: 0 }];
    asm.define(START, &[Int; 3], &[&bounds[..], &roll, &roll, &roll, &[END]].concat());
    let mut session = asm.session();
    session.reset(0);
    session.start("talk").unwrap();
    // From seed 0 the generator's outputs start with the bytes e2, 6e and 06.
    assert_eq!(play(&mut session, &[]), "d(226) d(110) d(6) <normal>");
}

#[test]
fn a_routine_recurses_with_registers_of_its_own() {
    let mut asm = Assembler::new();
    let factorial = asm.routine(1, &[Int]);
    let (r0, r1) = (asm.regs(&[R0]), asm.regs(&[R1]));
    let body = [
        Op::BranchImm { cmp: Cmp::Gt, lhs: R0, rhs: 1, target: Addr(2) },
        Op::Return { values: asm.list(&[Arg::Imm(1)]) },
        Op::ArithImm { op: Arith::Sub, dst: R1, lhs: R0, rhs: 1 },
        Op::Call { function: factorial, args: r1, results: r1 },
        Op::Arith { op: Arith::Mul, dst: R0, lhs: R0, rhs: R1 },
        asm.show("so far", Int, R0),
        Op::Return { values: r0 },
    ];
    asm.define(factorial, &[Int, Int], &body);
    let call = Op::Call { function: factorial, args: asm.list(&[Arg::Imm(4)]), results: r0 };
    let show = asm.show("all", Int, R0);
    asm.define(START, &[Int], &[call, show, END]);
    assert_eq!(play(&mut asm.session(), &[]), "so far(2) so far(6) so far(24) all(24) <normal>");
}

#[test]
fn deferred_calls_run_oldest_first_unless_cancelled_or_left_at_the_end() {
    let mut asm = Assembler::new();
    let function = asm.routine(1, &[]);
    let body = [asm.show("run", Int, R0), Op::Return { values: asm.list(&[]) }];
    asm.define(function, &[Int], &body);
    let [one, two, three, four] = [("a", 1), ("b", 2), ("a", 3), ("a", 4)].map(|(tag, number)| Op::Defer {
        tag: asm.str(tag),
        function,
        args: asm.list(&[Arg::Imm(number)]),
    });
    let cancel = Op::Cancel { tag: asm.str("b") };
    asm.define(START, &[], &[one, two, three, cancel, Op::RunDeferred, four, END]);
    let mut session = asm.session();
    for _ in 0..2 {
        assert_eq!(play(&mut session, &[]), "run(1) run(3) <normal>");
        session.start("talk").unwrap();
    }
}

#[test]
fn a_string_made_at_run_time_equals_the_constant_and_finds_its_cell() {
    let mut asm = Assembler::new();
    let family = asm.family("local", &[Object, String], Int, CellKind::World);
    let slot = asm.member(family, "hale/local.key7");
    let (hale, key) = (Arg::Str(asm.str("Hale")), Arg::Str(asm.str("Key")));
    let body = [
        Op::Builtin { builtin: Builtin::IntToString, dst: R0, args: asm.list(&[Arg::Imm(7)]) },
        Op::Builtin { builtin: Builtin::Concat, dst: R0, args: asm.list(&[key, Arg::Reg(R0)]) },
        Op::ConstStr { dst: R1, string: asm.str("Key7") },
        Op::Compare { cmp: Cmp::Eq, dst: R2, lhs: R0, rhs: R1 },
        Op::StoreKeyed { family, keys: asm.list(&[hale, Arg::Reg(R0)]), src: R2 },
        Op::AddCell { cell: slot, value: 10 },
        Op::LoadKeyed { dst: R2, family, keys: asm.list(&[hale, Arg::Reg(R1)]) },
        Op::StoreKeyed { family, keys: asm.list(&[key, key]), src: R2 },
        END,
    ];
    asm.define(START, &[String, String, Int], &body);
    let mut session = asm.session();
    play(&mut session, &[]);
    assert_eq!(state(&session), "hale/local.key7=11 key/local.key=11");
}

#[test]
fn an_index_reaches_its_row_and_faults_outside() {
    let mut asm = Assembler::new();
    let [a, b] = ["a", "b"].map(|name| asm.cell(name, Int));
    let table = asm.table(&[b, a]);
    let body = [
        Op::Const { dst: R0, value: 1 },
        Op::StoreIndexed { table, index: R0, src: R0 },
        Op::Const { dst: R0, value: -1 },
        Op::LoadIndexed { dst: R0, table, index: R0 },
        END,
    ];
    asm.define(START, &[Int], &body);
    let mut session = asm.session();
    assert_eq!(play(&mut session, &[]), "!index -1 is outside a row of 2 cells");
    assert_eq!(state(&session), "a=1");
}

#[test]
fn floats_divide_compare_and_print() {
    let mut asm = Assembler::new();
    let body = [
        Op::Const { dst: R0, value: 1f32.to_bits() as i32 },
        Op::Const { dst: R1, value: 4f32.to_bits() as i32 },
        Op::FloatArith { op: FloatArith::Div, dst: R0, lhs: R0, rhs: R1 },
        Op::Builtin { builtin: Builtin::Sqrt, dst: R0, args: asm.regs(&[R0]) },
        Op::FloatCompare { cmp: Cmp::Lt, dst: R2, lhs: R0, rhs: R1 },
        asm.show("root", Float, R0),
        asm.show("less", dlgc_vm::Type::Bool, R2),
        END,
    ];
    asm.define(START, &[Float, Float, Int], &body);
    assert_eq!(play(&mut asm.session(), &[]), "root(0.5) less(true) <normal>");
}
