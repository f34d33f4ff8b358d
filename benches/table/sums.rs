//! One round of the arithmetic script.

use dlgc_benches::sums::{ROUNDS, Script, in_rust};
use dlgc_vm::Engine;

use crate::report::Table;
use crate::report::Target::{AtLeast, AtMost};
use crate::report::Unit::{Seconds, Times};
use crate::stopwatch::per_call;

pub(crate) fn measure(table: &mut Table) {
    let rust = round(table, "Rust", in_rust);
    let [mut interpreted, mut compiled] = [Engine::Interpreter, Engine::Jit].map(Script::new);
    let interpreter = round(table, "dlgc interpreter", || interpreted.run());
    let jit = round(table, "dlgc JIT", || compiled.run());
    table.target("Arithmetic, interpreter ÷ JIT", Times, interpreter / jit, AtLeast(4.0));
    table.target("Arithmetic, JIT ÷ Rust", Times, jit / rust, AtMost(1.5));
}

fn round(table: &mut Table, name: &str, mut run: impl FnMut() -> i32) -> f64 {
    assert_eq!(run(), in_rust(), "{name} gives another result");
    let name = format!("Arithmetic round, {name}");
    let seconds = per_call(&name, run) / f64::from(ROUNDS);
    table.figure(&name, Seconds, seconds);
    seconds
}
