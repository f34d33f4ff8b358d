//! A file while the catalog is being put together.

use super::archive;
use super::blob::Blob;
use super::resource::Reach;
use crate::diagnostic::Location;
use crate::{Format, Game};

/// Why a file is in the catalog.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    /// It is an input or lies in one.
    Input,
    /// It lies around an input: it can be referred to, but is not compiled for itself.
    Neighbour,
    /// From `--tlk`.
    TalkTable,
    /// From `--ids`.
    Ids,
    /// From `--include`.
    Include,
    /// From `--lib`.
    Library,
}

impl Role {
    /// Whether such a file is found by its place, rather than by the flag that named it.
    pub(super) fn is_in_tree(self) -> bool {
        matches!(self, Role::Input | Role::Neighbour | Role::Include)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Content {
    /// Not looked at, or nothing that dialogs need.
    Unknown,
    /// A picture, a sound, a map's geometry or the like, by its name alone. It is never opened.
    Inert,
    /// What dialogs refer to, such as a talk table or a script.
    Support,
    Dialog(Format),
    Archive(archive::Kind),
    /// A BIF archive, which is opened when it is known whether a KEY names its members.
    Bif,
    /// A KEY file that has not been read, or cannot be.
    Key,
    /// A KEY file that has been read.
    Index(Index),
}

/// What a KEY file tells about its game.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Index {
    pub format: Format,
    pub game: Option<Game>,
    /// Every archive that dialogs depend on was found.
    pub complete: bool,
}

#[derive(Debug)]
pub(super) struct Entry {
    /// Where it lies, with `/` between folders: below the root of the disk, or of the archive that holds it.
    pub place: String,
    /// The last part of `place`, in lower case.
    pub name: String,
    /// The path for messages.
    pub shown: String,
    /// The path below its input's root. Empty for a member, which takes it from its archive.
    pub stored: String,
    /// The number of leading folders of `place` that name its input's root.
    pub floor: usize,
    /// Which of the user's paths it was found through.
    pub input: u32,
    pub role: Role,
    pub reach: Reach,
    /// The user named this very file.
    pub outright: bool,
    pub blob: Blob,
    /// The bytes that it takes up in its archive.
    pub archived_bytes: u64,
    pub content: Content,
    /// Of the members of an archive, or of a game's BIFs, that share a name, the engine takes the highest.
    pub priority: u32,
    pub members: Vec<Entry>,
}

impl Entry {
    pub(super) fn new(place: String, shown: String, role: Role, blob: Blob) -> Entry {
        Entry {
            name: split(&place).1.to_lowercase(),
            place,
            shown,
            stored: String::new(),
            floor: 0,
            input: 0,
            role,
            reach: Reach::Open,
            outright: false,
            blob,
            archived_bytes: 0,
            content: Content::Unknown,
            priority: 0,
            members: Vec::new(),
        }
    }

    pub(super) fn location(&self) -> Location {
        Location::file(&self.shown)
    }

    /// The place of the folder that holds it.
    pub(super) fn folder(&self) -> &str {
        split(&self.place).0
    }

    /// Whether it is a dialog or has one among its members, however deep.
    pub(super) fn holds_dialogs(&self) -> bool {
        matches!(self.content, Content::Dialog(_)) || self.members.iter().any(Entry::holds_dialogs)
    }
}

/// A path's folder and its last part.
pub(super) fn split(path: &str) -> (&str, &str) {
    path.rsplit_once('/').unwrap_or(("", path))
}

pub(super) fn join(folder: &str, name: &str) -> String {
    let slash = if folder.is_empty() || folder.ends_with('/') { "" } else { "/" };
    [folder, slash, name].concat()
}

/// The parts of a path with slashes of either kind.
pub(super) fn parts(path: &str) -> impl DoubleEndedIterator<Item = &str> {
    path.split(['/', '\\']).filter(|part| !matches!(*part, "" | "."))
}

pub(super) fn stem(name: &str) -> &str {
    name.split_once('.').map_or(name, |(stem, _)| stem)
}

pub(super) fn extension(name: &str) -> &str {
    name.rsplit_once('.').map_or("", |(_, extension)| extension)
}

/// Whether a file or folder belongs to a tool: `.git`, nasher's cache, or the resource forks of macOS.
pub(super) fn is_private(name: &str) -> bool {
    name.starts_with('.') && name != ".." || name == "__MACOSX"
}
