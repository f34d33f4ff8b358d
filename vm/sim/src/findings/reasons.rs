//! Why a link is never followed.

use dlgc_vm::bytecode::{Edge as Link, NodeId, NodeKind};
use rustc_hash::FxHashSet;

use super::Links;
use crate::explore::Explorer;
use crate::graph::{Action, Edge, EdgeId, Goal};
use crate::search::{Clash, Depth, Outcome, Query};
use crate::term::Term;
use crate::world::Rules;
use crate::{Cause, FindingKind, Reason, Verdict};

impl<'a> Explorer<'a, '_> {
    /// For a link from a node that is not dead to one that is.
    pub(super) fn reason(
        &mut self,
        rules: Rules<'a>,
        link: &Link,
        links: &Links<'_>,
        is_dead: &dyn Fn(NodeId) -> bool,
    ) -> Reason {
        let (graph, program, image) = (self.graph, self.setting.program, self.setting.program.image);
        let text = |link: &Link| image.str(link.condition).to_owned();
        // A reply hides no other, and only a step or a line ends the list.
        let hides =
            |other: &&Link| image.nodes[other.to.index()].kind != NodeKind::Choice && !is_dead(other.to);
        let rivals: Vec<_> = links.before(link).filter(hides).collect();
        let shadowed =
            |by: &Link, with, because| Reason::Shadowed { by: by.to, condition: text(by), with, because };
        let query = self.query(rules, Goal::Node(link.to));
        if query.targets.is_empty() {
            let always_wins =
                |rival: &&&Link| rival.condition == link.condition || self.is_unconditional(rival);
            return match rivals.iter().find(always_wins) {
                Some(rival) => shadowed(rival, Vec::new(), None),
                None if link.condition.0 == 0
                    && let [others @ .., last] = &rivals[..] =>
                {
                    shadowed(last, others.iter().map(|it| it.to).collect(), None)
                }
                None => Reason::NeverHolds { condition: text(link) },
            };
        }
        let passes_dead = |edge: &Edge| matches!(edge.action.goal(), Some(Goal::Node(node)) if is_dead(node));
        let losers: Vec<_> =
            links.before(link).map(|it| it.to).filter(|&it| it != link.to && is_dead(it)).collect();
        let is_of_loser = |edge: &Edge| program.next_node(edge.at).is_some_and(|node| losers.contains(&node));
        let query = Query { avoids: Some(&passes_dead), excuses: Some(&is_of_loser), ..query };
        // Equal conditions in a row share an origin.
        let condition = |edge: &Edge| (program.origin(edge.at).ok_or(edge.at), program.next_node(edge.at));
        let Clash { tests, write } = self.searcher.explain(&query, condition).unwrap_or_default();

        let belongs_to = |test: EdgeId, link: &Link| {
            let at = graph[test].at;
            let is_next = program.next_node(at) == Some(link.to);
            match program.node_at(at) == link.from {
                true => is_next || program.source(at) == image.str(link.condition),
                // An engine may test a line's links ahead of time, in the code of the choice before it.
                false => is_next && links.leading_to(link.to).count() == 1,
            }
        };
        // A rival with the link's own condition is known by where its test stands.
        let stands_before = |test: EdgeId, rival: &Link| program.next_node(graph[test].at) == Some(rival.to);
        let is_own = |test| belongs_to(test, link) && !rivals.iter().any(|rival| stands_before(test, rival));
        let is_of = |test, rival: &Link| {
            belongs_to(test, rival)
                && !rivals.iter().any(|other| other.to != rival.to && stands_before(test, other))
        };
        let (own, others): (Vec<_>, Vec<_>) = tests.iter().partition(|&&test| is_own(test));
        let winners: Vec<_> =
            rivals.iter().filter(|rival| others.iter().any(|&test| is_of(test, rival))).collect();
        let earlier =
            others.iter().copied().find(|&test| !winners.iter().any(|rival| belongs_to(test, rival)));
        let cause = write.or(earlier).map(|edge| self.cause(edge));
        let cell = |test: &EdgeId| self.cell_of(&graph[*test].action);
        match (&winners[..], cause, &own[..]) {
            ([others @ .., last], because, _) => {
                shadowed(last, others.iter().map(|it| it.to).collect(), because)
            }
            (_, Some(by), _) => Reason::Contradicted { condition: text(link), by },
            (_, _, [test]) if let Some(cell) = cell(test).filter(|_| self.never_passes(rules, *test)) => {
                Reason::NoSuchValue { condition: text(link), cell }
            }
            _ => Reason::NeverHolds { condition: text(link) },
        }
    }

    /// Whether a link has no condition, or one that left no test in the code, such as `True()`.
    fn is_unconditional(&self, link: &Link) -> bool {
        let (graph, program) = (self.graph, self.setting.program);
        let guards = |edge: &Edge| {
            matches!(edge.action, Action::Test(..))
                && !program.source(edge.at).is_empty()
                && program.next_node(edge.at) == Some(link.to)
        };
        let is_open = |edge: EdgeId| {
            let before = graph.shortest_way(edge).skip(1).map(|edge| &graph[edge]);
            !before.take_while(|edge| edge.action.goal().is_none()).any(guards)
        };
        let dialog = program.image.nodes[link.to.index()].dialog;
        let mut edges = graph.edges_to(dialog, Goal::Node(link.to));
        let is_this_link = |edge: &EdgeId| program.node_at(graph[*edge].at) == link.from;
        link.condition.0 == 0 || edges.find(is_this_link).is_some_and(is_open)
    }

    /// Whether no run passes a test, even with all other tests ignored.
    fn never_passes(&mut self, rules: Rules<'a>, test: EdgeId) -> bool {
        let Action::Test(term, values) = &self.graph[test].action else { return false };
        let possible = match self.setting.role(term) {
            crate::world::Role::Open => rules.domain(term),
            _ => rules.narrow(term, crate::values::Values::all()),
        };
        !possible.meets(values)
    }

    fn cause(&self, edge: EdgeId) -> Cause {
        let Edge { at, action, .. } = &self.graph[edge];
        let source = self.setting.program.source(*at).to_owned();
        Cause { at: *at, source, is_action: matches!(action, Action::Assign(..)), cell: self.cell_of(action) }
    }

    fn cell_of(&self, action: &Action) -> Option<String> {
        let (Action::Test(term, _) | Action::Assign(term, _)) = action else { return None };
        let leaves: &[Term] = &term.leaves();
        let [leaf] = leaves else { return None };
        self.setting.program.name_of(leaf).map(str::to_owned)
    }

    /// Reports the first node of the dead region that this one lies in.
    pub(crate) fn trace_death(&mut self, target: NodeId, links: &Links<'_>) {
        let (mut seen, mut pending) =
            (FxHashSet::from_iter([target]), std::collections::VecDeque::from([target]));
        let mut last = target;
        while let Some(node) = pending.pop_front() {
            last = node;
            for link in links.leading_to(node) {
                let Some(from) = link.from.filter(|&from| self.is_dead(from)) else {
                    let dead = self.searcher.dead.clone();
                    let reason = self.reason(self.setting.rules(), link, links, &|node| dead.contains(&node));
                    return self.report(
                        FindingKind::Unreachable { size: seen.len(), reason },
                        Some(node),
                        None,
                    );
                };
                pending.extend(seen.insert(from).then_some(from));
            }
        }
        self.report(FindingKind::Unlinked { size: seen.len() }, Some(last), None);
    }

    fn is_dead(&mut self, node: NodeId) -> bool {
        if !self.nodes.contains_key(&node) {
            self.try_node(node, Depth::Fair);
        }
        self.searcher.dead.contains(&node)
    }

    /// Reports the nodes that would be unreachable if absent scripts answered alike each time.
    pub(super) fn find_changing_answers(&mut self, links: &Links<'_>) {
        let own = &self.setting.program.image.dialogs[self.dialog.index()].nodes;
        let wavering = self.nodes.iter().filter(|(node, known)| known.wavers && own.contains(&node.0));
        let mut suspects: Vec<_> = wavering.map(|(&node, _)| node).collect();
        suspects.sort_unstable();
        let rules = Rules { steady_answers: true, ..self.setting.rules() };
        suspects.retain(|&node| {
            let query = self.query(rules, Goal::Node(node));
            !self.is_late()
                && matches!(
                    self.searcher.find(&query, Depth::Fair, &mut |_, _| Some(())),
                    Outcome::Impossible
                )
        });
        let is_unreachable =
            |node: &NodeId| self.nodes.get(node).is_none_or(|known| known.verdict != Verdict::Reached);
        let dead: FxHashSet<_> =
            own.clone().map(NodeId).filter(is_unreachable).chain(suspects.iter().copied()).collect();
        for node in suspects {
            if let Some(link) =
                links.leading_to(node).find(|link| link.from.is_none_or(|from| !dead.contains(&from)))
            {
                let reason = self.reason(rules, link, links, &|node| dead.contains(&node));
                let witness = self.nodes[&node].witness.as_deref().cloned();
                let witness = witness.map(|witness| self.shorten(witness, |run| run.passed.contains(&node)));
                self.report(FindingKind::NeedsChangingAnswer { reason }, Some(node), witness);
            }
        }
    }
}
