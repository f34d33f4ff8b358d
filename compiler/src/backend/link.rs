//! Joins the dialogs, and the shared routines that they call, into one image.

use std::sync::Arc;

use dlgc_vm::bytecode::{self, Addr, DebugInfo, DialogId, Image, Op};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::emit::Code;
use super::optimise::Scope;
use super::pools::IndexMap;
use super::relocate::{Bases, Tables};
use super::{Unit, compile};
use crate::Options;
use crate::diagnostic::{Diagnostic, Location, codes};
use crate::ir::{Callee, Dialog, DialogKey, Ending, FunctionId, Module, NodeId, NodeRef, Origin, Symbol};

/// A longer run of passages that only pass on to the next is left as it is, since it may be a cycle.
const MOST_HOPS: usize = 8;

/// `stored_path` gives the form in which a file's path goes into the pack.
pub(crate) fn link(
    mut units: Vec<Unit>,
    options: &Options,
    stored_path: &dyn Fn(Symbol) -> Symbol,
    diagnostics: &mut Vec<Diagnostic>,
) -> Image {
    units.sort_by_key(|unit| unit.dialog.key);
    let (dialogs, pieces): (Vec<_>, Vec<_>) =
        units.into_iter().map(|unit| (unit.dialog, unit.pieces)).unzip();
    let mut program = Program::new(&dialogs, pieces, options);
    program.shorten_hops();
    let ids = program.number_live_functions(&dialogs);

    let mut tables = Tables::new(options, stored_path, program.pieces.iter().map(|piece| &piece.code.pools));
    let mut image = Image { texts: vec![bytecode::Text::default()], ..Image::default() };
    let mut debug = (!options.strip).then(DebugInfo::default);
    let (nodes, edges) =
        dialogs.iter().fold((0, 0), |sum, it| (sum.0 + it.nodes.len(), sum.1 + it.edges.len()));
    tables.reserve_strings(nodes);
    image.nodes.reserve_exact(nodes);
    image.texts.reserve_exact(dialogs.iter().map(|dialog| dialog.texts.len()).sum());
    image.functions.reserve_exact(ids.len());
    image.code.reserve_exact(program.pieces.iter().map(|piece| piece.code.ops.len()).sum());
    if let Some(debug) = &mut debug {
        debug.nodes.reserve_exact(nodes);
        debug.edges.reserve_exact(edges);
    }
    for piece in std::mem::take(&mut program.pieces) {
        let dialog = piece.dialog.map(|id| &dialogs[id.index()]);
        report_oversize(&piece.code, dialog, diagnostics);
        let bases = piece.dialog.map_or(Bases::default(), |id| program.bases[id.index()]);
        place(piece, bases, &ids, &mut tables, &mut image, &mut debug);
    }
    for (index, dialog) in dialogs.into_iter().enumerate() {
        let id = DialogId(index as u32);
        if let Some(debug) = &mut debug {
            program.describe(&dialog, id, &mut tables, debug);
        }
        let passage = |local| ids[program.entry(id, local)].expect("the entries of a dialog are live");
        tables.add_dialog(dialog, program.bases[index], passage, &mut image);
    }
    image.debug = debug;
    tables.finish(image)
}

/// All the code. Its functions are numbered through the pieces in order.
struct Program {
    pieces: Vec<Piece>,
    dialogs: FxHashMap<DialogKey, DialogId>,
    bases: Vec<Bases>,
    /// For each function, the one that it comes to: itself, unless it only passes on.
    shortcuts: Vec<usize>,
}

struct Piece {
    code: Code,
    dialog: Option<DialogId>,
    module: Option<Arc<Module>>,
    first_function: usize,
    /// The number of each of its callees, or `None` if that is in a dialog that did not compile.
    callees: Vec<Option<usize>>,
}

