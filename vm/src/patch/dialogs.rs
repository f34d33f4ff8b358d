//! Finds the dialog of a pack that a sketch was drawn from.

use super::align::align;
use super::{Numbering, Sketch};
use crate::bytecode::NodeId;
use crate::pack::unnumbered;
use crate::{Dialog, Pack};

/// How alike a dialog must be to be taken for one that had rivals, in the points of [`likeness`].
const ALIKE: usize = 50;

/// A dialog that continues an earlier one.
pub(crate) struct Counterpart<'a> {
    pub dialog: Dialog<'a>,
    /// For each node of the earlier one.
    pub nodes: Vec<Option<NodeId>>,
    pub is_unchanged: bool,
}

impl<'a> Counterpart<'a> {
    pub(crate) fn find(pack: &'a Pack, old: &Sketch) -> Option<Counterpart<'a>> {
        let candidates = nearest_rivals(pack, old);
        for &dialog in candidates.iter().filter(|dialog| dialog.name() == old.name) {
            let new = Sketch::new(dialog);
            if new == *old || old.alone && new.alone {
                return Some(Counterpart::new(old, dialog, &new));
            }
        }
        let dialog = most_alike(old, &candidates)?;
        Some(Counterpart::new(old, dialog, &Sketch::new(dialog)))
    }

    fn new(old: &Sketch, dialog: Dialog<'a>, new: &Sketch) -> Counterpart<'a> {
        let first = dialog.record().first_node;
        let nodes = align(old, new).into_iter().map(|at| Some(NodeId(first + at?))).collect();
        Counterpart { dialog, nodes, is_unchanged: old.nodes == new.nodes }
    }
}

/// The rivals whose path has the most in common with that of the sketch.
fn nearest_rivals<'a>(pack: &'a Pack, old: &Sketch) -> Vec<Dialog<'a>> {
    let (mut nearest, mut most) = (Vec::new(), (0, false));
    for dialog in pack.rivals(&old.name) {
        let parts = dialog.file().rsplit(['/', '#']).zip(old.file.rsplit(['/', '#']));
        let shared =
            (parts.take_while(|(a, b)| a.eq_ignore_ascii_case(b)).count(), dialog.file() == old.file);
        if shared > most {
            nearest.clear();
            most = shared;
        }
        if shared == most {
            nearest.push(dialog);
        }
    }
    nearest
}

/// Gives nothing if two are equally alike.
fn most_alike<'a>(old: &Sketch, candidates: &[Dialog<'a>]) -> Option<Dialog<'a>> {
    let (mut best, mut most) = (None, ALIKE - 1);
    for &candidate in candidates {
        let points = likeness(old, &Sketch::new(candidate));
        if points >= most {
            best = (points > most).then_some(candidate);
            most = points;
        }
    }
    best
}

fn likeness(old: &Sketch, new: &Sketch) -> usize {
    let mut texts = Numbering::default();
    new.nodes.iter().for_each(|node| _ = texts.insert(node.text));
    let spoken = old.nodes.iter().filter(|node| node.words != 0);
    let kept = spoken.clone().filter(|node| texts.contains(node.text)).count();
    let evidence = [
        (old.stamp == new.stamp, 200),
        (old.fields != 0 && old.fields == new.fields, ALIKE),
        (old.file == new.file && unnumbered(&old.name) == new.name, ALIKE),
        (old.name == new.name, 1),
    ];
    let points = evidence.iter().filter(|(holds, _)| *holds).map(|(_, points)| points);
    kept * 100 / spoken.count().max(1) + points.sum::<usize>()
}
