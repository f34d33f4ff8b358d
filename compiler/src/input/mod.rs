//! Finds the files behind the user's paths, in folders, archives and installs, and decodes their text.

mod catalog;
mod encoding;
mod reader;

use std::path::PathBuf;
use std::sync::Arc;

pub(crate) use catalog::{Catalog, Install, Resource, ResourceId, Role};
pub(crate) use encoding::{CodePage, Decoder, read_text};
pub(crate) use reader::Reader;

crate::diagnostic::codes::codes! {}

/// What to compile: any mix of dialog files, archives, folders and game installs.
#[derive(Clone, Debug, Default)]
pub struct Inputs {
    paths: Vec<PathBuf>,
    memory: Vec<(String, Arc<[u8]>)>,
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
    pub fn file(mut self, path: impl Into<String>, bytes: impl AsRef<[u8]>) -> Inputs {
        self.memory.push((path.into(), bytes.as_ref().into()));
        self
    }
}
