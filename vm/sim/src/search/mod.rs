//! Looks for a run to a goal, or for the proof that there is none.

mod backward;
mod cube;
mod gate;
mod refine;
mod regress;
mod survey;

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use dlgc_vm::bytecode::NodeId;
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use backward::Path;
use backward::{Backward, Next, Tactic};
pub(crate) use cube::{Condition, Cube, weight};
pub(crate) use refine::Clash;
pub(crate) use regress::Regress;

use crate::graph::{Edge, EdgeId, Graph, Point};
use crate::limits;
use crate::solve::Solver;
use crate::world::{Host, Rules};

/// Where a run is to get to.
#[derive(Clone)]
pub(crate) struct Target {
    pub point: Point,
    /// What is to hold there.
    pub cube: Rc<Cube>,
    /// The edge that it then takes.
    pub edge: Option<EdgeId>,
}

#[derive(Clone)]
pub(crate) struct Query<'a> {
    /// Any one will do.
    pub targets: Vec<Target>,
    pub rules: Rules<'a>,
    /// The run begins with this edge, and not with a new game.
    pub since: Option<EdgeId>,
    pub avoids: Option<&'a dyn Fn(&Edge) -> bool>,
    /// Tests that an explanation is not to blame, since others imply them.
    pub excuses: Option<&'a dyn Fn(&Edge) -> bool>,
}

impl<'a> Query<'a> {
    /// For a run that takes one of the edges.
    pub(crate) fn along(rules: Rules<'a>, edges: impl IntoIterator<Item = EdgeId>) -> Query<'a> {
        let cube = Rc::new(Cube::default());
        let target = |edge: EdgeId| Target {
            point: rules.setting.graph[edge].from,
            cube: cube.clone(),
            edge: Some(edge),
        };
        Query::to(rules, edges.into_iter().map(target).collect())
    }

    pub(crate) fn to(rules: Rules<'a>, targets: Vec<Target>) -> Query<'a> {
        Query { targets, rules, since: None, avoids: None, excuses: None }
    }
}

pub(crate) enum Outcome<T> {
    Found(T),
    Impossible,
    Unknown,
}

impl<T> Outcome<T> {
    pub(crate) fn found(self) -> Option<T> {
        if let Outcome::Found(found) = self { Some(found) } else { None }
    }
}

/// How hard to look.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Depth {
    Quick,
    Fair,
    Thorough,
}

/// Tries a path out, under the rules that it was found by. A path that it turns down proves nothing either way.
pub(crate) type Confirm<'c, T> = dyn FnMut(&Path, Rules<'_>) -> Option<T> + 'c;

/// The searches for one dialog, and what they learn.
pub(crate) struct Searcher<'a> {
    graph: &'a Graph<'a>,
    solver: Solver,
    gates: FxHashMap<Point, gate::Gate>,
    tails: FxHashMap<(EdgeId, usize), Rc<Tail>>,
    surveys: Vec<survey::Surveys>,
    /// The nodes that are proved unreachable.
    pub dead: FxHashSet<NodeId>,
    pub effort: usize,
    /// What is left for searches that are more than quick.
    steps: usize,
    /// Work that the running search has yet to count.
    side_work: usize,
}

/// The rest of a talk after an edge.
pub(crate) struct Tail {
    pub distances: FxHashMap<Point, u32>,
    pub ends: Vec<EdgeId>,
    pub is_complete: bool,
}

const QUICK_TAIL: usize = 200;
const LONGEST_TAIL: usize = 50_000;

