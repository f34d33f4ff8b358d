//! Which dialogs jump to each other.

use dlgc_vm::bytecode::{DialogId, FunctionId, Op};
use petgraph::unionfind::UnionFind;

use super::{Program, node_of};

impl Program<'_> {
    /// The dialogs in groups that no talk leaves, each in rising order.
    pub(crate) fn groups(&self) -> Vec<Vec<DialogId>> {
        let image = self.image;
        let mut joined = UnionFind::<u32>::new(image.dialogs.len());
        for (id, function) in (0..).map(FunctionId).zip(&image.functions) {
            let Some(dialog) = function.dialog else { continue };
            for &op in &image.code[image.extent(id)] {
                let other = match op {
                    Op::Goto { passage } => image.functions[passage.index()].dialog,
                    _ => node_of(op).map(|node| image.nodes[node.index()].dialog),
                };
                joined.union(dialog.0, other.unwrap_or(dialog).0);
            }
        }
        let mut groups = vec![Vec::new(); image.dialogs.len()];
        for (dialog, group) in (0..).map(DialogId).zip(joined.into_labeling()) {
            groups[group as usize].push(dialog);
        }
        groups.retain(|group| !group.is_empty());
        groups
    }
}
