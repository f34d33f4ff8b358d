//! Numbers the strings of an image.

use dlgc_vm::bytecode::{self, StrId};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::pools::{IndexSet, intern};
use crate::ir::{Origin, Symbol};

/// Gives the form in which a file's path goes into the pack.
pub(crate) type StoredPath<'a> = &'a (dyn Fn(Symbol) -> Symbol + Sync);

pub(super) struct Strings<'a> {
    stored_path: StoredPath<'a>,
    paths: FxHashMap<Symbol, StrId>,
    /// The first is empty.
    set: IndexSet<Symbol>,
}

impl<'a> Strings<'a> {
    pub(super) fn new(stored_path: StoredPath<'a>, capacity: usize) -> Strings<'a> {
        let mut set = IndexSet::with_capacity_and_hasher(capacity, Default::default());
        set.insert(Symbol::default());
        Strings { stored_path, paths: FxHashMap::default(), set }
    }

    pub(super) fn id(&mut self, string: Symbol) -> StrId {
        if string.is_empty() { StrId(0) } else { StrId(intern(&mut self.set, string)) }
    }

    pub(super) fn path(&mut self, shown: Symbol) -> StrId {
        *self.paths.entry(shown).or_insert_with(|| StrId(intern(&mut self.set, (self.stored_path)(shown))))
    }

    pub(super) fn origin(&mut self, origin: Origin) -> bytecode::Origin {
        bytecode::Origin { file: self.path(origin.file), line: origin.line, source: self.id(origin.source) }
    }

    pub(super) fn fields(&mut self, fields: &[(Symbol, Symbol)]) -> Vec<(StrId, StrId)> {
        fields.iter().map(|&(name, value)| (self.id(name), self.id(value))).collect()
    }

    /// One table for both, in which these strings keep their ids, and the new id of each of the others.
    pub(super) fn merge(self, others: &Strings<'_>) -> (Vec<Box<str>>, Vec<StrId>) {
        let mut shared = vec![None; others.set.len()];
        for (string, id) in self.set.iter().zip(0..) {
            if let Some(position) = others.set.get_index_of(string) {
                shared[position] = Some(StrId(id));
            }
        }
        let mut all: Vec<_> = self.set.into_iter().collect();
        let mut append = |string| {
            all.push(string);
            StrId(all.len() as u32 - 1)
        };
        let ids = others.set.iter().zip(shared).map(|(&string, id)| id.unwrap_or_else(|| append(string)));
        let ids = ids.collect();
        (all.par_iter().map(|string| string.as_str().into()).collect(), ids)
    }
}
