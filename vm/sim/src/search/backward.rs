//! One search from goals back to a new game, best first, over sets of states.
//!
//! It is exact but for the tests that it is told to ignore and for what [`Regress`] forgets. Both only add
//! states, so a search that runs dry has proved that there is no run.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use dlgc_vm::bytecode::{CellKind, Effect};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::gate::Passage;
use super::{Cube, Query, Searcher, weight};
use crate::graph::{Action, Edge, EdgeId, Goal, Point};
use crate::term::Term;
use crate::world::Role;

/// What it adds to a state's rank that a kept cell is not at its first value, and each unit that it is off.
const UNMET: u64 = 160;
const UNMET_UNIT: u64 = 48;
/// A state with this in its rank waits until no other is left.
const LAST_RESORT: u64 = 1 << 40;

#[derive(Clone, Copy)]
pub(super) struct Tactic<'t> {
    /// Which tests count.
    pub heeds: &'t dyn Fn(&Edge) -> bool,
    pub is_depth_first: bool,
    pub uses_gates: bool,
    /// How much of the rest of a talk is searched after a write.
    pub tail_points: usize,
}

type Cubes = SmallVec<[Rc<Cube>; 2]>;

pub(super) enum Next {
    Path(Path),
    /// With whether every way was looked at.
    Dry(bool),
    Tired,
}

#[derive(Clone)]
pub(crate) struct Path {
    /// In the order in which a run takes them.
    pub edges: Vec<EdgeId>,
    /// The position of its target in the query.
    pub target: usize,
    /// What must hold before the first edge.
    pub before: Rc<Cube>,
}

#[derive(Clone)]
struct State {
    point: Point,
    cube: Rc<Cube>,
    /// The write for whose sake this talk is searched, until the search has come back to it.
    owes: Option<EdgeId>,
    /// The edge onward, and the state after it or else the target.
    edge: Option<EdgeId>,
    later: Result<u32, u32>,
    cost: u64,
    /// The part of the rank that is neither cost nor distance.
    handicap: u64,
    unmet: u64,
    turn: Turn,
}

/// A state with very many ways back is expanded in turns.
#[derive(Clone, Copy, PartialEq)]
enum Turn {
    First,
    Second,
    Last,
}

pub(super) struct Backward<'q> {
    query: &'q Query<'q>,
    tactic: Tactic<'q>,
    states: Vec<State>,
    pending: BinaryHeap<(Reverse<(u64, u64)>, u32)>,
    seen: FxHashMap<(Point, Option<EdgeId>), Cubes>,
    is_complete: bool,
    expanded: u64,
}

impl<'q> Backward<'q> {
    pub(super) fn new(searcher: &mut Searcher<'_>, query: &'q Query<'q>, tactic: Tactic<'q>) -> Self {
        let (states, pending, seen) = (Vec::with_capacity(64), Default::default(), Default::default());
        let mut search = Backward { query, tactic, states, pending, seen, is_complete: true, expanded: 0 };
        for (index, target) in (0..).zip(&query.targets) {
            let state = State {
                point: target.point,
                cube: target.cube.clone(),
                owes: None,
                edge: target.edge,
                later: Err(index),
                cost: 0,
                handicap: 0,
                unmet: search.unmet(&target.cube),
                turn: Turn::First,
            };
            search.push(searcher, state);
        }
        search
    }

    /// Goes on for at most `steps`, which it counts down.
    pub(super) fn next(&mut self, searcher: &mut Searcher<'_>, steps: &mut usize) -> Next {
        let graph = searcher.graph;
        while let Some((_, id)) = self.pending.pop() {
            let state = self.states[id as usize].clone();
            let (mut work, made) = (1, self.states.len());
            let is_junction = graph.exits(state.point).len() != 1 || graph.entrances(state.point).len() != 1;
            if is_junction && state.turn == Turn::First {
                let seen = self.seen.entry((state.point, state.owes)).or_default();
                work += seen.len() / 16;
                if seen.iter().any(|cube| cube.includes(&state.cube)) {
                    *steps = steps.saturating_sub(work);
                    continue;
                }
                seen.push(state.cube.clone());
            }
            if *steps == 0 {
                return Next::Tired;
            }
            self.expanded += 1;
            let is_done = self.expand(searcher, id, &state);
            work += (self.states.len() - made) * weight(state.cube.conditions()) / 16
                + std::mem::take(&mut searcher.side_work)
                + std::mem::take(&mut searcher.solver.work);
            *steps = steps.saturating_sub(work);
            if is_done {
                return Next::Path(self.path(id));
            }
        }
        Next::Dry(self.is_complete)
    }