impl<'a> Searcher<'a> {
    pub(crate) fn new(graph: &'a Graph<'a>, effort: usize, nodes: usize) -> Searcher<'a> {
        let steps = (limits::DIALOG_STEPS + limits::STEPS_PER_NODE * nodes).saturating_mul(effort);
        let (solver, gates, tails, surveys, dead) = Default::default();
        Searcher { graph, solver, gates, tails, surveys, dead, effort, steps, side_work: 0 }
    }

    pub(crate) fn regress<'r>(&mut self, rules: Rules<'r>) -> Regress<'r, '_> {
        Regress { rules, solver: &mut self.solver }
    }

    pub(crate) fn find<T>(
        &mut self,
        query: &Query<'_>,
        depth: Depth,
        confirm: &mut Confirm<'_, T>,
    ) -> Outcome<T> {
        let distances = query.targets.iter().map(|target| self.graph[target.point].distance as usize);
        let quick = limits::QUICK_STEPS + distances.min().unwrap_or(0) * 2 + query.targets.len();
        let plain =
            Tactic { heeds: &|_| true, is_depth_first: false, uses_gates: true, tail_points: QUICK_TAIL };
        // A witness that gets there by talking says more than one in which the host sets every cell.
        if query.rules.host == Host::Free && !query.rules.setting.opaque.is_empty() {
            let modest = Query { rules: Rules { host: Host::Modest, ..query.rules }, ..query.clone() };
            let steps = if depth == Depth::Thorough { 2 * quick } else { quick };
            if let found @ Outcome::Found(_) = self.attempt(&modest, plain, &mut { steps }, confirm) {
                return found;
            }
        }
        let mut outcome = self.attempt(query, plain, &mut { quick }, confirm);
        if matches!(outcome, Outcome::Unknown) {
            outcome = self.survey(query, false, confirm);
        }
        let plain = Tactic { tail_points: LONGEST_TAIL, ..plain };
        for (round, steps) in limits::THOROUGH_STEPS[..depth as usize].iter().enumerate() {
            for tactic in [None, Some(plain), Some(Tactic { is_depth_first: true, ..plain })] {
                let granted = (quick + steps.saturating_mul(self.effort)).min(self.steps);
                if !matches!(outcome, Outcome::Unknown) || granted == 0 {
                    break;
                }
                let mut left = granted;
                outcome = match tactic {
                    Some(tactic) => self.attempt(query, tactic, &mut left, confirm),
                    None => self.refine(query, plain, &mut left, confirm),
                };
                self.steps -= granted - left;
            }
            if round == 0 && matches!(outcome, Outcome::Unknown) {
                outcome = self.survey(query, true, confirm);
            }
        }
        outcome
    }

    fn attempt<T>(
        &mut self,
        query: &Query<'_>,
        tactic: Tactic<'_>,
        steps: &mut usize,
        confirm: &mut Confirm<'_, T>,
    ) -> Outcome<T> {
        let mut search = Backward::new(self, query, tactic);
        for failed in 0..limits::FAILED_RUNS {
            match search.next(self, steps) {
                Next::Path(path) if let Some(found) = confirm(&path, query.rules) => {
                    return Outcome::Found(found);
                }
                Next::Path(_) => *steps = steps.saturating_sub(limits::QUICK_STEPS),
                Next::Dry(true) if failed == 0 => return Outcome::Impossible,
                Next::Dry(_) | Next::Tired => break,
            }
        }
        Outcome::Unknown
    }

    /// The nearest `most` points after an edge, and the ends of the talk among them.
    pub(crate) fn tail(&mut self, edge: EdgeId, most: usize) -> Rc<Tail> {
        const KEPT: usize = 4096;
        if let Some(tail) = self.tails.get(&(edge, most)) {
            return tail.clone();
        }
        let graph = self.graph;
        let mut tail = Tail { distances: FxHashMap::default(), ends: Vec::new(), is_complete: true };
        let mut pending = BinaryHeap::from([Reverse((0, edge))]);
        while let Some(Reverse((distance, edge))) = pending.pop() {
            let point = graph[edge].to;
            if point == Point::IDLE {
                tail.ends.push(edge);
            } else if tail.distances.len() >= most && !tail.ends.is_empty() {
                tail.is_complete = false;
                break;
            } else if let std::collections::hash_map::Entry::Vacant(entry) = tail.distances.entry(point) {
                entry.insert(distance);
                pending.extend(
                    graph.exits(point).map(|next| Reverse((distance + graph[next].action.cost(), next))),
                );
            }
        }
        self.side_work += tail.distances.len() / 8;
        if self.tails.len() >= KEPT {
            self.tails.clear();
        }
        self.tails.entry((edge, most)).or_insert(Rc::new(tail)).clone()
    }
}
