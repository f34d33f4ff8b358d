//! The tables of the whole image, and how the ids of one piece of code map into them.

use std::sync::Arc;

use dlgc_vm::bytecode::{
    self, Addr, Arg, CellId, DialogId, FamilyId, Image, ImportId, ListId, Op, Operand, Site, SiteId, StrId,
    TableId,
};
use rustc_hash::FxHashMap;

use super::pools::{IndexMap, IndexSet, Pools, intern};
use crate::Options;
use crate::ir::{
    Cell, CellKind, Definition, Dialog, Family, FunctionId, Model, NodeId, Origin, Symbol, TextId, Type,
};

/// Where a dialog's own ids start.
#[derive(Clone, Copy, Default)]
pub(super) struct Bases {
    pub function: usize,
    pub node: u32,
    pub text: u32,
}

impl Bases {
    pub(super) fn node(self, local: NodeId) -> NodeId {
        NodeId(self.node + local.0)
    }

    /// All dialogs share the empty text.
    fn text(self, local: TextId) -> TextId {
        if local == Dialog::NO_TEXT { local } else { TextId(self.text + local.0) }
    }
}

pub(super) struct Tables<'a> {
    options: &'a Options,
    stored_path: &'a dyn Fn(Symbol) -> Symbol,
    paths: FxHashMap<Symbol, StrId>,
    strings: IndexSet<Symbol>,
    families: IndexSet<Arc<Family>>,
    /// Two games in one pack share a cell when they agree on its name and its nature.
    slots: FxHashMap<CellKey, CellId>,
    cells: Vec<Option<bytecode::Cell>>,
    cell_names: ustr::UstrSet,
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
    pub(super) const MISSING_ROUTINE: StrId = StrId(1);

    pub(super) fn new<'p>(
        options: &'a Options,
        stored_path: &'a dyn Fn(Symbol) -> Symbol,
        pools: impl Iterator<Item = &'p Pools>,
    ) -> Tables<'a> {
        let mut keys: IndexSet<CellKey> = pools.flat_map(|pools| pools.cells.values()).map(key).collect();
        keys.sort_by_key(|(_, _, kind)| *kind == CellKind::Scratch);
        Tables {
            options,
            stored_path,
            paths: FxHashMap::default(),
            strings: ["", "this routine is not in the pack"].into_iter().map(Symbol::from).collect(),
            families: IndexSet::default(),
            cells: vec![None; keys.len()],
            slots: keys.into_iter().zip((0..).map(CellId)).collect(),
            cell_names: ustr::UstrSet::default(),
            tables: IndexSet::default(),
            imports: IndexMap::default(),
            lists: IndexSet::default(),
            sites: IndexSet::default(),
        }
    }

    pub(super) fn reserve_strings(&mut self, count: usize) {
        self.strings.reserve(count);
    }

    pub(super) fn string(&mut self, string: Symbol) -> StrId {
        if string.is_empty() { StrId(0) } else { StrId(intern(&mut self.strings, string)) }
    }

    pub(super) fn origin(&mut self, origin: Origin) -> bytecode::Origin {
        bytecode::Origin {
            file: self.path(origin.file),
            line: origin.line,
            source: self.string(origin.source),
        }
    }

    fn path(&mut self, shown: Symbol) -> StrId {
        *self
            .paths
            .entry(shown)
            .or_insert_with(|| StrId(intern(&mut self.strings, (self.stored_path)(shown))))
    }

    /// Takes in what one piece of code refers to.
    pub(super) fn absorb(&mut self, pools: Pools, bases: Bases) -> Relocation {
        let mut map = Relocation {
            bases,
            strings: pools.strings.into_iter().map(|string| self.string(string)).collect(),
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
                name: self.string(name),
                family: self.family(&cell.family),
                owner: self.string(cell.owner),
                node: cell.node.map(|local| bases.node(local)),
            });
        }
        slot
    }

    /// Definitions of one name and signature are one import, such as a script that is absent from one module.
    fn import(&mut self, definition: &Definition) -> ImportId {
        let params: Vec<_> = definition.params.iter().map(|param| param.ty).collect();
        let name = self.string(definition.name);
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

    pub(super) fn add_dialog(
        &mut self,
        dialog: Dialog,
        bases: Bases,
        passage: impl Fn(FunctionId) -> FunctionId,
        image: &mut Image,
    ) {
        let id = DialogId(image.dialogs.len() as u32);
        if image.language == StrId(0) && self.options.language.is_none() {
            image.language = self.string(dialog.language);
        }
        let (first_node, first_text) = (image.nodes.len() as u32, image.texts.len() as u32);
        image.nodes.extend(dialog.nodes.iter().map(|node| bytecode::Node {
            dialog: id,
            kind: node.kind,
            name: self.string(node.name),
            speaker: bases.text(node.speaker),
            text: bases.text(node.text),
            variants: node.variants,
            then: passage(node.then),
            fields: self.fields(&node.fields),
        }));
        image.texts.extend(dialog.texts.into_iter().skip(1).map(|text| {
            let translations = text.translations.into_iter().map(|form| bytecode::Translation {
                language: self.string(form.language),
                feminine: form.feminine,
                text: form.text,
            });
            bytecode::Text {
                translations: translations.collect(),
                name: self.string(text.name),
                source: text.source,
            }
        }));
        image.dialogs.push(bytecode::Dialog {
            name: self.string(dialog.name),
            file: self.path(dialog.file),
            format: self.string(dialog.format.name().into()),
            speaker: self.string(dialog.speaker),
            start: passage(dialog.start),
            abort: dialog.abort.map(passage),
            nodes: first_node..image.nodes.len() as u32,
            texts: first_text..image.texts.len() as u32,
            lines: dialog.lines as u32,
            choices: dialog.choices as u32,
            fields: self.fields(&dialog.fields),
        });
    }

    fn fields(&mut self, fields: &[(Symbol, Symbol)]) -> Vec<(StrId, StrId)> {
        fields.iter().map(|&(name, value)| (self.string(name), self.string(value))).collect()
    }

    pub(super) fn finish(mut self, image: Image) -> Image {
        let language = self.options.language.as_deref().map_or(image.language, |tag| self.string(tag.into()));
        let families = std::mem::take(&mut self.families).into_iter().map(|family| bytecode::Family {
            name: self.string(family.name),
            keys: family.keys.clone(),
            ty: family.ty,
            kind: family.kind,
            range: family.range.clone(),
            exact_case: family.exact_case,
            asset: family.asset,
        });
        Image {
            language,
            families: families.collect(),
            strings: self.strings.into_iter().map(|string| string.as_str().into()).collect(),
            cells: self.cells.into_iter().flatten().collect(),
            tables: self.tables.into_iter().collect(),
            imports: self.imports.into_values().collect(),
            lists: self.lists.into_iter().collect(),
            sites: self.sites.into_iter().collect(),
            ..image
        }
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
