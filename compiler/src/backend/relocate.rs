//! The tables that the code of the whole image refers to, and how the ids of one piece of code map into them.

use std::sync::Arc;

use dlgc_vm::bytecode::{
    self, Addr, Arg, CellId, FamilyId, Image, ImportId, ListId, Op, Operand, Site, SiteId, StrId, TableId,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::pools::{IndexMap, IndexSet, Pools, intern};
use super::program::Bases;
use super::strings::{StoredPath, Strings};
use crate::Options;
use crate::ir::{Cell, CellKind, Definition, Family, FunctionId, Model, Symbol, Type};

pub(super) struct Tables<'a> {
    options: &'a Options,
    pub strings: Strings<'a>,
    /// The message of the fault that stands for a call into a dialog that did not compile.
    pub missing_routine: StrId,
    families: IndexSet<Arc<Family>>,
    /// Two games in one pack share a cell when they agree on its name and its nature.
    slots: FxHashMap<CellKey, CellId>,
    cells: Vec<Option<bytecode::Cell>>,
    cell_names: FxHashSet<Symbol>,
    tables: IndexSet<Vec<CellId>>,
    imports: IndexMap<(Symbol, Vec<Type>, Option<Type>), bytecode::Import>,
    lists: IndexSet<Vec<Arg>>,
    sites: IndexSet<Site>,
}

type CellKey = (Symbol, Type, CellKind);

fn key(cell: &Cell) -> CellKey {
    (cell.name, cell.family.ty, cell.family.kind)
}

impl<'a> Tables<'a> {
    pub(super) fn new<'p>(
        options: &'a Options,
        stored_path: StoredPath<'a>,
        pools: impl Iterator<Item = &'p Pools>,
    ) -> Tables<'a> {
        let mut keys: IndexSet<CellKey> = pools.flat_map(|pools| pools.cells.values()).map(key).collect();
        keys.sort_by_key(|(_, _, kind)| *kind == CellKind::Scratch);
        let mut strings = Strings::new(stored_path, 0);
        let missing_routine = strings.id("this routine is not in the pack".into());
        Tables {
            options,
            strings,
            missing_routine,
            families: IndexSet::default(),
            cells: vec![None; keys.len()],
            slots: keys.into_iter().zip((0..).map(CellId)).collect(),
            cell_names: FxHashSet::default(),
            tables: IndexSet::default(),
            imports: IndexMap::default(),
            lists: IndexSet::default(),
            sites: IndexSet::default(),
        }
    }

    /// Takes in what one piece of code refers to.
    pub(super) fn absorb(&mut self, pools: Pools, bases: Bases) -> Relocation {
        let mut map = Relocation {
            bases,
            strings: pools.strings.into_iter().map(|string| self.strings.id(string)).collect(),
            cells: pools.cells.values().map(|cell| self.cell(cell, bases)).collect(),
            families: pools.families.values().map(|family| self.family(family)).collect(),
            ..Relocation::default()
        };
        for (_, slots) in pools.tables.into_values() {
            let slots = slots.iter().map(|slot| map.cells[slot.index()]).collect();
            map.tables.push(TableId(intern(&mut self.tables, slots)));
        }
        for mut list in pools.lists {
            list.iter_mut().for_each(|arg| map.arg(arg));
            map.lists.push(ListId(intern(&mut self.lists, list)));
        }
        let imports: Vec<_> = pools.imports.values().map(|definition| self.import(definition)).collect();
        for mut site in pools.sites {
            site.import = imports[site.import.index()];
            site.args.iter_mut().chain([&mut site.actor]).for_each(|arg| map.arg(arg));
            map.sites.push(SiteId(intern(&mut self.sites, site)));
        }
        map
    }

    fn family(&mut self, family: &Arc<Family>) -> FamilyId {
        FamilyId(
            self.families.get_index_of(family).unwrap_or_else(|| self.families.insert_full(family.clone()).0)
                as u32,
        )
    }

    fn cell(&mut self, cell: &Cell, bases: Bases) -> CellId {
        let slot = self.slots[&key(cell)];
        if self.cells[slot.index()].is_none() {
            let mut name = cell.name;
            while !self.cell_names.insert(name) {
                name = format!("{name}.{}", cell.family.ty).as_str().into();
            }
            self.cells[slot.index()] = Some(bytecode::Cell {
                name: self.strings.id(name),
                family: self.family(&cell.family),
                owner: self.strings.id(cell.owner),
                node: cell.node.map(|local| bases.node(local)),
            });
        }
        slot
    }

    /// Definitions of one name and signature are one import, such as a script that is absent from one module.
    fn import(&mut self, definition: &Definition) -> ImportId {
        let params: Vec<_> = definition.params.iter().map(|param| param.ty).collect();
        let name = self.strings.id(definition.name);
        let entry = self.imports.entry((definition.name, params.clone(), definition.result));
        let id = ImportId(entry.index() as u32);
        let import = entry.or_insert(bytecode::Import {
            name,
            params,
            result: definition.result,
            effect: definition.effect,
            modelled: false,
            sealed: false,
            reward: false,
        });
        import.effect = import.effect.max(definition.effect);
        import.modelled |= matches!(definition.model, Model::Routine(..));
        import.sealed |= self.options.seals(definition);
        import.reward |= definition.reward;
        id
    }

    /// Adds the tables to an image, but for the strings, which are not yet all that it needs.
    pub(super) fn finish(mut self, image: Image) -> (Image, Strings<'a>) {
        let families = self.families.into_iter().map(|family| bytecode::Family {
            name: self.strings.id(family.name),
            keys: family.keys.clone(),
            ty: family.ty,
            kind: family.kind,
            range: family.range.clone(),
            exact_case: family.exact_case,
            asset: family.asset,
        });
        let image = Image {
            families: families.collect(),
            cells: self.cells.into_iter().flatten().collect(),
            tables: self.tables.into_iter().collect(),
            imports: self.imports.into_values().collect(),
            lists: self.lists.into_iter().collect(),
            sites: self.sites.into_iter().collect(),
            ..image
        };
        (image, self.strings)
    }
}

