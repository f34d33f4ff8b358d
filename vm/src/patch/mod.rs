//! Finds the dialogs and nodes of one build in another, though their numbers and words have changed.
//!
//! A build is remembered by a [`Sketch`] of each dialog that matters, so that a save needs no old pack.

mod align;
mod dialogs;
mod digest;
mod numbering;
mod sketch;

pub(crate) use dialogs::Counterpart;
pub(crate) use digest::Digest;
pub(crate) use numbering::Numbering;
pub(crate) use sketch::{Sketch, successors};

use crate::bytecode::{DialogId, NodeId};
use crate::{Dialog, Pack};

/// What became of a dialog in a later build.
#[derive(Clone, Debug)]
pub struct Succession {
    /// In the earlier build.
    pub old: DialogId,
    /// `None` if it is gone.
    pub new: Option<DialogId>,
    /// For each of its nodes, the node at which a save made there resumes.
    pub nodes: Vec<Option<NodeId>>,
}

/// Matches each dialog of `old`, just as loading a save into `new` does.
pub fn compare(old: &Pack, new: &Pack) -> Vec<Succession> {
    let succession = |dialog: Dialog<'_>| {
        let found = Counterpart::find(new, &Sketch::new(dialog));
        let new = found.as_ref().map(|found| found.dialog.id());
        let nodes = found.map_or_else(|| vec![None; dialog.nodes().len()], |found| found.nodes);
        Succession { old: dialog.id(), new, nodes }
    };
    old.dialogs().map(succession).collect()
}

/// The `identities` for the image of `new`, by which its dialogs and nodes go on as those of `old`.
pub fn carry_identities(old: &Pack, new: &Pack) -> Vec<Vec<u32>> {
    let mut rows = vec![Vec::new(); new.dialogs().len()];
    for Succession { old: before, new: after, nodes } in compare(old, new) {
        let Some(after) = after.map(|id| Dialog::new(new, id)).filter(|it| rows[it.index()].is_empty())
        else {
            continue;
        };
        let (stamp, ids) = sketch::identities(Dialog::new(old, before));
        let mut carried = vec![None; after.nodes().len()];
        for (node, &id) in nodes.iter().zip(&ids) {
            node.inspect(|node| carried[(node.0 - after.record().first_node) as usize] = Some(id));
        }
        // A new node must not take the identity of one that is gone.
        let mut taken = Numbering::default();
        ids.into_iter().for_each(|id| _ = taken.insert(id));
        let fresh = sketch::identities(after).1.into_iter().zip(carried);
        let ids = fresh.map(|(fresh, carried)| carried.unwrap_or_else(|| sketch::claim(fresh, &mut taken)));
        rows[after.index()] = [stamp].into_iter().chain(ids).collect();
    }
    rows
}

impl Dialog<'_> {
    /// An id for each of its [`nodes`](Self::nodes), unique in the dialog, that does not shift when others
    /// are added or removed. It survives rewording too if the pack was built from its previous version.
    pub fn node_ids(&self) -> Vec<u32> {
        sketch::identities(*self).1
    }
}
