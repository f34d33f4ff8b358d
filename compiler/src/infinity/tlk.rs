//! Talk tables in the format TLK V1. An entry is decoded only when a dialog asks for it.

use std::borrow::Cow;
use std::sync::Arc;

use super::binary;
use super::syntax::{NONE, Strref};
use crate::Options;
use crate::diagnostic::Diagnostic;
use crate::input::{CodePage, Decoder, Reader, Resource, Role};
use crate::ir::{Symbol, Text, Translation};

const HEADER: usize = 18;
const ENTRY: usize = 26;
const HAS_TEXT: u8 = 1;
const HAS_SOUND: u8 = 2;

/// The tables of one game or mod, in all its languages.
#[derive(Default)]
pub(super) struct TalkTables {
    pub source: Option<Table>,
    /// That of the source, if it lies in a folder such as `lang/en_US`.
    pub language: Symbol,
    /// Each with its language, which is empty for that of the source, and whether it is feminine.
    others: Vec<(Symbol, bool, Table)>,
}

impl TalkTables {
    /// Of the files with one language and gender, the first that can be read is taken.
    pub(super) fn open(
        files: &[&Resource],
        options: &Options,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> TalkTables {
        let mut tables: Vec<(Symbol, bool, Table)> = Vec::new();
        for file in files {
            let language = Symbol::from(language_of(&file.path).unwrap_or_default());
            let feminine = file.name.strip_suffix("f.tlk").is_some_and(|stem| {
                stem == "dialog" || files.iter().any(|other| other.name.strip_suffix(".tlk") == Some(stem))
            });
            if !tables.iter().any(|table| (table.0, table.1) == (language, feminine)) {
                match Table::open(file, options, diagnostics) {
                    Ok(table) => tables.extend(table.map(|table| (language, feminine, table))),
                    Err(diagnostic) => diagnostics.push(diagnostic),
                }
            }
        }
        let wanted = options.language.as_deref().unwrap_or_default().replace('-', "_");
        let rank = |&(language, feminine, _): &(Symbol, bool, Table)| {
            let is = |tag: &str| !wanted.is_empty() && tag.eq_ignore_ascii_case(&wanted);
            let general = language.split('_').next().unwrap_or_default();
            (
                !is(&language),
                !is(general),
                !language.is_empty(),
                !language.eq_ignore_ascii_case("en_US"),
                feminine,
            )
        };
        let Some(best) = (0..tables.len()).min_by_key(|&at| rank(&tables[at])) else {
            return TalkTables::default();
        };
        let (language, _, source) = tables.remove(best);
        // A table with no language of its own cannot be the translation of one that has.
        tables.retain(|table| language.is_empty() || !table.0.is_empty());
        tables.iter_mut().filter(|table| table.0 == language).for_each(|table| table.0 = Symbol::default());
        TalkTables { source: Some(source), language, others: tables }
    }

    /// The entry in every language. One that cannot be had shows its strref, as `#123`.
    pub(super) fn text(&self, name: Symbol, strref: Strref) -> Text {
        let mut text = match self.source.as_ref().and_then(|table| table.text(strref)) {
            Some(source) => Text::new(name, source),
            None if strref == NONE => Text::new(name, ""),
            None => Text::new(name, ["#", itoa::Buffer::new().format(strref)].concat()),
        };
        for &(language, feminine, ref table) in &self.others {
            let Some(words) = table.text(strref).filter(|words| !words.is_empty()) else { continue };
            let masculine = text.translations.iter().find(|it| it.language == language).map(|it| &it.text);
            let masculine = masculine.or(language.is_empty().then_some(&text.source));
            if !feminine || masculine.is_none_or(|masculine| **masculine != *words) {
                text.translations.push(Translation { language, feminine, text: words.into() });
            }
        }
        text
    }

    /// The size of an entry in the file where it is longest.
    pub(super) fn longest(&self, strref: Strref) -> usize {
        self.all().filter_map(|table| table.raw(strref)).map(<[u8]>::len).max().unwrap_or(0)
    }

    fn all(&self) -> impl Iterator<Item = &Table> {
        self.source.iter().chain(self.others.iter().map(|(_, _, table)| table))
    }
}

/// The folder whose dialogs a file in this folder serves: itself, or the one that has `lang`.
pub(super) fn home(folder: &str) -> &str {
    let above = folder.trim_end_matches('/').rsplit_once('/').map_or("", |(above, _)| above);
    above.strip_suffix("lang").filter(|home| home.is_empty() || home.ends_with('/')).unwrap_or(folder)
}

/// The `de_DE` of `lang/de_DE/dialog.tlk`.
fn language_of(path: &str) -> Option<&str> {
    let mut parts = path.rsplit(['/', '#']).skip(1);
    parts.next().filter(|_| parts.next().is_some_and(|folder| folder.eq_ignore_ascii_case("lang")))
}

pub(super) struct Table {
    pub file: Symbol,
    pub count: usize,
    bytes: Arc<[u8]>,
    texts_at: usize,
    decoder: Decoder,
}

impl Table {
    /// Gives `None` for the table of another engine.
    fn open(
        file: &Resource,
        options: &Options,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<Option<Table>, Diagnostic> {
        let bytes = file.read()?;
        let reader = Reader::new(file.path, &bytes);
        if !bytes.starts_with(b"TLK V1") {
            let meant =
                (file.role == Role::TalkTable && file.name.ends_with(".tlk")) || file.name == "dialog.tlk";
            if meant && !bytes.starts_with(b"TLK V") {
                return Err(reader.corrupt(0, "the talk table does not start with the signature `TLK V1  `"));
            }
            return Ok(None);
        }
        let count = reader.size(10, "the number of entries")?;
        let texts_at = reader.size(14, "the offset of the texts")?;
        let entries = reader.records::<ENTRY>(HEADER, count, format_args!("the table of {count} entries"))?;
        let texts = || entries.iter().map(|entry| raw(&bytes, texts_at, entry));
        if let Some(strref) = texts().position(|text| text.is_none()) {
            let message =
                format!("the text of strref {strref} lies outside the file's {} bytes", bytes.len());
            diagnostics.push(reader.corrupt(HEADER + strref * ENTRY + 18, message));
        }
        // Entries may share their bytes, and the file's size is enough to tell the encoding by.
        let mut left = bytes.len();
        let sample = texts()
            .flatten()
            .take_while(|text| left.checked_sub(text.len()).map(|rest| left = rest).is_some());
        let decoder = Decoder::choose(
            file.path,
            sample.map(Reader::until_nul),
            CodePage::WESTERN,
            options,
            diagnostics,
        );
        Ok(Some(Table { file: file.path, count, bytes, texts_at, decoder }))
    }

    pub(super) fn text(&self, strref: Strref) -> Option<Cow<'_, str>> {
        Some(self.decoder.decode(Reader::until_nul(self.raw(strref)?)))
    }

    pub(super) fn sound(&self, strref: Strref) -> Option<Symbol> {
        let entry = self.entry(strref).filter(|entry| entry[0] & HAS_SOUND != 0 && entry[2] != 0)?;
        Some(binary::resref(&entry[2..10]))
    }

    pub(super) fn raw(&self, strref: Strref) -> Option<&[u8]> {
        raw(&self.bytes, self.texts_at, self.entry(strref)?)
    }

    fn entry(&self, strref: Strref) -> Option<&[u8; ENTRY]> {
        self.bytes[HEADER..].as_chunks().0[..self.count].get(strref as usize)
    }
}

fn raw<'a>(file: &'a [u8], texts_at: usize, entry: &[u8; ENTRY]) -> Option<&'a [u8]> {
    let [offset, length] = [18, 22].map(|at| Reader::word(entry, at) as usize);
    if entry[0] & HAS_TEXT == 0 || length == 0 {
        return Some(&[]);
    }
    file.get(texts_at..)?.get(offset..)?.get(..length)
}
