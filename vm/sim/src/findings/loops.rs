//! Cycles that a run cannot leave.

use std::ops::Range;
use std::rc::Rc;

use dlgc_vm::FaultKind;
use dlgc_vm::bytecode::{DialogId, NodeKind};
use petgraph::graph::DiGraph;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::explore::Explorer;
use crate::graph::{Action, EdgeId, Graph, Point};
use crate::search::{Cube, Depth, Query, Target};
use crate::term::Term;
use crate::values::Values;
use crate::{FindingKind, Replayed, Step, limits};

const MOST_CONTEXTS: usize = 4;

/// Points that lead to each other, and from none of which the talk can plainly end.
pub(super) struct Cycle {
    /// With the rest of the menus that begin there.
    points: FxHashSet<Point>,
    /// The edges by which a run gets away for good, or to where it can end the talk.
    exits: Vec<EdgeId>,
}

impl Cycle {
    /// A script's walk over the game's objects ends when the host says so.
    fn is_up_to_the_host(&self, graph: &Graph<'_>) -> bool {
        let actions =
            || self.points.iter().flat_map(|&point| graph.exits(point)).map(|edge| &graph[edge].action);
        let is_silent = !actions().any(|action| matches!(action, Action::Say(_) | Action::Take(_)));
        let asks =
            actions().any(|action| matches!(action, Action::Ask(..) | Action::Blur(_) | Action::Call(_)));
        is_silent && asks && !self.exits.is_empty()
    }
}

pub(super) fn cycles(graph: &Graph<'_>, group: Range<u32>) -> Vec<(DialogId, Cycle)> {
    let can_end = can_end(graph, group.clone());
    let is_doubtful = |point: Point| group.contains(&point.0) && !can_end[(point.0 - group.start) as usize];
    let mut doubtful = DiGraph::<Point, ()>::new();
    let ids: FxHashMap<_, _> = group
        .clone()
        .map(Point)
        .filter(|&it| is_doubtful(it))
        .map(|it| (it, doubtful.add_node(it)))
        .collect();
    for from in doubtful.node_indices() {
        for to in graph.exits(doubtful[from]).filter_map(|edge| ids.get(&graph[edge].to)) {
            doubtful.add_edge(from, *to, ());
        }
    }
    let components = petgraph::algo::kosaraju_scc(&doubtful).into_iter();
    let cyclic = components.filter(|nodes| nodes.len() > 1 || doubtful.contains_edge(nodes[0], nodes[0]));
    let cycles = cyclic.filter_map(|nodes| {
        let mut pending: Vec<_> = nodes.iter().map(|&node| doubtful[node]).collect();
        let head = pending.iter().copied().filter(|&point| graph[point].whole).min()?;
        let mut cycle = Cycle { points: pending.iter().copied().collect(), exits: Vec::new() };
        while let Some(point) = pending.pop() {
            for edge in graph.exits(point) {
                match graph[edge].to {
                    Point::ELSEWHERE if matches!(graph[edge].action, Action::Pass) => {}
                    to if cycle.points.contains(&to) => {}
                    to if is_doubtful(to) && !graph[to].whole => {
                        pending.extend(cycle.points.insert(to).then_some(to))
                    }
                    _ => cycle.exits.push(edge),
                }
            }
        }
        Some((graph.exits(head).next()?, cycle)).filter(|(_, cycle)| !cycle.is_up_to_the_host(graph))
    });
    let mut cycles: Vec<_> = cycles.collect();
    // One loop in the code is a cycle for each context that it runs in.
    cycles.sort_by_key(|&(head, _)| (graph[head].at, graph[graph[head].from].distance, head));
    let mut seen = FxHashMap::<_, usize>::default();
    cycles.retain(|&(head, _)| {
        *seen.entry(graph[head].at).and_modify(|count| *count += 1).or_default() < MOST_CONTEXTS
    });
    cycles.into_iter().map(|(head, cycle)| (graph.dialog_of(head), cycle)).collect()
}

/// For each point of a group, whether the talk can end from there whatever the cells hold.
fn can_end(graph: &Graph<'_>, group: Range<u32>) -> Vec<bool> {
    let mut known = vec![false; group.len()];
    let stops = |&point: &Point| graph.exits(point).any(|edge| matches!(graph[edge].action, Action::Stop(_)));
    let mut pending: Vec<_> = group.clone().map(Point).filter(stops).collect();
    while let Some(point) = pending.pop() {
        if std::mem::replace(&mut known[(point.0 - group.start) as usize], true) {
            continue;
        }
        let is_known = |point: Point| group.contains(&point.0) && known[(point.0 - group.start) as usize];
        for edge in graph.entrances(point).iter().map(|&edge| &graph[edge]) {
            let covers = |term: &Term| {
                let branches = graph.exits(edge.from).map(|other| &graph[other]).filter_map(|other| {
                    match &other.action {
                        Action::Test(tested, values) if tested == term && is_known(other.to) => {
                            Some(values.ranges())
                        }
                        _ => None,
                    }
                });
                Values::from_ranges(branches.flatten()).includes(&term.widest_image())
            };
            match &edge.action {
                Action::Talk(_) => {}
                Action::Test(term, _) if !covers(term) => {}
                _ => pending.push(edge.from),
            }
        }
    }
    known
}

