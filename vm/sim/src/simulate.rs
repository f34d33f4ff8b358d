//! The whole simulation: unfold, decide each dialog, and sum up.

use std::mem::take;
use std::sync::{Arc, Mutex};
use std::time::Instant;

use dlgc_vm::bytecode::{DialogId, Image, NodeId};
use dlgc_vm::{Error, Pack};
use rayon::prelude::*;

use crate::explore::Explorer;
use crate::findings::{self, Links, Suspects};
use crate::graph::{Action, EdgeId, Goal, Graph, Point};
use crate::program::Program;
use crate::search::{Depth, Outcome, Query, Searcher};
use crate::trial::Trial;
use crate::world::{Host, Pins, Rules, Setting};
use crate::{Options, Report, Verdict, limits};

/// Gives each node of a pack its verdict, and finds what goes wrong, on rayon's current thread pool. The
/// report is the same on any number of threads.
///
/// `image` is the contents of `pack`. `progress` is told each time how many more nodes are done. It fails only
/// if a pin does not suit its cell.
pub fn simulate(
    pack: &Pack,
    image: &Image,
    options: &Options,
    progress: impl Fn(u64) + Sync,
) -> Result<Report, Error> {
    let deadline = options.time_limit.and_then(|limit| Instant::now().checked_add(limit));
    let program = Program::new(pack, image, !options.invariants.is_empty());
    let pins = Pins::new(&program, options)?;
    let memory = options.memory.unwrap_or(limits::MEMORY + limits::MEMORY_PER_NODE * image.nodes.len());
    let graph = Graph::new(&program, memory / limits::POINT_BYTES);
    let ((mut setting, links), suspects) = rayon::join(
        || rayon::join(|| Setting::new(&graph, &pins, options), || Links::new(&program)),
        || Suspects::by_dialog(&graph),
    );
    setting.master_key = find_master_key(&setting);
    if setting.master_key.is_none() && is_sealed_off(&setting) {
        setting.opaque.clear();
    }
    let workshop = Workshop { setting: &setting, options, deadline, trials: Mutex::default() };

    let verdict = |node| if graph.unseen.contains(node) { Verdict::Undecided } else { Verdict::Unreachable };
    let mut report = Report { verdicts: (0..image.nodes.len()).map(verdict).collect(), ..Report::default() };
    if let Some(target) = options.target {
        return Ok(workshop.find_way(target, &links, report));
    }
    report.witnesses.resize(if options.witnesses { image.nodes.len() } else { 0 }, None);
    let all = || (0..image.dialogs.len() as u32).map(DialogId);
    let mut dialogs = if options.dialogs.is_empty() { all().collect() } else { options.dialogs.clone() };
    // The largest first, so that no thread is left alone with one at the end.
    dialogs.sort_by_key(|dialog| (std::cmp::Reverse(graph.goals[dialog.index()].len()), *dialog));
    dialogs.dedup();
    for (goal, _) in graph.goals.iter().flatten() {
        if let Goal::Node(node) = goal {
            report.verdicts[node.index()] = Verdict::Undecided;
        }
    }
    let explored = dialogs.iter().par_bridge().map(|&dialog| {
        workshop.with(dialog, |explorer| {
            explorer.decide_all(&links);
            explorer.investigate(&suspects[dialog.index()], &links);
            let own = &image.dialogs[dialog.index()].nodes;
            progress(own.len() as u64);
            let nodes = explorer.nodes.drain().filter(|(node, _)| own.contains(&node.0));
            let nodes: Vec<_> = nodes
                .map(|(node, it)| (node, it.verdict, it.witness.filter(|_| options.witnesses)))
                .collect();
            (dialog, nodes, take(&mut explorer.findings), take(&mut explorer.suspicions))
        })
    });
    let mut explored: Vec<_> = explored.collect();
    explored.sort_unstable_by_key(|(dialog, ..)| *dialog);
    for (_, nodes, findings, suspicions) in explored {
        for (node, verdict, witness) in nodes {
            report.verdicts[node.index()] = verdict;
            report.witnesses.get_mut(node.index()).into_iter().for_each(|kept| *kept = witness.clone());
        }
        report.findings.extend(findings);
        report.suspicions.extend(suspicions);
    }
    dialogs.sort_unstable();
    let is_wanted = |dialog| dialogs.binary_search(&dialog).is_ok();
    report.findings.extend(findings::dead_regions(&workshop, &links, &report.verdicts, is_wanted));
    let checks = options.invariants.par_iter().enumerate().filter(|_| !image.dialogs.is_empty());
    let checks: Vec<_> =
        checks.map(|(index, it)| workshop.with(DialogId(0), |explorer| explorer.check(index, it))).collect();
    for (verdict, finding) in checks {
        report.invariants.push(verdict);
        report.findings.extend(finding);
    }
    report.put_in_order();
    // Freeing takes a twentieth of the time.
    drop(workshop);
    rayon::join(|| drop(setting), || drop((links, suspects)));
    graph.free();
    Ok(report)
}

