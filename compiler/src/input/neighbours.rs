//! Adds what lies around an input and belongs to it: talk tables, scripts, includes, the rest of a game.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::archive::Kind;
use super::disk::{self, Spot, Walker};
use super::entry::{Content, Role, extension, parts};
use super::install::{AURORA_FOLDERS, INFINITY_FOLDERS, module_name};
use super::kind;
use super::resource::Reach;
use crate::{Format, limits};

/// How many folders above an input a game's or a project's own folder is sought.
const LEVELS_UP: usize = 3;
/// How many folders deep a search goes.
const LEVELS_DOWN: usize = 3;
/// The folders of a game that hold its archives and talk tables.
const GAME_FOLDERS: [&str; 11] =
    ["data", "lang", "tlk", "cache", "cd1", "cd2", "cd3", "cd4", "cd5", "cd6", "cd7"];

/// What is taken from a folder.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Want {
    /// Dialogs and the files that they draw on.
    Siblings,
    /// Only the latter.
    Support,
    TalkTables,
    /// Whatever a lump may include.
    Lumps,
    /// Archives, talk tables and what tells the game.
    GameFiles,
    Everything,
}

impl Want {
    fn takes(self, name: &str) -> bool {
        match self {
            Want::Siblings => kind::is_support(name) || kind::is_named_like_dialog(name),
            Want::Support => kind::is_support(name),
            Want::TalkTables => name.contains(".tlk"),
            Want::Lumps => kind::by_name(name) != Content::Inert && !kind::may_be_archive(name),
            Want::GameFiles => matches!(extension(name), "bif" | "cbf" | "exe" | "ini" | "key" | "tlk"),
            Want::Everything => true,
        }
    }
}

/// The walker's entries must have been scanned. `roots` are the user's inputs.
pub(super) fn add(walker: &mut Walker, roots: &[Spot]) {
    let named = walker.entries.iter().enumerate().filter(|(_, it)| it.outright && it.role == Role::Input);
    let named: FxHashMap<_, _> = named.map(|(index, entry)| (entry.place.clone(), index)).collect();
    let mut search = Search { walker, listings: FxHashMap::default(), done: FxHashSet::default() };
    for root in roots {
        match (named.get(&disk::place(&root.path)), root.parent()) {
            (Some(&index), Some(folder)) => search.around_file(index, &folder),
            _ if root.path.is_dir() => search.around_folder(root),
            _ => {}
        }
    }
}

struct Search<'a> {
    walker: &'a mut Walker,
    /// A thousand files may be named in one folder, which is listed and taken from once.
    listings: FxHashMap<PathBuf, Rc<[(String, Spot)]>>,
    done: FxHashSet<(PathBuf, Want, Role)>,
}

