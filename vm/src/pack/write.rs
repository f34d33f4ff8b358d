//! Turns an image into the bytes of a pack.

use rustc_hash::FxHashMap;

use super::layout::{
    DEBUG, DIRECTORY_AT, IDENTITIES, IDS, MAGIC, REQUIRED_SECTIONS, VERSION, repair_checksum,
};
use super::record::{
    CellRecord, DialogRecord, FamilyRecord, FieldRecord, FunctionRecord, ImportRecord, MetaRecord,
    NodeRecord, Record, SectionRecord, SiteRecord, TextRecord, TranslationRecord, WordingId,
};
use crate::bytecode::{FunctionId, Image, StrId, Word};

impl Image {
    /// Checks nothing: [`Pack::load`](crate::Pack::load) refuses the bytes of a faulty image.
    pub fn to_bytes(&self) -> Vec<u8> {
        let optional = usize::from(self.debug.is_some()) + usize::from(!self.identities.is_empty());
        let mut writer = Writer::new(REQUIRED_SECTIONS + optional);
        writer.out.reserve(self.likely_size());
        writer.table(IDS.meta, [MetaRecord { language: self.language }]);
        writer.strings(IDS.strings, self.strings.iter().map(|string| &**string));
        self.write_code(&mut writer);
        self.write_imports(&mut writer);
        self.write_cells(&mut writer);
        self.write_dialogs(&mut writer);
        self.write_nodes(&mut writer);
        self.write_texts(&mut writer);
        if let Some(debug) = &self.debug {
            writer.section(DEBUG, |out| super::debug::encode(debug, out));
        }
        if !self.identities.is_empty() {
            writer.rows(IDENTITIES, self.identities.iter().map(|row| row.iter().copied()));
        }
        writer.finish()
    }

    /// Somewhat more than the bytes take as a rule, so that they are not moved as they grow.
    fn likely_size(&self) -> usize {
        let strings = self.strings.iter().chain(self.texts.iter().map(|text| &text.source));
        let records = self.functions.len() + self.nodes.len() + self.sites.len() + self.cells.len();
        strings.map(|string| string.len() + 16).sum::<usize>()
            + (self.code.len() + 4 * records) * size_of::<Word>()
    }

    fn write_code(&self, writer: &mut Writer) {
        writer.section(IDS.code, |out| self.code.iter().for_each(|op| out.extend_from_slice(&op.encode())));
        let functions = self.functions.iter().zip(0..).map(|(function, id)| FunctionRecord {
            start: function.start,
            length: self.extent(FunctionId(id)).len() as u32,
            name: function.name,
            dialog: function.dialog,
            node: function.node,
            params: function.params,
            results: function.results.len() as u16,
            kind: function.kind,
        });
        writer.table(IDS.functions, functions);
        let types =
            self.functions.iter().map(|function| function.registers.iter().chain(&function.results).copied());
        writer.rows(IDS.function_types, types);
        writer.rows(IDS.lists, self.lists.iter().map(|list| list.iter().copied()));
    }

    fn write_imports(&self, writer: &mut Writer) {
        let sites = self.sites.iter().map(|site| SiteRecord { import: site.import, actor: site.actor });
        writer.table(IDS.sites, sites);
        writer.rows(IDS.site_args, self.sites.iter().map(|site| site.args.iter().copied()));
        let imports = self.imports.iter().map(|import| ImportRecord {
            name: import.name,
            result: import.result,
            effect: import.effect,
            modelled: import.modelled,
            sealed: import.sealed,
            reward: import.reward,
        });
        writer.table(IDS.imports, imports);
        writer.rows(IDS.import_params, self.imports.iter().map(|import| import.params.iter().copied()));
    }

    fn write_cells(&self, writer: &mut Writer) {
        let families = self.families.iter().map(|family| FamilyRecord {
            name: family.name,
            low: *family.range.start(),
            high: *family.range.end(),
            ty: family.ty,
            kind: family.kind,
            exact_case: family.exact_case,
            asset: family.asset,
        });
        writer.table(IDS.families, families);
        writer.rows(IDS.family_keys, self.families.iter().map(|family| family.keys.iter().copied()));
        let cells = self.cells.iter().map(|cell| CellRecord {
            name: cell.name,
            family: cell.family,
            owner: cell.owner,
            node: cell.node,
        });
        writer.table(IDS.cells, cells);
        writer.rows(IDS.cell_tables, self.tables.iter().map(|table| table.iter().copied()));
    }

