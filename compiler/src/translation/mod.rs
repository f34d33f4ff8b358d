//! Texts on their way to translators and recording studios, and translations on their way back.

mod codes;
mod csv;
mod merge;
mod po;
mod units;

use std::path::Path;

pub(crate) use codes::CODES;
use dlgc_vm::Pack;
use dlgc_vm::bytecode::Image;

use self::units::Unit;
use crate::Options;
use crate::diagnostic::{Diagnostic, Location, codes::USAGE};
use crate::input::{self, CodePage};

/// Ends the id of the form for a female player.
const FEMININE: &str = "/feminine";

/// What to write for a pack's texts.
#[derive(Clone, Copy, Debug)]
pub struct Export<'a> {
    /// A table for a spreadsheet, rather than a gettext PO file.
    pub csv: bool,
    /// The language to translate to, or the empty string. Translations that the pack has are filled in.
    pub language: &'a str,
    /// Adds a feminine form for every text, not only for those that have one.
    pub feminine: bool,
}

impl Export<'_> {
    /// The file's text, and its number of entries. `image` is that of `pack`.
    pub fn write(&self, pack: &Pack, image: &Image) -> (String, usize) {
        let units = units::of(pack, image);
        let rows =
            units.iter().flat_map(|unit| [false, true].map(|feminine| self.row(image, unit, feminine)));
        let rows: Vec<_> = rows.flatten().collect();
        let write = if self.csv { csv::write } else { po::write };
        (write(&rows, self.language), rows.len())
    }

    fn row<'a>(&self, image: &'a Image, unit: &'a Unit<'a>, feminine: bool) -> Option<Row<'a>> {
        let form = |language: &str| unit.form(image, language, feminine);
        let translation = form(self.language).filter(|_| !self.language.is_empty());
        let is_wanted = !feminine || self.feminine || translation.or(form("")).is_some();
        is_wanted.then(|| Row {
            unit,
            id: [unit.id.as_str(), if feminine { FEMININE } else { "" }].concat(),
            source: unit.source_for(image, feminine),
            translation: translation.unwrap_or_default(),
        })
    }
}

/// The language that a file's name states: `de.po`, `game.pt_BR.csv`.
pub fn language_of(path: &Path) -> Option<&str> {
    let tag = path.file_stem()?.to_str()?.rsplit('.').next()?;
    let (language, region) = tag.split_once(['_', '-']).unwrap_or((tag, "XX"));
    let is_language = language.len() == 2 && language.bytes().all(|byte| byte.is_ascii_lowercase());
    (is_language && region.len() == 2 && region.bytes().all(|byte| byte.is_ascii_uppercase())).then_some(tag)
}

/// One form of a text, as it is written out.
struct Row<'a> {
    unit: &'a Unit<'a>,
    id: String,
    source: &'a str,
    translation: &'a str,
}

/// What a translator sent back.
#[derive(Default)]
struct Sheet {
    /// Empty if the file does not say.
    language: String,
    entries: Vec<Entry>,
}

#[derive(Default)]
struct Entry {
    id: String,
    /// The name that its node had when it was exported.
    node: String,
    source: String,
    translation: String,
    /// The translator has not confirmed it.
    is_fuzzy: bool,
    location: Location,
}

/// Adds the translations in a file to the image of `pack`.
pub(crate) fn import(
    path: &Path,
    pack: &Pack,
    image: &mut Image,
    options: &Options,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<(), Diagnostic> {
    // `--encoding` is meant for the game's files.
    let file = input::read_text(&input::loose(path)?, CodePage::WESTERN, &Options::default(), diagnostics)?;
    let read = if po::recognises(&file.source.text) { po::read } else { csv::read };
    let mut sheet = read(&file.source, diagnostics)?;
    let location = Location::file(file.source.file);
    if sheet.language.is_empty() {
        let unnamed = || {
            Diagnostic::new(&USAGE, location.clone(), "the translation does not name its language")
                .with_help("name the file after it, as in `de.po`, or fill in its `Language` header")
        };
        sheet.language = language_of(path).or(options.language.as_deref()).ok_or_else(unnamed)?.to_owned();
    }
    merge::merge(&sheet, location, pack, image, diagnostics);
    Ok(())
}