impl Explorer<'_, '_> {
    pub(super) fn find_trap(&mut self, cycle: &Cycle) {
        const MOST_HEADS: usize = 64;
        if self.is_late() {
            return;
        }
        let Some(escapes) = self.escapes(cycle) else { return };
        let mut heads: Vec<_> =
            cycle.points.iter().copied().filter(|&point| self.graph[point].whole).collect();
        heads.sort_unstable_by_key(|&point| (self.graph[point].distance, point));
        let mut targets = Vec::new();
        for &point in heads.iter().take(MOST_HEADS) {
            let traps = self.complement(escapes.get(&point).map_or(&[], Vec::as_slice));
            targets.extend(traps.into_iter().map(|cube| Target { point, cube: Rc::new(cube), edge: None }));
        }
        let spins =
            |run: &Replayed| run.fault.as_ref().is_some_and(|fault| fault.kind() == FaultKind::Budget);
        let query = Query::to(self.setting.rules(), targets);
        let Some((witness, run)) =
            self.find(&query, Depth::Fair, |run| run.ending.is_none() || spins(run)).found()
        else {
            return;
        };
        // Lines use the budget up long before so many are shown in one go.
        const CHATTER: usize = 500;
        let is_line = |node: &&dlgc_vm::bytecode::NodeId| {
            self.setting.program.image.nodes[node.index()].kind == NodeKind::Line
        };
        let lines = run.passed.iter().filter(is_line).count();
        let silent = spins(&run) && lines < CHATTER;
        // The host would have to contradict itself, as by keeping an object that a script has destroyed.
        if silent && witness.steps.iter().any(|step| matches!(step, Step::Host { .. })) {
            return;
        }
        let node = match &run.fault {
            Some(fault) if silent => fault.node_id(),
            Some(_) => run.passed.iter().rev().filter(is_line).take(CHATTER / 2).min().copied(),
            None => run.last_node,
        };
        self.report(FindingKind::EndlessLoop { silent }, node, Some(witness));
    }

    /// For each point, at least the states from which a run can leave the cycle. Gives `None` if they are too many.
    fn escapes(&mut self, cycle: &Cycle) -> Option<FxHashMap<Point, Vec<Cube>>> {
        let (graph, mut escapes) = (self.graph, FxHashMap::<Point, Vec<Cube>>::default());
        let mut pending: std::collections::VecDeque<_> =
            cycle.exits.iter().map(|&edge| (edge, Cube::default())).collect();
        let mut steps = limits::THOROUGH_STEPS[0] * 4 + cycle.points.len() * 4;
        let mut regress = self.searcher.regress(self.setting.rules());
        while let Some((edge, mut cube)) = pending.pop_front() {
            let (action, point) = (&graph[edge].action, graph[edge].from);
            let known = escapes.entry(point).or_default();
            steps = steps.checked_sub(1 + known.len() * (1 + cube.conditions().len()) / 16)?;
            regress.loosen(&mut cube, action);
            if regress.cross(&mut cube, action) && !known.iter().any(|it| it.includes(&cube)) {
                let inside =
                    graph.entrances(point).iter().filter(|&&edge| cycle.points.contains(&graph[edge].from));
                pending.extend(inside.map(|&edge| (edge, cube.clone())));
                known.push(cube);
            }
        }
        Some(escapes)
    }

    /// Some of the states that lie in none of the cubes.
    fn complement(&mut self, cubes: &[Cube]) -> Vec<Cube> {
        const MOST: usize = 64;
        let mut regress = self.searcher.regress(self.setting.rules());
        cubes.iter().fold(vec![Cube::default()], |outside, cube| {
            let mut left = Vec::new();
            for mut rest in outside {
                let known = cube.conditions().iter().filter(|(term, _)| !term.any_leaf(&mut Term::is_free));
                for (term, values) in known {
                    let mut part = rest.clone();
                    left.extend(regress.require(&mut part, term, values.complement()).then_some(part));
                    if !regress.require(&mut rest, term, values.clone()) {
                        break;
                    }
                }
            }
            left.truncate(MOST);
            left
        })
    }
}
