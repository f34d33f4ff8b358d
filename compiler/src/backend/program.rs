//! Finds the functions that an image needs, and numbers them and the dialogs' own ids through the whole.

use std::mem::{replace, take};
use std::sync::Arc;

use dlgc_vm::bytecode::{DialogId, Op};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::compile;
use super::emit::Code;
use super::optimise::Scope;
use super::pools::IndexMap;
use crate::Options;
use crate::ir::{Callee, Dialog, DialogKey, FunctionId, Module, NodeId, TextId};

/// A longer run of passages that only pass on to the next is left as it is, since it may be a cycle.
const MOST_HOPS: usize = 8;

/// Gives the code of the dialogs and of the shared routines that they call, and its numbers in the image.
pub(super) fn resolve(
    dialogs: &[Dialog],
    codes: Vec<Vec<Code>>,
    options: &Options,
) -> (Vec<Piece>, Numbering) {
    let mut program = Program::new(dialogs, codes, options);
    program.shorten_hops();
    program.number_live_functions(dialogs);
    (program.pieces, program.numbering)
}

/// The image's ids.
#[derive(Default)]
pub(super) struct Numbering {
    dialogs: FxHashMap<DialogKey, DialogId>,
    bases: Vec<Bases>,
    /// For each function, the one that it comes to: itself, unless it only passes on.
    shortcuts: Vec<usize>,
    /// For each function of the pieces, or `None` if nothing runs it.
    pub ids: Vec<Option<FunctionId>>,
}

impl Numbering {
    /// Gives `None` for a dialog that did not compile.
    pub(super) fn dialog(&self, key: DialogKey) -> Option<DialogId> {
        self.dialogs.get(&key).copied()
    }

    pub(super) fn bases(&self, dialog: DialogId) -> Bases {
        self.bases[dialog.index()]
    }

    /// For a function that a dialog starts or aborts with, or that follows one of its nodes.
    pub(super) fn passage(&self, dialog: DialogId, local: FunctionId) -> FunctionId {
        self.ids[self.entry(dialog, local)].expect("the entries of a dialog are live")
    }

    fn function(&self, dialog: DialogId, local: FunctionId) -> usize {
        self.bases(dialog).function + local.index()
    }

    fn entry(&self, dialog: DialogId, local: FunctionId) -> usize {
        self.shortcuts[self.function(dialog, local)]
    }
}

/// Where a dialog's own ids start.
#[derive(Clone, Copy, Default)]
pub(super) struct Bases {
    function: usize,
    node: u32,
    text: u32,
}

impl Bases {
    pub(super) fn node(self, local: NodeId) -> NodeId {
        NodeId(self.node + local.0)
    }

    /// All dialogs share the empty text.
    pub(super) fn text(self, local: TextId) -> TextId {
        if local == Dialog::NO_TEXT { local } else { TextId(self.text + local.0) }
    }
}

/// All the code. Its functions are numbered through the pieces in order.
struct Program {
    pieces: Vec<Piece>,
    numbering: Numbering,
}

pub(super) struct Piece {
    pub code: Code,
    pub dialog: Option<DialogId>,
    pub module: Option<Arc<Module>>,
    pub first_function: usize,
    /// The number of each of its callees, or `None` if that is in a dialog that did not compile.
    pub callees: Vec<Option<usize>>,
}

