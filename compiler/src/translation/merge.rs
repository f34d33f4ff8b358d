//! Gives each entry of a translation to its text, and reports those that do not fit.

use std::collections::BTreeSet;

use dlgc_vm::Pack;
use dlgc_vm::bytecode::{Image, StrId, Translation};
use rustc_hash::{FxHashMap, FxHashSet};

use super::codes::{MISSING_TRANSLATION, STALE_TRANSLATION, TOKEN_MISMATCH};
use super::units::{self, Unit};
use super::{Entry, FEMININE, Sheet};
use crate::diagnostic::{Diagnostic, Location};

/// The position of a unit, and whether its feminine form is meant.
type Form = (usize, bool);

pub(super) fn merge(
    sheet: &Sheet,
    file: Location,
    pack: &Pack,
    image: &mut Image,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let units = units::of(pack, image);
    let entries =
        sheet.entries.iter().filter(|entry| !entry.translation.trim().is_empty() && !entry.is_fuzzy);
    let (placed, left) = place(entries, &units, image);
    let stale = report_stale(&left, &placed, &units, image, diagnostics);

    let language = intern(image, &sheet.language);
    let mut placed: Vec<_> = placed.into_iter().collect();
    placed.sort_by_key(|(form, _)| *form);
    for ((unit, feminine), entry) in placed {
        diagnostics.extend(check_tokens(entry, &units[unit]));
        let forms = &mut image.texts[units[unit].text.index()].translations;
        forms.retain(|form| (form.language, form.feminine) != (language, feminine));
        forms.push(Translation { language, feminine, text: entry.translation.as_str().into() });
    }

    let lacks = |(at, unit): &(usize, &Unit<'_>)| {
        !stale.contains(at) && unit.form(image, &sheet.language, false).is_none()
    };
    diagnostics.extend(units.iter().enumerate().filter(lacks).map(|(_, unit)| {
        let source = unit.source_for(image, false);
        let location = at_node(file.clone(), unit).with_excerpt(source, 0..source.len());
        Diagnostic::new(
            &MISSING_TRANSLATION,
            location,
            format!("this text has no `{}` translation", sheet.language),
        )
        .with_engine("it is shown in the language of the sources")
    }));
}

/// Goes by id, and then by the words of the source, since an id changes with its speaker or its dialog's name.
fn place<'e>(
    entries: impl Iterator<Item = &'e Entry>,
    units: &[Unit<'_>],
    image: &Image,
) -> (FxHashMap<Form, &'e Entry>, Vec<&'e Entry>) {
    let by_id: FxHashMap<_, _> = units.iter().map(|unit| &*unit.id).zip(0..).collect();
    let (mut placed, mut left) = (FxHashMap::default(), Vec::new());
    for entry in entries {
        let (id, feminine) = entry.form();
        match by_id
            .get(id)
            .filter(|&&at: &&usize| plain(units[at].source_for(image, feminine)) == plain(&entry.source))
        {
            Some(&at) => _ = placed.insert((at, feminine), entry),
            None => left.push(entry),
        }
    }
    let mut by_source = FxHashMap::<_, Vec<Form>>::default();
    for (at, unit) in units.iter().enumerate().rev() {
        for feminine in [false, true].into_iter().filter(|&feminine| !placed.contains_key(&(at, feminine))) {
            let key = (file_of(&unit.id), feminine, plain(unit.source_for(image, feminine)));
            by_source.entry(key).or_default().push((at, feminine));
        }
    }
    left.retain(|entry| {
        let (id, feminine) = entry.form();
        let free = by_source.get_mut(&(file_of(id), feminine, plain(&entry.source))).and_then(Vec::pop);
        free.inspect(|&form| _ = placed.insert(form, *entry)).is_none()
    });
    (placed, left)
}

/// Gives the units whose translation is stale.
fn report_stale(
    left: &[&Entry],
    placed: &FxHashMap<Form, &Entry>,
    units: &[Unit<'_>],
    image: &Image,
    diagnostics: &mut Vec<Diagnostic>,
) -> FxHashSet<usize> {
    let open = || units.iter().zip(0..).filter(|(_, at)| !placed.contains_key(&(*at, false)));
    let by_id: FxHashMap<_, _> = open().map(|(unit, at)| (&*unit.id, at)).collect();
    let by_node: FxHashMap<_, _> =
        open().map(|(unit, at)| ((dialog_of(&unit.id), unit.node_name()), at)).collect();
    let mut stale = FxHashSet::default();
    for entry in left {
        let (id, feminine) = entry.form();
        let found = by_id
            .get(id)
            .or_else(|| by_node.get(&(dialog_of(id), &*entry.node)).filter(|_| !entry.node.is_empty()));
        diagnostics.push(match found {
            Some(&at) => {
                stale.insert(at);
                let location = at_node(entry.location.clone(), &units[at]);
                Diagnostic::new(
                    &STALE_TRANSLATION,
                    location,
                    "the line has been reworded since it was translated",
                )
                .with_engine("it is shown in the language of the sources")
                .with_help(format!("it now reads: {}", units[at].source_for(image, feminine)))
            }
            None => Diagnostic::new(
                &STALE_TRANSLATION,
                entry.location.clone(),
                "no line has these words any more",
            )
            .with_help("remove the entry, or export the texts again"),
        });
    }
    stale
}

fn check_tokens(entry: &Entry, unit: &Unit<'_>) -> Option<Diagnostic> {
    let [source, translation] = [&entry.source, &entry.translation].map(|text| tokens(text));
    let message = match (translation.difference(&source).next(), source.difference(&translation).next()) {
        (Some(extra), Some(lost)) => {
            format!("the translation has `<{extra}>` where the source has `<{lost}>`")
        }
        (Some(extra), None) => format!("the translation has `<{extra}>`, which the source does not"),
        (None, Some(lost)) => format!("the translation lacks `<{lost}>`"),
        (None, None) => return None,
    };
    let location = at_node(entry.location.clone(), unit);
    Some(
        Diagnostic::new(&TOKEN_MISMATCH, location, message)
            .with_help("copy each token as the source spells it"),
    )
}

fn tokens(text: &str) -> BTreeSet<&str> {
    let names = text.split('<').skip(1).filter_map(|rest| Some(rest.split_once('>')?.0));
    names.filter(|name| !name.is_empty() && !name.contains(char::is_whitespace)).collect()
}

impl Entry {
    fn form(&self) -> (&str, bool) {
        self.id.strip_suffix(FEMININE).map_or((&self.id, false), |id| (id, true))
    }
}

/// Without the white space that editors and spreadsheets change.
fn plain(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn dialog_of(id: &str) -> &str {
    id.rsplit_once('/').map_or("", |(dialog, _)| dialog)
}

/// The same for all conversations of one lump.
fn file_of(id: &str) -> &str {
    dialog_of(id).split(':').next().unwrap_or_default()
}

fn at_node(location: Location, unit: &Unit<'_>) -> Location {
    let location = location.with_dialog(unit.dialog.name());
    unit.node.into_iter().fold(location, |location, node| location.with_node(node.name()))
}

fn intern(image: &mut Image, string: &str) -> StrId {
    let known = image.strings.iter().position(|it| **it == *string);
    StrId(known.unwrap_or_else(|| {
        image.strings.push(string.into());
        image.strings.len() - 1
    }) as u32)
}
