//! Decides the goals of one dialog.

use std::sync::Arc;
use std::time::Instant;

use dlgc_vm::Ending;
use dlgc_vm::bytecode::{Addr, DialogId, NodeId};
use rustc_hash::FxHashMap;

use crate::findings::Links;
use crate::graph::{EdgeId, Goal, Graph};
use crate::plan::Plan;
use crate::search::{Depth, Outcome, Path, Query, Searcher};
use crate::solve::Solver;
use crate::trial::Trial;
use crate::world::{Host, Rules, Setting};
use crate::{Finding, FindingKind, Replayed, Suspicion, Verdict, Witness};

/// Works on one dialog, and learns nothing from the others, so that the order of the threads cannot matter.
pub(crate) struct Explorer<'a, 't> {
    pub setting: &'a Setting<'a>,
    pub graph: &'a Graph<'a>,
    pub dialog: DialogId,
    pub searcher: Searcher<'a>,
    pub solver: Solver,
    pub trial: &'t mut Trial<'a>,
    deadline: Option<Instant>,
    /// The nodes that have been searched for or passed.
    pub nodes: FxHashMap<NodeId, Known>,
    pub findings: Vec<Finding>,
    pub suspicions: Vec<Suspicion>,
}

pub(crate) struct Known {
    pub verdict: Verdict,
    pub witness: Option<Arc<Witness>>,
    /// Its witness has an absent script change its answer.
    pub wavers: bool,
}

impl<'a, 't> Explorer<'a, 't> {
    pub(crate) fn new(
        setting: &'a Setting<'a>,
        dialog: DialogId,
        trial: &'t mut Trial<'a>,
        effort: u32,
        deadline: Option<Instant>,
    ) -> Self {
        let (graph, size) = (setting.graph, setting.program.image.dialogs[dialog.index()].nodes.len());
        let searcher = Searcher::new(graph, effort as usize, size);
        let (solver, nodes, findings, suspicions) = Default::default();
        Explorer { setting, graph, dialog, searcher, solver, trial, deadline, nodes, findings, suspicions }
    }