    fn write_dialogs(&self, writer: &mut Writer) {
        let dialogs = self.dialogs.iter().map(|dialog| DialogRecord {
            name: dialog.name,
            file: dialog.file,
            format: dialog.format,
            speaker: dialog.speaker,
            start: dialog.start,
            abort: dialog.abort,
            first_node: dialog.nodes.start,
            end_node: dialog.nodes.end,
            first_text: dialog.texts.start,
            end_text: dialog.texts.end,
            lines: dialog.lines,
            choices: dialog.choices,
        });
        writer.table(IDS.dialogs, dialogs);
        writer.rows(IDS.dialog_fields, self.dialogs.iter().map(|dialog| fields(&dialog.fields)));
    }

    fn write_nodes(&self, writer: &mut Writer) {
        let nodes = self.nodes.iter().map(|node| NodeRecord {
            dialog: node.dialog,
            name: node.name,
            speaker: node.speaker,
            text: node.text,
            then: node.then,
            variants: node.variants,
        });
        writer.table(IDS.nodes, nodes);
        writer.table(IDS.node_kinds, self.nodes.iter().map(|node| node.kind));
        let passages = self.nodes.iter().map(|node| self.functions.get(node.then.index()));
        writer.table(IDS.node_entries, passages.map(|passage| passage.map_or(0, |passage| passage.start.0)));
        writer.rows(IDS.node_fields, self.nodes.iter().map(|node| fields(&node.fields)));
    }

    fn write_texts(&self, writer: &mut Writer) {
        let mut wordings = Vec::new();
        let mut ids = FxHashMap::with_capacity_and_hasher(self.texts.len(), Default::default());
        let mut share = |text| {
            *ids.entry(text).or_insert_with(|| {
                wordings.push(text);
                WordingId(wordings.len() as u32 - 1)
            })
        };
        let texts =
            self.texts.iter().map(|text| TextRecord { name: text.name, source: share(&*text.source) });
        writer.table(IDS.texts, texts);
        writer.rows_with(IDS.translations, self.texts.iter(), TranslationRecord::SIZE, |text, out| {
            for translation in &text.translations {
                let (language, feminine) = (translation.language, translation.feminine);
                TranslationRecord { language, text: share(&*translation.text), feminine }.write(out);
            }
        });
        writer.strings(IDS.wordings, wordings.into_iter());
    }
}

fn fields(fields: &[(StrId, StrId)]) -> impl Iterator<Item = FieldRecord> {
    fields.iter().map(|&(name, value)| FieldRecord { name, value })
}

struct Writer {
    out: Vec<u8>,
    /// The header, and the directory so far.
    head: Vec<u8>,
}

impl Writer {
    fn new(sections: usize) -> Writer {
        let mut head = MAGIC.to_vec();
        for number in [VERSION, 0, sections as u32] {
            number.write(&mut head);
        }
        Writer { out: vec![0; DIRECTORY_AT + sections * SectionRecord::SIZE], head }
    }

    fn finish(mut self) -> Vec<u8> {
        self.out[..self.head.len()].copy_from_slice(&self.head);
        repair_checksum(&mut self.out);
        self.out
    }

    fn section(&mut self, id: u32, write: impl FnOnce(&mut Vec<u8>)) {
        // An aligned instruction never straddles two cache lines.
        let offset = self.out.len().next_multiple_of(size_of::<Word>());
        self.out.resize(offset, 0);
        write(&mut self.out);
        SectionRecord { id, offset: offset as u32, length: (self.out.len() - offset) as u32 }
            .write(&mut self.head);
    }

    fn table<R: Record>(&mut self, id: u32, records: impl IntoIterator<Item = R>) {
        self.section(id, |out| records.into_iter().for_each(|record| record.write(out)));
    }

    fn rows<R: Record>(&mut self, id: u32, rows: impl ExactSizeIterator<Item = impl Iterator<Item = R>>) {
        self.rows_with(id, rows, R::SIZE, |row, out| row.for_each(|record| record.write(out)));
    }

    fn strings<'a>(&mut self, id: u32, strings: impl ExactSizeIterator<Item = &'a str>) {
        self.rows_with(id, strings, 1, |string, out| out.extend_from_slice(string.as_bytes()));
    }

    fn rows_with<Row>(
        &mut self,
        id: u32,
        rows: impl ExactSizeIterator<Item = Row>,
        item_size: usize,
        mut write: impl FnMut(Row, &mut Vec<u8>),
    ) {
        self.section(id, |out| {
            (rows.len() as u32).write(out);
            0u32.write(out);
            let ends = out.len();
            let items = ends + rows.len() * 4;
            out.resize(items, 0);
            for (index, row) in rows.enumerate() {
                write(row, out);
                let end = ((out.len() - items) / item_size) as u32;
                out[ends + index * 4..][..4].copy_from_slice(&end.to_le_bytes());
            }
        });
    }
}