/// The image's id for each of a piece's own.
#[derive(Default)]
pub(super) struct Relocation {
    bases: Bases,
    strings: Vec<StrId>,
    cells: Vec<CellId>,
    families: Vec<FamilyId>,
    tables: Vec<TableId>,
    lists: Vec<ListId>,
    sites: Vec<SiteId>,
}

impl Relocation {
    /// Gives `None` if the instruction names a function that is not in the image.
    pub(super) fn apply(
        &self,
        mut op: Op,
        start: Addr,
        callee: impl Fn(FunctionId) -> Option<FunctionId>,
    ) -> Option<Op> {
        let mut found = true;
        op.visit_operands(|operand| match operand {
            Operand::Addr(at) => at.0 += start.0,
            Operand::StrId(id) => *id = self.strings[id.index()],
            Operand::CellId(id) => *id = self.cells[id.index()],
            Operand::FamilyId(id) => *id = self.families[id.index()],
            Operand::TableId(id) => *id = self.tables[id.index()],
            Operand::ListId(id) => *id = self.lists[id.index()],
            Operand::SiteId(id) => *id = self.sites[id.index()],
            Operand::NodeId(id) => *id = self.bases.node(*id),
            Operand::TextId(id) => *id = self.bases.text(*id),
            Operand::FunctionId(id) => match callee(*id) {
                Some(function) => *id = function,
                None => found = false,
            },
            _ => {}
        });
        found.then_some(op)
    }

    fn arg(&self, arg: &mut Arg) {
        match arg {
            Arg::Str(id) => *id = self.strings[id.index()],
            Arg::Text(id) => *id = self.bases.text(*id),
            Arg::Node(id) => *id = self.bases.node(*id),
            Arg::Reg(_) | Arg::Imm(_) => {}
        }
    }
}