    /// Tells whether the state is one that the search is after.
    fn expand(&mut self, searcher: &mut Searcher<'_>, id: u32, state: &State) -> bool {
        let graph = searcher.graph;
        if state.later.is_ok() && state.edge.is_some() && state.edge == self.query.since {
            return true;
        }
        match (state.point, state.owes, graph[state.point].gate) {
            (Point::IDLE, Some(write), _) => {
                let tail = searcher.tail(write, self.tactic.tail_points);
                self.is_complete &= tail.is_complete;
                tail.ends.iter().for_each(|&end| self.cross(searcher, id, end));
            }
            (Point::IDLE, None, _) => return self.between_talks(searcher, id, state),
            (_, None, Some(root)) if self.tactic.uses_gates && state.turn == Turn::First => {
                self.pass_gate(searcher, id, root)
            }
            _ => graph.entrances(state.point).iter().for_each(|&edge| self.cross(searcher, id, edge)),
        }
        false
    }

    /// If the cube does not hold in a new game, some write made it hold, and it has held since.
    fn between_talks(&mut self, searcher: &mut Searcher<'_>, id: u32, state: &State) -> bool {
        let (graph, rules) = (searcher.graph, self.query.rules);
        let owing = |write, unmet, handicap| State {
            owes: Some(write),
            edge: None,
            later: Ok(id),
            unmet,
            handicap,
            turn: Turn::First,
            ..state.clone()
        };
        if let Some(write) = self.query.since {
            self.push(searcher, owing(write, 0, state.handicap));
            return false;
        }
        if searcher.regress(rules).holds_in_new_game(&state.cube) {
            return true;
        }
        self.is_complete &= !graph.is_cut;
        let mut cells: Vec<_> = state.cube.conditions().iter().flat_map(|(term, _)| term.leaves()).collect();
        cells.retain(|leaf| !leaf.is_free());
        let mut writes = self.writers(searcher, state, &cells);
        writes.sort_unstable();
        writes.dedup();
        searcher.side_work += writes.len() / 2;
        for write in writes.into_iter().rev() {
            let (action, mut before) = (&graph[write].action, Cube::clone(&state.cube));
            let mut regress = searcher.regress(rules);
            let handicap = if regress.touches(&before, action) { state.handicap } else { LAST_RESORT };
            regress.loosen(&mut before, action);
            if regress.cross(&mut before, action) && !state.cube.includes(&before) {
                self.push(searcher, owing(write, self.unmet(&before), handicap));
            }
        }
        false
    }

    /// The edges that may write the cells, a likelier kind at each turn of the state.
    fn writers(&mut self, searcher: &mut Searcher<'_>, state: &State, cells: &[Term]) -> Vec<EdgeId> {
        let (rules, setting) = (self.query.rules, self.query.rules.setting);
        let blurs = || cells.iter().flat_map(|cell| setting.writes.blurs(cell));
        let is_exposed = cells.iter().any(|cell| rules.is_changed_by(cell, Effect::Opaque));
        match (state.turn, setting.master_key) {
            (Turn::Last, _) => return blurs().collect(),
            (Turn::First, Some(call)) if is_exposed => {
                self.postpone(searcher, state, Turn::Second);
                return vec![call];
            }
            _ if blurs().next().is_some() => self.postpone(searcher, state, Turn::Last),
            _ => {}
        }
        // The way to the master key may need the dialogs' own writes, and it cannot set the engine's cells.
        let is_engines = |cell: &Term| setting.program.kind_of(cell) == Some(CellKind::Engine);
        let needs_calls = is_exposed && (setting.master_key.is_none() || cells.iter().any(is_engines));
        let calls = if needs_calls { &setting.opaque[..] } else { &[] };
        cells.iter().flat_map(|cell| setting.writes.assignments(cell)).chain(calls.iter().copied()).collect()
    }

    /// Takes the solver's way through a stretch of tests, and keeps the others for later.
    fn pass_gate(&mut self, searcher: &mut Searcher<'_>, id: u32, root: Point) {
        let state = self.states[id as usize].clone();
        let way = match searcher.pass_gate(self.query.rules, root, state.point, &state.cube) {
            Passage::Shut => return,
            Passage::Unknown => None,
            Passage::Way(edges) => Some(edges),
        };
        self.postpone(searcher, &state, Turn::Second);
        let (Some(edges), mut cube, graph) = (way, Cube::clone(&state.cube), searcher.graph) else { return };
        let mut regress = searcher.regress(self.query.rules);
        let mut actions = edges.iter().map(|&edge| &graph[edge]).filter(|edge| (self.tactic.heeds)(edge));
        if actions.all(|edge| regress.cross(&mut cube, &edge.action)) {
            let (unmet, cube) = (self.unmet(&cube), Rc::new(cube));
            let mut later = id;
            for edge in edges {
                let (point, cube) = (graph[edge].from, cube.clone());
                self.states.push(State {
                    point,
                    cube,
                    edge: Some(edge),
                    later: Ok(later),
                    unmet,
                    ..state.clone()
                });
                later = self.states.len() as u32 - 1;
            }
            let first = self.states.pop().expect("a gate has tests");
            self.push(searcher, first);
        }
    }

