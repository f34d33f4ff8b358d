//! The tables that a piece of bytecode refers to before it is linked.

use std::hash::Hash;
use std::sync::Arc;

use dlgc_vm::bytecode::{Arg, CellId, FamilyId, ImportId, ListId, Reg, Site, SiteId, StrId, TableId};
use rustc_hash::FxBuildHasher;

use crate::ir::{Callee, Cell, Definition, Family, FunctionId, Invocation, Symbol, Type, Value};

pub(super) type IndexSet<T> = indexmap::IndexSet<T, FxBuildHasher>;
pub(super) type IndexMap<K, V> = indexmap::IndexMap<K, V, FxBuildHasher>;

/// Gives the position of the item, which is added if it is new.
pub(super) fn intern<T: Hash + Eq>(set: &mut IndexSet<T>, item: T) -> u32 {
    set.insert_full(item).0 as u32
}

fn intern_with<K: Hash + Eq, V>(map: &mut IndexMap<K, V>, key: K, value: impl FnOnce() -> V) -> u32 {
    let entry = map.entry(key);
    let position = entry.index();
    entry.or_insert_with(value);
    position as u32
}

/// Shared things are told apart by address, which is cheap; the linker merges those that are equal.
#[derive(Default)]
pub(super) struct Pools {
    pub strings: IndexSet<Symbol>,
    pub cells: IndexMap<(Symbol, Type), Cell>,
    pub families: IndexMap<usize, Arc<Family>>,
    pub tables: IndexMap<usize, (Arc<[Cell]>, Vec<CellId>)>,
    pub imports: IndexMap<usize, Arc<Definition>>,
    pub lists: IndexSet<Vec<Arg>>,
    pub sites: IndexSet<Site>,
    /// One entry for each mention of a function.
    pub callees: Vec<Callee>,
}

impl Pools {
    pub(super) fn string(&mut self, string: Symbol) -> StrId {
        StrId(intern(&mut self.strings, string))
    }

    pub(super) fn cell(&mut self, cell: &Cell) -> CellId {
        CellId(intern_with(&mut self.cells, (cell.name, cell.family.ty), || cell.clone()))
    }

    pub(super) fn family(&mut self, family: &Arc<Family>) -> FamilyId {
        FamilyId(intern_with(&mut self.families, Arc::as_ptr(family).addr(), || family.clone()))
    }

    pub(super) fn table(&mut self, cells: &Arc<[Cell]>) -> TableId {
        let address = Arc::as_ptr(cells).addr();
        let position = self.tables.get_index_of(&address).unwrap_or_else(|| {
            let slots = cells.iter().map(|cell| self.cell(cell)).collect();
            self.tables.insert_full(address, (cells.clone(), slots)).0
        });
        TableId(position as u32)
    }

    pub(super) fn import(&mut self, definition: &Arc<Definition>) -> ImportId {
        ImportId(intern_with(&mut self.imports, Arc::as_ptr(definition).addr(), || definition.clone()))
    }

    pub(super) fn list(&mut self, values: impl IntoIterator<Item = Value>) -> ListId {
        let args = values.into_iter().map(|value| self.arg(value)).collect();
        ListId(intern(&mut self.lists, args))
    }

    pub(super) fn site(&mut self, call: &Invocation) -> SiteId {
        let site = Site {
            import: self.import(&call.definition),
            actor: self.arg(call.actor),
            args: call.args.iter().map(|&value| self.arg(value)).collect(),
        };
        SiteId(intern(&mut self.sites, site))
    }

    pub(super) fn callee(&mut self, callee: &Callee) -> FunctionId {
        self.callees.push(callee.clone());
        FunctionId(self.callees.len() as u32 - 1)
    }

    fn arg(&mut self, value: Value) -> Arg {
        match value {
            Value::Reg(reg) => Arg::Reg(Reg(reg.0 as u16)),
            Value::Int(number) => Arg::Imm(number),
            Value::Float(bits) => Arg::Imm(bits as i32),
            Value::Str(string) => Arg::Str(self.string(string)),
            Value::Text(text) => Arg::Text(text),
            Value::Node(node) => Arg::Node(node),
        }
    }
}
