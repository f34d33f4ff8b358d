//! Which talks a survey walks, and which cells and temporaries it keeps track of.

use dlgc_vm::bytecode::Effect;
use rustc_hash::FxHashMap;

use crate::graph::{Action, EdgeId, Graph};
use crate::term::Term;
use crate::values::Values;
use crate::world::{Role, Rules};

const MOST_LEAVES: usize = 128;
const HUGE: i64 = i32::MAX as i64 - (1 << 20);

/// Whatever lies outside it counts as able to do anything.
#[derive(Default)]
pub(super) struct Scope {
    /// The edges that begin its talks.
    pub talks: Vec<EdgeId>,
    pub leaves: Vec<Leaf>,
    positions: FxHashMap<Term, usize>,
    /// The values at which the outcome of some test changes, in rising order.
    pub landmarks: Vec<i64>,
    /// Some constant is so large that a few steps from it may get to the end of the words.
    pub has_huge_numbers: bool,
    groups: Vec<usize>,
    edges: usize,
}

pub(super) struct Leaf {
    pub term: Term,
    /// What it holds in a new game, and when any talk starts unless it `lasts`.
    pub first: Values,
    pub lasts: bool,
}

impl Scope {
    /// A group of dialogs, and those that write what it reads, as far as `most_edges` goes.
    pub(super) fn around(rules: Rules<'_>, group: usize, most_edges: usize) -> Option<Scope> {
        let (setting, graph) = (rules.setting, rules.setting.graph);
        let mut scope = Scope::default();
        if !scope.admit(graph, group, most_edges) {
            return None;
        }
        let mut done = 0;
        while let Some(cell) = scope.leaves.get(done).map(|leaf| leaf.term.clone()) {
            let (first, lasts) = match setting.role(&cell) {
                Role::Scratch => (Values::one(0), false),
                Role::Open => (rules.domain(&cell), false),
                Role::Kept(word) => {
                    let calls =
                        if rules.is_changed_by(&cell, Effect::Opaque) { &setting.opaque[..] } else { &[] };
                    let mut writers = setting.writes.edges(&cell).chain(calls.iter().copied());
                    if writers.all(|edge| scope.admit(graph, graph.group_of(edge), most_edges)) {
                        (Values::one(word), true)
                    } else {
                        (rules.narrow(&cell, Values::all()), false)
                    }
                }
            };
            scope.leaves[done] = Leaf { term: cell, first, lasts };
            done += 1;
        }
        scope.landmarks.sort_unstable();
        scope.landmarks.dedup();
        scope.has_huge_numbers |= scope.landmarks.iter().any(|mark| (HUGE..1 << 31).contains(&mark.abs()));
        Some(scope)
    }

    pub(super) fn position(&self, leaf: &Term) -> Option<usize> {
        self.positions.get(leaf).copied()
    }

    /// Tells whether the group is now inside.
    fn admit(&mut self, graph: &Graph<'_>, group: usize, most_edges: usize) -> bool {
        if self.groups.contains(&group) {
            return true;
        }
        let edges = graph.groups[group].edges.clone();
        if self.edges + edges.len() > most_edges {
            return false;
        }
        self.edges += edges.len();
        self.groups.push(group);
        for edge in edges.map(EdgeId) {
            match &graph[edge].action {
                Action::Talk(_) => self.talks.push(edge),
                Action::Test(term, values) => {
                    let (term, values) = term.peel(values.clone());
                    self.landmarks.extend(values.ranges().flat_map(|(low, high)| [low, high + 1]));
                    self.track(term);
                }
                Action::Assign(_, value) => {
                    self.has_huge_numbers |= value.value().is_some_and(|word| i64::from(word).abs() >= HUGE);
                    self.track(value);
                }
                _ => {}
            }
        }
        true
    }

    fn track(&mut self, term: &Term) {
        for leaf in term.leaves() {
            if leaf.size() == 0 && self.leaves.len() < MOST_LEAVES && self.position(&leaf).is_none() {
                self.positions.insert(leaf.clone(), self.leaves.len());
                self.leaves.push(Leaf { term: leaf, first: Values::all(), lasts: false });
            }
        }
    }
}
