//! Checks what a user says should always hold.

use std::rc::Rc;

use dlgc_vm::bytecode::NodeKind;

use crate::explore::{Explorer, witness_of};
use crate::graph::{Action, Point};
use crate::search::{Cube, Depth, Outcome, Query, Target};
use crate::values::Values;
use crate::world::{Role, Rules};
use crate::{Finding, FindingKind, Invariant, Verdict, Witness};

impl Explorer<'_, '_> {
    /// The host is trusted to keep the invariant, since nothing could be proved of one that may not. So it
    /// first fails in a new game, or at a pause after a write.
    pub(crate) fn check(&mut self, index: usize, invariant: &Invariant) -> (Verdict, Option<Finding>) {
        let (graph, setting, program) = (self.graph, self.setting, self.setting.program);
        let term = invariant.term(program);
        let rules = Rules { assumed: Some(&term), ..setting.rules() };
        let broken = |dialog, node, witness| {
            let finding = Finding {
                kind: FindingKind::BrokenInvariant { index },
                dialog,
                node,
                witness: Some(witness),
            };
            (Verdict::Reached, Some(finding))
        };
        let mut regress = self.searcher.regress(setting.rules());
        let first = term.replace(program, &mut |leaf| match setting.role(leaf) {
            Role::Kept(word) => Some(crate::term::Term::Const(word)),
            _ => None,
        });
        let mut start = Cube::default();
        let holds = regress.require(&mut start, &first, Values::one(0).complement());
        if !(holds && regress.cross(&mut start, &Action::Talk(self.dialog))) {
            return broken(self.dialog, None, Witness { steps: setting.first_steps().to_vec() });
        }
        let mut cube = Cube::default();
        if !regress.require(&mut cube, &term, Values::one(0)) {
            return (Verdict::Unreachable, None);
        }
        let leaves = term.leaves();
        let mut pending: Vec<_> =
            leaves.iter().flat_map(|cell| setting.writes.edges(cell)).map(|edge| graph[edge].to).collect();
        let (mut seen, mut targets, cube) = (rustc_hash::FxHashSet::default(), Vec::new(), Rc::new(cube));
        while let Some(point) = pending.pop() {
            for edge in graph.exits(point).filter(|&edge| seen.insert(edge)) {
                match graph[edge].action {
                    Action::Take(step) if program.image.nodes[step.index()].kind == NodeKind::Step => {
                        pending.push(graph[edge].to)
                    }
                    Action::Say(_) | Action::Take(_) | Action::Abort(_) | Action::Stop(_) => {
                        targets.push(Target { point, cube: cube.clone(), edge: None });
                    }
                    _ => pending.extend(Some(graph[edge].to).filter(|&to| to != Point::IDLE)),
                }
            }
        }
        let query = Query::to(rules, targets);
        let outcome = self.searcher.find(&query, Depth::Thorough, &mut |path, rules| {
            let (witness, mut fails) = (witness_of(&query, path, rules, &mut self.solver)?, false);
            self.trial.watch(&witness, |session| fails |= !invariant.holds(program, &term, session))?;
            let writes = |edge: &&crate::graph::EdgeId| matches!(&graph[**edge].action, Action::Assign(cell, _) if leaves.contains(cell));
            let &last = path.edges.iter().rfind(writes).or(path.edges.last())?;
            fails.then_some((witness, last))
        });
        match outcome {
            Outcome::Found((witness, write)) => {
                let node = program.node_at(graph[write].at);
                broken(graph.dialog_of(write), node, witness)
            }
            Outcome::Impossible if !graph.is_cut => (Verdict::Unreachable, None),
            _ => (Verdict::Undecided, None),
        }
    }
}