impl Program {
    fn new(dialogs: &[Dialog], codes: Vec<Vec<Code>>, options: &Options) -> Program {
        let keys = dialogs.iter().zip(0..).map(|(dialog, id)| (dialog.key, DialogId(id))).collect();
        let numbering = Numbering { dialogs: keys, ..Numbering::default() };
        let mut program = Program { pieces: Vec::new(), numbering };
        let mut bases = Bases::default();
        for ((dialog, codes), id) in dialogs.iter().zip(codes).zip(0..) {
            bases.function = program.numbering.shortcuts.len();
            program.numbering.bases.push(bases);
            codes.into_iter().for_each(|code| program.add(code, Some(DialogId(id)), None));
            bases.node += dialog.nodes.len() as u32;
            bases.text += dialog.texts.len() as u32 - 1;
        }

        // Shared routines are compiled as they are found to be called, a generation at a time.
        let first_shared = program.numbering.shortcuts.len();
        let mut shared = IndexMap::<(usize, FunctionId), Arc<Module>>::default();
        let mut resolved = 0;
        while resolved < program.pieces.len() {
            let known = shared.len();
            for piece in &mut program.pieces[resolved..] {
                let numbering = &program.numbering;
                let callees = take(&mut piece.code.pools.callees).into_iter().map(|callee| match callee {
                    Callee::Local(id) => piece.dialog.map(|dialog| numbering.function(dialog, id)),
                    Callee::Foreign(key, id) => {
                        numbering.dialog(key).map(|dialog| numbering.function(dialog, id))
                    }
                    Callee::Shared(module, id) => {
                        Some(first_shared + shared.insert_full((Arc::as_ptr(&module).addr(), id), module).0)
                    }
                });
                piece.callees = callees.collect();
            }
            resolved = program.pieces.len();
            let found: Vec<_> =
                shared.iter().skip(known).map(|((_, id), module)| (module, id.index())).collect();
            let compile_one = |&(module, id): &(&Arc<Module>, usize)| {
                (compile(&module.functions[id..=id], Scope::Module(module), options), module.clone())
            };
            for (code, module) in found.par_iter().map(compile_one).collect::<Vec<_>>() {
                program.add(code, None, Some(module));
            }
        }
        program
    }

    fn add(&mut self, code: Code, dialog: Option<DialogId>, module: Option<Arc<Module>>) {
        let first_function = self.numbering.shortcuts.len();
        self.numbering.shortcuts.extend(first_function..first_function + code.functions.len());
        self.pieces.push(Piece { code, dialog, module, first_function, callees: Vec::new() });
    }

    /// Points every mention of a passage that only passes on at the passage that it comes to.
    fn shorten_hops(&mut self) {
        let mut onward = self.numbering.shortcuts.clone();
        for piece in &self.pieces {
            for (emitted, onward) in piece.code.functions.iter().zip(&mut onward[piece.first_function..]) {
                if let Op::Goto { passage } = piece.code.ops[emitted.ops().start] {
                    *onward = piece.callees[passage.index()].unwrap_or(*onward);
                }
            }
        }
        for function in &mut self.numbering.shortcuts {
            let mut hops = std::iter::successors(Some(*function), |&at| Some(onward[at])).take(MOST_HOPS);
            *function = hops.find(|&at| onward[at] == at).unwrap_or(*function);
        }
        for callee in self.pieces.iter_mut().flat_map(|piece| &mut piece.callees).flatten() {
            *callee = self.numbering.shortcuts[*callee];
        }
    }

    /// Leaves out the functions that nothing runs, such as routines inlined everywhere. Each node keeps
    /// its passage, so that the simulator can say what lies behind a node that nothing leads to.
    fn number_live_functions(&mut self, dialogs: &[Dialog]) {
        let mut live = vec![false; self.numbering.shortcuts.len()];
        let mut work = Vec::new();
        for (dialog, id) in dialogs.iter().zip(0..) {
            let entries = dialog.nodes.iter().map(|node| node.then).chain([dialog.start]).chain(dialog.abort);
            work.extend(entries.map(|local| self.numbering.entry(DialogId(id), local)));
            while let Some(function) = work.pop() {
                if replace(&mut live[function], true) {
                    continue;
                }
                let piece = &self.pieces[self.pieces.partition_point(|it| it.first_function <= function) - 1];
                for op in &piece.code.ops[piece.code.functions[function - piece.first_function].ops()] {
                    if let Op::Goto { passage: callee }
                    | Op::Call { function: callee, .. }
                    | Op::Defer { function: callee, .. } = op
                    {
                        work.extend(piece.callees[callee.index()]);
                    }
                }
            }
        }
        let mut ids = (0..).map(FunctionId);
        self.numbering.ids = live.into_iter().map(|live| if live { ids.next() } else { None }).collect();
    }
}
