//! The JIT against the interpreter.
#![cfg(feature = "jit")]

use dlgc_vm::Type::Int;
use dlgc_vm::bytecode::*;
use dlgc_vm::{Engine, Linker, Pack, Program, Session};

use crate::assembler::*;
use crate::generator::{generate, wander};
use crate::samples::ferry;
use crate::transcript::{play, state};

fn link(pack: &Pack, engine: Engine) -> Program {
    let mut linker = Linker::new(pack);
    if pack.imports().any(|import| import.name() == "Bound") {
        linker.bind("Bound", |(): &mut (), number: i32| number % 3).unwrap();
    }
    linker.engine(engine).link()
}

#[test]
fn generated_programs_run_alike() {
    let programs = std::env::var("DLGC_PROGRAMS").map_or(60, |programs| programs.parse().unwrap());
    let mut compiled = [0, 0];
    for seed in 0..programs {
        let pack = Pack::load(generate(seed).to_bytes()).unwrap();
        let expected = wander(&link(&pack, Engine::Interpreter), seed, 30, 12_000);
        for (engine, compiled) in [Engine::Jit, Engine::EagerJit].into_iter().zip(&mut compiled) {
            let program = link(&pack, engine);
            assert_eq!(wander(&program, seed, 30, 12_000), expected, "seed {seed}, {engine:?}");
            *compiled += program.compiled_regions();
        }
    }
    assert!(compiled[0] > 0 && compiled[1] as u64 > programs, "compiled only {compiled:?}");
}

/// Adds the numbers below `limit`, in a loop that spans two passages.
fn summing() -> Pack {
    let mut asm = Assembler::new();
    let [limit, next, sum] = ["limit", "next", "sum"].map(|name| asm.cell(name, Int));
    let add = [
        Op::Load { dst: R0, cell: next },
        Op::Load { dst: R1, cell: sum },
        Op::Arith { op: Arith::Add, dst: R1, lhs: R1, rhs: R0 },
        Op::Store { cell: sum, src: R1 },
        Op::AddCell { cell: next, value: 1 },
        Op::Goto { passage: START },
    ];
    let passage = asm.passage(&[Int, Int], &add);
    let test = [
        Op::Load { dst: R0, cell: next },
        Op::Load { dst: R1, cell: limit },
        Op::Branch { cmp: Cmp::Ge, lhs: R0, rhs: R1, target: Addr(4) },
        Op::Goto { passage },
        END,
    ];
    asm.define(START, &[Int, Int], &test);
    asm.pack()
}

fn sum(program: &Program, limit: i32, budget: u32) -> String {
    let mut session = Session::new(program, 0);
    session.set("limit", limit).unwrap();
    session.set_budget(budget);
    session.start("talk").unwrap();
    format!("{} {}", play(&mut session, &[]), state(&session))
}

#[test]
fn a_loop_is_compiled_once_it_is_hot_and_threads_share_the_code() {
    let program = link(&summing(), Engine::Jit);
    assert_eq!(sum(&program, 100, u32::MAX), "<normal> limit=100 next=100 sum=4950");
    assert_eq!(program.compiled_regions(), 0);
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| {
                assert_eq!(sum(&program, 50_000, u32::MAX), "<normal> limit=50000 next=50000 sum=1249975000")
            });
        }
    });
    assert!(program.compiled_regions() > 0);
}

#[test]
fn native_code_spends_the_budget_to_the_jump() {
    // Each round takes two jumps, and the 2,002nd finds the budget spent.
    let spent = "!the step budget ran out before the next menu limit=5000 next=1001 sum=500500";
    for engine in [Engine::Interpreter, Engine::EagerJit] {
        assert_eq!(sum(&link(&summing(), engine), 5000, 2001), spent);
    }
}

#[test]
fn plain_talk_is_never_compiled() {
    let program = link(&Pack::load(ferry().to_bytes()).unwrap(), Engine::Jit);
    wander(&program, 0, 10_000, u32::MAX);
    assert_eq!(program.compiled_regions(), 0);
}