    pub(crate) fn is_late(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() > deadline)
    }

    /// Each with its nearest edge. The farthest come first, since their runs pass many others.
    pub(crate) fn goals(&self) -> Vec<(EdgeId, Goal)> {
        let goals = self.graph.goals[self.dialog.index()].chunk_by(|a, b| a.0 == b.0);
        let mut goals: Vec<_> =
            goals.map(|edges| (self.nearest(edges.iter().map(|it| it.1)), edges[0].0)).collect();
        goals.sort_by_key(|&(edge, _)| std::cmp::Reverse(self.distance(edge)));
        goals
    }

    pub(crate) fn decide_nodes(&mut self, goals: &[(EdgeId, Goal)], links: &Links<'_>) {
        let node = |&(edge, goal)| if let Goal::Node(node) = goal { Some((node, edge)) } else { None };
        let nodes: Vec<_> = goals.iter().filter_map(node).collect();
        nodes.iter().for_each(|&(node, edge)| self.decide(node, edge, Depth::Fair));
        let open: Vec<_> = nodes.iter().map(|it| it.0).filter(|&node| self.is_open(node)).collect();
        if !open.is_empty() {
            self.probe(open, links);
            self.nodes.retain(|_, known| known.verdict != Verdict::Undecided);
            nodes.iter().for_each(|&(node, edge)| self.decide(node, edge, Depth::Thorough));
        }
    }

    pub(crate) fn decide_all(&mut self, links: &Links<'_>) {
        let goals = self.goals();
        self.decide_nodes(&goals, links);
        for (_, goal) in goals {
            match goal {
                Goal::Node(_) => {}
                Goal::DeadEnd(_, node) => self.find_dead_end(goal, node),
                Goal::Fault(_, at) => self.find_fault(goal, at),
            }
        }
    }

    pub(crate) fn is_open(&self, node: NodeId) -> bool {
        self.nodes.get(&node).is_none_or(|known| known.verdict == Verdict::Undecided)
    }

    pub(crate) fn distance(&self, edge: EdgeId) -> u32 {
        self.graph[self.graph[edge].from].distance
    }

    pub(crate) fn nearest(&self, edges: impl Iterator<Item = EdgeId>) -> EdgeId {
        edges.min_by_key(|&edge| self.distance(edge)).expect("a goal has an edge")
    }

    /// Where a quick search fails, the nodes on the way are decided first: a dead one cuts off the rest.
    fn decide(&mut self, node: NodeId, nearest: EdgeId, depth: Depth) {
        if self.nodes.contains_key(&node) || self.try_node(node, Depth::Quick) {
            return;
        }
        let on_the_way =
            self.graph.shortest_way(nearest).filter_map(|edge| match self.graph[edge].action.goal() {
                Some(Goal::Node(node)) => Some(node),
                _ => None,
            });
        let is_known = |node: &NodeId| self.nodes.get(node).map(|known| known.verdict);
        let way: Vec<_> = on_the_way.collect();
        let open = way.iter().take_while(|node| is_known(node).is_none()).count();
        let mut is_behind_doubt = way.get(open).and_then(is_known) == Some(Verdict::Undecided);
        for &node in way[..open].iter().rev() {
            let depth = if is_behind_doubt { Depth::Quick } else { depth };
            is_behind_doubt = !self.nodes.contains_key(&node) && !self.try_node(node, depth);
            self.nodes.entry(node).or_insert(Known {
                verdict: Verdict::Undecided,
                witness: None,
                wavers: false,
            });
        }
    }

    /// Tells whether the node is decided.
    pub(crate) fn try_node(&mut self, node: NodeId, depth: Depth) -> bool {
        let query = self.query(self.setting.rules(), Goal::Node(node));
        match self.find(&query, depth, |replayed| replayed.passed.contains(&node)) {
            Outcome::Found((witness, replayed)) => self.note(witness, &replayed),
            Outcome::Impossible if !self.graph.unseen.contains(node.index()) => {
                self.searcher.dead.insert(node);
                self.nodes
                    .insert(node, Known { verdict: Verdict::Unreachable, witness: None, wavers: false });
            }
            Outcome::Impossible | Outcome::Unknown => return false,
        }
        true
    }

    pub(crate) fn note(&mut self, witness: Witness, replayed: &Replayed) {
        let witness = Arc::new(witness);
        for (at, &node) in replayed.passed.iter().enumerate() {
            let wavers = replayed.wavered_after.is_some_and(|after| at >= after);
            let is_better = |known: &Known| {
                known
                    .witness
                    .as_ref()
                    .is_none_or(|old| (wavers, witness.steps.len()) < (known.wavers, old.steps.len()))
            };
            if self.nodes.get(&node).is_none_or(is_better) {
                self.nodes.insert(
                    node,
                    Known { verdict: Verdict::Reached, witness: Some(witness.clone()), wavers },
                );
            }
        }
    }

    pub(crate) fn query(&self, rules: Rules<'a>, goal: Goal) -> Query<'a> {
        let dialog = if let Goal::Node(node) = goal {
            self.setting.program.image.nodes[node.index()].dialog
        } else {
            self.dialog
        };
        Query::along(rules, self.graph.edges_to(dialog, goal))
    }

    /// A witness for the query whose run on the VM passes `shows`.
    pub(crate) fn find(
        &mut self,
        query: &Query<'_>,
        depth: Depth,
        shows: impl Fn(&Replayed) -> bool,
    ) -> Outcome<(Witness, Replayed)> {
        if self.is_late() {
            return Outcome::Unknown;
        }
        self.searcher.find(query, depth, &mut |path, rules| {
            let witness = witness_of(query, path, rules, &mut self.solver)?;
            self.trial.confirm(witness, &shows)
        })
    }

    pub(crate) fn shorten(&mut self, witness: Witness, shows: impl Fn(&Replayed) -> bool) -> Witness {
        self.trial.shorten(witness, self.setting.first_steps().len(), shows)
    }

    pub(crate) fn report(&mut self, kind: FindingKind, node: Option<NodeId>, witness: Option<Witness>) {
        self.findings.push(Finding { kind, dialog: self.dialog_of(node), node, witness });
    }

    fn suspect(&mut self, node: Option<NodeId>, fault_at: Option<Addr>) {
        self.suspicions.push(Suspicion { dialog: self.dialog_of(node), node, fault_at });
    }

    fn dialog_of(&self, node: Option<NodeId>) -> DialogId {
        node.map_or(self.dialog, |node| self.setting.program.image.nodes[node.index()].dialog)
    }

    fn find_dead_end(&mut self, goal: Goal, node: Option<NodeId>) {
        let shows = |run: &Replayed| {
            run.ending == Some(Ending::DeadEnd) && run.fault.is_none() && run.last_node == node
        };
        let rules = self.setting.rules();
        let any = match self.find(&self.query(rules, goal), Depth::Thorough, shows) {
            Outcome::Found(any) => any,
            Outcome::Impossible => return,
            Outcome::Unknown => return self.suspect(node, None),
        };
        let plausible = self
            .find(&self.query(Rules { host: Host::Plausible, ..rules }, goal), Depth::Fair, shows)
            .found();
        let kind = FindingKind::DeadEnd { plausible: plausible.is_some() };
        let witness = self.shorten(plausible.unwrap_or(any).0, shows);
        self.report(kind, node, Some(witness));
    }

    fn find_fault(&mut self, goal: Goal, at: Addr) {
        let shows = |run: &Replayed| run.fault.as_ref().is_some_and(|fault| fault.address() == at);
        match self.find(&self.query(self.setting.rules(), goal), Depth::Thorough, shows) {
            Outcome::Found((witness, Replayed { fault: Some(fault), .. })) => {
                let kind = FindingKind::Fault { at, message: fault.cause().to_owned() };
                let witness = self.shorten(witness, shows);
                self.report(kind, fault.node_id(), Some(witness));
            }
            Outcome::Impossible => {}
            _ => self.suspect(self.setting.program.node_at(at), Some(at)),
        }
    }
}

pub(crate) fn witness_of(
    query: &Query<'_>,
    path: &Path,
    rules: Rules<'_>,
    solver: &mut Solver,
) -> Option<Witness> {
    let (mut plan, target) = (Plan::new(rules), &query.targets[path.target]);
    let (way, last) = path.edges.split_at(path.edges.len() - usize::from(target.edge.is_some()));
    plan.follow(rules, way)?;
    plan.require_all(&target.cube)?;
    plan.follow(rules, last)?;
    Some(plan.solve(solver, usize::MAX)?.0)
}
