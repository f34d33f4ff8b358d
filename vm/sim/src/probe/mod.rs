//! Reaches by trial what no search has decided.
//!
//! Scripts that build strings, compute keys or walk lists are hard to reason about, but cheap to run. A probe
//! plays a witness, and for each comparison that has only ever gone one way changes a value that was read just
//! before it. A run that goes a new way is built on. This can only ever find witnesses, and proves nothing.

mod trace;
mod variants;

use std::collections::VecDeque;
use std::rc::Rc;

use dlgc_vm::bytecode::{Addr, NodeId, NodeKind};
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use trace::{Read, Trace};

use crate::explore::Explorer;
use crate::findings::Links;
use crate::{Replayed, Step, Verdict, Witness, limits};

/// How often one way of one comparison is tried for.
const ATTEMPTS: u8 = 4;
/// Later rounds of a loop count as this one.
const MOST_ROUNDS: u32 = 24;
/// What a run costs before it reads anything.
const RUN_WORK: usize = 100;

/// One outcome of a comparison.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Way {
    /// The choice taken last.
    origin: Option<NodeId>,
    at: Addr,
    round: u32,
    holds: bool,
    /// A run that ends in a fault reaches nothing, but may be one change from a run that does.
    is_doomed: bool,
}

/// A run that has gone a new way.
struct Lead {
    witness: Witness,
    trace: Trace,
    /// The nodes whose links its last stretch has tried. `None` is the start.
    sources: Vec<Option<NodeId>>,
}

struct Turn {
    lead: Rc<Lead>,
    comparison: usize,
    wanted: Way,
}

#[derive(Default)]
struct Probe {
    /// How many of the comparisons that a change has uncovered jump the queue.
    followed: usize,
    /// The undecided nodes, and all that lead to one.
    open: FxHashSet<NodeId>,
    leading: FxHashSet<NodeId>,
    /// The runs to try next.
    runs: Vec<Witness>,
    /// Choices that have been taken before, but in another world.
    repeats: VecDeque<Witness>,
    /// The comparisons to turn: those right before an undecided node, and the others.
    near: VecDeque<Turn>,
    far: VecDeque<Turn>,
    gone: FxHashSet<Way>,
    attempts: FxHashMap<Way, u8>,
    chosen: FxHashSet<NodeId>,
}

impl Explorer<'_, '_> {
    /// Tries for these nodes: breadth first, and then depth first, which suits a long condition better.
    pub(crate) fn probe(&mut self, mut open: Vec<NodeId>, links: &Links<'_>) {
        for followed in [0, 4] {
            self.probe_once(&open, followed, links);
            open.retain(|&node| self.is_open(node));
        }
    }

    /// Each node that it reaches renews its steps.
    fn probe_once(&mut self, open: &[NodeId], followed: usize, links: &Links<'_>) {
        let mut probe = Probe { followed, open: open.iter().copied().collect(), ..Probe::default() };
        let mut pending = open.to_vec();
        while let Some(node) = pending.pop() {
            if probe.leading.insert(node) {
                pending.extend(links.leading_to(node).filter_map(|link| link.from));
            }
        }
        let mut parents: Vec<_> =
            open.iter().flat_map(|&node| links.leading_to(node)).filter_map(|it| it.from).collect();
        parents.sort_unstable();
        parents.dedup();
        probe.runs.extend(parents.into_iter().filter_map(|node| self.way_through(node)));
        let talk = self.setting.program.talk(self.dialog);
        probe.runs.push(Witness { steps: [self.setting.first_steps(), &[talk]].concat() });

        let granted = limits::PROBE_STEPS.saturating_mul(self.searcher.effort);
        let mut steps = granted;
        while !probe.open.is_empty() && steps > 0 && !self.is_late() {
            let Some(witness) = self.next_run(&mut probe, links) else { break };
            let (run, trace) = self.trial.trace(&witness);
            steps = steps.saturating_sub(RUN_WORK + trace.work);
            let Some(run) = run else { continue };
            if run.fault.is_none() && run.passed.iter().filter(|node| probe.open.remove(node)).count() > 0 {
                steps = granted;
                self.note(witness.clone(), &run);
            }
            self.build_on(&mut probe, witness, &run, trace);
        }
    }