    /// Comes back to a state for its other ways, once the likeliest has been followed.
    fn postpone(&mut self, searcher: &mut Searcher<'_>, state: &State, turn: Turn) {
        let handicap = if turn == Turn::Last { LAST_RESORT } else { state.handicap + 4 * UNMET };
        self.push(searcher, State { turn, handicap, ..state.clone() });
    }

    fn cross(&mut self, searcher: &mut Searcher<'_>, later: u32, id: EdgeId) {
        let (edge, after) = (&searcher.graph[id], &self.states[later as usize]);
        let is_dead = matches!(edge.action.goal(), Some(Goal::Node(node)) if searcher.dead.contains(&node));
        let owes = after.owes.filter(|&write| write != id);
        let is_off_tail = owes.is_some_and(|write| {
            !searcher.tail(write, self.tactic.tail_points).distances.contains_key(&edge.from)
        });
        if is_dead
            || is_off_tail
            || (Some(id) != self.query.since && self.query.avoids.is_some_and(|avoids| avoids(edge)))
        {
            return;
        }
        let cost = after.cost + u64::from(edge.action.cost());
        let state = State {
            point: edge.from,
            owes,
            edge: Some(id),
            later: Ok(later),
            cost,
            turn: Turn::First,
            ..after.clone()
        };
        let regress = searcher.regress(self.query.rules);
        let is_ignored = matches!(edge.action, Action::Test(..)) && !(self.tactic.heeds)(edge);
        let touches = !is_ignored && regress.touches(&state.cube, &edge.action);
        if matches!(edge.action, Action::Assign(..) | Action::Blur(_))
            && regress.may_touch(&state.cube, &edge.action)
        {
            let mut cube = Cube::clone(&state.cube);
            regress.loosen(&mut cube, &edge.action);
            self.change(searcher, State { handicap: LAST_RESORT, ..state.clone() }, cube, edge);
        }
        if touches {
            let cube = Cube::clone(&state.cube);
            self.change(searcher, state, cube, edge);
        } else {
            self.push(searcher, state);
        }
    }

    fn change(&mut self, searcher: &mut Searcher<'_>, state: State, mut cube: Cube, edge: &Edge) {
        if searcher.regress(self.query.rules).cross(&mut cube, &edge.action) {
            // A talk that owes a write is ranked by what that write will leave unmet.
            let unmet = match state.owes {
                Some(_) => (state.unmet + self.unmet(&cube)).saturating_sub(self.unmet(&state.cube)),
                None => self.unmet(&cube),
            };
            self.push(searcher, State { cube: Rc::new(cube), unmet, ..state });
        }
    }

    fn push(&mut self, searcher: &mut Searcher<'_>, state: State) {
        let graph = searcher.graph;
        let distance = match state.owes {
            None => graph[state.point].distance,
            Some(write) if state.point == Point::IDLE => graph[graph[write].to].distance,
            Some(write) => {
                graph[graph[write].to].distance
                    + searcher.tail(write, self.tactic.tail_points).distances[&state.point]
            }
        };
        let rank = u64::from(distance) + state.cost / 2 + state.unmet;
        let key = match self.tactic.is_depth_first {
            true => (
                state.handicap / LAST_RESORT * LAST_RESORT + u64::from(u32::MAX) - self.expanded,
                rank + state.handicap,
            ),
            false => (rank + state.handicap, 0),
        };
        self.pending.push((Reverse(key), self.states.len() as u32));
        self.states.push(state);
    }

    /// A guess at how far the cube is from the state in which a new game starts a talk.
    fn unmet(&self, cube: &Cube) -> u64 {
        let gaps = cube.conditions().iter().filter_map(|(term, values)| {
            let first = match self.query.rules.setting.role(term) {
                Role::Kept(word) => word,
                Role::Scratch => 0,
                Role::Open => return None,
            };
            Some(values.nearest(first)?.abs_diff(first)).filter(|&gap| gap > 0)
        });
        gaps.map(|gap| UNMET + UNMET_UNIT * u64::from(gap.min(16) + gap.ilog2())).sum()
    }

    fn path(&self, id: u32) -> Path {
        let mut state = &self.states[id as usize];
        let (mut edges, before) = (Vec::new(), state.cube.clone());
        loop {
            edges.extend(state.edge);
            match state.later {
                Ok(later) => state = &self.states[later as usize],
                Err(target) => return Path { edges, target: target as usize, before },
            }
        }
    }
}
