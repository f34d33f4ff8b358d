//! The one set and map that saves use, since each further kind adds kilobytes to a game.

use std::collections::HashMap;

/// Numbers keys from 0, in the order in which they first come.
#[derive(Default)]
pub(crate) struct Numbering(HashMap<u32, u32>);

impl Numbering {
    #[inline(never)]
    pub(crate) fn number(&mut self, key: u32) -> usize {
        let next = self.0.len() as u32;
        *self.0.entry(key).or_insert(next) as usize
    }

    /// Whether the key is new.
    pub(crate) fn insert(&mut self, key: u32) -> bool {
        self.0.len() == self.number(key)
    }

    #[inline(never)]
    pub(crate) fn contains(&self, key: u32) -> bool {
        self.0.contains_key(&key)
    }
}