impl Search<'_> {
    fn around_file(&mut self, index: usize, folder: &Spot) {
        let entry = &mut self.walker.entries[index];
        match entry.content {
            Content::Dialog(Format::Usdf) => self.take(folder, Want::Lumps, LEVELS_DOWN, Role::Neighbour),
            Content::Dialog(Format::Infinity | Format::Aurora) => {
                self.take(folder, Want::Siblings, 0, Role::Neighbour);
                self.around_folder(folder);
            }
            // A map of a mod in its folder form.
            Content::Archive(Kind::Wad)
                if let Some(root) = folder.parent().filter(|_| folder.name() == "maps") =>
            {
                entry.floor -= 1;
                self.take(&root, Want::Lumps, LEVELS_DOWN, Role::Neighbour);
            }
            Content::Archive(Kind::Erf | Kind::Rim) => {
                let name = entry.name.clone();
                self.rest_of_module(&name, folder);
                self.take(folder, Want::TalkTables, 0, Role::Neighbour);
                self.around_folder(folder);
            }
            Content::Bif => self.around_folder(folder),
            // A KEY stands for its game.
            Content::Key => {
                let is_in_data = folder.name() == "data" && entry.name != "chitin.key";
                self.game(
                    &folder.parent().filter(|_| is_in_data).unwrap_or_else(|| folder.clone()),
                    Role::Input,
                );
            }
            _ => {}
        }
    }

    fn around_folder(&mut self, folder: &Spot) {
        let above: Vec<_> =
            std::iter::successors(Some(folder.clone()), Spot::parent).take(LEVELS_UP + 1).collect();
        let has = |search: &mut Search<'_>, folder: &Spot, name: &str| search.child(folder, name).is_some();
        let is_game = |search: &mut Search<'_>, folder: &Spot| {
            has(search, folder, "chitin.key")
                || search.child(folder, "data").is_some_and(|data| has(search, &data, "nwn_base.key"))
        };
        if let Some(game) = above.iter().find(|folder| is_game(self, folder)) {
            self.game(game, Role::Neighbour);
        } else if let Some(project) = above.iter().find(|folder| has(self, folder, "nasher.cfg")) {
            self.take(project, Want::Support, LEVELS_DOWN + 1, Role::Neighbour);
        } else if let Some(parent) = above.get(1) {
            // A source tree keeps each type in a folder of its own, and so does a player's user folder.
            let beside: &[_] = match &*folder.name() {
                "dlg" => &["ifo", "jrl", "ncs", "nss", "tlk"],
                "modules" => &["tlk"],
                _ => &[],
            };
            self.take_from(parent, beside, Want::Support, 0, Role::Neighbour);
        }
    }

    fn game(&mut self, root: &Spot, role: Role) {
        self.take(root, Want::GameFiles, 0, role);
        self.take_from(root, &GAME_FOLDERS, Want::GameFiles, LEVELS_DOWN, role);
        self.take_from(root, &INFINITY_FOLDERS[..1], Want::Everything, LEVELS_DOWN, role);
        self.take_from(root, &AURORA_FOLDERS, Want::Everything, LEVELS_DOWN, role);
        if role == Role::Input {
            self.take_from(root, &["modules", "nwm", "hak", "data"], Want::Everything, LEVELS_DOWN, role);
        }
    }

    /// KotOR keeps a module's scripts and dialogs in different archives.
    fn rest_of_module(&mut self, file: &str, folder: &Spot) {
        let module = module_name(file, true);
        for ending in [".rim", "_s.rim", "_dlg.erf"] {
            if let Some(spot) = self.child(folder, &[module, ending].concat()) {
                self.walker.add_nearby(&spot, Role::Neighbour);
            }
        }
    }

    fn take_from(&mut self, parent: &Spot, folders: &[&str], want: Want, levels: usize, role: Role) {
        for name in folders {
            if let Some(folder) = self.child(parent, name) {
                self.take(&folder, want, levels, role);
            }
        }
    }

    /// Goes through a folder and `levels` below it, nearest first. Links to folders are not followed.
    fn take(&mut self, root: &Spot, want: Want, levels: usize, role: Role) {
        if !self.done.insert((root.path.clone(), want, role)) {
            return;
        }
        let floor = parts(&disk::place(&root.path)).count();
        let (mut queue, mut listed) = (VecDeque::from([(root.clone(), 0)]), 0);
        while let Some((folder, depth)) = queue.pop_front().filter(|_| listed < limits::NEIGHBOUR_FILES) {
            let listing = self.list(&folder);
            listed += listing.len();
            for (name, spot) in listing.iter() {
                if depth < levels && spot.path.symlink_metadata().is_ok_and(|it| it.is_dir()) {
                    queue.push_back((spot.clone(), depth + 1));
                } else if want.takes(name)
                    && let Some(entry) = self.walker.add_nearby(spot, role)
                {
                    entry.floor = floor;
                    // The folders below may hold other mods.
                    entry.reach = if want == Want::Lumps && depth > 0 { Reach::ByPath } else { Reach::Open };
                }
            }
        }
    }

    fn child(&mut self, folder: &Spot, name: &str) -> Option<Spot> {
        let listing = self.list(folder);
        let at = listing.binary_search_by(|(it, _)| it.as_str().cmp(name)).ok()?;
        Some(listing[at].1.clone())
    }

    /// Sorted by lower-case name.
    fn list(&mut self, folder: &Spot) -> Rc<[(String, Spot)]> {
        let list = || {
            let children = folder.children().unwrap_or_default().into_iter();
            let mut listing: Vec<_> = children.map(|spot| (spot.name(), spot)).collect();
            listing.sort_by(|a, b| a.0.cmp(&b.0));
            listing.into()
        };
        self.listings.entry(folder.path.clone()).or_insert_with(list).clone()
    }
}
