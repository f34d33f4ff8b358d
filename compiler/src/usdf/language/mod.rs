//! LANGUAGE lumps, and the look-up of a label in them.

mod classic;
mod sheet;

use std::collections::BTreeSet;
use std::sync::Arc;

use indexmap::IndexMap;
use smallvec::SmallVec;

use super::codes::IGNORED_LUMP;
use super::findings::Findings;
use crate::diagnostic::{Diagnostic, Location, codes};
use crate::input::{CodePage, Resource, ResourceId, read_text};
use crate::ir::Symbol;
use crate::{Options, limits};

const DEFAULT: &str = "default";
/// The table that wins over every language.
const GLOBAL: &str = "*";

pub(super) struct Entry {
    label: Arc<str>,
    /// Lower-case language codes, or one of `default` and `*`.
    tables: Arc<[Symbol]>,
    /// `None` deletes the label from those tables.
    text: Option<Arc<str>>,
    /// It is for some other game than Strife, and so counts only where there is no other.
    other_game: bool,
}

pub(super) fn read(resource: &Resource, options: &Options, diagnostics: &mut Vec<Diagnostic>) -> Vec<Entry> {
    let mut findings = Findings::default();
    let entries = read_text(resource, CodePage::WESTERN, options, diagnostics).and_then(|file| {
        if file.utf16 {
            let diagnostic =
                Diagnostic::new(&IGNORED_LUMP, Location::file(resource.path), "the lump is UTF-16");
            findings.push(diagnostic.with_engine("GZDoom cannot read it").with_help("save it as UTF-8"));
        }
        let entries = match sheet::read(&file.source, &mut findings) {
            Some(entries) => entries,
            None => classic::read(&file.source, &mut findings)?,
        };
        let tables: BTreeSet<_> = entries
            .chunk_by(|a, b| Arc::ptr_eq(&a.tables, &b.tables))
            .flat_map(|run| &*run[0].tables)
            .collect();
        if tables.len() > limits::LANGUAGES {
            let message = format!("the lump has more than {} languages", limits::LANGUAGES);
            return Err(Diagnostic::new(&codes::LIMIT, Location::file(resource.path), message));
        }
        Ok(entries)
    });
    diagnostics.append(&mut findings.diagnostics);
    entries.map_err(|error| diagnostics.push(error)).unwrap_or_default()
}

/// The tables that a list of codes stands for: `default` or `*` displaces the languages.
fn tables<'a>(codes: impl Iterator<Item = &'a str>) -> Arc<[Symbol]> {
    let codes: BTreeSet<_> = codes.map(|code| Symbol::from(code.to_ascii_lowercase().as_str())).collect();
    let special = [GLOBAL, DEFAULT].map(Symbol::from).into_iter().find(|it| codes.contains(it));
    // One more than the limit is enough to have the lump refused.
    special.map_or_else(|| codes.iter().copied().take(limits::LANGUAGES + 1).collect(), |it| [it].into())
}

struct Form {
    tables: Arc<[Symbol]>,
    text: Option<Arc<str>>,
    archive: Option<ResourceId>,
}

/// The lumps of one shelf, taken together.
#[derive(Default)]
pub(super) struct Table {
    /// By upper-case label, the latest last.
    labels: IndexMap<String, SmallVec<[Form; 1]>>,
    languages: BTreeSet<Symbol>,
}

impl Table {
    pub(super) fn add(&mut self, entries: &[Entry], archive: Option<ResourceId>) {
        for entry in entries {
            let forms = self.labels.entry(entry.label.to_ascii_uppercase()).or_default();
            if entry.other_game && forms.iter().any(|form| form.tables == entry.tables) {
                continue;
            }
            let is_default = entry.tables.first().is_some_and(|table| *table == DEFAULT);
            forms.retain(|form| form.tables != entry.tables && (!is_default || form.archive == archive));
            if forms.len() > limits::LANGUAGES {
                forms.remove(0);
            }
            forms.push(Form { tables: entry.tables.clone(), text: entry.text.clone(), archive });
            if entry.text.is_some() {
                self.languages
                    .extend(entry.tables.iter().filter(|&&table| table != DEFAULT && table != GLOBAL));
            }
        }
    }
}

/// The labels that one lump can use.
pub(super) struct Strings<'a> {
    /// Nearest first.
    tables: Vec<&'a Table>,
    /// The engine's code of the language to take as the source.
    pub source: Symbol,
    pub languages: Vec<Symbol>,
}

impl<'a> Strings<'a> {
    pub(super) fn new(tables: impl Iterator<Item = &'a Table>, language: Option<&str>) -> Strings<'a> {
        let tables: Vec<_> = tables.filter(|table| !table.labels.is_empty()).collect();
        let languages: BTreeSet<_> = tables.iter().flat_map(|table| &table.languages).copied().collect();
        let source = engine_code(language.unwrap_or("enu"), &languages);
        Strings { tables, source, languages: languages.into_iter().take(limits::LANGUAGES).collect() }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.tables.is_empty()
    }

    pub(super) fn labels(&self) -> impl Iterator<Item = &'a str> {
        self.tables.iter().flat_map(|table| table.labels.keys()).map(String::as_str)
    }

    /// The first language that has the label, for one that the source language lacks.
    pub(super) fn language_with(&self, label: &str) -> Option<Symbol> {
        let label = label.to_ascii_uppercase();
        let is_known = self.tables.iter().any(|table| table.labels.contains_key(&label));
        self.languages.iter().copied().find(|language| is_known && self.get(&label, language).is_some())
    }

    pub(super) fn get(&self, label: &str, language: &str) -> Option<&'a str> {
        // Aliases may run in a circle.
        const MOST_ALIASES: usize = 16;
        let mut text = self.unaliased(label, language)?;
        for _ in 0..MOST_ALIASES {
            let Some(other) = text.strip_prefix("$$") else { return Some(text) };
            text = self.unaliased(other, language)?;
        }
        None
    }

    fn unaliased(&self, label: &str, language: &str) -> Option<&'a str> {
        let label = label.to_ascii_uppercase();
        let order = [GLOBAL, language, &language[..language.floor_char_boundary(2)], DEFAULT];
        self.tables.iter().filter_map(|table| table.labels.get(&label)).find_map(|forms| {
            let latest = |wanted: &str| forms.iter().rfind(|form| form.tables.iter().any(|it| *it == wanted));
            order.into_iter().find_map(|table| latest(table)?.text.as_deref())
        })
    }
}

/// Takes the engine's own codes, and tags such as `pt_BR`. Two letters also stand for a mod's three.
fn engine_code(tag: &str, languages: &BTreeSet<Symbol>) -> Symbol {
    let tag = tag.to_ascii_lowercase().replace('-', "_");
    let code = match tag.as_str() {
        "en" | "en_us" => return "enu".into(),
        "en_gb" => "eng",
        "es_mx" => "esm",
        "pt_br" => "ptb",
        "zh_cn" => "chs",
        "zh_tw" => "cht",
        "ja" | "ja_jp" => "jp",
        tag => tag.split('_').next().unwrap_or_default(),
    };
    languages.iter().copied().find(|it| it.starts_with(code)).unwrap_or(code.into())
}

/// The label that a value stands for, if it is one.
pub(super) fn label_of(value: &str) -> Option<&str> {
    value.strip_prefix('$')
}

/// The labels that a speech or a goodbye picks from, if it is random.
pub(super) fn random_labels(value: &str) -> Option<[String; 10]> {
    value.starts_with("RANDOM_").then(|| std::array::from_fn(|index| format!("TXT_{value}_{:02}", index + 1)))
}
