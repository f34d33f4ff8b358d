//! Collects the files behind the user's paths and flags, and says what is of no use.

use std::collections::BTreeMap;
use std::path::Path;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::blob::Blob;
use super::codes::{NO_DIALOGS, UNKNOWN_ENCODING, UNREADABLE};
use super::disk::{self, Walker};
use super::entry::{Content, Entry, Role, extension, parts};
use super::progress::{Observer, Stage};
use super::{Inputs, Resource, ResourceId, archive, check_encoding, kind, neighbours, scan};
use crate::Options;
use crate::diagnostic::{Diagnostic, Location, Severity};

pub(super) struct Gathered {
    pub entries: Vec<Entry>,
    pub include_roots: Vec<String>,
    pub diagnostics: Vec<Diagnostic>,
}

pub(super) fn gather(inputs: &Inputs, options: &Options) -> Gathered {
    let mut walker = Walker::default();
    let roots: Vec<_> = inputs.paths.iter().filter_map(|path| walker.add(path, Role::Input)).collect();
    walker.entries.extend(in_memory(inputs));
    let mut scanned = 0;
    scan_new(&mut walker, &mut scanned, &inputs.observer);

    let included = options.includes.iter().filter_map(|path| walker.add(path, Role::Include));
    let include_roots = included.map(|spot| disk::place(&spot.path).to_lowercase() + "/").collect();
    for (paths, role) in [
        (&options.talk_tables, Role::TalkTable),
        (&options.ids, Role::Ids),
        (&options.libraries, Role::Library),
    ] {
        for path in paths {
            walker.add(path, role);
        }
    }
    neighbours::add(&mut walker, &roots);
    scan_new(&mut walker, &mut scanned, &inputs.observer);

    let Walker { mut entries, mut diagnostics, .. } = walker;
    diagnostics.extend(archive::link_keys(&mut entries, None));
    entries.retain(serves_its_role);
    tell_apart(&mut entries);
    if let Some(Err(error)) = options.encoding.as_deref().map(check_encoding) {
        diagnostics.push(Diagnostic::new(&UNKNOWN_ENCODING, Location::default(), error.to_string()));
    }
    if !entries.iter().any(|entry| entry.role == Role::Input && entry.holds_dialogs()) {
        report_no_dialogs(inputs.paths.first().map(AsRef::as_ref), &entries, &mut diagnostics);
    }
    Gathered { entries, include_roots, diagnostics }
}

/// One file that is no part of the catalog.
pub(crate) fn loose(path: &Path) -> Result<Resource, Diagnostic> {
    let mut walker = Walker::default();
    if !path.is_dir() {
        walker.add(path, Role::Input);
    }
    let folder =
        || Diagnostic::new(&UNREADABLE, Location::file(disk::shown(path)), "is a folder, not a file");
    let entry = walker.entries.pop().ok_or_else(|| walker.diagnostics.pop().unwrap_or_else(folder))?;
    Ok(Resource::new(ResourceId(0), entry, None))
}

/// In the order in which they were given.
fn in_memory(inputs: &Inputs) -> impl Iterator<Item = Entry> {
    let last: FxHashMap<_, _> = inputs.memory.iter().map(|(path, _)| path).zip(0..).collect();
    inputs.memory.iter().zip(0..).filter(move |((path, _), at)| last[path] == *at).map(
        |((path, bytes), _)| {
            let place = parts(path).fold("memory".to_owned(), |place, part| place + "/" + part);
            let entry = Entry::new(place, path.clone(), Role::Input, Blob::memory(bytes.clone()));
            Entry { stored: path.clone(), floor: 1, ..entry }
        },
    )
}

fn scan_new(walker: &mut Walker, scanned: &mut usize, observer: &Observer) {
    let entries = &mut walker.entries[*scanned..];
    *scanned += entries.len();
    let counter = observer.begin(Stage::Searching, entries.len());
    walker.diagnostics.par_extend(entries.par_iter_mut().flat_map_iter(|entry| {
        let mut diagnostics = scan::scan(entry);
        counter.tick();
        // The user did not ask about what merely lies nearby.
        diagnostics.retain(|_| entry.role != Role::Neighbour);
        diagnostics
    }));
}

/// A folder or archive that a flag names may hold files of all kinds.
pub(super) fn serves_its_role(entry: &Entry) -> bool {
    let wanted = match entry.role {
        Role::Input | Role::Neighbour | Role::Include => return true,
        Role::TalkTable => entry.name.contains(".tlk"),
        Role::Ids => extension(&entry.name) == "ids" || matches!(entry.content, Content::Index(_)),
        Role::Library => extension(&entry.name) == "dlib",
    };
    wanted || entry.outright || entry.role == Role::Ids && !entry.members.is_empty()
}

/// Where dialogs of different inputs would be stored under one path, puts the folders above in front.
fn tell_apart(entries: &mut [Entry]) {
    let mut open: Vec<_> = entries.iter_mut().filter(|entry| entry.holds_dialogs()).collect();
    while !open.is_empty() {
        let mut by_path = BTreeMap::<_, Vec<_>>::new();
        open.into_iter().for_each(|entry| by_path.entry(entry.stored.clone()).or_default().push(entry));
        open = by_path.into_values().filter(|namesakes| namesakes.len() > 1).flatten().collect();
        open.retain_mut(|entry| {
            let Some(folder) = parts(&entry.place).nth_back(parts(&entry.stored).count()) else {
                return false;
            };
            entry.stored = format!("{folder}/{}", entry.stored);
            true
        });
    }
}

/// A talk table or the like is a fair input beside dialogs, but not alone.
fn report_no_dialogs(first: Option<&Path>, entries: &[Entry], diagnostics: &mut Vec<Diagnostic>) {
    let is_alone = |it: &&Entry| it.role == Role::Input && it.outright && it.content == Content::Support;
    if diagnostics.iter().all(|it| it.severity < Severity::Error) {
        diagnostics.extend(entries.iter().filter(is_alone).map(|entry| {
            let head = entry.blob.head(&entry.shown, scan::HEAD_BYTES).unwrap_or_default();
            let what = kind::describe(&entry.name, &head);
            scan::not_a_dialog(entry, what.as_deref().unwrap_or("a file that dialogs draw on"))
                .with_help("name it together with the dialogs that use it")
        }));
    }
    let Some(path) = first.filter(|_| diagnostics.is_empty()) else { return };
    let has_weidu = entries.iter().any(|entry| matches!(extension(&entry.name), "d" | "tp2"));
    let help = if has_weidu {
        "WeiDU's `.d` sources are not read: install the mod, and name the game's folder"
    } else {
        "name a dialog file, an archive, or the folder of a mod or a game"
    };
    let location = Location::file(disk::shown(path));
    diagnostics.push(Diagnostic::new(&NO_DIALOGS, location, "the inputs hold no dialog").with_help(help));
}
