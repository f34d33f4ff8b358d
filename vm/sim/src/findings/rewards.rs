//! Rewards that can be had again and again.
//!
//! A search finds a way from a reward back to itself on which the host does nothing. The VM then goes round
//! it many times, since a way that works twice may not work a third time.

use std::ops::Range;

use dlgc_vm::bytecode::{Effect, FunctionId, ImportId, Op};
use rustc_hash::FxHashSet;

use crate::explore::Explorer;
use crate::graph::{Action, Edge, EdgeId, Graph, Point};
use crate::plan::Plan;
use crate::program::Program;
use crate::search::{Cube, Depth, Outcome, Path, Query, Target};
use crate::term::Term;
use crate::world::{Host, Rules};
use crate::{FindingKind, Step, Witness};

const ROUNDS: usize = 200;
/// One reward has an edge for each context that it is given in.
const MOST_EDGES_PER_NODE: usize = 6;

pub(super) struct Assets {
    /// The rewards whose models say what they give.
    modelled: FxHashSet<ImportId>,
}

impl Assets {
    pub(super) fn new(program: &Program<'_>) -> Assets {
        let image = program.image;
        let is_asset =
            |cell: dlgc_vm::bytecode::CellId| program.family(image.cells[cell.index()].family).asset;
        let stores_asset = |op: Op| match op {
            Op::Store { cell, .. } | Op::AddCell { cell, .. } => is_asset(cell),
            Op::StoreKeyed { family, .. } => program.family(family).asset,
            _ => false,
        };
        let calls_one = |function: FunctionId| {
            let mut found = false;
            program.walk([function], false, |op| found |= stores_asset(op));
            found
        };
        let modelled = image.code.iter().enumerate().filter_map(|(at, op)| match *op {
            Op::Hook { site, skip, .. } | Op::HookBranch { site, if_false: skip, .. }
                if program.import(site).reward =>
            {
                let gives = |op: &Op| {
                    stores_asset(*op) || matches!(*op, Op::Call { function, .. } if calls_one(function))
                };
                image
                    .code
                    .get(at..skip.index())?
                    .iter()
                    .any(gives)
                    .then_some(image.sites[site.index()].import)
            }
            _ => None,
        });
        Assets { modelled: modelled.collect() }
    }

    pub(super) fn rewards(&self, graph: &Graph<'_>, group: Range<u32>) -> impl Iterator<Item = EdgeId> {
        let program = graph.program;
        group.flat_map(|point| graph.exits(Point(point))).filter(move |&edge| match graph[edge].action {
            Action::Call(site) => {
                program.import(site).reward
                    && !self.modelled.contains(&program.image.sites[site.index()].import)
            }
            ref action => gain(program, action).is_some_and(|(cell, gain)| gain > 0 && cell.size() == 0),
        })
    }
}

/// The asset that an action changes, and by how much for a player who has plenty.
fn gain<'e>(program: &Program<'_>, action: &'e Action) -> Option<(&'e Term, i32)> {
    const PLENTY: i32 = 1 << 24;
    let Action::Assign(cell, value) = action else { return None };
    program.family_of(cell).filter(|&family| program.family(family).asset)?;
    let after = value.evaluate(program, &|leaf| Some(if leaf == cell { PLENTY } else { 1 }))?;
    Some((cell, after.saturating_sub(PLENTY)))
}

fn asset_of<'g>(graph: &'g Graph<'_>, reward: EdgeId) -> Option<&'g Term> {
    gain(graph.program, &graph[reward].action).map(|(cell, _)| cell)
}