    fn next_run(&self, probe: &mut Probe, links: &Links<'_>) -> Option<Witness> {
        let is_near =
            |&from: &Option<NodeId>| links.leaving(from, self.dialog).any(|it| probe.open.contains(&it.to));
        while probe.runs.is_empty() {
            let turn = match probe.near.pop_front() {
                Some(turn) if turn.lead.sources.iter().any(is_near) => turn,
                Some(turn) => {
                    probe.far.push_back(turn);
                    continue;
                }
                None => {
                    probe.runs.extend(probe.repeats.pop_front());
                    let Some(turn) = probe.far.pop_front() else { break };
                    turn
                }
            };
            let attempts = probe.attempts.entry(turn.wanted).or_default();
            if !probe.gone.contains(&turn.wanted) && *attempts < ATTEMPTS {
                *attempts += 1;
                let Lead { witness, trace, .. } = &*turn.lead;
                probe.runs.extend(self.variants(witness, trace, &trace.comparisons[turn.comparison]));
            }
        }
        probe.runs.pop()
    }

    /// A run whose last move shows or takes the node.
    fn way_through(&mut self, node: NodeId) -> Option<Witness> {
        let known = self.nodes.get(&node).filter(|known| known.verdict == Verdict::Reached)?;
        let whole = known.witness.clone()?;
        let ends = (1..=whole.steps.len()).filter(|&end| whole.steps.get(end).is_none_or(Step::is_move));
        let mut beginnings = ends.map(|end| Witness { steps: whole.steps[..end].to_vec() });
        let mut witness =
            beginnings.find(|it| self.trial.run(it).is_some_and(|run| run.passed.contains(&node)))?;
        witness.steps.extend(self.is_choice(node).then(|| self.choose(node)));
        Some(witness)
    }

    fn build_on(&self, probe: &mut Probe, witness: Witness, run: &Replayed, trace: Trace) {
        let (origin, passed) = (trace.origin, &run.passed[trace.passed..]);
        let ways = ways_of(&trace, run);
        let are_new: Vec<_> = ways.iter().map(|&way| probe.gone.insert(way)).collect();
        let is_new = are_new.contains(&true);

        let offered = passed.iter().filter(|node| run.ending.is_none() && probe.leading.contains(node));
        for &choice in offered.filter(|&&node| self.is_choice(node) || Some(&node) == passed.last()) {
            let longer = || Witness { steps: [&witness.steps[..], &[self.choose(choice)]].concat() };
            if probe.chosen.insert(choice) {
                probe.runs.push(longer());
            } else if is_new && probe.repeats.len() < limits::PROBE_QUEUE / 64 {
                probe.repeats.push_back(longer());
            }
        }
        if !is_new {
            return;
        }
        let shown = passed.iter().filter(|&&node| !self.is_choice(node)).map(|&node| Some(node));
        let lead = Rc::new(Lead { witness, trace, sources: shown.chain([origin]).collect() });
        probe.queue_turns(&lead, &ways, &are_new);
    }

    fn is_choice(&self, node: NodeId) -> bool {
        self.setting.program.image.nodes[node.index()].kind == NodeKind::Choice
    }

    fn choose(&self, node: NodeId) -> Step {
        Step::Choose { node: self.setting.program.node_name(node).to_owned() }
    }
}

/// The way that each comparison of a run went.
fn ways_of(trace: &Trace, run: &Replayed) -> Vec<Way> {
    let (origin, is_doomed) = (trace.origin, run.fault.is_some());
    let mut rounds = FxHashMap::<Addr, u32>::default();
    let ways = trace.comparisons.iter().map(|it| {
        let round = *rounds.entry(it.at).and_modify(|round| *round += 1).or_default();
        Way { origin, at: it.at, round: round.min(MOST_ROUNDS), holds: it.holds(), is_doomed }
    });
    // A run that spins says nothing new after its first rounds.
    ways.take_while(|way| way.round <= 1 || !is_doomed).collect()
}

impl Probe {
    /// Queues the other way of each comparison, and first of those that ran for the first time.
    fn queue_turns(&mut self, lead: &Rc<Lead>, ways: &[Way], are_new: &[bool]) {
        // Conditions come right before a node, and the actions of the node before come before them.
        let comparisons = &lead.trace.comparisons;
        let mut order: Vec<_> = (0..ways.len()).collect();
        order.sort_by_cached_key(|&at| {
            comparisons.partition_point(|it| it.passed <= comparisons[at].passed) - at
        });
        let mut uncovered = Vec::new();
        for comparison in order {
            let wanted = Way { holds: !ways[comparison].holds, ..ways[comparison] };
            let is_worth = !self.gone.contains(&wanted) && self.attempts.get(&wanted) < Some(&ATTEMPTS);
            if is_worth && self.near.len() + self.far.len() < limits::PROBE_QUEUE {
                let turn = Turn { lead: lead.clone(), comparison, wanted };
                if are_new[comparison] && uncovered.len() < self.followed {
                    uncovered.push(turn);
                } else {
                    self.near.push_back(turn);
                }
            }
        }
        uncovered.into_iter().rev().for_each(|turn| self.near.push_front(turn));
    }
}
