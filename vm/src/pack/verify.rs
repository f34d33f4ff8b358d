//! Checks that the tables of a pack agree with each other. The interpreter relies on every check here.

use super::cue::Cue;
use super::error::LoadError;
use super::layout::Tables;
use super::record::Record;
use super::section::Table;
use crate::bytecode::{CellKind, FunctionId, FunctionKind};
use crate::{Type, limits};

/// What the verifier learns on its way.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sizes {
    /// The most registers that any passage has.
    pub passage_registers: usize,
    /// The slot of the first scratch cell.
    pub first_scratch: usize,
}

impl<'a> Tables<'a> {
    pub(super) fn verify(&mut self) -> Result<Sizes, LoadError> {
        self.check_lengths()?;
        self.check_records()?;
        let first_scratch = self.check_cells()?;
        self.check_dialogs()?;
        let passage_registers = self.check_functions()?;
        self.cues = self.check_nodes()?;
        Ok(Sizes { passage_registers, first_scratch })
    }

    /// The types of a function's registers, and those of its results.
    #[inline]
    pub(crate) fn types_of(&self, function: FunctionId) -> Option<(Table<'a, Type>, Table<'a, Type>)> {
        let types = self.function_types.get(function.0)?;
        types.split_at(types.len().checked_sub(self.functions.get(function.0)?.results.into())?)
    }

    fn check_lengths(&self) -> Result<(), LoadError> {
        let lengths = [
            ("meta", self.meta.len(), 1),
            ("function_types", self.function_types.len(), self.functions.len()),
            ("site_args", self.site_args.len(), self.sites.len()),
            ("import_params", self.import_params.len(), self.imports.len()),
            ("family_keys", self.family_keys.len(), self.families.len()),
            ("dialog_fields", self.dialog_fields.len(), self.dialogs.len()),
            ("node_kinds", self.node_kinds.len(), self.nodes.len()),
            ("node_entries", self.node_entries.len(), self.nodes.len()),
            ("node_fields", self.node_fields.len(), self.nodes.len()),
            ("translations", self.translations.len(), self.texts.len()),
        ];
        for (section, found, expected) in lengths {
            require(found == expected, section, found.min(expected), "is missing or one too many")?;
        }
        require(
            self.strings.len() > 0 && self.strings.at(0).is_empty(),
            "strings",
            0,
            "is not the empty string",
        )?;
        let first_text = self.texts.get(0).map(|text| self.wordings.at(text.source.0));
        require(first_text == Some(""), "texts", 0, "is not the empty text")?;
        all_short("lists", self.lists.iter())?;
        all_short("import_params", self.import_params.iter())?;
        all_short("family_keys", self.family_keys.iter())
    }

    /// Checks their code too. Gives the most registers that a passage has.
    #[inline(never)]
    fn check_functions(&self) -> Result<usize, LoadError> {
        let (mut end, mut passage_registers) = (0, 0);
        for (index, (function, types)) in self.functions.iter().zip(self.function_types.iter()).enumerate() {
            let require = |holds, complaint| require(holds, "functions", index, complaint);
            require(u64::from(function.start.0) == end, "does not start where the last one ends")?;
            require(function.length > 0, "has no code")?;
            end += u64::from(function.length);
            require(end <= self.code.len() as u64, "does not end with the code")?;
            let signature = usize::from(function.params) + usize::from(function.results);
            require(signature <= types.len(), "lacks the types of its parameters or results")?;
            require(types.len() - usize::from(function.results) <= 1 << 16, "has too many registers")?;
            if function.kind == FunctionKind::Passage {
                require(signature == 0, "is a passage with parameters or results")?;
                passage_registers = passage_registers.max(types.len());
            }
            let types = types.split_at(types.len() - usize::from(function.results));
            self.check_code(function, types.expect("the results are among the types"))?;
        }
        require(
            end == self.code.len() as u64,
            "functions",
            self.functions.len(),
            "does not end with the code",
        )?;
        Ok(passage_registers)
    }

    /// Gives the slot of the first scratch cell.
    fn check_cells(&self) -> Result<usize, LoadError> {
        let mut first_scratch = 0;
        // No two cells have one name, so together their names fit in the strings. That bounds any copy of them.
        let mut room = Some(self.strings.bytes());
        for (index, cell) in self.cells.iter().enumerate() {
            room = room.and_then(|room| room.checked_sub(self.str(cell.name).len()));
            require(room.is_some(), "cells", index, "repeats a name")?;
            if self.families.at(cell.family.0).kind != CellKind::Scratch {
                require(first_scratch == index, "cells", index, "follows a scratch cell")?;
                first_scratch += 1;
            }
        }
        for (index, family) in self.families.iter().enumerate() {
            require(family.low <= family.high, "families", index, "has an empty range")?;
        }
        for (index, table) in self.cell_tables.iter().enumerate() {
            let alike = table.iter().map(|cell| self.family_of(cell)).all(|family| {
                family.kind != CellKind::Volatile
                    && family.ty.shares_words_with(self.family_of(table.at(0)).ty)
            });
            require(alike, "cell_tables", index, "mixes types or holds a volatile cell")?;
        }
        Ok(first_scratch)
    }

    fn check_dialogs(&self) -> Result<(), LoadError> {
        let (mut nodes, mut texts) = (0, 0);
        for (index, dialog) in self.dialogs.iter().enumerate() {
            let require = |holds, complaint| require(holds, "dialogs", index, complaint);
            let mut entries = dialog.abort.into_iter().chain([dialog.start]);
            require(entries.all(|id| self.is_passage(id)), "starts or aborts in a routine")?;
            for (first, end, claimed, count) in [
                (dialog.first_node, dialog.end_node, &mut nodes, self.nodes.len()),
                (dialog.first_text, dialog.end_text, &mut texts, self.texts.len()),
            ] {
                require(first <= end && end as usize <= count, "has a stray range")?;
                *claimed += (end - first) as usize;
                require(*claimed <= count, "claims the nodes or texts of another")?;
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn check_nodes(&self) -> Result<Vec<Cue<'a>>, LoadError> {
        let mut cues = Vec::with_capacity(self.nodes.len());
        let records = self.nodes.iter().zip(self.node_entries.iter()).zip(self.node_kinds.iter());
        for (index, ((node, entry), kind)) in records.enumerate() {
            let then = self.functions.at(node.then.0);
            let enters = then.kind == FunctionKind::Passage && then.start.0 == entry;
            require(enters, "nodes", index, "does not lead to the start of a passage")?;
            let has_texts =
                node.variants > 0 && node.text.index() + usize::from(node.variants) <= self.texts.len();
            require(has_texts, "nodes", index, "has no text, or a stray one")?;
            let text = self.wordings.at(self.texts.at(node.text.0).source.0);
            cues.push(Cue { text, entry, variants: node.variants, kind });
        }
        Ok(cues)
    }

    #[inline]
    pub(super) fn is_passage(&self, id: FunctionId) -> bool {
        self.functions.get(id.0).is_some_and(|function| function.kind == FunctionKind::Passage)
    }
}

fn all_short<'a, R: Record>(
    section: &'static str,
    mut rows: impl Iterator<Item = Table<'a, R>>,
) -> Result<(), LoadError> {
    let long = rows.position(|row| row.len() > limits::ARGUMENTS);
    long.map_or(Ok(()), |index| Err(LoadError::record(section, index, "is too long")))
}

#[inline(always)]
fn require(
    holds: bool,
    section: &'static str,
    index: usize,
    complaint: &'static str,
) -> Result<(), LoadError> {
    if holds { Ok(()) } else { Err(LoadError::record(section, index, complaint)) }
}
