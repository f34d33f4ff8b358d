//! The declaration language in which cells, conditions and actions are described.

mod lexer;
mod model;
mod parser;
mod resolve;
mod syntax;

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use crate::Options;
use crate::diagnostic::{Diagnostic, Source};
use crate::input::{Catalog, CodePage, Role, read_text};
use crate::ir::{Definition, Family, Symbol};

#[derive(Debug, Default)]
pub(crate) struct Library {
    definitions: Vec<Arc<Definition>>,
    /// By lower-case name or alias.
    positions: FxHashMap<Box<str>, usize>,
    families: FxHashMap<Symbol, Arc<Family>>,
}

impl Library {
    /// Built-in files, taken as one: where two declare a name, every use means the later declaration.
    /// Each list is read once per process.
    pub(crate) fn built_in(files: &[dlgc_stdlib::File]) -> Arc<Library> {
        type Slot = Arc<OnceLock<Arc<Library>>>;
        static READ: Mutex<BTreeMap<Vec<&str>, Slot>> = Mutex::new(BTreeMap::new());
        let names = files.iter().map(|file| file.name).collect();
        let slot = READ.lock().unwrap_or_else(PoisonError::into_inner).entry(names).or_default().clone();
        let library = slot.get_or_init(|| {
            let sources: Vec<_> = files.iter().map(|file| Source::new(file.name.into(), file.text)).collect();
            let mut faults = Vec::new();
            let library = resolve::library(&sources, &mut faults);
            assert!(faults.is_empty(), "{}", faults.iter().map(Diagnostic::to_string).collect::<String>());
            Arc::new(library)
        });
        library.clone()
    }

    /// The files from `--lib`.
    pub(crate) fn of_user(
        catalog: &Catalog,
        options: &Options,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Library {
        let mut sources = Vec::new();
        for resource in catalog.all().iter().filter(|resource| resource.role == Role::Library) {
            match read_text(resource, CodePage::WESTERN, options, diagnostics) {
                Ok(file) => sources.push(file.source),
                Err(unreadable) => diagnostics.push(unreadable),
            }
        }
        resolve::library(&sources, diagnostics)
    }

    /// Ignores case, and knows aliases.
    pub(crate) fn definition(&self, name: &str) -> Option<&Arc<Definition>> {
        self.positions.get(name.to_ascii_lowercase().as_str()).map(|&position| &self.definitions[position])
    }

    /// In the order of the files. One that a later one replaces is left out.
    pub(crate) fn definitions(&self) -> impl Iterator<Item = &Arc<Definition>> {
        self.definitions.iter()
    }

    pub(crate) fn family(&self, name: &str) -> Option<&Arc<Family>> {
        self.families.get(&Symbol::from(name))
    }
}
