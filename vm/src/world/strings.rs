//! Strings made at run time. Their words count on from those of the pack's strings.

use std::sync::Arc;

use super::{Extra, Extras};
use crate::{Error, Pack, Type, limits};

#[derive(Clone, Debug, Default)]
pub(crate) struct StringPool {
    strings: Vec<Arc<str>>,
    /// Each string with its word.
    words: Extras,
    /// The size after the last collection.
    live_bytes: usize,
}

impl StringPool {
    /// A word that stands for no string reads as the empty one.
    #[inline]
    pub(crate) fn get<'a>(&'a self, pack: &'a Pack, word: i32) -> &'a str {
        let constants = pack.tables().strings;
        match (word as u32 as usize).checked_sub(constants.len()) {
            None => constants.at(word as u32),
            Some(position) => self.strings.get(position).map_or("", |string| string),
        }
    }

    /// Equal strings get equal words.
    pub(crate) fn intern(&mut self, pack: &Pack, string: &str) -> Result<i32, Error> {
        if string.is_empty() {
            return Ok(0);
        }
        if let Some(id) = pack.string_id(string) {
            return Ok(id.0 as i32);
        }
        match self.words.get(string) {
            Some(known) => Ok(known.word),
            None if self.words.bytes + string.len() < limits::HEAP_BYTES => Ok(self.add(pack, string.into())),
            None => Err(Error::Full),
        }
    }

    /// Collecting when the pool has doubled keeps the cost in proportion to the strings made.
    #[inline]
    pub(super) fn wants_collecting(&self) -> bool {
        const SLACK: usize = 16 << 10;
        self.words.bytes > (2 * self.live_bytes).min(self.live_bytes.midpoint(limits::HEAP_BYTES)) + SLACK
    }

    /// Drops every string but those of `roots`, whose words it rewrites.
    pub(super) fn keep_only<'a>(&mut self, pack: &Pack, roots: impl Iterator<Item = &'a mut i32>) {
        let old = std::mem::take(self);
        for word in roots {
            let Some(position) = (*word as u32 as usize).checked_sub(pack.tables().strings.len()) else {
                continue;
            };
            *word = old.strings.get(position).map_or(0, |string| {
                let kept = self.words.get(string).map(|kept| kept.word);
                kept.unwrap_or_else(|| self.add(pack, string.clone()))
            });
        }
        self.live_bytes = self.words.bytes;
    }

    fn add(&mut self, pack: &Pack, string: Arc<str>) -> i32 {
        let word = (pack.tables().strings.len() + self.strings.len()) as i32;
        self.words.insert(string.clone(), Extra { ty: Type::String, word });
        self.strings.push(string);
        word
    }
}