impl<'a> Explorer<'a, '_> {
    pub(super) fn find_repeatable_rewards(&mut self, rewards: &[EdgeId]) {
        let (graph, program) = (self.graph, self.setting.program);
        let node_of = |edge: &EdgeId| program.node_at(graph[*edge].at);
        let mut rewards = rewards.to_vec();
        rewards.sort_by_cached_key(|edge| (node_of(edge), self.distance(*edge)));
        for edges in rewards.chunk_by(|a, b| node_of(a) == node_of(b)) {
            let node = node_of(&edges[0]);
            if !node.is_some_and(|node| self.searcher.dead.contains(&node))
                && let Some((kind, witness)) = self.repeat_any(edges)
            {
                self.report(kind, node, Some(witness));
            }
        }
    }

    /// For the rewards of one node. A way that needs no abort is the better finding.
    fn repeat_any(&mut self, rewards: &[EdgeId]) -> Option<(FindingKind, Witness)> {
        let mut by_aborting = None;
        for &reward in rewards.iter().take(MOST_EDGES_PER_NODE) {
            let round = match self.find_round(reward, true) {
                Outcome::Found(round) => round,
                Outcome::Impossible => continue,
                // The node's other rewards lie on the same ways.
                Outcome::Unknown => break,
            };
            let aborts = round.edges.iter().any(|&edge| matches!(self.graph[edge].action, Action::Abort(_)));
            let found = self.repeat(reward, &round);
            let plain = match aborts {
                true => {
                    by_aborting = by_aborting.or(found);
                    self.find_round(reward, false).found().and_then(|round| self.repeat(reward, &round))
                }
                false => found,
            };
            if plain.is_some() {
                return plain;
            }
        }
        by_aborting
    }

    fn frozen_rules(&self) -> Rules<'a> {
        Rules { host: Host::Frozen, ..self.setting.rules() }
    }

    /// A way from a reward back to itself.
    fn find_round(&mut self, reward: EdgeId, may_abort: bool) -> Outcome<Path> {
        if self.is_late() {
            return Outcome::Unknown;
        }
        let (graph, program) = (self.graph, self.setting.program);
        let asset = asset_of(graph, reward);
        // What the simulator cannot see into is most likely what keeps the reward from being repeated.
        let avoids = |edge: &Edge| match &edge.action {
            Action::Abort(_) => !may_abort,
            Action::Call(site) => program.effect(*site) == Effect::Opaque,
            Action::Ask(..) | Action::Blur(_) => true,
            action => gain(program, action).is_some_and(|(cell, gain)| gain < 0 && Some(cell) != asset),
        };
        let frozen = self.frozen_rules();
        let round = Query { since: Some(reward), avoids: Some(&avoids), ..Query::along(frozen, [reward]) };
        self.searcher.find(&round, Depth::Fair, &mut |path, _| Some(path.clone()))
    }

    fn repeat(&mut self, reward: EdgeId, round: &Path) -> Option<(FindingKind, Witness)> {
        let (graph, program) = (self.graph, self.setting.program);
        let asset = asset_of(graph, reward);
        let (rules, frozen) = (self.setting.rules(), self.frozen_rules());
        let (mut cube, round) = (Cube::clone(&round.before), &round.edges);
        cube.take(|term| term.any_leaf(&mut Term::is_free));
        let start = Target { point: graph[reward].from, cube: cube.into(), edge: None };
        let mut lead_in = |host| {
            let query = Query::to(Rules { host, ..rules }, vec![start.clone()]);
            let found = self.searcher.find(&query, Depth::Fair, &mut |path, rules| {
                let mut plan = Plan::new(rules);
                plan.follow(rules, &path.edges)?;
                plan.follow(frozen, &round[..1])?;
                let mark = plan.mark();
                plan.follow(frozen, &round[1..])?;
                plan.solve(&mut self.solver, mark)
            });
            found.found()
        };
        // A creature that joins the party or changes its dialog may never say this again.
        let meddles = |&edge: &EdgeId| match graph[edge].action {
            Action::Call(site) => program.effect(site) != Effect::None && !program.import(site).reward,
            _ => false,
        };
        let (plausible, (witness, first)) = match lead_in(Host::Plausible) {
            Some(found) => (!round.iter().any(meddles), found),
            None => (false, lead_in(Host::Free)?),
        };

        let lap = &witness.steps[first..];
        let laps = Witness {
            steps: witness.steps[..first]
                .iter()
                .chain(lap.iter().cycle().take(lap.len() * ROUNDS))
                .cloned()
                .collect(),
        };
        let name = match (&graph[reward].action, asset) {
            (Action::Call(site), _) => program.image.str(program.import(*site).name),
            (_, asset) => program.name_of(asset?)?,
        };
        let purse = asset.and_then(|_| program.pack.cell(name));
        let [few, many] = [&witness, &laps].map(|witness| {
            let mut held = 0;
            let run = self.trial.watch(witness, |session| {
                let value = match &purse {
                    Some(cell) => session.get(cell),
                    None => asset.and_then(|_| session.get(name)),
                };
                held = value.and_then(|it| it.as_int()).unwrap_or(0);
            })?;
            let calls = run
                .rewards
                .iter()
                .filter(|&&site| matches!(graph[reward].action, Action::Call(it) if it == site))
                .count();
            run.fault.is_none().then_some(if asset.is_some() { i64::from(held) } else { calls as i64 })
        });
        let by_aborting = lap.iter().any(|step| matches!(step, Step::Abort { .. }));
        let kind = FindingKind::RepeatableReward {
            at: graph[reward].at,
            reward: name.to_owned(),
            by_aborting,
            plausible,
        };
        (many? - few? >= ROUNDS as i64 - 1).then_some((kind, witness))
    }
}
