//! The CSV form of LANGUAGE: a row for each label, and a column for each language.

use std::sync::Arc;

use super::{DEFAULT, Entry, tables};
use crate::usdf::lexer::{Escapes, unescape};

pub(super) fn is_sheet(text: &str) -> bool {
    text.split_once(',')
        .is_some_and(|(first, _)| [DEFAULT, "identifier"].iter().any(|it| it.eq_ignore_ascii_case(first)))
}

pub(super) fn read(text: &str) -> Vec<Entry> {
    let reader = csv::ReaderBuilder::new().has_headers(false).flexible(true).from_reader(text.as_bytes());
    // Text in memory with rows of any length cannot fail to be read.
    let mut rows = reader.into_records().map_while(Result::ok);
    let header = rows.next().unwrap_or_default();
    let column = |name: &str| header.iter().position(|title| title.trim().eq_ignore_ascii_case(name));
    let (Some(identifier), filter) = (column("identifier"), column("filter")) else { return Vec::new() };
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
    entries
}
