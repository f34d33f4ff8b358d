//! Finds a way through a long stretch of tests, such as a list of start states, with a SAT solver.

use std::collections::BTreeMap;

use batsat::Lit;
use rustc_hash::FxHashMap;

use super::{Cube, Searcher};
use crate::graph::{Action, EdgeId, Graph, Point};
use crate::solve::Sat;
use crate::term::Term;
use crate::values::Values;
use crate::world::{Role, Rules};

pub(super) enum Passage {
    /// The last edge first.
    Way(Vec<EdgeId>),
    Shut,
    Unknown,
}

/// The tests from one point on. Each term counts as a variable of its own, which only adds ways.
pub(super) struct Gate {
    sat: Sat,
    /// For each term, the literals that say that it is at least some value.
    bounds: BTreeMap<Term, BTreeMap<i64, Lit>>,
    conditions: FxHashMap<(Term, Values), Lit>,
    points: FxHashMap<Point, Lit>,
    tests: FxHashMap<EdgeId, Lit>,
    root: Point,
}

impl Searcher<'_> {
    pub(super) fn pass_gate(&mut self, rules: Rules<'_>, root: Point, point: Point, cube: &Cube) -> Passage {
        let gate = self.gates.entry(root).or_insert_with(|| Gate::new(root));
        let mut needed = vec![gate.arrival(self.graph, point)];
        let terms: Vec<_> = gate.bounds.keys().cloned().collect();
        self.side_work += 16 + terms.len() / 4;
        let mut wanted = Vec::new();
        for term in terms {
            let mut values = cube.get(&term).cloned().unwrap_or_else(Values::all);
            if term.is_leaf() {
                values = rules.narrow(&term, values);
                match rules.setting.role(&term) {
                    Role::Kept(first) if values.contains(first) => {
                        wanted.push(gate.condition(&term, &Values::one(first)))
                    }
                    Role::Open if values.meets(&rules.domain(&term)) => {
                        wanted.push(gate.condition(&term, &rules.domain(&term)))
                    }
                    _ => {}
                }
            } else {
                values = values.intersection(&term.widest_image());
            }
            needed.push(gate.condition(&term, &values));
        }
        // As many cells as possible stay as a new game has them.
        let all_wanted = wanted.len();
        loop {
            match gate.sat.solve(&[&needed[..], &wanted].concat()) {
                Some(true) => return Passage::Way(gate.way(self.graph, point)),
                Some(false) => match wanted.iter().rposition(|&lit| gate.sat.is_to_blame(lit)) {
                    Some(_) if wanted.len() == all_wanted && gate.sat.solve(&needed) == Some(false) => {
                        return Passage::Shut;
                    }
                    Some(blamed) => drop(wanted.remove(blamed)),
                    None => return Passage::Shut,
                },
                None => {
                    self.side_work += crate::limits::CONFLICTS as usize;
                    return Passage::Unknown;
                }
            }
        }
    }
}

impl Gate {
    fn new(root: Point) -> Gate {
        let sat = Sat::new();
        let points = [(root, sat.truth)].into_iter().collect();
        Gate {
            sat,
            bounds: BTreeMap::new(),
            conditions: FxHashMap::default(),
            points,
            tests: FxHashMap::default(),
            root,
        }
    }

    /// The literal that says that a run comes to the point.
    fn arrival(&mut self, graph: &Graph<'_>, goal: Point) -> Lit {
        let mut pending = vec![goal];
        while let Some(&point) = pending.last() {
            let waiting = pending.len();
            if !self.points.contains_key(&point) {
                let sources = graph.entrances(point).iter().map(|&edge| graph[edge].from);
                pending.extend(sources.filter(|from| !self.points.contains_key(from)));
                if pending.len() > waiting {
                    continue;
                }
                let mut arrives = !self.sat.truth;
                for &edge in graph.entrances(point) {
                    let passes = match &graph[edge].action {
                        Action::Test(term, values) => self.condition(term, values),
                        _ => self.sat.truth,
                    };
                    let taken = self.sat.and(self.points[&graph[edge].from], passes);
                    self.tests.insert(edge, taken);
                    arrives = self.sat.or(arrives, taken);
                }
                self.points.insert(point, arrives);
            }
            pending.pop();
        }
        self.points[&goal]
    }

    fn condition(&mut self, term: &Term, values: &Values) -> Lit {
        let key = (term.clone(), values.clone());
        if let Some(&lit) = self.conditions.get(&key) {
            return lit;
        }
        let mut holds = !self.sat.truth;
        for (low, high) in values.ranges() {
            let (above, beyond) = (self.at_least(term, low), self.at_least(term, high + 1));
            let within = self.sat.and(above, !beyond);
            holds = self.sat.or(holds, within);
        }
        self.conditions.insert(key, holds);
        holds
    }

    fn at_least(&mut self, term: &Term, value: i64) -> Lit {
        let bounds = self.bounds.entry(term.clone()).or_default();
        match bounds.get(&value) {
            Some(&lit) => return lit,
            None if value <= i32::MIN.into() => return self.sat.truth,
            None if value > i32::MAX.into() => return !self.sat.truth,
            None => {}
        }
        // The solver tries the default first, so that a witness names few cells.
        let lit = self.sat.input(value <= 0);
        bounds.range(..value).next_back().into_iter().for_each(|(_, &lower)| self.sat.clause(&[!lit, lower]));
        bounds.range(value..).next().into_iter().for_each(|(_, &higher)| self.sat.clause(&[!higher, lit]));
        bounds.insert(value, lit);
        lit
    }

    fn way(&self, graph: &Graph<'_>, mut point: Point) -> Vec<EdgeId> {
        let mut edges = Vec::new();
        while point != self.root {
            let taken = graph.entrances(point).iter().find(|edge| self.sat.value(self.tests[edge]));
            let &edge = taken.expect("a run that arrives has taken an edge");
            edges.push(edge);
            point = graph[edge].from;
        }
        edges
    }
}
