//! Walks forward from a new game, and finds at least every state that each point can be in.
//!
//! A backward search can count down for ever from a value that no run brings about. A survey knows from the
//! start what a counter can hold, but must track every cell, so it suits small groups of dialogs only.

mod advance;
mod scope;

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Confirm, Outcome, Path, Query, Searcher, Target};
use crate::graph::{EdgeId, Point};
use crate::limits;
use crate::world::{Host, Rules};
use advance::{Advance, Spread, Spreads};
use scope::Scope;

/// How much a survey tells apart.
#[derive(Clone, Copy)]
struct Grain {
    horizon: i64,
    /// A point that has so many spreads merges the further ones.
    width: usize,
}

/// Tried in this order.
const GRAINS: [Grain; 3] =
    [Grain { horizon: 4, width: 1 }, Grain { horizon: 4, width: 256 }, Grain { horizon: 16, width: 1024 }];

/// The surveys of one group of dialogs for one kind of host, as far as they have been needed.
pub(super) struct Surveys {
    group: usize,
    host: Host,
    scope: Option<Scope>,
    done: Vec<Survey>,
    steps: usize,
}

#[derive(Default)]
struct Survey {
    states: Vec<State>,
    /// The positions of the states of each point.
    at: FxHashMap<Point, Vec<u32>>,
    is_complete: bool,
}

struct State {
    point: Point,
    spread: Spread,
    /// The state before, and the edge from there. Where spreads were merged, that is only one of the ways.
    since: Option<(u32, EdgeId)>,
}

impl Searcher<'_> {
    /// Answers from the surveys that there are, and with `may_begin` from further ones.
    pub(super) fn survey<T>(
        &mut self,
        query: &Query<'_>,
        may_begin: bool,
        confirm: &mut Confirm<'_, T>,
    ) -> Outcome<T> {
        let rules = query.rules;
        let mut groups = query.targets.iter().map(|target| target.edge.map(|edge| self.graph.group_of(edge)));
        let group = groups.next().flatten().filter(|&group| groups.all(|other| other == Some(group)));
        let is_plain = query.since.is_none() && query.avoids.is_none() && rules.host != Host::Frozen;
        let Some(group) = group.filter(|_| is_plain && !self.graph.is_cut) else { return Outcome::Unknown };
        match self.surveys.iter().position(|it| (it.group, it.host) == (group, rules.host)) {
            Some(at) => self.surveys[at].answer(query, may_begin, confirm),
            None if may_begin => {
                let steps = limits::SURVEY_STEPS.saturating_mul(self.effort);
                let scope = Scope::around(rules, group, steps / limits::SURVEY_STEPS_PER_EDGE);
                let surveys = Surveys { group, host: rules.host, scope, done: Vec::new(), steps };
                self.surveys.push_mut(surveys).answer(query, may_begin, confirm)
            }
            None => Outcome::Unknown,
        }
    }
}

impl Surveys {
    fn answer<T>(&mut self, query: &Query<'_>, may_begin: bool, confirm: &mut Confirm<'_, T>) -> Outcome<T> {
        let Some(scope) = &self.scope else { return Outcome::Unknown };
        for (index, grain) in GRAINS.into_iter().enumerate() {
            let advance = Advance { rules: query.rules, scope, horizon: grain.horizon };
            if index == self.done.len() {
                if !may_begin || self.steps == 0 {
                    break;
                }
                self.done.push(Survey::new(&advance, grain.width, &mut self.steps));
            }
            let survey = &self.done[index];
            let mut arrivals = survey.arrivals(&advance, &query.targets);
            if arrivals.is_empty() && survey.is_complete {
                return Outcome::Impossible;
            }
            arrivals.sort_unstable();
            let mut paths =
                arrivals.into_iter().map(|(state, target)| survey.path(state, target, &query.targets));
            if let Some(found) =
                paths.by_ref().take(limits::FAILED_RUNS).find_map(|path| confirm(&path, query.rules))
            {
                return Outcome::Found(found);
            }
        }
        Outcome::Unknown
    }
}

