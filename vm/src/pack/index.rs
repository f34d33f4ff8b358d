//! Finds records by name, whatever its letter case, without copying the names.

use std::hash::{BuildHasher, Hasher, RandomState};
use std::sync::OnceLock;

use super::Tables;

/// The name of the record at a position.
type NameAt = for<'a> fn(&Tables<'a>, u32) -> &'a str;

/// Ends a chain.
const END: u32 = u32::MAX;

/// A chained hash table, built on first use so that opening a pack costs nothing for it.
pub(super) struct Index {
    count: usize,
    name_at: NameAt,
    hasher: RandomState,
    chains: OnceLock<Chains>,
}

struct Chains {
    /// The first position of each bucket.
    first: Vec<u32>,
    /// For each position, the next of its bucket.
    next: Vec<u32>,
}

impl Index {
    pub(super) fn new(count: usize, name_at: NameAt) -> Index {
        Index { count, name_at, hasher: RandomState::new(), chains: OnceLock::new() }
    }

    /// The positions that have this name, in rising order.
    #[inline(never)]
    pub(super) fn find<'a, 'n>(&'a self, tables: &'a Tables<'a>, name: &'n str) -> Positions<'a, 'n> {
        let Chains { first, next } = self.chains.get_or_init(|| self.build(tables));
        Positions { tables, name, name_at: self.name_at, next, at: first[self.bucket(name)] }
    }

    fn build(&self, tables: &Tables<'_>) -> Chains {
        let mut chains = Chains { first: vec![END; self.buckets()], next: vec![END; self.count] };
        for at in (0..self.count as u32).rev() {
            let first = &mut chains.first[self.bucket((self.name_at)(tables, at))];
            chains.next[at as usize] = std::mem::replace(first, at);
        }
        chains
    }

    fn buckets(&self) -> usize {
        (2 * self.count).next_power_of_two()
    }

    /// Only the start of a very long name counts, since many records may share one.
    fn bucket(&self, name: &str) -> usize {
        let mut hasher = self.hasher.build_hasher();
        let mut buffer = [0; 64];
        for chunk in name.as_bytes().chunks(buffer.len()).take(16) {
            let folded = &mut buffer[..chunk.len()];
            folded.copy_from_slice(chunk);
            folded.make_ascii_lowercase();
            hasher.write(folded);
        }
        hasher.finish() as usize & (self.buckets() - 1)
    }
}

/// What [`Index::find`] finds.
pub(super) struct Positions<'a, 'n> {
    tables: &'a Tables<'a>,
    name: &'n str,
    name_at: NameAt,
    next: &'a [u32],
    at: u32,
}

impl Iterator for Positions<'_, '_> {
    type Item = u32;

    #[inline(never)]
    fn next(&mut self) -> Option<u32> {
        loop {
            let at = self.at;
            self.at = *self.next.get(at as usize)?;
            if (self.name_at)(self.tables, at).eq_ignore_ascii_case(self.name) {
                return Some(at);
            }
        }
    }
}
