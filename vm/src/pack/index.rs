//! Finds records by name, whatever its letter case, without copying the names.

use std::hash::{BuildHasher, Hasher, RandomState};
use std::sync::OnceLock;

/// Built on first use, so that opening a pack costs nothing for it.
#[derive(Default)]
pub(super) struct Index {
    hasher: RandomState,
    /// The hash of each name with its position, sorted.
    entries: OnceLock<Vec<(u32, u32)>>,
}

impl Index {
    /// The positions below `count` that have this name, in rising order.
    pub(super) fn find<'a>(
        &'a self,
        name: &str,
        count: usize,
        name_at: impl Fn(u32) -> &'a str,
    ) -> impl Iterator<Item = u32> {
        let entries = self.entries.get_or_init(|| self.build(count, &name_at));
        let hash = self.hash(name);
        let candidates = &entries[entries.partition_point(|entry| entry.0 < hash)..];
        let candidates = candidates.iter().take_while(move |entry| entry.0 == hash).map(|entry| entry.1);
        candidates.filter(move |&position| name_at(position).eq_ignore_ascii_case(name))
    }

    fn build<'a>(&self, count: usize, name_at: &dyn Fn(u32) -> &'a str) -> Vec<(u32, u32)> {
        let mut entries: Vec<_> = (0..count as u32).map(|at| (self.hash(name_at(at)), at)).collect();
        entries.sort_unstable();
        entries
    }

    /// Only the start of a very long name counts, since many records may share one.
    fn hash(&self, name: &str) -> u32 {
        let mut hasher = self.hasher.build_hasher();
        let mut buffer = [0; 64];
        for chunk in name.as_bytes().chunks(buffer.len()).take(16) {
            let folded = &mut buffer[..chunk.len()];
            folded.copy_from_slice(chunk);
            folded.make_ascii_lowercase();
            hasher.write(folded);
        }
        hasher.finish() as u32
    }
}
