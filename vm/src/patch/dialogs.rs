//! Finds the dialog of a pack that a sketch was drawn from.

use std::collections::{BTreeMap, BTreeSet};

use super::Sketch;
use super::align::align;
use crate::bytecode::NodeId;
use crate::{Dialog, Pack};

/// How alike a dialog must be to be taken for one that had rivals, in the points of [`likeness`].
const ALIKE: usize = 50;

pub(crate) struct Finder<'a> {
    /// By their names without a number, since the conversations of one lump are numbered by position.
    rivals: BTreeMap<&'a str, Vec<Dialog<'a>>>,
}

/// A dialog that continues an earlier one.
pub(crate) struct Counterpart<'a> {
    pub dialog: Dialog<'a>,
    /// For each node of the earlier one.
    pub nodes: Vec<Option<NodeId>>,
    pub is_unchanged: bool,
}

impl<'a> Finder<'a> {
    pub(crate) fn new(pack: &'a Pack) -> Finder<'a> {
        let mut rivals = BTreeMap::<_, Vec<_>>::new();
        pack.dialogs().for_each(|dialog| rivals.entry(unnumbered(dialog.name())).or_default().push(dialog));
        Finder { rivals }
    }

    pub(crate) fn sketch(&self, dialog: Dialog<'_>) -> Sketch {
        Sketch::new(dialog, self.rivals[unnumbered(dialog.name())].len() == 1)
    }

    pub(crate) fn find(&self, old: &Sketch) -> Option<Counterpart<'a>> {
        let rivals = self.rivals.get(unnumbered(&old.name))?;
        let shared_path = |dialog: &Dialog<'_>| {
            let parts = dialog.file().rsplit(['/', '#']).zip(old.file.rsplit(['/', '#']));
            (parts.take_while(|(a, b)| a.eq_ignore_ascii_case(b)).count(), dialog.file() == old.file)
        };
        let nearest = rivals.iter().map(shared_path).max()?;
        let candidates = rivals.iter().filter(|dialog| shared_path(dialog) == nearest);
        let same_name = candidates.clone().filter(|dialog| dialog.name() == old.name);
        let mut same_name = same_name.map(|&dialog| (dialog, self.sketch(dialog)));
        let (dialog, new) = match same_name.find(|(_, new)| new == old || old.alone && new.alone) {
            Some(found) => found,
            None => most_alike(old, candidates.map(|&dialog| (dialog, self.sketch(dialog))))?,
        };
        let first = dialog.record().first_node;
        let nodes = align(old, &new).into_iter().map(|at| Some(NodeId(first + at?))).collect();
        Some(Counterpart { dialog, nodes, is_unchanged: old.nodes == new.nodes })
    }
}

fn unnumbered(name: &str) -> &str {
    name.split_once(':').map_or(name, |(lump, _)| lump)
}

/// Gives nothing if two are equally alike.
fn most_alike<'a>(
    old: &Sketch,
    candidates: impl Iterator<Item = (Dialog<'a>, Sketch)>,
) -> Option<(Dialog<'a>, Sketch)> {
    let (mut best, mut most) = (None, ALIKE - 1);
    for candidate in candidates {
        let points = likeness(old, &candidate.1);
        if points >= most {
            best = (points > most).then_some(candidate);
            most = points;
        }
    }
    best
}

fn likeness(old: &Sketch, new: &Sketch) -> usize {
    let texts: BTreeSet<_> = new.nodes.iter().map(|node| node.text).collect();
    let spoken = old.nodes.iter().filter(|node| node.words != 0);
    let kept = spoken.clone().filter(|node| texts.contains(&node.text)).count();
    let evidence = [
        (old.stamp == new.stamp, 200),
        (old.fields != 0 && old.fields == new.fields, ALIKE),
        (old.file == new.file && unnumbered(&old.name) == new.name, ALIKE),
        (old.name == new.name, 1),
    ];
    let points = evidence.iter().filter(|(holds, _)| *holds).map(|(_, points)| points);
    kept * 100 / spoken.count().max(1) + points.sum::<usize>()
}
