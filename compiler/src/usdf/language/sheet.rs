//! The CSV form of LANGUAGE: a row for each label, and a column for each language.

use std::sync::Arc;

use super::{DEFAULT, Entry, tables};
use crate::diagnostic::{Diagnostic, Source};
use crate::usdf::codes::IGNORED_LUMP;
use crate::usdf::findings::Findings;
use crate::usdf::lexer::{Escapes, unescape};

const IDENTIFIER: &str = "identifier";

/// Nothing if the text is no such table. One that a spreadsheet has saved in its own way is read with a warning.
pub(super) fn read(source: &Source, findings: &mut Findings) -> Option<Vec<Entry>> {
    const MOST_TITLE_ROWS: usize = 10;
    let (header, rows) = b",;\t".iter().find_map(|&delimiter| {
        let mut reader = csv::ReaderBuilder::new();
        let reader =
            reader.has_headers(false).flexible(true).delimiter(delimiter).from_reader(source.text.as_bytes());
        // Text in memory with rows of any length cannot fail to be read.
        let mut rows = reader.into_records().map_while(Result::ok);
        let header = rows
            .by_ref()
            .take(MOST_TITLE_ROWS)
            .find(|row| row.len() > 1 && column(row, IDENTIFIER).is_some())?;
        Some((header, rows))
    })?;
    let first = source.text.split(',').next().unwrap_or_default();
    if ![DEFAULT, IDENTIFIER].iter().any(|title| title.eq_ignore_ascii_case(first)) {
        let message = "the table does not begin with `default,` or `identifier,`";
        findings.push(
            Diagnostic::new(&IGNORED_LUMP, source.locate(0..0), message)
                .with_engine("GZDoom takes it for the classic form, and stops with an error")
                .with_help("save it with commas, the header in the first row and one of those columns first"),
        );
    }
    let (identifier, filter) = (column(&header, IDENTIFIER)?, column(&header, "filter"));
    let is_code = |code: &&str| code.len() <= 3 || code.eq_ignore_ascii_case(DEFAULT);
    let columns: Vec<_> =
        header.iter().map(|title| tables(title.split_whitespace().filter(is_code))).collect();

    let mut entries = Vec::new();
    for row in rows {
        let Some(label) = row.get(identifier).map(str::trim).filter(|label| !label.is_empty()) else {
            continue;
        };
        let label = Arc::<str>::from(label);
        let games = filter.and_then(|column| row.get(column)).unwrap_or_default();
        let other_game =
            !games.trim().is_empty() && !games.split_whitespace().any(|it| it.eq_ignore_ascii_case("strife"));
        for (cell, tables) in row.iter().zip(&columns).filter(|(_, tables)| !tables.is_empty()) {
            let text = (!cell.is_empty()).then(|| unescape(cell, Escapes::Language).into());
            entries.push(Entry { label: label.clone(), tables: tables.clone(), text, other_game });
        }
    }
    Some(entries)
}

fn column(header: &csv::StringRecord, name: &str) -> Option<usize> {
    header.iter().position(|title| title.trim().eq_ignore_ascii_case(name))
}
