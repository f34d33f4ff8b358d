//! What can be known of a pack's code without running it. Every search shares this.

mod groups;
mod registers;
mod strings;
mod traits;

use std::sync::OnceLock;

use dlgc_vm::bytecode::{
    Addr, CellId, CellKind, DialogId, Effect, Ending, Family, FamilyId, FunctionId, Image, NodeId, Op, SiteId,
};
use dlgc_vm::{Pack, Type};
use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use registers::Registers;
use strings::Strings;
pub(crate) use traits::{Stretch, Traits};

use crate::Step;

pub(crate) struct Program<'a> {
    pub pack: &'a Pack,
    pub image: &'a Image,
    /// With no import bound.
    pub runnable: dlgc_vm::Program,
    pub strings: Strings<'a>,
    cells: FxHashMap<&'a str, CellId>,
    speakers: FxHashSet<&'a str>,
    namesakes: FxHashMap<&'a str, Vec<DialogId>>,
    /// The families whose cells something reads or values. A store to any other changes nothing.
    relevant: FixedBitSet,
    traits: Vec<Traits>,
    /// The passages that may come to a dead end before they pass a node.
    may_dead_end: FixedBitSet,
    registers: Vec<OnceLock<Registers>>,
    flags: Vec<CellId>,
}

/// What some code may do, with all that it calls.
#[derive(Clone, Debug)]
pub(crate) struct Reach {
    pub cells: FxHashSet<CellId>,
    /// The families that it writes by computed keys.
    pub families: FxHashSet<FamilyId>,
    pub effect: Effect,
    pub nodes: Vec<NodeId>,
}

