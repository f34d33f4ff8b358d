//! Joins each KEY file with its BIF archives.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::bif;
use super::key::{self, Key, KeyResource};
use crate::diagnostic::Diagnostic;
use crate::input::blob::Blob;
use crate::input::codes::MISSING_ARCHIVE;
use crate::input::entry::{Content, Entry, Index, Role, join, split, stem};
use crate::input::scan::Budget;
use crate::{Format, limits};

/// The KEY files of Neverwinter Nights, each overriding those before it.
const NWN_KEYS: [&str; 12] = [
    "chitin",
    "patch",
    "xp1",
    "xp1patch",
    "xp2",
    "xp2patch",
    "xp3",
    "xp3patch",
    "nwn_base",
    "nwn_base_loc",
    "nwn_retail",
    "nwn_retail_loc",
];

/// Lists the members of the BIFs among the files of one disk or archive.
///
/// `outer` is the budget of the archive that they lie in.
pub(in crate::input) fn link_keys(entries: &mut [Entry], outer: Option<&Budget>) -> Vec<Diagnostic> {
    let mut diagnostics = Vec::new();
    let mut names = name_members(entries, &mut diagnostics);
    let bifs = entries.iter_mut().enumerate().filter_map(|(index, entry)| {
        let names = names.remove(&index);
        // A BIF that no KEY knows is worth opening only as an input.
        let is_wanted = names
            .as_ref()
            .map_or(entry.content == Content::Bif && entry.role == Role::Input, |names| !names.is_empty());
        is_wanted.then_some((entry, names))
    });
    diagnostics.par_extend(bifs.collect::<Vec<_>>().into_par_iter().flat_map_iter(|(entry, names)| {
        let budget = Budget::new(entry.blob.len());
        let found =
            open(entry, names.as_deref(), outer.unwrap_or(&budget)).unwrap_or_else(|fault| vec![fault]);
        let mut found = budget.settle(entry, found);
        found.retain(|_| entry.role != Role::Neighbour);
        found
    }));
    diagnostics
}

fn open(
    entry: &mut Entry,
    names: Option<&[KeyResource]>,
    budget: &Budget,
) -> Result<Vec<Diagnostic>, Diagnostic> {
    if entry.blob.is_packed() {
        entry.blob = Blob::memory(entry.blob.read(&entry.shown)?);
    }
    bif::list(entry, names, budget)
}

/// Reads the KEY files, and returns the names for the members of each BIF that they lead to.
fn name_members(
    entries: &mut [Entry],
    diagnostics: &mut Vec<Diagnostic>,
) -> FxHashMap<usize, Vec<KeyResource>> {
    let mut names = FxHashMap::<_, Vec<_>>::default();
    let keys: Vec<_> = (0..entries.len()).filter(|&index| entries[index].content == Content::Key).collect();
    if keys.is_empty() {
        return names;
    }
    let places = entries.iter().map(|entry| (entry.place.to_lowercase(), entry.role));
    let by_place: FxHashMap<_, _> = places.map(|(place, role)| (place, role.is_in_tree())).zip(0..).collect();
    let mut report = |key: &Entry, fault| diagnostics.extend((key.role != Role::Neighbour).then_some(fault));
    for index in keys {
        let entry = &entries[index];
        let Ok(Key { format, game, bifs }) = key::read(entry).map_err(|fault| report(entry, fault)) else {
            continue;
        };
        let folder = entry.folder().to_lowercase();
        let rank = NWN_KEYS.iter().position(|key| *key == stem(&entry.name)).unwrap_or(0) as u32;
        let mut complete = !bifs.is_empty();
        let mut missing = Vec::new();
        for mut bif in bifs {
            let path = bif.path.to_lowercase();
            let mut candidates = candidates(&folder, &path, format);
            match candidates.find_map(|place| by_place.get(&(place, entry.role.is_in_tree()))) {
                Some(&found) => {
                    bif.resources
                        .iter_mut()
                        .for_each(|it| it.position += rank * limits::ARCHIVE_ENTRIES as u32);
                    names.entry(found).or_default().append(&mut bif.resources);
                }
                None if bif.resources.iter().any(|it| it.content != Content::Inert) => missing.push(bif),
                None => {}
            }
        }
        complete &= missing.is_empty();
        if !missing.is_empty() {
            report(entry, report_missing(entry, &missing));
        }
        entries[index].content = Content::Index(Index { format, game, complete });
    }
    names
}

/// The places where a BIF may lie, best first.
fn candidates(folder: &str, path: &str, format: Format) -> impl Iterator<Item = String> {
    let folders = match format {
        Format::Infinity => {
            let below = ["", "cd1", "cd2", "cd3", "cd4", "cd5", "cd6", "cd7", "data", "cache"];
            below.map(|below| join(folder, below)).to_vec()
        }
        // The Enhanced Edition keeps its KEY files in `data`, with paths from the folder above.
        _ => vec![folder.to_owned(), split(folder).0.to_owned()],
    };
    let compressed = [path.strip_suffix(".bif").unwrap_or(path), ".cbf"].concat();
    let paths = [path.to_owned(), compressed, split(path).1.to_owned()];
    folders.into_iter().flat_map(move |folder| paths.clone().map(|path| join(&folder, &path)))
}

fn report_missing(key: &Entry, missing: &[key::Bif]) -> Diagnostic {
    let count =
        |bif: &key::Bif| bif.resources.iter().filter(|it| matches!(it.content, Content::Dialog(_))).count();
    let dialogs: usize = missing.iter().map(count).sum();
    let largest = &missing.iter().rev().max_by_key(|bif| count(bif)).unwrap_or(&missing[0]).path;
    let archives = match missing.len() {
        1 => format!("`{largest}` is"),
        2 => format!("`{largest}` and 1 more archive are"),
        count => format!("`{largest}` and {} more archives are", count - 1),
    };
    let loss = match dialogs {
        0 => "files that dialogs use".to_owned(),
        1 => "1 dialog".to_owned(),
        _ => format!("{dialogs} dialogs"),
    };
    Diagnostic::new(&MISSING_ARCHIVE, key.location(), format!("{archives} missing, with {loss}"))
        .with_help("restore the game's `data` and `CD` folders beside the KEY file")
}
