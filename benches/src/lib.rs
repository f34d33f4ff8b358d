//! The workloads of the benchmarks, each written for every contender.

pub mod game;
pub mod hub;
pub mod sums;

use dlgc_compiler::{Inputs, Options, compile};

/// Compiles inputs that have no errors to the bytes of a pack.
pub fn build(inputs: &Inputs) -> Vec<u8> {
    let compilation = compile(inputs, &Options::default());
    assert!(!compilation.has_errors(), "{:?}", compilation.diagnostics());
    compilation.image().to_bytes()
}
