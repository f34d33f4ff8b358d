//! From IR to bytecode: the optimiser, the emitter and the linker.

mod emit;
mod expansions;
mod link;
mod optimise;
mod outline;
mod pools;
mod program;
mod registers;
mod relocate;
mod splice;
mod strings;

pub(crate) use expansions::Expansions;
pub(crate) use link::link;
use rayon::prelude::*;

use self::emit::Code;
use self::optimise::{Scope, optimise};
use self::splice::{Spliced, needs_optimiser};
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
    pub(crate) fn new(dialog: Dialog, options: &Options) -> Unit {
        Unit::build(dialog, |functions, scope| compile(functions, scope, options))
    }

    /// The same, several times as fast, for code that needs no optimiser but for its calls. It must have few
    /// registers, write each before it is read, read each value once, and jump only forward.
    pub(crate) fn of_tidy_code(dialog: Dialog, expansions: &Expansions, options: &Options) -> Unit {
        Unit::build(dialog, |functions, scope| {
            let (mut code, mut spliced) = (Code::default(), Spliced::default());
            code.functions.reserve(functions.len());
            for source in functions {
                if needs_optimiser(source) {
                    let optimised = optimise(source, scope, options, &mut code.pools);
                    code.emit(optimised);
                } else {
                    let function = spliced.fill(source, expansions, options, &mut code.pools);
                    code.emit_as_it_is(function, &spliced.body, &spliced.reads_last);
                }
            }
            code
        })
    }

    fn build(mut dialog: Dialog, compile: impl Fn(&[Function], Scope<'_>) -> Code + Sync) -> Unit {
        let functions: Vec<Function> = std::mem::take(&mut dialog.functions)
            .into_iter()
            .map(|function| function.expect("a front end defines every function that it declares"))
            .collect();
        let scope = Scope::Dialog { functions: &functions, nodes: &dialog.nodes };
        let mut pieces: Vec<_> =
            functions.par_chunks(FUNCTIONS_PER_TASK).map(|run| compile(run, scope).shrink()).collect();
        for definition in &dialog.folded {
            pieces[0].pools.import(definition);
        }
        // Front ends reserve more than they use. See `Code::shrink`.
        dialog.edges = dialog.edges.clone();
        Unit { dialog, pieces }
    }
}

fn compile(functions: &[Function], scope: Scope<'_>, options: &Options) -> Code {
    let mut code = Code::default();
    code.functions.reserve(functions.len());
    for function in functions {
        let optimised = optimise(function, scope, options, &mut code.pools);
        code.emit(optimised);
    }
    code
}