/// Hands out explorers, which share the few sessions that run at once.
pub(crate) struct Workshop<'a> {
    pub setting: &'a Setting<'a>,
    options: &'a Options,
    deadline: Option<Instant>,
    trials: Mutex<Vec<Trial<'a>>>,
}

impl<'a> Workshop<'a> {
    pub(crate) fn with<T>(&self, dialog: DialogId, work: impl FnOnce(&mut Explorer<'a, '_>) -> T) -> T {
        let trials = || self.trials.lock().expect("no thread panicked");
        let spare = trials().pop();
        let mut trial = spare.unwrap_or_else(|| Trial::new(self.setting.program));
        let done =
            work(&mut Explorer::new(self.setting, dialog, &mut trial, self.options.effort, self.deadline));
        trials().push(trial);
        done
    }

    /// The other nodes stay undecided.
    fn find_way(&self, target: NodeId, links: &Links<'_>, mut report: Report) -> Report {
        let nodes = &self.setting.program.image.nodes;
        report.verdicts.fill(Verdict::Undecided);
        report.witnesses.resize(nodes.len(), None);
        self.with(nodes[target.index()].dialog, |explorer| {
            if !explorer.try_node(target, Depth::Thorough) {
                explorer.decide_nodes(&explorer.goals(), links);
            }
            let Some(known) = explorer.nodes.remove(&target) else { return };
            report.verdicts[target.index()] = known.verdict;
            let witness = known.witness.map(Arc::unwrap_or_clone);
            let witness =
                witness.map(|witness| explorer.shorten(witness, |run| run.passed.contains(&target)));
            report.witnesses[target.index()] = witness.map(Arc::new);
            if known.verdict == Verdict::Unreachable {
                explorer.trace_death(target, links);
            }
            report.findings = take(&mut explorer.findings);
        });
        report
    }
}

/// An opaque call that a new game can get to, and after which the talk can end with no further ado. The host
/// may set every cell there, so a search between talks needs no other.
fn find_master_key(setting: &Setting<'_>) -> Option<EdgeId> {
    const MOST_TRIED: usize = 64;
    let graph = setting.graph;
    let is_idle = |edge: &EdgeId| {
        !matches!(graph[*edge].action, Action::Test(..) | Action::Assign(..) | Action::Blur(_))
    };
    let ends_at_once = |&call: &EdgeId| {
        let way = std::iter::successors(Some(call), |&edge| graph.exits(graph[edge].to).find(is_idle));
        way.take(MOST_TRIED).any(|edge| graph[edge].to == Point::IDLE)
    };
    let mut calls: Vec<_> = setting.opaque.iter().copied().filter(ends_at_once).collect();
    calls.sort_by_key(|&call| graph[graph[call].from].distance);
    let mut trial = Trial::new(setting.program);
    calls.into_iter().take(MOST_TRIED).find(|&call| {
        let query = Query::along(Rules { host: Host::Modest, ..setting.rules() }, [call]);
        Explorer::new(setting, graph.dialog_of(call), &mut trial, 1, None)
            .find(&query, Depth::Quick, |_| true)
            .found()
            .is_some()
    })
}

/// Whether a new game gets to no opaque call at all. The first on any run has had no help from another.
fn is_sealed_off(setting: &Setting<'_>) -> bool {
    let query = Query::along(Rules { host: Host::Modest, ..setting.rules() }, setting.opaque.iter().copied());
    matches!(
        Searcher::new(setting.graph, 1, 0).find(&query, Depth::Fair, &mut |_, _| Some(())),
        Outcome::Impossible
    )
}
