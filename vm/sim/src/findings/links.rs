//! The links of the sources, and the dead regions that they show.

use std::borrow::Cow;

use dlgc_vm::bytecode::{DialogId, Edge as Link, NodeId, StrId};
use rayon::prelude::*;

use crate::program::Program;
use crate::simulate::Workshop;
use crate::{Finding, FindingKind, Verdict};

pub(crate) struct Links<'a> {
    all: Cow<'a, [Link]>,
    /// Positions in `all`, by where the links start and by where they end.
    by_source: Vec<u32>,
    by_target: Vec<u32>,
}

/// The node that a link leaves, or the dialog that it starts.
fn source(link: &Link) -> Result<NodeId, DialogId> {
    link.from.ok_or(link.dialog)
}

impl<'a> Links<'a> {
    pub(crate) fn new(program: &Program<'a>) -> Links<'a> {
        let all: Cow<'_, [Link]> =
            program.image.debug.as_ref().map_or_else(|| of_code(program).into(), |it| (&it.edges).into());
        let mut by_source: Vec<_> = (0..all.len() as u32).collect();
        let mut by_target = by_source.clone();
        by_source.par_sort_by_key(|&at| source(&all[at as usize]));
        by_target.par_sort_by_key(|&at| all[at as usize].to);
        Links { all, by_source, by_target }
    }

    fn matching<'s, K: Ord + 's>(
        &'s self,
        index: &'s [u32],
        key: fn(&Link) -> K,
        wanted: K,
    ) -> impl Iterator<Item = &'s Link> {
        let first = index.partition_point(|&at| key(&self.all[at as usize]) < wanted);
        index[first..].iter().map(|&at| &self.all[at as usize]).take_while(move |link| key(link) == wanted)
    }

    pub(crate) fn leading_to(&self, node: NodeId) -> impl Iterator<Item = &Link> {
        self.matching(&self.by_target, |link| link.to, node).filter(|link| !link.disabled)
    }

    /// The links from a node, or else those that start the dialog.
    pub(crate) fn leaving(&self, node: Option<NodeId>, dialog: DialogId) -> impl Iterator<Item = &Link> {
        self.matching(&self.by_source, source, node.ok_or(dialog))
    }

    /// The links that the engine tries before this one.
    pub(super) fn before<'s>(&'s self, link: &'s Link) -> impl Iterator<Item = &'s Link> {
        let siblings = self.leaving(link.from, link.dialog);
        siblings.take_while(move |other| !std::ptr::eq(*other, link)).filter(|other| !other.disabled)
    }
}

/// A stripped pack has lost its links, and those of the code stand in for them.
fn of_code(program: &Program<'_>) -> Vec<Link> {
    let image = program.image;
    let starts = (0..).map(DialogId).zip(&image.dialogs).map(|(id, dialog)| (id, None, dialog.start));
    let onward = (0..).map(NodeId).zip(&image.nodes).map(|(id, node)| (node.dialog, Some(id), node.then));
    let links = starts.chain(onward).flat_map(|(dialog, from, passage)| {
        let targets = program.reach([passage], false).nodes.into_iter();
        targets.map(move |to| Link { dialog, from, to, condition: StrId(0), disabled: false })
    });
    links.collect()
}

/// One finding for the first node of each region of unreachable nodes.
pub(crate) fn dead_regions(
    workshop: &Workshop<'_>,
    links: &Links<'_>,
    verdicts: &[Verdict],
    is_wanted: impl Fn(DialogId) -> bool,
) -> Vec<Finding> {
    let nodes = &workshop.setting.program.image.nodes;
    let is_dead = |node: NodeId| verdicts[node.index()] == Verdict::Unreachable;
    let is_live = |link: &&Link| link.from.is_none_or(|from| !is_dead(from));
    let dead = || (0..nodes.len() as u32).map(NodeId).filter(|&node| is_dead(node));
    let mut is_claimed = vec![false; nodes.len()];
    let entrances: Vec<_> = dead().filter_map(|node| links.leading_to(node).find(is_live)).collect();
    entrances.iter().for_each(|link| is_claimed[link.to.index()] = true);
    let mut claim = |first: NodeId, is_reserved: bool| {
        if std::mem::replace(&mut is_claimed[first.index()], true) && !is_reserved {
            return None;
        }
        let (mut size, mut pending) = (0, vec![first]);
        while let Some(node) = pending.pop() {
            size += 1;
            let onward = links.matching(&links.by_source, source, Ok(node)).map(|link| link.to);
            pending
                .extend(onward.filter(|&next| {
                    is_dead(next) && !std::mem::replace(&mut is_claimed[next.index()], true)
                }));
        }
        Some(size)
    };
    let blocked: Vec<_> =
        entrances.into_iter().filter_map(|link| Some((link, claim(link.to, true)?))).collect();
    // What is left after the nodes with no link are cycles that nothing enters.
    let roots = dead().filter(|&node| links.leading_to(node).next().is_none()).chain(dead());
    let unlinked: Vec<_> =
        roots.filter_map(|node| Some((node, FindingKind::Unlinked { size: claim(node, false)? }))).collect();

    let dialog_of = |node: NodeId| nodes[node.index()].dialog;
    let blocked: Vec<_> = blocked.into_iter().filter(|(link, _)| is_wanted(dialog_of(link.to))).collect();
    let blocked: Vec<_> = blocked
        .into_par_iter()
        .with_max_len(1)
        .map(|(link, size)| {
            let reason = workshop.with(dialog_of(link.to), |explorer| {
                explorer.reason(explorer.setting.rules(), link, links, &is_dead)
            });
            (link.to, FindingKind::Unreachable { size, reason })
        })
        .collect();
    let all = blocked.into_iter().chain(unlinked.into_iter().filter(|&(node, _)| is_wanted(dialog_of(node))));
    all.map(|(node, kind)| Finding { kind, dialog: dialog_of(node), node: Some(node), witness: None })
        .collect()
}
