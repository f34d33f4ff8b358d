//! From IR to bytecode: the optimiser, the emitter and the linker.

mod emit;
mod link;
mod optimise;
mod pools;
mod registers;
mod relocate;

pub(crate) use link::link;
use rayon::prelude::*;

use self::emit::Code;
use self::optimise::{Scope, optimise};
use crate::Options;
use crate::ir::{Dialog, Function};

/// Fewer functions than this are not worth another thread.
const FUNCTIONS_PER_TASK: usize = 512;

/// A dialog as bytecode, ready to be linked.
pub(crate) struct Unit {
    /// Without its functions.
    dialog: Dialog,
    /// Its functions in their order, a run of them in each piece.
    pieces: Vec<Code>,
}

impl Unit {
    /// Call it on the thread that built the dialog, so that the IR of a whole game is never held at once.
    pub(crate) fn new(mut dialog: Dialog, options: &Options) -> Unit {
        let functions: Vec<Function> = std::mem::take(&mut dialog.functions)
            .into_iter()
            .map(|function| function.expect("a front end defines every function that it declares"))
            .collect();
        let scope = Scope::Dialog { functions: &functions, nodes: &dialog.nodes };
        let mut pieces: Vec<_> =
            functions.par_chunks(FUNCTIONS_PER_TASK).map(|run| compile(run, scope, options)).collect();
        for definition in &dialog.folded {
            pieces[0].pools.import(definition);
        }
        Unit { dialog, pieces }
    }
}

fn compile(functions: &[Function], scope: Scope<'_>, options: &Options) -> Code {
    let mut code = Code::default();
    for function in functions {
        let optimised = optimise(function, scope, options, &mut code.pools);
        code.emit(optimised);
    }
    code
}