impl Survey {
    /// Goes on for at most `steps`, which it counts down.
    fn new(advance: &Advance<'_, '_>, width: usize, steps: &mut usize) -> Survey {
        let Advance { rules: Rules { setting, .. }, scope, .. } = advance;
        let graph = setting.graph;
        let spread = scope.leaves.iter().map(|leaf| leaf.first.clone()).collect();
        let mut survey = Survey::default();
        let mut pending =
            VecDeque::from_iter(survey.add(State { point: Point::IDLE, spread, since: None }, width));
        while let Some(id) = pending.pop_front() {
            let State { point, spread, .. } = &survey.states[id as usize];
            let talks = if *point == Point::IDLE { &scope.talks[..] } else { &[] };
            let (exits, spread) = (graph.exits(*point).chain(talks.iter().copied()), spread.clone());
            for edge in exits.filter(|&edge| graph[edge].to != Point::ELSEWHERE) {
                let point = graph[edge].to;
                for spread in advance.cross(&spread, &graph[edge].action) {
                    let spread = if point == Point::IDLE { advance.between_talks(&spread) } else { spread };
                    let is_junction = graph.entrances(point).len() != 1;
                    let rivals = if is_junction { survey.at.get(&point).map_or(0, Vec::len) } else { 0 };
                    let ranges: usize = spread.iter().map(|values| values.ranges().len()).sum();
                    *steps = steps.saturating_sub(1 + (ranges + rivals) / 16);
                    let state = State { point, spread, since: Some((id, edge)) };
                    pending.extend(if is_junction {
                        survey.add(state, width)
                    } else {
                        Some(survey.keep(state))
                    });
                }
                if *steps == 0 {
                    return survey;
                }
            }
        }
        Survey { is_complete: true, ..survey }
    }

    /// Keeps a state unless its point has had all of it.
    fn add(&mut self, mut state: State, width: usize) -> Option<u32> {
        let includes =
            |outer: &Spread, inner: &Spread| outer.iter().zip(inner.iter()).all(|(a, b)| a.includes(b));
        let (rivals, states) = (self.at.entry(state.point).or_default(), &self.states);
        if rivals.iter().any(|&rival| includes(&states[rival as usize].spread, &state.spread)) {
            return None;
        }
        if rivals.len() >= width {
            let last = &states[rivals.pop()? as usize].spread;
            state.spread = last.iter().zip(state.spread.iter()).map(|(a, b)| a.union(b)).collect();
        }
        Some(self.keep(state))
    }

    fn keep(&mut self, state: State) -> u32 {
        let id = self.states.len() as u32;
        self.at.entry(state.point).or_default().push(id);
        self.states.push(state);
        id
    }

    /// Each state that may meet a target, with the position of that target.
    fn arrivals(&self, advance: &Advance<'_, '_>, targets: &[Target]) -> Vec<(u32, usize)> {
        let meets = |state: u32, target: &Target| {
            let mut spreads = Spreads::from_elem(self.states[state as usize].spread.clone(), 1);
            for (term, values) in target.cube.conditions() {
                spreads = spreads.iter().flat_map(|it| advance.require(it, term, values.clone())).collect();
            }
            !spreads.is_empty()
        };
        let arrivals = targets.iter().enumerate().flat_map(|(position, target)| {
            let states = self.at.get(&target.point).into_iter().flatten();
            states.filter(move |&&state| meets(state, target)).map(move |&state| (state, position))
        });
        arrivals.collect()
    }

    fn path(&self, state: u32, target: usize, targets: &[Target]) -> Path {
        let since = |state: u32| self.states[state as usize].since;
        let back = std::iter::successors(since(state), |&(earlier, _)| since(earlier));
        let mut edges: Vec<_> = targets[target].edge.into_iter().chain(back.map(|(_, edge)| edge)).collect();
        edges.reverse();
        Path { edges, target, before: Rc::default() }
    }
}
