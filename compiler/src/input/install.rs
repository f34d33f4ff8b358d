//! Recognises games by their KEY files, and ranks their files as the engines do.

use rustc_hash::{FxHashMap, FxHashSet};

use super::entry::{Content, Index, extension, stem};
use super::resource::{Reach, Resource};
use crate::ir::Symbol;
use crate::{Format, Game};

/// The folders of loose files that each family's engines search, from the last resort to the first.
pub(super) const INFINITY_FOLDERS: [&str; 5] = ["override", "scripts", "sounds", "portraits", "characters"];
pub(super) const AURORA_FOLDERS: [&str; 3] = ["ovr", "override", "development"];

const IN_BIF: u8 = 1;
const IN_MODULE: u8 = 2;
/// KotOR loads a `.mod` in place of the `.rim` files of the same module.
const IN_MOD_FILE: u8 = 3;
const LOOSE: u8 = 4;

/// Files in a game's folder that tell which Aurora game it is.
const AURORA_MARKS: [(&str, Game); 6] = [
    ("swkotor2", Game::Kotor2),
    ("swkotor", Game::Kotor),
    ("nwn_base", Game::Nwn),
    ("nwmain", Game::Nwn),
    ("nwn", Game::Nwn),
    ("xp1", Game::Nwn),
];

/// A game's folder.
#[derive(Debug)]
pub(crate) struct Install {
    /// If its files tell.
    pub game: Option<Game>,
    pub(super) format: Format,
    pub(super) root: Symbol,
    /// It has every archive that dialogs depend on, so a name that is absent is a fault.
    pub(super) is_whole: bool,
}

/// By root.
#[derive(Debug, Default)]
pub(super) struct Installs(FxHashMap<&'static str, Install>);

impl Installs {
    /// The innermost that the file lies in.
    pub(super) fn of(&self, resource: &Resource) -> Option<&Install> {
        resource.position.folders().find_map(|folder| self.0.get(folder))
    }
}

/// Finds the installs, and moves what each game loads into that game's folder, with its rank.
pub(super) fn mount(resources: &mut [Resource], contents: &[Content]) -> Installs {
    let installs = find(resources, contents);
    if installs.0.is_empty() {
        return installs;
    }
    let places = resources.iter().map(|resource| {
        let install = installs.of(resource)?;
        let archive = resource.archive.map(|id| (&resources[id.index()], contents[id.index()]));
        place(install, resource, archive)
    });
    let places: Vec<_> = places.collect();
    for (resource, place) in resources.iter_mut().zip(places) {
        if let Some(Place { folder, rank, reach }) = place {
            (resource.position.folder, resource.position.rank, resource.position.reach) =
                (folder, rank, reach);
        }
    }
    installs
}

fn find(resources: &[Resource], contents: &[Content]) -> Installs {
    let mut installs = FxHashMap::<_, Install>::default();
    for (key, content) in resources.iter().zip(contents) {
        if let Content::Index(Index { format, game, complete }) = *content {
            let root = root_of(key, format);
            let install = Install { game, format, root: root.into(), is_whole: true };
            installs.entry(root).or_insert(install).is_whole &= complete;
        }
    }
    let is_mark =
        |it: &&Resource| it.archive.is_none() && matches!(extension(&it.name), "exe" | "ini" | "key");
    let marks =
        resources.iter().filter(is_mark).map(|it| (root_of(it, Format::Aurora), stem(it.name.as_str())));
    let marks: FxHashSet<_> = marks.collect();
    for (root, install) in installs.iter_mut().filter(|(_, install)| install.format == Format::Aurora) {
        install.game =
            AURORA_MARKS.iter().find(|(name, _)| marks.contains(&(*root, *name))).map(|mark| mark.1);
    }
    Installs(installs)
}

/// The Enhanced Edition of Neverwinter Nights keeps its KEY files in `data` and `lang/*/data`.
fn root_of(key: &Resource, format: Format) -> &'static str {
    let folders: Vec<_> = key.position.folders().take(4).collect();
    match folders[..] {
        _ if format == Format::Infinity || key.name == "chitin.key" => folders[0],
        [data, _, lang, root] if data.ends_with("/data/") && lang.ends_with("/lang/") => root,
        [data, root, ..] if data.ends_with("/data/") => root,
        _ => folders[0],
    }
}

struct Place {
    folder: Symbol,
    rank: u8,
    reach: Reach,
}

/// Nothing for a file that the engine would not find, such as a mod's backup.
fn place(install: &Install, resource: &Resource, archive: Option<(&Resource, Content)>) -> Option<Place> {
    let in_root = |rank, reach| Some(Place { folder: install.root, rank, reach });
    let below: Vec<_> = resource.position.folder[install.root.len()..].split_terminator('/').collect();
    let loose =
        |folders: &[&str]| Some(LOOSE + folders.iter().position(|it| Some(it) == below.first())? as u8);
    let is_kotor = matches!(install.game, Some(Game::Kotor | Game::Kotor2));
    match (install.format, archive) {
        (_, Some((_, Content::Bif))) => in_root(IN_BIF, Reach::Open),
        // So that it wins over a copy in a mod's folder.
        _ if extension(&resource.name) == "tlk" && matches!(below[..], [] | ["lang", ..]) => {
            in_root(IN_BIF, Reach::Open)
        }
        (Format::Infinity, _) if below.len() == 1 => in_root(loose(&INFINITY_FOLDERS)?, Reach::Open),
        (Format::Infinity, _) => None,
        (_, Some((module, _)))
            if matches!(below[..], ["modules" | "nwm", _] | ["data", "mod" | "nwm", _]) =>
        {
            let folder = format!("{}modules/{}/", install.root, module_name(&module.name, is_kotor));
            let rank = if extension(&module.name) == "mod" { IN_MOD_FILE } else { IN_MODULE };
            Some(Place { folder: folder.as_str().into(), rank, reach: Reach::Closed })
        }
        // KotOR searches the folders inside `override` too, and does so before the module.
        _ if is_kotor => in_root(loose(&AURORA_FOLDERS)?, Reach::Overriding),
        _ => in_root(loose(&AURORA_FOLDERS).filter(|_| below.len() == 1)?, Reach::Open),
    }
}

/// A KotOR module is `name.rim` with `name_s.rim` and `name_dlg.erf`, or else `name.mod`.
pub(super) fn module_name(file: &str, is_kotor: bool) -> &str {
    let name = stem(file);
    if is_kotor { name.strip_suffix("_s").or(name.strip_suffix("_dlg")).unwrap_or(name) } else { file }
}