impl Program {
    fn new(dialogs: &[Dialog], codes: Vec<Vec<Code>>, options: &Options) -> Program {
        let keys = dialogs.iter().zip(0..).map(|(dialog, id)| (dialog.key, DialogId(id))).collect();
        let mut program =
            Program { pieces: Vec::new(), dialogs: keys, bases: Vec::new(), shortcuts: Vec::new() };
        let mut bases = Bases::default();
        for ((dialog, codes), id) in dialogs.iter().zip(codes).zip(0..) {
            bases.function = program.shortcuts.len();
            program.bases.push(bases);
            codes.into_iter().for_each(|code| program.add(code, Some(DialogId(id)), None));
            bases.node += dialog.nodes.len() as u32;
            bases.text += dialog.texts.len() as u32 - 1;
        }

        // Shared routines are compiled as they are found to be called, a generation at a time.
        let first_shared = program.shortcuts.len();
        let mut shared = IndexMap::<(usize, FunctionId), Arc<Module>>::default();
        let mut resolved = 0;
        while resolved < program.pieces.len() {
            let known = shared.len();
            for piece in &mut program.pieces[resolved..] {
                let local =
                    |dialog: DialogId, id: &FunctionId| program.bases[dialog.index()].function + id.index();
                let callees = piece.code.pools.callees.iter().map(|callee| match callee {
                    Callee::Local(id) => piece.dialog.map(|dialog| local(dialog, id)),
                    Callee::Foreign(key, id) => program.dialogs.get(key).map(|&dialog| local(dialog, id)),
                    Callee::Shared(module, id) => Some(
                        first_shared
                            + shared.insert_full((Arc::as_ptr(module).addr(), *id), module.clone()).0,
                    ),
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
        let first_function = self.shortcuts.len();
        self.shortcuts.extend(first_function..first_function + code.functions.len());
        self.pieces.push(Piece { code, dialog, module, first_function, callees: Vec::new() });
    }

    fn entry(&self, dialog: DialogId, local: FunctionId) -> usize {
        self.shortcuts[self.bases[dialog.index()].function + local.index()]
    }

    /// Points every mention of a passage that only passes on at the passage that it comes to.
    fn shorten_hops(&mut self) {
        let mut onward = self.shortcuts.clone();
        for piece in &self.pieces {
            for (emitted, onward) in piece.code.functions.iter().zip(&mut onward[piece.first_function..]) {
                if let Op::Goto { passage } = piece.code.ops[emitted.ops().start] {
                    *onward = piece.callees[passage.index()].unwrap_or(*onward);
                }
            }
        }
        for function in &mut self.shortcuts {
            let mut hops = std::iter::successors(Some(*function), |&at| Some(onward[at])).take(MOST_HOPS);
            *function = hops.find(|&at| onward[at] == at).unwrap_or(*function);
        }
        for callee in self.pieces.iter_mut().flat_map(|piece| &mut piece.callees).flatten() {
            *callee = self.shortcuts[*callee];
        }
    }

    /// Leaves out the functions that nothing runs, such as routines inlined everywhere. Each node keeps
    /// its passage, so that the simulator can say what lies behind a node that nothing leads to.
    fn number_live_functions(&self, dialogs: &[Dialog]) -> Vec<Option<FunctionId>> {
        let mut live = vec![false; self.shortcuts.len()];
        let mut work = Vec::new();
        for (dialog, id) in dialogs.iter().zip(0..) {
            let entries = dialog.nodes.iter().map(|node| node.then).chain([dialog.start]).chain(dialog.abort);
            work.extend(entries.map(|local| self.entry(DialogId(id), local)));
            while let Some(function) = work.pop() {
                if std::mem::replace(&mut live[function], true) {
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
        live.into_iter().map(|live| if live { ids.next() } else { None }).collect()
    }

    fn describe(&self, dialog: &Dialog, id: DialogId, tables: &mut Tables<'_>, debug: &mut DebugInfo) {
        debug.nodes.extend(dialog.nodes.iter().map(|node| tables.origin(node.origin)));
        let node = |dialog: DialogId, local: NodeId| self.bases[dialog.index()].node(local);
        debug.edges.extend(dialog.edges.iter().filter_map(|edge| {
            Some(bytecode::Edge {
                dialog: id,
                from: edge.from.map(|local| node(id, local)),
                to: match edge.to {
                    NodeRef::Local(local) => node(id, local),
                    NodeRef::Foreign(key, local) => node(*self.dialogs.get(&key)?, local),
                },
                condition: tables.string(edge.condition),
                disabled: edge.disabled,
            })
        }));
    }
}

/// Appends a piece's live functions to the image.
fn place(
    piece: Piece,
    bases: Bases,
    ids: &[Option<FunctionId>],
    tables: &mut Tables<'_>,
    image: &mut Image,
    debug: &mut Option<DebugInfo>,
) {
    let Code { functions, ops, origins, pools } = piece.code;
    let relocation = tables.absorb(pools, bases);
    for (emitted, id) in functions.into_iter().zip(&ids[piece.first_function..]) {
        if id.is_none() {
            continue;
        }
        let start = Addr(image.code.len() as u32);
        let callee = |local: FunctionId| ids[piece.callees[local.index()]?];
        image.code.extend(ops[emitted.ops()].iter().map(|&op| {
            relocation.apply(op, start, callee).unwrap_or(match op {
                Op::Goto { .. } => Op::End { ending: Ending::Missing },
                _ => Op::Fault { message: Tables::MISSING_ROUTINE },
            })
        }));
        if let Some(debug) = debug {
            let within = origins[emitted.origins()].iter().filter(|(at, _)| at.index() < emitted.ops().len());
            debug.code.extend(
                within.map(|&(at, origin): &(Addr, Origin)| (Addr(start.0 + at.0), tables.origin(origin))),
            );
        }
        let name = match &piece.module {
            Some(module) => format!("{}.{}", module.name, emitted.name).as_str().into(),
            None => emitted.name,
        };
        image.functions.push(bytecode::Function {
            kind: emitted.kind,
            name: tables.string(name),
            dialog: piece.dialog,
            node: emitted.node.map(|local| bases.node(local)),
            start,
            registers: emitted.registers.into(),
            params: emitted.params,
            results: emitted.results.into(),
        });
    }
}

fn report_oversize(code: &Code, dialog: Option<&Dialog>, diagnostics: &mut Vec<Diagnostic>) {
    for emitted in code.functions.iter().filter(|emitted| emitted.too_large) {
        let location = Location::file(dialog.map_or(emitted.name, |dialog| dialog.file));
        let message = format!("`{}` holds more values at once than the VM has registers", emitted.name);
        diagnostics.push(Diagnostic::new(&codes::LIMIT, location, message));
    }
}
