//! Finds the files behind the user's paths, in folders, archives and installs, and decodes their text.
//!
//! `disk` lists the files, `scan` tells what each is and opens archives, `neighbours` adds what lies around an
//! input, `install` applies a game's precedence, and `catalog` answers the front ends.

mod archive;
mod blob;
mod catalog;
mod codes;
mod disk;
mod encoding;
mod entry;
mod gather;
mod install;
mod kind;
mod neighbours;
mod progress;
mod reader;
mod resource;
mod scan;

use std::path::PathBuf;
use std::sync::Arc;

pub(crate) use catalog::Catalog;
pub(crate) use codes::CODES;
pub(crate) use encoding::{CodePage, Decoder, read_text, read_text_with};
pub use encoding::{UnknownEncoding, check_encoding};
pub(crate) use entry::Role;
pub(crate) use gather::loose;
use progress::Observer;
pub use progress::{Progress, Stage};
pub(crate) use reader::Reader;
pub(crate) use resource::{Resource, ResourceId};

/// What to compile: any mix of dialog files, archives, folders and game installs.
#[derive(Clone, Debug, Default)]
pub struct Inputs {
    paths: Vec<PathBuf>,
    memory: Vec<(String, Arc<[u8]>)>,
    observer: Observer,
}

impl Inputs {
    /// No inputs yet.
    pub fn new() -> Inputs {
        Inputs::default()
    }

    /// Adds a file or folder on disk.
    pub fn path(mut self, path: impl Into<PathBuf>) -> Inputs {
        self.paths.push(path.into());
        self
    }

    /// Adds a file held in memory. All such files make up one folder, in which `path` may name subfolders.
    /// It replaces an earlier one of the same path.
    pub fn file(mut self, path: impl Into<String>, bytes: impl AsRef<[u8]>) -> Inputs {
        self.memory.push((path.into(), bytes.as_ref().into()));
        self
    }

    /// Calls `observer` for each file that is dealt with, from any thread.
    pub fn on_progress(mut self, observer: impl Fn(Progress) + Send + Sync + 'static) -> Inputs {
        self.observer = Observer::new(observer);
        self
    }
}
