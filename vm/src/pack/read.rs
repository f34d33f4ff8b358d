//! Turns a verified pack back into an image.

use super::error::{LoadError, Problem};
use super::layout::Tables;
use super::record::{FieldRecord, WordingId};
use super::section::{Rows, Table};
use crate::bytecode::{
    Cell, Dialog, Family, Function, FunctionId, Image, Import, Node, Op, Site, StrId, Text, Translation,
};
use crate::limits;

impl Tables<'_> {
    pub(super) fn image(&self, pack_size: usize) -> Result<Image, LoadError> {
        let wordings = self.texts.iter().map(|text| text.source);
        let wordings = wordings.chain(self.translations.items.iter().map(|translation| translation.text));
        let expanded: u64 = wordings.map(|id| self.wordings.at(id.0).len() as u64).sum();
        if expanded > pack_size.saturating_mul(limits::TEXT_EXPANSION).max(limits::HEAP_BYTES) as u64 {
            return Err(Problem::Expansion.into());
        }
        Ok(Image {
            strings: self.strings.iter().map(Box::from).collect(),
            code: self.code.iter().filter_map(Op::decode).collect(),
            functions: each(self.functions.len(), |id| self.function(id)),
            lists: self.lists.iter().map(|list| list.iter().collect()).collect(),
            sites: each(self.sites.len(), |id| self.site(id)),
            imports: each(self.imports.len(), |id| self.import(id)),
            families: each(self.families.len(), |id| self.family(id)),
            cells: each(self.cells.len(), |id| self.cell(id)),
            tables: self.cell_tables.iter().map(|table| table.iter().collect()).collect(),
            dialogs: each(self.dialogs.len(), |id| self.dialog(id)),
            nodes: each(self.nodes.len(), |id| self.node(id)),
            texts: each(self.texts.len(), |id| self.text(id)),
            language: self.meta.at(0).language,
            identities: self.identities.iter().flat_map(Rows::iter).map(|row| row.iter().collect()).collect(),
            debug: self.debug_info()?,
        })
    }

    fn function(&self, id: u32) -> Function {
        let record = self.functions.at(id);
        let (registers, results) = self.types_of(FunctionId(id)).expect("the verifier checks each function");
        Function {
            kind: record.kind,
            name: record.name,
            dialog: record.dialog,
            node: record.node,
            start: record.start,
            registers: registers.iter().collect(),
            params: record.params,
            results: results.iter().collect(),
        }
    }

    fn site(&self, id: u32) -> Site {
        let record = self.sites.at(id);
        Site { import: record.import, actor: record.actor, args: self.site_args.at(id).iter().collect() }
    }

    fn import(&self, id: u32) -> Import {
        let record = self.imports.at(id);
        Import {
            name: record.name,
            params: self.import_params.at(id).iter().collect(),
            result: record.result,
            effect: record.effect,
            modelled: record.modelled,
            sealed: record.sealed,
            reward: record.reward,
        }
    }

    fn family(&self, id: u32) -> Family {
        let record = self.families.at(id);
        Family {
            name: record.name,
            keys: self.family_keys.at(id).iter().collect(),
            ty: record.ty,
            kind: record.kind,
            range: record.low..=record.high,
            exact_case: record.exact_case,
            asset: record.asset,
        }
    }

    fn cell(&self, id: u32) -> Cell {
        let record = self.cells.at(id);
        Cell { name: record.name, family: record.family, owner: record.owner, node: record.node }
    }

    fn dialog(&self, id: u32) -> Dialog {
        let record = self.dialogs.at(id);
        Dialog {
            name: record.name,
            file: record.file,
            format: record.format,
            speaker: record.speaker,
            start: record.start,
            abort: record.abort,
            nodes: record.first_node..record.end_node,
            texts: record.first_text..record.end_text,
            lines: record.lines,
            choices: record.choices,
            fields: fields(self.dialog_fields.at(id)),
        }
    }

    fn node(&self, id: u32) -> Node {
        let record = self.nodes.at(id);
        Node {
            dialog: record.dialog,
            kind: self.node_kinds.at(id),
            name: record.name,
            speaker: record.speaker,
            text: record.text,
            variants: record.variants,
            then: record.then,
            fields: fields(self.node_fields.at(id)),
        }
    }

    fn text(&self, id: u32) -> Text {
        let record = self.texts.at(id);
        let wording = |id: WordingId| self.wordings.at(id.0).into();
        let translations = self.translations.at(id).iter().map(|translation| Translation {
            language: translation.language,
            feminine: translation.feminine,
            text: wording(translation.text),
        });
        Text { name: record.name, source: wording(record.source), translations: translations.collect() }
    }
}

fn each<T>(count: usize, read: impl Fn(u32) -> T) -> Vec<T> {
    (0..count as u32).map(read).collect()
}

fn fields(fields: Table<'_, FieldRecord>) -> Vec<(StrId, StrId)> {
    fields.iter().map(|field| (field.name, field.value)).collect()
}
