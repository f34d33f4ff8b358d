//! The declaration language in which cells, conditions and actions are described.

use std::sync::Arc;

use crate::diagnostic::Diagnostic;
use crate::input::Catalog;
use crate::ir::{Definition, Family};

#[derive(Debug, Default)]
pub(crate) struct Library {}

impl Library {
    /// Built-in files, each able to use what those before it declare. Each list is read once per process.
    pub(crate) fn built_in(_files: &'static [dlgc_stdlib::File]) -> Arc<Library> {
        Arc::default()
    }

    /// The files from `--lib`.
    pub(crate) fn of_user(_catalog: &Catalog, _diagnostics: &mut Vec<Diagnostic>) -> Library {
        Library::default()
    }

    /// Ignores case, and knows aliases.
    pub(crate) fn definition(&self, _name: &str) -> Option<&Arc<Definition>> {
        None
    }

    /// In the order of the files. One that a later one replaces is left out.
    pub(crate) fn definitions(&self) -> impl Iterator<Item = &Arc<Definition>> {
        [].iter()
    }

    pub(crate) fn family(&self, _name: &str) -> Option<&Arc<Family>> {
        None
    }
}