impl<'a> Program<'a> {
    /// With `watch_all`, cells matter although no code reads them.
    pub(crate) fn new(pack: &'a Pack, image: &'a Image, watch_all: bool) -> Program<'a> {
        let family_of = |cell: CellId| image.cells[cell.index()].family.index();
        let mut relevant: FixedBitSet =
            (0..image.families.len()).filter(|&family| watch_all || image.families[family].asset).collect();
        for op in &image.code {
            match *op {
                Op::Load { cell, .. } | Op::BranchCell { cell, .. } | Op::OfferIf { cell, .. } => {
                    relevant.grow_and_insert(family_of(cell));
                }
                Op::LoadKeyed { family, .. } => relevant.grow_and_insert(family.index()),
                Op::LoadIndexed { table, .. } => {
                    relevant.extend(image.tables[table.index()].iter().copied().map(family_of));
                }
                _ => {}
            }
        }
        let mut namesakes = FxHashMap::<_, Vec<_>>::default();
        for (id, dialog) in (0..).map(DialogId).zip(&image.dialogs) {
            namesakes.entry(image.str(dialog.name)).or_default().push(id);
        }
        let mut program = Program {
            pack,
            image,
            runnable: dlgc_vm::Linker::new(pack).link(),
            strings: Strings::new(&image.strings),
            cells: image.cells.iter().map(|cell| image.str(cell.name)).zip((0..).map(CellId)).collect(),
            speakers: image.dialogs.iter().map(|dialog| image.str(dialog.speaker)).collect(),
            namesakes,
            relevant,
            traits: Vec::new(),
            may_dead_end: FixedBitSet::new(),
            registers: image.functions.iter().map(|_| OnceLock::new()).collect(),
            flags: Vec::new(),
        };
        (program.traits, (program.may_dead_end, program.flags)) =
            rayon::join(|| traits::of_functions(&program), || (may_dead_end(image), flags(image)));
        program
    }

    pub(crate) fn cell(&self, name: &str) -> Option<CellId> {
        self.cells.get(name).copied()
    }

    pub(crate) fn family(&self, family: FamilyId) -> &'a Family {
        &self.image.families[family.index()]
    }

    pub(crate) fn is_relevant(&self, family: FamilyId) -> bool {
        self.relevant.contains(family.index())
    }

    pub(crate) fn effect(&self, site: SiteId) -> Effect {
        self.import(site).effect
    }

    pub(crate) fn import(&self, site: SiteId) -> &'a dlgc_vm::bytecode::Import {
        &self.image.imports[self.image.sites[site.index()].import.index()]
    }

    pub(crate) fn traits(&self, function: FunctionId) -> Traits {
        self.traits[function.index()]
    }

    pub(crate) fn may_dead_end(&self, passage: FunctionId) -> bool {
        self.may_dead_end.contains(passage.index())
    }

    pub(crate) fn registers(&self, function: FunctionId) -> &Registers {
        self.registers[function.index()].get_or_init(|| Registers::of(self.image, function))
    }

    /// Whether two different owners may be one creature.
    pub(crate) fn may_be_one(&self, a: &str, b: &str) -> bool {
        match (a.split_once(':'), b.split_once(':')) {
            (Some((how_a, _)), Some((how_b, _))) if how_a != how_b => true,
            (Some(_), _) if !self.speakers.contains(a) => self.speakers.contains(b),
            (_, Some(_)) if !self.speakers.contains(b) => self.speakers.contains(a),
            _ => false,
        }
    }

    pub(crate) fn node_name(&self, node: NodeId) -> &'a str {
        self.image.str(self.image.nodes[node.index()].name)
    }

    pub(crate) fn dialogs_named(&self, name: &str) -> &[DialogId] {
        self.namesakes.get(name).map_or(&[], Vec::as_slice)
    }

    /// The step of a witness that starts a talk.
    pub(crate) fn talk(&self, dialog: DialogId) -> Step {
        let dialog = &self.image.dialogs[dialog.index()];
        let name = self.image.str(dialog.name);
        let file = (self.dialogs_named(name).len() > 1).then(|| self.image.str(dialog.file).to_owned());
        Step::Talk { dialog: name.to_owned(), file }
    }

    pub(crate) fn function_at(&self, at: Addr) -> FunctionId {
        FunctionId(
            self.image.functions.partition_point(|function| function.start <= at).saturating_sub(1) as u32
        )
    }

    /// The node whose code holds an instruction.
    pub(crate) fn node_at(&self, at: Addr) -> Option<NodeId> {
        self.image.functions[self.function_at(at).index()].node
    }

    /// The position of the debug entry that covers an instruction.
    pub(crate) fn origin(&self, at: Addr) -> Option<usize> {
        let entries = &self.image.debug.as_ref()?.code;
        let position = entries.partition_point(|&(from, _)| from <= at).checked_sub(1)?;
        (entries[position].0 >= self.image.functions[self.function_at(at).index()].start).then_some(position)
    }

    /// The condition or action that an instruction comes from, as the source spells it.
    pub(crate) fn source(&self, at: Addr) -> &'a str {
        let origin =
            self.origin(at).zip(self.image.debug.as_ref()).map(|(position, debug)| debug.code[position].1);
        origin.map_or("", |origin| self.image.str(origin.source))
    }

    /// The first node that the code leads to from an instruction on, in the order in which it is written.
    pub(crate) fn next_node(&self, at: Addr) -> Option<NodeId> {
        self.image.code[at.index()..self.image.extent(self.function_at(at)).end].iter().find_map(|&op| {
            match op {
                Op::Goto { passage } => self.image.functions[passage.index()].node,
                _ => node_of(op),
            }
        })
    }

    /// The calls that talks with these dialogs defer, each once.
    pub(crate) fn deferred(&self, dialogs: &[DialogId]) -> Vec<FunctionId> {
        let dialogs = dialogs.iter().map(|dialog| &self.image.dialogs[dialog.index()]);
        let mut deferred = Vec::new();
        self.walk(dialogs.flat_map(|dialog| [dialog.start].into_iter().chain(dialog.abort)), true, |op| {
            if let Op::Defer { function, .. } = op {
                deferred.push(function);
            }
        });
        deferred.sort_unstable();
        deferred.dedup();
        deferred
    }

    /// Whether runs carry the cell's value with them, which spares the searches the compiler's own bookkeeping.
    pub(crate) fn is_flag(&self, cell: CellId) -> bool {
        self.flags.contains(&cell)
    }

    /// What these functions may do, and with `onward` the passages that may follow them.
    pub(crate) fn reach(&self, functions: impl IntoIterator<Item = FunctionId>, onward: bool) -> Reach {
        let (cells, families) = Default::default();
        let mut reach = Reach { cells, families, effect: Effect::None, nodes: Vec::new() };
        self.walk(functions, onward, |op| match op {
            Op::Store { cell, .. } | Op::SetCell { cell, .. } | Op::AddCell { cell, .. } => {
                reach.cells.insert(cell);
            }
            Op::StoreIndexed { table, .. } => reach.cells.extend(&self.image.tables[table.index()]),
            Op::StoreKeyed { family, .. } => reach.families.extend([family]),
            Op::Host { site } | Op::Hook { site, .. } | Op::HookBranch { site, .. } => {
                reach.effect = reach.effect.max(self.effect(site));
            }
            _ => reach.nodes.extend(node_of(op)),
        });
        reach
    }

    /// Visits the code that the functions lead to.
    pub(crate) fn walk(
        &self,
        functions: impl IntoIterator<Item = FunctionId>,
        onward: bool,
        mut visit: impl FnMut(Op),
    ) {
        let mut pending: Vec<_> = functions.into_iter().collect();
        let mut seen = FxHashSet::default();
        while let Some(function) = pending.pop() {
            if !seen.insert(function) {
                continue;
            }
            for &op in &self.image.code[self.image.extent(function)] {
                visit(op);
                pending.extend(match op {
                    Op::Call { function, .. } | Op::Defer { function, .. } => Some(function),
                    Op::Goto { passage } => Some(passage),
                    Op::Mark { .. } => None,
                    _ => node_of(op).filter(|_| onward).map(|node| self.image.nodes[node.index()].then),
                });
            }
        }
    }
}

