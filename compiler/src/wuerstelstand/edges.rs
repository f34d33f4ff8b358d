//! Finds which speeches and entries can follow each other, for pictures and reports.

use rustc_hash::FxHashSet;

use super::flow::Flow;
use super::syntax::{Kind, Script};
use crate::diagnostic::Source;
use crate::ir::{Edge, NodeId, NodeRef, Symbol};

/// Past this much work a line is visited once in all, not once for each node: every node that can be
/// reached still has an edge, and the number of edges stays linear.
const MOST_WORK: usize = 1_000_000;

pub(super) fn between_nodes(
    script: &Script,
    flow: &Flow,
    source: &Source,
    nodes: &[Option<NodeId>],
) -> Vec<Edge> {
    let mut search =
        Search { script, flow, source, nodes, edges: Vec::new(), seen: FxHashSet::default(), work: 0 };
    search.from(None, 0);
    for (position, (line, &node)) in script.lines.iter().zip(nodes).enumerate() {
        match &line.kind {
            Kind::Speech { .. } => search.from(node, position + 1),
            Kind::Add(entry) if let Some(target) = script.target(&entry.target) => search.from(node, target),
            _ => {}
        }
    }
    search.edges
}

struct Search<'a> {
    script: &'a Script,
    flow: &'a Flow,
    source: &'a Source,
    nodes: &'a [Option<NodeId>],
    edges: Vec<Edge>,
    seen: FxHashSet<(usize, bool)>,
    work: usize,
}

impl Search<'_> {
    /// An edge's condition is the last `Wenn` on the way that guards its line or a jump.
    fn from(&mut self, from: Option<NodeId>, start: usize) {
        if self.work < MOST_WORK {
            self.seen = FxHashSet::default();
        }
        let mut open = vec![(start, Symbol::default())];
        while let Some((position, condition)) = open.pop() {
            let Some(line) = self.script.lines.get(position).filter(|_| self.seen.insert((position, false)))
            else {
                continue;
            };
            self.work += 1;
            match &line.kind {
                Kind::End => {}
                Kind::Speech { .. } => self.link(from, position, condition),
                Kind::Jump(name) => open.push((self.script.target(name).unwrap_or(position + 1), condition)),
                Kind::If(test) => {
                    let diverts =
                        |kind: &Kind| matches!(kind, Kind::Speech { .. } | Kind::Jump(_) | Kind::Menu);
                    let guards = self.script.lines.get(position + 1).is_some_and(|next| diverts(&next.kind));
                    let own = if guards { self.source.text[test.span.clone()].into() } else { condition };
                    open.extend([(position + 2, condition), (position + 1, own)]);
                }
                Kind::Menu => {
                    if self.menu(from, position) {
                        open.push((position + 1, condition));
                    }
                }
                _ => open.push((position + 1, condition)),
            }
        }
    }

    /// Gives whether a run can go on after it.
    fn menu(&mut self, from: Option<NodeId>, position: usize) -> bool {
        if self.work > 2 * MOST_WORK {
            return true;
        }
        let mut goes_on = self.flow.can_be_empty(position);
        for entry in self.flow.offered(position) {
            self.work += 1;
            let guard = self.script.lines[..entry].last().and_then(|line| match &line.kind {
                Kind::If(test) => Some(self.source.text[test.span.clone()].into()),
                _ => None,
            });
            goes_on |= matches!(&self.script.lines[entry].kind, Kind::Add(it) if self.script.target(&it.target).is_none());
            if self.seen.insert((entry, true)) {
                self.link(from, entry, guard.unwrap_or_default());
            }
        }
        goes_on
    }

    fn link(&mut self, from: Option<NodeId>, position: usize, condition: Symbol) {
        let to = self.nodes[position].map(NodeRef::Local);
        self.edges.extend(to.map(|to| Edge { from, to, condition, disabled: false }));
    }
}
