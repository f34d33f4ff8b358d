//! Lines whose text is not where it should be.

use super::warning_if;
use crate::aurora::codes::LANGUAGE_FALLBACK;
use crate::aurora::language::Language;
use crate::aurora::line::Found;
use crate::aurora::tables::Tables;
use crate::aurora::talk::Talk;
use crate::diagnostic::codes::MISSING_STRING;
use crate::diagnostic::{Diagnostic, Location, Severity};

pub(super) fn check(talk: &Talk<'_>, diagnostics: &mut Vec<Diagnostic>) {
    let tables = &talk.module.tables;
    // What holds for the whole dialog is said once, at the first line that shows it.
    let (mut no_main, mut no_custom, mut fallback, mut feminine) = (None, None, None, None);
    for ((place, node), line) in talk.dlg.nodes().zip(&talk.lines) {
        let locate = || talk.locate(place, node.span);
        match (line.found, node.text.strref) {
            (Found::Fallback(language), _) => {
                fallback.get_or_insert_with(|| other_language(tables.language, language, locate()));
            }
            (Found::Feminine, _) => {
                feminine.get_or_insert_with(|| only_feminine(locate()));
            }
            (Found::Inline, _) | (_, None) => {}
            (_, Some(strref)) if Tables::is_custom(strref) && tables.custom.is_none() => {
                no_custom.get_or_insert_with(|| absent_custom_table(talk, locate()));
            }
            (Found::Nowhere, Some(strref)) if !Tables::is_custom(strref) && tables.main.is_empty() => {
                no_main.get_or_insert_with(|| absent_main_table(locate()));
            }
            (found, Some(strref)) => diagnostics.extend(missing_string(tables, strref, found, locate)),
        }
    }
    diagnostics.extend([no_main, no_custom, fallback, feminine].into_iter().flatten());
}

fn other_language(wanted: Language, found: Language, location: Location) -> Diagnostic {
    let (wanted, name) = (wanted.name(), found.name());
    let message = format!("some lines have no {wanted} text, so their {name} text is shown");
    Diagnostic::new(&LANGUAGE_FALLBACK, location, message)
        .with_engine(format!("a game set to {wanted} may leave them blank"))
        .with_help(format!("pass `--lang {}` if the dialog is meant to be played in {name}", found.tag()))
}

fn only_feminine(location: Location) -> Diagnostic {
    Diagnostic::new(
        &LANGUAGE_FALLBACK,
        location,
        "some lines have only a feminine form, which is shown to all",
    )
    .with_engine("the game may leave them blank for a male player, and in English for any")
    .with_help("give them a masculine form too")
}

fn absent_main_table(location: Location) -> Diagnostic {
    Diagnostic::new(
        &MISSING_STRING,
        location,
        "no talk table is among the inputs, so lines show their strrefs",
    )
    .with_severity(Severity::Note)
    .with_help("name the game's `dialog.tlk` with `--tlk`")
}

fn absent_custom_table(talk: &Talk<'_>, location: Location) -> Diagnostic {
    let (message, sure) = match &talk.module.tables.custom_name {
        Some(name) => {
            (format!("the custom talk table `{name}.tlk` is not among the inputs"), talk.module.in_install)
        }
        None => (
            "a line refers to a custom talk table, but no module among the inputs names one".to_owned(),
            false,
        ),
    };
    Diagnostic::new(&MISSING_STRING, location, message)
        .with_severity(warning_if(sure))
        .with_engine("without it, the engine shows the string of the same index in `dialog.tlk`")
        .with_help("name it with `--tlk`, after `dialog.tlk`")
}

fn missing_string(
    tables: &Tables,
    strref: u32,
    found: Found,
    locate: impl Fn() -> Location,
) -> Option<Diagnostic> {
    let (pair, outcome, sure) = match &tables.custom {
        Some(custom) if Tables::is_custom(strref) => {
            tables.custom_holding(strref).is_none().then_some(())?;
            (custom, "the engine shows the string of the same index in `dialog.tlk`, or nothing", true)
        }
        _ if found == Found::Table => return None,
        // The games' own tables keep empty strings for lines that were cut.
        _ => (tables.main.first()?, "the line is blank", found == Found::Nowhere),
    };
    let table = &pair.masculine;
    let message = match pair.covers(strref) {
        true => format!("strref {strref} has no text in {}", table.file),
        false => format!("strref {strref} lies past the {} strings of {}", table.count, table.file),
    };
    Some(
        Diagnostic::new(&MISSING_STRING, locate(), message)
            .with_severity(warning_if(sure))
            .with_engine(outcome)
            .with_help("add the string to the table, or check that it is the table this dialog was made for"),
    )
}
