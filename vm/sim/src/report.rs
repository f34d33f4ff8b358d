//! What a simulation finds out.

use std::sync::Arc;

use dlgc_vm::bytecode::{Addr, DialogId, NodeId};
use serde::Serialize;

use crate::Witness;

/// A verdict for each node of a pack, and the findings.
#[derive(Clone, Debug, Default)]
pub struct Report {
    pub(crate) verdicts: Vec<Verdict>,
    pub(crate) witnesses: Vec<Option<Arc<Witness>>>,
    pub(crate) findings: Vec<Finding>,
    pub(crate) suspicions: Vec<Suspicion>,
    pub(crate) invariants: Vec<Verdict>,
}

impl Report {
    /// The verdicts, in the order of the pack's nodes.
    pub fn verdicts(&self) -> &[Verdict] {
        &self.verdicts
    }

    /// The run that passed a reached node. Nodes share runs, so it may go further than it needs to.
    pub fn witness(&self, node: NodeId) -> Option<&Witness> {
        self.witnesses.get(node.index())?.as_deref()
    }

    /// By dialog and node.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// The dead ends and faults whose search met a bound, by dialog and node.
    pub fn suspicions(&self) -> &[Suspicion] {
        &self.suspicions
    }

    /// For each invariant of the options, the verdict on a state that breaks it: `Unreachable` if it holds.
    pub fn invariants(&self) -> &[Verdict] {
        &self.invariants
    }

    /// The counts over all nodes.
    pub fn summary(&self) -> Summary {
        Summary::of(&self.verdicts)
    }

    /// Dialogs that share code or jump into one another come upon the same things.
    pub(crate) fn put_in_order(&mut self) {
        let key = |finding: &Finding| (finding.dialog, finding.node, finding.kind.rank());
        self.findings.sort_by_key(key);
        self.findings.dedup_by_key(|finding| key(finding));
        self.suspicions.sort_unstable();
        self.suspicions.dedup();
    }
}

/// Whether a player can get to a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// Its witness has run on the VM.
    Reached,
    /// Proved.
    Unreachable,
    /// Neither, within the bounds.
    Undecided,
}

/// How many nodes have each verdict.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Summary {
    /// Nodes with a witness.
    pub reached: usize,
    /// Nodes that no run passes.
    pub unreachable: usize,
    /// The others.
    pub undecided: usize,
}

impl Summary {
    /// Counts some verdicts, such as those of one dialog's nodes.
    pub fn of(verdicts: &[Verdict]) -> Summary {
        let count = |wanted| verdicts.iter().filter(|&&verdict| verdict == wanted).count();
        Summary {
            reached: count(Verdict::Reached),
            unreachable: count(Verdict::Unreachable),
            undecided: count(Verdict::Undecided),
        }
    }
}

/// Something that is likely a bug.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Finding {
    /// What it is.
    pub kind: FindingKind,
    /// The dialog of the node, or else the one that was talked to.
    pub dialog: DialogId,
    /// The node that it is about, or that was passed last.
    pub node: Option<NodeId>,
    /// A run that shows it. A finding about what no run does has none.
    pub witness: Option<Witness>,
}

/// A dead end or a fault that was neither shown nor ruled out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Suspicion {
    /// The dialog of the node, or else the one that would be talked to.
    pub dialog: DialogId,
    /// The node that would be passed last.
    pub node: Option<NodeId>,
    /// The instruction that may fail, or `None` for a dead end.
    pub fault_at: Option<Addr>,
}

/// The kinds of finding.
#[derive(Clone, Debug, PartialEq)]
pub enum FindingKind {
    /// No reply or link is valid, and the engine shows an error.
    DeadEnd {
        /// The witness needs only defaults and values that the inputs write.
        plausible: bool,
    },
    /// A cycle with no way out.
    EndlessLoop {
        /// It shows nothing.
        silent: bool,
    },
    /// The first node of a region that links lead to, but no run.
    Unreachable {
        /// How many nodes the region has, this one included.
        size: usize,
        /// Why.
        reason: Reason,
    },
    /// The first node of a region that nothing leads to.
    Unlinked {
        /// How many nodes the region has, this one included.
        size: usize,
    },
    /// The node is reached, but only if an absent script changes its answer during the talk.
    NeedsChangingAnswer {
        /// Why it is unreachable otherwise.
        reason: Reason,
    },
    /// A run fails.
    Fault {
        /// The instruction that fails.
        at: Addr,
        /// The VM's words for it.
        message: String,
    },
    /// Something of worth can be had again and again. The witness takes it twice.
    RepeatableReward {
        /// The instruction that gives it.
        at: Addr,
        /// The name of the cell that grows, or of the call that gives it.
        reward: String,
        /// The player has to break off the talk.
        by_aborting: bool,
        /// The witness needs only defaults and values that the inputs write, and has no action with unknown effects.
        plausible: bool,
    },
    /// An invariant does not hold.
    BrokenInvariant {
        /// Its position in the options.
        index: usize,
    },
}

impl FindingKind {
    /// Orders the findings of one node, of which no two have one rank.
    fn rank(&self) -> (u8, usize) {
        match *self {
            FindingKind::Unreachable { .. } | FindingKind::Unlinked { .. } => (0, 0),
            FindingKind::NeedsChangingAnswer { .. } => (1, 0),
            FindingKind::DeadEnd { .. } => (2, 0),
            FindingKind::EndlessLoop { .. } => (3, 0),
            FindingKind::Fault { at, .. } => (4, at.index()),
            FindingKind::RepeatableReward { .. } => (5, 0),
            FindingKind::BrokenInvariant { index } => (6, index),
        }
    }
}

/// Why a link is never followed. Conditions and actions are spelt as in the source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reason {
    /// A link that the engine tries earlier always wins.
    Shadowed {
        /// Where that link leads.
        by: NodeId,
        /// Its condition, which may be empty.
        condition: String,
        /// Further earlier links, if it takes several to cover every case.
        with: Vec<NodeId>,
        /// What makes that condition always hold here, if something earlier in the talk does.
        because: Option<Cause>,
    },
    /// Its condition cannot hold after something earlier in the talk.
    Contradicted {
        /// The link's condition.
        condition: String,
        /// What rules it out.
        by: Cause,
    },
    /// Its condition needs a value that a cell never has.
    NoSuchValue {
        /// The link's condition.
        condition: String,
        /// The cell's name.
        cell: String,
    },
    /// Its condition never holds there.
    NeverHolds {
        /// The link's condition, which is empty if the reason lies elsewhere.
        condition: String,
    },
}

/// A condition that was tested, or an action that ran, on the way.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cause {
    /// The instruction.
    pub at: Addr,
    /// The condition or the actions.
    pub source: String,
    /// It sets the cell, rather than testing it.
    pub is_action: bool,
    /// The cell's name, if it is about one cell.
    pub cell: Option<String>,
}
