//! The findings that need more than a run to one goal.

mod invariants;
mod links;
mod loops;
mod reasons;
mod rewards;

pub(crate) use links::{Links, dead_regions};
use rayon::prelude::*;

use crate::explore::Explorer;
use crate::graph::{EdgeId, Graph};

/// What is worth a closer look in one dialog.
#[derive(Default)]
pub(crate) struct Suspects {
    cycles: Vec<loops::Cycle>,
    rewards: Vec<EdgeId>,
}

impl Suspects {
    pub(crate) fn by_dialog(graph: &Graph<'_>) -> Vec<Suspects> {
        let assets = rewards::Assets::new(graph.program);
        let of_group = |group: &std::ops::Range<u32>| {
            let rewards = assets.rewards(graph, group.clone()).map(|edge| (graph.dialog_of(edge), edge));
            (loops::cycles(graph, group.clone()), rewards.collect::<Vec<_>>())
        };
        let mut all: Vec<_> = graph.goals.iter().map(|_| Suspects::default()).collect();
        for (cycles, rewards) in
            graph.groups.par_iter().map(|group| of_group(&group.points)).collect::<Vec<_>>()
        {
            cycles.into_iter().for_each(|(dialog, cycle)| all[dialog.index()].cycles.push(cycle));
            rewards.into_iter().for_each(|(dialog, edge)| all[dialog.index()].rewards.push(edge));
        }
        all
    }
}

impl Explorer<'_, '_> {
    /// Comes after the nodes are decided.
    pub(crate) fn investigate(&mut self, suspects: &Suspects, links: &Links<'_>) {
        suspects.cycles.iter().for_each(|cycle| self.find_trap(cycle));
        self.find_repeatable_rewards(&suspects.rewards);
        self.find_changing_answers(links);
    }
}
