//! The talk tables of a module, and the order in which a strref is looked up in them.

use std::sync::Arc;

use super::language::Language;
use super::tlk::{Entry, Table};

const CUSTOM_BIT: u32 = 0x0100_0000;
const INDEX_MASK: u32 = 0x00ff_ffff;

pub(super) struct Tables {
    /// The language to take as the source.
    pub language: Language,
    /// One for each language, with the source's first.
    pub main: Vec<Pair>,
    pub custom: Option<Pair>,
    /// The custom table that the module names.
    pub custom_name: Option<String>,
}

pub(super) struct Pair {
    pub masculine: Arc<Table>,
    pub feminine: Option<Arc<Table>>,
}

impl Pair {
    pub(super) fn get(&self, strref: u32, feminine: bool) -> Option<Entry<'_>> {
        let twin = self.feminine.as_ref().filter(|_| feminine);
        twin.and_then(|table| table.get(strref & INDEX_MASK))
            .or_else(|| self.masculine.get(strref & INDEX_MASK))
    }

    pub(super) fn language(&self) -> Language {
        self.masculine.language
    }

    pub(super) fn covers(&self, strref: u32) -> bool {
        strref & INDEX_MASK < self.masculine.count
    }
}

impl Tables {
    /// Where the module has no custom table, a second one in the first's language takes that part.
    pub(super) fn new(
        candidates: Vec<Pair>,
        mut custom: Option<Pair>,
        custom_name: Option<String>,
        wanted: Option<Language>,
    ) -> Tables {
        let mut main: Vec<Pair> = Vec::new();
        for pair in candidates {
            if main.iter().all(|other| other.language() != pair.language()) {
                main.push(pair);
            } else if !pair.masculine.file.to_lowercase().ends_with("dialog.tlk") {
                custom.get_or_insert(pair);
            }
        }
        main.sort_by_key(|pair| Some(pair.language()) != wanted);
        let language = wanted.or(main.first().map(Pair::language)).unwrap_or(Language::ENGLISH);
        Tables { language, main, custom, custom_name }
    }

    pub(super) fn is_custom(strref: u32) -> bool {
        strref & CUSTOM_BIT != 0
    }

    /// The pair that answers for a strref in the source's language.
    pub(super) fn source(&self, strref: u32) -> Option<&Pair> {
        self.custom_holding(strref).or(self.main.first())
    }

    /// The pairs that answer for it in other languages.
    pub(super) fn others(&self, strref: u32) -> &[Pair] {
        self.main.get(1..).filter(|_| self.custom_holding(strref).is_none()).unwrap_or_default()
    }

    pub(super) fn custom_holding(&self, strref: u32) -> Option<&Pair> {
        self.custom.as_ref().filter(|pair| Tables::is_custom(strref) && pair.get(strref, false).is_some())
    }
}
