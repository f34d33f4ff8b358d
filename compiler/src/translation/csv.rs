//! Tables for spreadsheets, read back in whatever form those save them.

use csv::{ReaderBuilder, StringRecord, Terminator, WriterBuilder};

use super::{Entry, Row, Sheet};
use crate::diagnostic::{Diagnostic, Location, Source, codes::SYNTAX};

const DELIMITERS: [u8; 4] = *b",;\t|";
/// A title, or a line that names the delimiter, may stand above the heading.
const MOST_ROWS_ABOVE: usize = 20;

pub(super) fn write(rows: &[Row<'_>], language: &str) -> String {
    // Without the mark, Excel takes UTF-8 for the system's code page.
    let mut table = WriterBuilder::new().terminator(Terminator::CRLF).from_writer(Vec::from("\u{feff}"));
    let last =
        if language.is_empty() { "translation".to_owned() } else { format!("translation ({language})") };
    let heading = ["id", "dialog", "node", "speaker", "context", "voice", "text", &last];
    let rows = rows.iter().map(|Row { unit, id, source, translation }| {
        [
            id,
            unit.dialog.name(),
            unit.node_name(),
            &unit.speaker,
            &unit.context,
            unit.voice(),
            source,
            translation,
        ]
    });
    for row in [heading].into_iter().chain(rows) {
        let guarded = row.map(|cell| [if needs_guard(cell) { "'" } else { "" }, cell].concat());
        table.write_record(guarded).expect("a vector takes any bytes");
    }
    String::from_utf8(table.into_inner().expect("a vector takes any bytes")).expect("each cell is UTF-8")
}

/// Whether a spreadsheet would run the cell as a formula, or turn it into a number or a date. A cell that
/// already has an apostrophe before such a start gets another, so that taking one off is always right.
fn needs_guard(cell: &str) -> bool {
    let cell = cell.trim_start_matches('\'');
    let is_numeric =
        cell.starts_with(|first: char| first.is_ascii_digit()) && !cell.contains(char::is_alphabetic);
    is_numeric || cell.starts_with(['\t', '\r']) || cell.trim_start().starts_with(['=', '+', '-', '@'])
}

fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| needs_guard(rest)).unwrap_or(cell)
}

/// The positions of the columns that are read.
struct Columns {
    id: usize,
    node: Option<usize>,
    text: usize,
    translation: usize,
    language: String,
}

impl Columns {
    fn of(heading: &StringRecord) -> Option<Columns> {
        let is =
            |cell: &str, name| cell.split('(').next().unwrap_or_default().trim().eq_ignore_ascii_case(name);
        let find = |name| heading.iter().position(|cell| is(cell, name));
        let translation = find("translation")?;
        let language = heading[translation].split(['(', ')']).nth(1).unwrap_or_default().trim().to_owned();
        Some(Columns { id: find("id")?, node: find("node"), text: find("text")?, translation, language })
    }
}

pub(super) fn read(source: &Source, _: &mut Vec<Diagnostic>) -> Result<Sheet, Diagnostic> {
    let found = DELIMITERS.into_iter().find_map(|delimiter| {
        let mut builder = ReaderBuilder::new();
        let table = builder
            .delimiter(delimiter)
            .has_headers(false)
            .flexible(true)
            .from_reader(source.text.as_bytes());
        let mut rows = table.into_records().map_while(Result::ok);
        let columns = rows.by_ref().take(MOST_ROWS_ABOVE).find_map(|row| Columns::of(&row))?;
        Some((columns, rows))
    });
    let (columns, rows) = found.ok_or_else(|| {
        let message = "is neither a PO file nor a table with the columns `id`, `text` and `translation`";
        Diagnostic::new(&SYNTAX, Location::file(source.file), message)
            .with_help("`dlgc text export` writes both kinds")
    })?;
    let entries = rows.map(|row| {
        let cell = |column: usize| unguarded(row.get(column).unwrap_or_default());
        let line = row.position().map_or(1, |position| position.line() as u32);
        let translation = cell(columns.translation);
        Entry {
            id: cell(columns.id).trim().to_owned(),
            node: columns.node.map_or("", cell).trim().to_owned(),
            source: cell(columns.text).to_owned(),
            translation: translation.to_owned(),
            is_fuzzy: false,
            location: Location::file(source.file)
                .with_line(line)
                .with_excerpt(translation, 0..translation.len()),
        }
    });
    let is_text = |entry: &Entry| {
        !entry.id.is_empty() && !entry.id.eq_ignore_ascii_case("id") && !entry.source.is_empty()
    };
    let entries = entries.filter(is_text).collect();
    Ok(Sheet { language: columns.language, entries })
}
