//! One file of the catalog, and where it stands among the others.

use std::cmp::Reverse;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::blob::Blob;
use super::entry::{Entry, Role, stem};
use super::progress::Counter;
use crate::diagnostic::Diagnostic;
use crate::ir::Symbol;

/// Ids follow the order of the inputs, then of paths; inside an archive, that of its directory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct ResourceId(pub u32);

impl ResourceId {
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Debug)]
pub(crate) struct Resource {
    pub id: ResourceId,
    /// As the user would spell it, with `/` between folders and `#` after an archive.
    pub path: Symbol,
    /// The last part of the path in lower case. A typed resource of an archive gets its usual extension.
    pub name: Symbol,
    pub role: Role,
    /// The archive that holds it.
    pub archive: Option<ResourceId>,
    pub(super) position: Position,
    /// The path below its input's root. Empty for a member, which takes it from its archive.
    pub(super) stored: String,
    /// The user named this very file.
    pub(super) outright: bool,
    blob: Blob,
    /// For a dialog: what its first read is counted on, and whether that has happened.
    progress: Option<(Arc<Counter>, AtomicBool)>,
}

impl Resource {
    pub(super) fn new(id: ResourceId, entry: Entry, archive: Option<&Resource>) -> Resource {
        let place = entry.place.to_lowercase();
        let inner = &place[..place.rfind('/').map_or(0, |slash| slash + 1)];
        let position = match archive {
            Some(Resource { position, name, .. }) => Position {
                folder: [&position.folder, name.as_str(), "/", inner].concat().as_str().into(),
                priority: entry.priority,
                ..*position
            },
            None => Position {
                folder: inner.into(),
                root_len: inner.split_inclusive('/').take(entry.floor).map(str::len).sum(),
                input: entry.input,
                reach: entry.reach,
                rank: 0,
                priority: 0,
            },
        };
        Resource {
            id,
            path: entry.shown.as_str().into(),
            name: entry.name.as_str().into(),
            role: entry.role,
            archive: archive.map(|archive| archive.id),
            position,
            stored: entry.stored,
            outright: entry.outright,
            blob: entry.blob,
            progress: None,
        }
    }

    /// The name without any extension.
    pub(crate) fn stem(&self) -> Symbol {
        stem(&self.name).into()
    }

    /// Where it lies, in lower case and with a `/` after each part. What a game loads lies in the game's folder.
    pub(crate) fn folder(&self) -> &'static str {
        self.position.folder.as_str()
    }

    /// Whether the user named this very file.
    pub(crate) fn is_named(&self) -> bool {
        self.outright
    }

    /// In bytes, after unpacking.
    pub(crate) fn size(&self) -> u64 {
        self.blob.len()
    }

    /// Fetches the bytes anew.
    pub(crate) fn read(&self) -> Result<Arc<[u8]>, Diagnostic> {
        if let Some((counter, counted)) = &self.progress
            && !counted.swap(true, Ordering::Relaxed)
        {
            counter.tick();
        }
        self.blob.read(&self.path)
    }

    pub(super) fn count_on(&mut self, counter: Arc<Counter>) {
        self.progress = Some((counter, AtomicBool::new(false)));
    }
}

/// Where a file stands for look-ups.
#[derive(Clone, Copy, Debug)]
pub(super) struct Position {
    /// In lower case, with a `/` after each part. What a game loads counts as lying in the game's folder.
    pub folder: Symbol,
    /// The bytes of `folder` that name its input's root.
    pub root_len: usize,
    /// Which of the user's paths it was found through.
    pub input: u32,
    pub reach: Reach,
    /// Where its game's engine looks for it: the higher, the earlier. 0 if nowhere.
    pub rank: u8,
    /// The same among the files of one rank.
    pub priority: u32,
}

/// Which files can refer to a file by its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reach {
    /// All that have no nearer one.
    Open,
    /// Those of its own folder, which is a module.
    Closed,
    /// All, and those in or below its folder even if they have a nearer one.
    Overriding,
    /// None: only its path finds it.
    ByPath,
}

impl Position {
    /// Its folder and each one above, up to the empty path.
    pub(super) fn folders<'a>(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let folder: &'a str = self.folder.as_str();
        folder.rmatch_indices('/').map(move |(slash, _)| &folder[..=slash]).chain([""])
    }

    /// The higher, the nearer `other` is. Nothing if it is out of reach.
    pub(super) fn closeness(&self, other: &Position) -> Option<usize> {
        let is_inside = self.folder.starts_with(other.folder.as_str());
        match other.reach {
            Reach::Overriding if is_inside => Some(usize::MAX),
            Reach::Closed if !is_inside => None,
            Reach::ByPath => None,
            _ => {
                let shared = self.folder.bytes().zip(other.folder.bytes()).take_while(|(a, b)| a == b);
                Some(shared.filter(|&(byte, _)| byte == b'/').count())
            }
        }
    }

    /// Of files that are equally close, the least comes first.
    pub(super) fn precedence(&self) -> (Reverse<u8>, usize, Reverse<u32>) {
        (Reverse(self.rank), self.folder.matches('/').count(), Reverse(self.priority))
    }
}
