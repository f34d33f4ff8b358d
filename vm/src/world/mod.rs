//! What lasts from talk to talk: the cells, and the strings that they hold.

mod access;
mod names;
mod speaker;
mod strings;

use std::collections::BTreeMap;
use std::sync::Arc;

pub(crate) use access::View;
pub use access::{Cell, CellKey, Cells};
pub(crate) use names::Place;
pub(crate) use speaker::Exchange;
pub(crate) use strings::StringPool;

use crate::text::Locale;
use crate::{Error, Pack, Type, limits};

#[derive(Clone, Debug)]
pub(crate) struct World {
    /// The words of the cells that the pack lists.
    pub slots: Vec<i32>,
    pub extras: Extras,
    /// The extras of scratch families.
    pub scratch: Extras,
    pub strings: StringPool,
    /// Set while a talk runs as a speaker instance.
    pub exchange: Option<Exchange>,
    pub locale: Locale,
}

impl World {
    pub(crate) fn new(pack: &Pack) -> World {
        World {
            slots: vec![0; pack.tables().cells.len()],
            extras: Extras::default(),
            scratch: Extras::default(),
            strings: StringPool::default(),
            exchange: None,
            locale: Locale::default(),
        }
    }

    /// Puts every cell at its default.
    pub(crate) fn clear(&mut self) {
        self.slots.fill(0);
        (self.extras, self.scratch, self.strings) = Default::default();
    }

    pub(crate) fn clear_scratch(&mut self, pack: &Pack) {
        self.slots[pack.sizes().first_scratch..].fill(0);
        if self.scratch.bytes > 0 {
            self.scratch = Extras::default();
        }
    }

    /// Frees the strings that no cell holds, once there are enough. No talk may be running.
    pub(crate) fn collect_strings(&mut self, pack: &Pack) {
        if self.strings.wants_collecting() {
            self.clear_scratch(pack);
            let tables = pack.tables();
            let types = tables.cells.iter().map(|cell| tables.families.at(cell.family.0).ty);
            let extras = self.extras.cells.values_mut().flatten().map(|extra| (extra.ty, &mut extra.word));
            let cells = types.zip(&mut self.slots).chain(extras);
            let roots = cells.filter(|(ty, _)| ty.shares_words_with(Type::String)).map(|(_, word)| word);
            self.strings.keep_only(pack, roots);
        }
    }
}

/// The cells that have no slot: those whose keys are known only at run time, and those that only the game or
/// a save has named.
#[derive(Clone, Debug, Default)]
pub(crate) struct Extras {
    /// A cell that is taken away leaves `None`, which spares a game the code that removes from a tree.
    cells: BTreeMap<Arc<str>, Option<Extra>>,
    bytes: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Extra {
    pub ty: Type,
    pub word: i32,
}

impl Extras {
    #[inline(never)]
    pub(crate) fn get(&self, name: &str) -> Option<Extra> {
        *self.cells.get(name)?
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (&str, Extra)> {
        self.cells.iter().filter_map(|(name, extra)| Some((&**name, (*extra)?)))
    }

    /// A cell that returns to its default keeps its entry, so that toggling it allocates nothing.
    pub(crate) fn set(&mut self, name: &str, extra: Extra) -> Result<(), Error> {
        if let Some(entry) = self.cells.get_mut(name) {
            *entry = Some(extra);
        } else if self.bytes + name.len() < limits::HEAP_BYTES {
            self.insert(name.into(), extra);
        } else {
            return Err(Error::Full);
        }
        Ok(())
    }

    fn insert(&mut self, name: Arc<str>, extra: Extra) {
        let bytes = name.len() + limits::ENTRY_BYTES;
        if self.cells.insert(name, Some(extra)).is_none() {
            self.bytes += bytes;
        }
    }
}
