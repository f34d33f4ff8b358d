//! The quests that a module's journal defines.

use std::collections::{BTreeMap, BTreeSet};

use super::codes::REPEATED_QUEST;
use super::gff::{Gff, Struct};
use crate::diagnostic::Diagnostic;
use crate::ir::Symbol;

pub(super) struct Journal {
    pub file: Symbol,
    /// By tag, in lower case.
    pub quests: BTreeMap<String, Quest>,
}

pub(super) struct Quest {
    pub tag: String,
    pub entries: BTreeSet<u32>,
}

impl Journal {
    pub(super) fn read(gff: &Gff, diagnostics: &mut Vec<Diagnostic>) -> Journal {
        let mut quests = BTreeMap::new();
        for (index, category) in gff.root().list("Categories").enumerate() {
            let tag = category.string("Tag").unwrap_or_default().into_owned();
            let mut repeated = |owner: Struct<'_>, label, message| {
                let span = owner.get(label).map_or(owner.span(), |field| field.span);
                diagnostics.push(
                    Diagnostic::new(
                        &REPEATED_QUEST,
                        gff.locate(span).with_place(format!("category {index}")),
                        message,
                    )
                    .with_engine("the engine can show only one of them")
                    .with_help(format!("give this one another `{label}`")),
                );
            };
            if !tag.is_empty() && quests.contains_key(&tag.to_lowercase()) {
                repeated(category, "Tag", format!("two quests have the tag `{tag}`"));
            }
            let mut entries = BTreeSet::new();
            for entry in category.list("EntryList") {
                let id = entry.int("ID").unwrap_or(0) as u32;
                if !entries.insert(id) {
                    repeated(entry, "ID", format!("quest `{tag:.64}` has two entries with the id {id}"));
                }
            }
            let quest = quests.entry(tag.to_lowercase()).or_insert(Quest { tag, entries: BTreeSet::new() });
            quest.entries.extend(entries);
        }
        Journal { file: gff.file, quests }
    }
}
