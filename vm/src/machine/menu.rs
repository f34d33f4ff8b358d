//! Menus, and the order lists that arrange them.

use super::{Machine, Pause};
use crate::bytecode::{NodeId, NodeKind};
use crate::error::Cause;
use crate::limits;

/// The choices of the coming menu, or of the one being shown.
#[derive(Clone, Debug)]
pub(crate) struct Offers {
    /// The choices, and then spare entries that the inner loop may write.
    pub room: Vec<NodeId>,
    pub count: usize,
    /// The order list that arranges it.
    pub order: Option<u8>,
}

impl Default for Offers {
    fn default() -> Offers {
        Offers { room: vec![NodeId(0); 16], count: 0, order: None }
    }
}

impl Offers {
    #[inline(always)]
    pub(crate) fn choices(&self) -> &[NodeId] {
        &self.room[..self.count]
    }

    #[inline(always)]
    pub(super) fn clear(&mut self) {
        self.count = 0;
        self.order = None;
    }

    pub(crate) fn replace(&mut self, choices: &[NodeId], order: Option<u8>) {
        self.room.resize(self.room.len().max(choices.len()), NodeId(0));
        self.room[..choices.len()].copy_from_slice(choices);
        (self.count, self.order) = (choices.len(), order);
    }

    pub(super) fn grow(&mut self) -> Result<(), Cause> {
        if self.count >= limits::CHOICES {
            return Err(Cause::limit("choices in a menu", limits::CHOICES));
        }
        self.room.resize((self.count * 2).clamp(1, limits::CHOICES), NodeId(0));
        Ok(())
    }

    fn arrange(&mut self, entries: &[NodeId]) {
        let offered = self.count;
        let room = self.room.len();
        self.room.truncate(offered);
        for entry in entries {
            if self.room[..offered].contains(entry) {
                self.room.push(*entry);
            }
        }
        for index in 0..offered {
            if !entries.contains(&self.room[index]) {
                self.room.push(self.room[index]);
            }
        }
        self.room.drain(..offered);
        self.count = self.room.len();
        self.room.resize(room.max(self.count), NodeId(0));
    }
}

impl Machine<'_> {
    /// Pauses at the menu, unless it is empty or a lone step. Gives the step if it took one.
    pub(super) fn show_menu(&mut self) -> Result<Option<NodeId>, Cause> {
        let tables = self.pack().tables();
        let talk = &mut self.state.talk;
        match *talk.menu.choices() {
            [] => talk.menu.clear(),
            [step] if tables.node_kinds.at(step.0) == NodeKind::Step => {
                let passage = tables.functions.at(tables.nodes.at(step.0).then.0);
                let entries = self.order().map_or(0, |entries| entries.len());
                self.spend(limits::SLOW_COST + limits::cost(passage.length as usize + entries))?;
                self.take(0, step);
                return Ok(Some(step));
            }
            _ => {
                if let Some(entries) = talk.menu.order.and_then(|list| talk.orders.get(usize::from(list))) {
                    talk.menu.arrange(entries);
                }
                talk.pause = Pause::Menu;
                self.state.clock = self.state.clock.wrapping_add(1);
            }
        }
        Ok(None)
    }

    /// Goes on with the passage of the choice at `index` in the menu.
    #[inline(always)]
    pub(crate) fn take(&mut self, index: usize, choice: NodeId) {
        if self.state.talk.menu.order.is_some() {
            self.remove_entry(index);
        }
        let talk = &mut self.state.talk;
        talk.menu.clear();
        talk.node = Some(choice);
        talk.pc = self.core.pack.tables().cues[choice.index()].entry;
        talk.pause = Pause::Ready;
    }

    /// The menu starts with the entries whose choices it holds, so an index among those finds the entry.
    #[inline(never)]
    fn remove_entry(&mut self, index: usize) {
        let talk = &mut self.state.talk;
        let Some(entries) = talk.menu.order.and_then(|list| talk.orders.get_mut(usize::from(list))) else {
            return;
        };
        let mut shown = (0..entries.len()).filter(|&at| talk.menu.choices().contains(&entries[at]));
        if let Some(at) = shown.nth(index) {
            entries.remove(at);
        }
    }

    fn order(&self) -> Option<&Vec<NodeId>> {
        self.state.talk.orders.get(usize::from(self.state.talk.menu.order?))
    }

    pub(super) fn enlist(&mut self, list: u8, choice: NodeId) -> Result<(), Cause> {
        let orders = &mut self.state.talk.orders;
        orders.resize_with(orders.len().max(usize::from(list) + 1), Vec::new);
        let entries = &mut orders[usize::from(list)];
        if entries.len() >= limits::CHOICES {
            return Err(Cause::limit("entries in an order list", limits::CHOICES));
        }
        entries.push(choice);
        Ok(())
    }

    pub(super) fn delist(&mut self, list: u8, choice: NodeId) -> Result<(), Cause> {
        let Some(entries) = self.state.talk.orders.get_mut(usize::from(list)) else { return Ok(()) };
        let size = entries.len();
        entries.retain(|&entry| entry != choice);
        self.spend((size / 4) as i64)
    }
}
