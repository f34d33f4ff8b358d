//! Searches with most tests ignored, and heeds only those that a path has failed on.
//!
//! The cells that do not matter to a goal then never split its search.

use std::hash::Hash;

use rustc_hash::FxHashSet;

use super::backward::{Backward, Next, Tactic};
use super::{Confirm, Cube, LONGEST_TAIL, Outcome, Path, Query, Searcher};
use crate::graph::{Action, Edge, EdgeId};
use crate::limits;

/// Why no run can take a path.
#[derive(Clone, Default)]
pub(crate) struct Clash {
    /// Tests of which none can be spared, the earliest first.
    pub tests: Vec<EdgeId>,
    /// The assignment that they contradict.
    pub write: Option<EdgeId>,
}

impl<'a> Searcher<'a> {
    pub(super) fn refine<T>(
        &mut self,
        query: &Query<'_>,
        tactic: Tactic<'_>,
        steps: &mut usize,
        confirm: &mut Confirm<'_, T>,
    ) -> Outcome<T> {
        let term =
            |edge: &Edge| if let Action::Test(term, _) = &edge.action { Some(term.clone()) } else { None };
        self.refine_by(query, tactic, steps, term, confirm, &mut Vec::new())
    }

    /// For a query that is known to be impossible: a least set of conditions that make it so, by one test
    /// of each. Tests with equal keys belong to one condition.
    pub(crate) fn explain<K: Hash + Eq>(
        &mut self,
        query: &Query<'_>,
        key: impl Fn(&Edge) -> K,
    ) -> Option<Clash> {
        let tactic =
            Tactic { heeds: &|_| true, is_depth_first: false, uses_gates: false, tail_points: LONGEST_TAIL };
        let (graph, mut clashes, mut steps) = (self.graph, Vec::new(), 4 * limits::THOROUGH_STEPS[0]);
        let Outcome::Impossible =
            self.refine_by(query, tactic, &mut steps, &key, &mut |_, _| Some(()), &mut clashes)
        else {
            return None;
        };
        let mut keys = FxHashSet::default();
        let mut tests: Vec<_> = clashes
            .iter()
            .flat_map(|it| &it.tests)
            .copied()
            .filter(|&test| keys.insert(key(&graph[test])))
            .collect();
        tests.retain(|&test| {
            keys.remove(&key(&graph[test]));
            let heeds = |edge: &Edge| keys.contains(&key(edge));
            let without =
                self.attempt(query, Tactic { heeds: &heeds, ..tactic }, &mut steps, &mut |_, _| Some(()));
            !matches!(without, Outcome::Impossible) && keys.insert(key(&graph[test]))
        });
        let is_left = |clash: &&Clash| clash.tests.iter().all(|&test| keys.contains(&key(&graph[test])));
        Some(Clash { tests, write: clashes.iter().filter(is_left).find_map(|clash| clash.write) })
    }

    fn refine_by<T, K: Hash + Eq>(
        &mut self,
        query: &Query<'_>,
        tactic: Tactic<'_>,
        steps: &mut usize,
        key: impl Fn(&Edge) -> K,
        confirm: &mut Confirm<'_, T>,
        clashes: &mut Vec<Clash>,
    ) -> Outcome<T> {
        let (graph, mut heeded) = (self.graph, FxHashSet::default());
        'rounds: loop {
            let heeds = |edge: &Edge| heeded.contains(&key(edge));
            let mut search = Backward::new(self, query, Tactic { heeds: &heeds, ..tactic });
            for failed in 0..limits::FAILED_RUNS {
                let path = match search.next(self, steps) {
                    Next::Path(path) => path,
                    Next::Dry(true) if failed == 0 => return Outcome::Impossible,
                    Next::Dry(_) | Next::Tired => break,
                };
                *steps = steps.saturating_sub(path.edges.len());
                match self.clash(query, &path) {
                    Some(clash) if clash.tests.iter().any(|&test| !heeds(&graph[test])) => {
                        drop(search);
                        heeded.extend(clash.tests.iter().map(|&test| key(&graph[test])));
                        clashes.push(clash);
                        continue 'rounds;
                    }
                    Some(_) => {}
                    None => {
                        let before = self.walk_back(query, &path, |_| true).unwrap_or_default().into();
                        if let Some(found) = confirm(&Path { before, ..path }, query.rules) {
                            return Outcome::Found(found);
                        }
                    }
                }
            }
            return Outcome::Unknown;
        }
    }

    fn clash(&mut self, query: &Query<'_>, path: &Path) -> Option<Clash> {
        let graph = self.graph;
        let end = self.walk_back(query, path, |_| true).err()?.unwrap_or(0);
        let is_test = |&at: &usize| matches!(graph[path.edges[at]].action, Action::Test(..));
        let mut candidates: Vec<usize> = (end..path.edges.len()).rev().filter(is_test).collect();
        let mut needed = Vec::new();
        // Each round finds the shortest stretch from the goal back that still fails, and keeps its last test.
        let failure = loop {
            let lengths: Vec<usize> = (0..=candidates.len()).collect();
            let mut fails = |length: usize| {
                let heeds = |at: usize| {
                    needed.contains(&at) || candidates[..length].binary_search_by(|it| at.cmp(it)).is_ok()
                };
                self.walk_back(query, path, heeds).err()
            };
            if let Some(failure) = fails(0) {
                break failure;
            }
            let length = lengths.partition_point(|&length| fails(length).is_none()).min(candidates.len());
            candidates.truncate(length);
            needed.push(candidates.pop()?);
        };
        let write =
            failure.map(|at| path.edges[at]).filter(|&edge| matches!(graph[edge].action, Action::Assign(..)));
        Some(Clash { tests: needed.into_iter().map(|at| path.edges[at]).collect(), write })
    }

    /// What must hold before a path, by the tests at the positions that `heeds` accepts. Or else the position
    /// at which nothing can, which is `None` for the new game.
    fn walk_back(
        &mut self,
        query: &Query<'_>,
        path: &Path,
        heeds: impl Fn(usize) -> bool,
    ) -> Result<Cube, Option<usize>> {
        let (graph, target) = (self.graph, &query.targets[path.target]);
        let mut cube = Cube::clone(&target.cube);
        let mut regress = self.regress(query.rules);
        for at in (0..path.edges.len() - usize::from(target.edge.is_some())).rev() {
            let action = &graph[path.edges[at]].action;
            regress.loosen(&mut cube, action);
            let is_excused = || query.excuses.is_some_and(|excuses| excuses(&graph[path.edges[at]]));
            let is_ignored = matches!(action, Action::Test(..)) && (!heeds(at) || is_excused());
            if !is_ignored && regress.touches(&cube, action) && !regress.cross(&mut cube, action) {
                return Err(Some(at));
            }
        }
        if query.since.is_some() || regress.holds_in_new_game(&cube) { Ok(cube) } else { Err(None) }
    }
}
