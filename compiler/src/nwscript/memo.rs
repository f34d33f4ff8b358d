//! A cache that threads share.

use std::hash::Hash;
use std::sync::{Arc, Mutex, OnceLock};

use rustc_hash::FxHashMap;

/// Works out each key's value once. Only the threads that want that key wait for it.
pub(super) struct Memo<K, V>(Mutex<FxHashMap<K, Arc<OnceLock<V>>>>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Memo(Mutex::default())
    }
}

impl<K: Eq + Hash, V: Clone> Memo<K, V> {
    /// `make` may ask for other keys, but never in a circle.
    pub(super) fn get(&self, key: K, make: impl FnOnce() -> V) -> V {
        let slot = self.0.lock().expect("no thread panicked").entry(key).or_default().clone();
        slot.get_or_init(make).clone()
    }
}