fn node_of(op: Op) -> Option<NodeId> {
    match op {
        Op::Say { line: node } | Op::Offer { choice: node } | Op::OfferIf { choice: node, .. } => Some(node),
        Op::Mark { node } => Some(node),
        _ => None,
    }
}

/// The first few scratch cells that have no keys, and that code sets only to constants.
fn flags(image: &Image) -> Vec<CellId> {
    const MOST: usize = 4;
    let is_plain = |family: &Family| {
        family.kind == CellKind::Scratch && family.ty == Type::Bool && family.keys.is_empty()
    };
    let scratch = (0..image.cells.len() as u32).map(CellId).rev();
    let mut flags: Vec<_> = scratch
        .filter(|cell| is_plain(&image.families[image.cells[cell.index()].family.index()]))
        .take(MOST)
        .collect();
    flags.retain(|cell| !image.tables.iter().any(|table| table.contains(cell)));
    for op in &image.code {
        match *op {
            Op::Store { cell, .. } | Op::AddCell { cell, .. } => flags.retain(|&flag| flag != cell),
            Op::LoadKeyed { family, .. } | Op::StoreKeyed { family, .. } => {
                flags.retain(|flag| image.cells[flag.index()].family != family);
            }
            _ => {}
        }
    }
    flags
}

fn may_dead_end(image: &Image) -> FixedBitSet {
    let mut entrances = FxHashMap::<FunctionId, Vec<FunctionId>>::default();
    let mut pending = Vec::new();
    for function in (0..image.functions.len() as u32).map(FunctionId) {
        for op in &image.code[image.extent(function)] {
            match *op {
                Op::Goto { passage } => entrances.entry(passage).or_default().push(function),
                Op::End { ending: Ending::DeadEnd } => pending.push(function),
                _ => {}
            }
        }
    }
    let mut found = FixedBitSet::with_capacity(image.functions.len());
    while let Some(passage) = pending.pop() {
        if !found.put(passage.index()) {
            pending.extend(entrances.get(&passage).into_iter().flatten());
        }
    }
    found
}
