//! Brings a saved menu up to date with a patch that has added or removed choices.

use super::format::Talk;
use super::restore::Restorer;
use crate::Reply;
use crate::bytecode::NodeId;
use crate::machine::{Machine, Pause};
use crate::patch::successors;

impl Restorer<'_> {
    /// `kept` are the saved choices that the pack still has. The state is that on entering the menu's passage.
    pub(super) fn patched_menu(&self, saved: &Talk, mut kept: Vec<NodeId>) -> Vec<NodeId> {
        let found = self.counterpart(saved.node.map_or(saved.dialog, |(dialog, _)| dialog));
        let Some(found) = found.filter(|found| !found.is_unchanged) else { return kept };
        let tables = self.core.pack.tables();
        let linked = successors(tables, self.state.talk.next_passage(tables));
        if kept.iter().any(|choice| linked.contains(choice)) {
            kept.retain(|choice| linked.contains(choice));
        }
        // What the player was offered stands. Only a choice that did not exist then is tested now.
        let is_new = |choice: &NodeId| !found.nodes.contains(&Some(*choice));
        match self.rehearse_menu() {
            Some(menu) if kept.iter().all(|choice| menu.contains(choice)) => {
                menu.into_iter().filter(|choice| kept.contains(choice) || is_new(choice)).collect()
            }
            _ => kept,
        }
    }

    /// The menu that the passage gives on a copy of the state, if it needs no answer from the game and finds
    /// the cells as it leaves them.
    fn rehearse_menu(&self) -> Option<Vec<NodeId>> {
        let mut state = self.state.clone();
        loop {
            Machine { core: self.core, state: &mut state }.run_cold(&mut |_, _| Reply::Later).ok()?;
            if !matches!(state.talk.pause, Pause::Event(_)) {
                break;
            }
        }
        let is_repeatable = state.world.slots == self.state.world.slots && state.rng == self.state.rng;
        (state.talk.pause == Pause::Menu && is_repeatable).then(|| state.talk.menu.choices().to_vec())
    }
}
