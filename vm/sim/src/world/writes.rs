//! Which edges write which cells, and what they can put there.

use std::sync::{Arc, OnceLock};

use dlgc_vm::bytecode::{CellId, FamilyId, Op};
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use crate::graph::{Action, EdgeId, Graph};
use crate::limits::{COUNTED, SMALL_STEP};
use crate::program::Reach;
use crate::term::Term;
use crate::values::Values;

pub(crate) struct Writes<'a> {
    graph: &'a Graph<'a>,
    pins: &'a FxHashMap<Term, i32>,
    /// The cells that an instruction stores to, be it reachable or not.
    stored: FixedBitSet,
    by_cell: FxHashMap<&'a Term, Vec<EdgeId>>,
    /// The written cells that have an owner, by the rest of their names and by whether the owner is described.
    namesakes: FxHashMap<(&'a str, bool), Vec<&'a Term>>,
    by_computed_key: FxHashMap<FamilyId, Vec<EdgeId>>,
    /// The edges of each piece of code that is left out.
    blurs: Vec<(&'a Reach, Vec<EdgeId>)>,
    blurred: Vec<OnceLock<bool>>,
    slots: Vec<OnceLock<Option<Values>>>,
    named: FxHashMap<&'a Term, OnceLock<Option<Values>>>,
    all: Values,
}

impl<'a> Writes<'a> {
    pub(super) fn new(graph: &'a Graph<'a>, pins: &'a FxHashMap<Term, i32>) -> Writes<'a> {
        let (program, image) = (graph.program, graph.program.image);
        let mut writes = Writes {
            graph,
            pins,
            stored: FixedBitSet::with_capacity(image.cells.len()),
            by_cell: FxHashMap::default(),
            namesakes: FxHashMap::default(),
            by_computed_key: FxHashMap::default(),
            blurs: Vec::new(),
            blurred: image.cells.iter().map(|_| OnceLock::new()).collect(),
            slots: image.cells.iter().map(|_| OnceLock::new()).collect(),
            named: FxHashMap::default(),
            all: Values::all(),
        };
        let mut tables = FixedBitSet::with_capacity(image.tables.len());
        for op in &image.code {
            match *op {
                Op::Store { cell, .. } | Op::SetCell { cell, .. } | Op::AddCell { cell, .. } => {
                    writes.stored.insert(cell.index())
                }
                Op::StoreIndexed { table, .. } => tables.insert(table.index()),
                _ => {}
            }
        }
        writes
            .stored
            .extend(tables.ones().flat_map(|table| &image.tables[table]).map(|cell: &CellId| cell.index()));
        let mut reaches = FxHashMap::default();
        for (id, edge) in graph.edges() {
            match &edge.action {
                Action::Assign(target @ (Term::Cell(_) | Term::Named(_)), _) => writes.add(target, id),
                Action::Assign(target, _) if let Some(family) = program.family_of(target) => {
                    writes.by_computed_key.entry(family).or_default().push(id);
                }
                Action::Blur(reach) => {
                    let position = *reaches.entry(Arc::as_ptr(reach)).or_insert_with(|| {
                        writes.blurs.push((reach, Vec::new()));
                        writes.blurs.len() - 1
                    });
                    writes.blurs[position].1.push(id);
                }
                _ => {}
            }
        }
        writes
    }

    fn add(&mut self, cell: &'a Term, edge: EdgeId) {
        let edges = self.by_cell.entry(cell).or_default();
        if edges.is_empty() {
            if let Some((owner, rest)) =
                self.graph.program.split_name(cell).filter(|(owner, _)| !owner.is_empty())
            {
                self.namesakes.entry((rest, is_described(owner))).or_default().push(cell);
            }
            if let Term::Named(_) = cell {
                self.named.insert(cell, OnceLock::new());
            }
        }
        edges.push(edge);
    }

    /// Whether some code writes the cell by its own name.
    pub(super) fn names(&self, cell: &Term) -> bool {
        matches!(cell, Term::Cell(id) if self.stored.contains(id.index())) || self.by_cell.contains_key(cell)
    }

    /// The edges that may change a cell whose keys are constant.
    pub(crate) fn edges<'s>(&'s self, cell: &'s Term) -> impl Iterator<Item = EdgeId> + 's {
        self.assignments(cell).chain(self.blurs(cell))
    }

    /// Those of them that stand for code that is left out.
    pub(crate) fn blurs<'s>(&'s self, cell: &'s Term) -> impl Iterator<Item = EdgeId> + 's {
        let blurs = self.blurs.iter().filter(move |(reach, _)| self.graph.program.is_written_by(cell, reach));
        blurs.flat_map(|(_, edges)| edges).copied()
    }

    /// The others.
    pub(crate) fn assignments<'s>(&'s self, cell: &'s Term) -> impl Iterator<Item = EdgeId> + 's {
        let (graph, program) = (self.graph, self.graph.program);
        // Two owners with plain names are never one, and a game has thousands of those.
        let kinds = program.split_name(cell).into_iter().flat_map(|(owner, rest)| {
            [(rest, true)].into_iter().chain(is_described(owner).then_some((rest, false)))
        });
        let namesakes = kinds.filter_map(|key| self.namesakes.get(&key)).flatten();
        let aliases = namesakes.copied().filter(move |other| program.may_alias(cell, other));
        let named = [cell].into_iter().chain(aliases).filter_map(|cell| self.by_cell.get(cell)).flatten();
        let computed = program
            .family_of(cell)
            .and_then(|family| self.by_computed_key.get(&family))
            .into_iter()
            .flatten();
        let may_hit = move |edge: &&EdgeId| matches!(&graph[**edge].action, Action::Assign(it, _) if program.may_alias(cell, it));
        named.chain(computed.filter(may_hit)).copied()
    }

    /// At least the first value of a cell and all that code can make of it, or `None` if no code changes it.
    pub(crate) fn values(&self, cell: &Term) -> Option<&Values> {
        let is_blurred = || self.blurs(cell).next().is_some();
        let is_unbounded = match cell {
            Term::Temp(_) | Term::Const(_) => return None,
            Term::Cell(id) => *self.blurred[id.index()].get_or_init(is_blurred),
            _ => is_blurred(),
        };
        if is_unbounded || self.graph.is_cut { Some(&self.all) } else { self.assigned_values(cell) }
    }

    /// The same, but for what code that is left out may do.
    pub(super) fn assigned_values(&self, cell: &Term) -> Option<&Values> {
        let known = match cell {
            Term::Temp(_) | Term::Const(_) => return None,
            Term::Cell(id) => &self.slots[id.index()],
            Term::Named(_) if let Some(known) = self.named.get(cell) => known,
            Term::Named(_) => return self.assignments(cell).next().map(|_| &self.all),
            Term::Apply(_) => return Some(&self.all),
        };
        known.get_or_init(|| self.work_out(cell)).as_ref()
    }

    fn work_out(&self, cell: &Term) -> Option<Values> {
        let value = |edge: EdgeId| {
            if let Action::Assign(_, value) = &self.graph[edge].action { Some(value) } else { None }
        };
        let mut terms: Vec<_> = self.assignments(cell).filter_map(value).collect();
        terms.sort();
        terms.dedup();
        let first = Values::one(self.pins.get(cell).copied().unwrap_or(0));
        (!terms.is_empty()).then(|| closure(cell, first, &terms))
    }
}

/// Whether an owner is given by a property, as `tag:gate` is.
fn is_described(owner: &str) -> bool {
    owner.contains(':')
}

/// The values that the cell takes as the terms are stored to it in any order.
fn closure(cell: &Term, mut values: Values, terms: &[&Term]) -> Values {
    const ROUNDS: usize = 12;
    let (floor, ceiling) = COUNTED;
    let (mut falls, mut rises) = (false, false);
    for round in 0..ROUNDS {
        let within = Values::between(
            if falls { floor } else { i32::MIN.into() },
            if rises { ceiling } else { i32::MAX.into() },
        );
        let old = values.intersection(&within);
        let image =
            |term: &&Term| term.image(&|leaf| if leaf == cell { old.clone() } else { leaf.widest_image() });
        let images: Vec<_> = terms.iter().map(image).collect();
        let new = Values::from_ranges(images.iter().flat_map(Values::ranges).chain(values.ranges()));
        let (Some(before), Some(after)) = (values.bounds(), new.bounds()) else { break };
        if new == values {
            return values;
        }
        values = new;
        if round > 0 && (round > ROUNDS / 2 || after != before) {
            falls |= (1..=SMALL_STEP).contains(&(before.0 - after.0));
            rises |= (1..=SMALL_STEP).contains(&(after.1 - before.1));
            let low = if after.0 < before.0 { i32::MIN.into() } else { after.0 };
            values = Values::between(low, if after.1 > before.1 { i32::MAX.into() } else { after.1 });
        }
    }
    Values::all()
}
