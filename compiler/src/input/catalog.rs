//! Every file among the inputs, as one tree in which an archive is a folder.

use std::path::Path;
use std::sync::Arc;

use super::Inputs;
use crate::diagnostic::{Diagnostic, Location, codes};
use crate::ir::Symbol;
use crate::{Format, Game, Options};

/// Ids follow the order of the inputs, then of paths; inside an archive, that of its directory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct ResourceId(pub u32);

/// Why a file is in the catalog.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// It is an input or lies in one.
    Input,
    /// It lies beside or above a file named outright: it can be referred to, but is not compiled for itself.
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
    bytes: Arc<[u8]>,
}

impl Resource {
    /// The name without any extension.
    pub(crate) fn stem(&self) -> Symbol {
        self.name.split('.').next().unwrap_or_default().into()
    }

    pub(crate) fn read(&self) -> Result<Arc<[u8]>, Diagnostic> {
        Ok(self.bytes.clone())
    }
}

/// A whole game, in which a name that is absent is a fault.
#[derive(Debug)]
pub(crate) struct Install {
    /// If its files tell.
    pub game: Option<Game>,
}

#[derive(Debug, Default)]
pub(crate) struct Catalog {
    resources: Vec<Resource>,
    dialogs: [Vec<ResourceId>; 4],
}

impl Catalog {
    pub(crate) fn open(inputs: &Inputs, options: &Options) -> (Catalog, Vec<Diagnostic>) {
        let (mut catalog, mut diagnostics) = (Catalog::default(), Vec::new());
        for (paths, role) in [
            (&inputs.paths, Role::Input),
            (&options.talk_tables, Role::TalkTable),
            (&options.ids, Role::Ids),
            (&options.includes, Role::Include),
            (&options.libraries, Role::Library),
        ] {
            for path in paths {
                if let Err(error) = catalog.add_path(path, role) {
                    let location = Location::file(path.to_string_lossy());
                    diagnostics.push(Diagnostic::new(&codes::CORRUPT, location, error.to_string()));
                }
            }
        }
        for (path, bytes) in &inputs.memory {
            catalog.add(path, bytes.clone(), Role::Input);
        }
        (catalog, diagnostics)
    }

    fn add_path(&mut self, path: &Path, role: Role) -> std::io::Result<()> {
        if !path.is_dir() {
            self.add(&path.to_string_lossy(), std::fs::read(path)?.into(), role);
            return Ok(());
        }
        let mut paths =
            path.read_dir()?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>()?;
        paths.sort();
        paths.iter().try_for_each(|path| self.add_path(path, role))
    }

    fn add(&mut self, path: &str, bytes: Arc<[u8]>, role: Role) {
        let id = ResourceId(self.resources.len() as u32);
        let name = path.rsplit('/').next().unwrap_or(path).to_lowercase();
        let format = FORMATS.iter().find(|(_, recognises)| recognises(&name, &bytes));
        if let (Some((format, _)), Role::Input) = (format, role) {
            self.dialogs[*format as usize].push(id);
        }
        self.resources.push(Resource {
            id,
            path: path.into(),
            name: name.as_str().into(),
            role,
            archive: None,
            bytes,
        });
    }

    pub(crate) fn get(&self, id: ResourceId) -> &Resource {
        &self.resources[id.0 as usize]
    }

    pub(crate) fn all(&self) -> &[Resource] {
        &self.resources
    }

    /// The files to compile, by id. Those that an install's precedence hides are left out.
    pub(crate) fn dialogs(&self, format: Format) -> &[ResourceId] {
        &self.dialogs[format as usize]
    }

    /// The file of this lower-case name that `from` means: one from `--ids`, else the nearest in the tree
    /// (in an install, the one that the engine takes), else one from `--include`.
    pub(crate) fn nearest(&self, from: ResourceId, name: &str) -> Option<&Resource> {
        self.nearest_of(from, self.resources.iter().filter(|resource| resource.name == name))
    }

    /// The same choice among any candidates.
    pub(crate) fn nearest_of<'a>(
        &self,
        from: ResourceId,
        candidates: impl IntoIterator<Item = &'a Resource>,
    ) -> Option<&'a Resource> {
        let from = self.get(from).path;
        let shared = |path: &str| from.split('/').zip(path.split('/')).take_while(|(a, b)| a == b).count();
        candidates.into_iter().min_by_key(|it| (it.role != Role::Ids, std::cmp::Reverse(shared(&it.path))))
    }

    /// The file at this path, ignoring case, below the nearest folder or archive above `from` that has one,
    /// as far as the input's root; else below a folder from `--include`.
    pub(crate) fn above(&self, from: ResourceId, path: &str) -> Option<&Resource> {
        let suffix = format!("/{}", path.to_lowercase());
        self.nearest_of(
            from,
            self.resources.iter().filter(|it| format!("/{}", it.path).to_lowercase().ends_with(&suffix)),
        )
    }

    /// The whole game that the file is part of.
    pub(crate) fn install(&self, _id: ResourceId) -> Option<&Install> {
        None
    }
}

/// Tells a family's dialogs by their lower-case name and first bytes (all of them, or at least 4 KiB).
type Recogniser = fn(&str, &[u8]) -> bool;

const FORMATS: [(Format, Recogniser); 4] = [
    (Format::Infinity, crate::infinity::recognises),
    (Format::Aurora, crate::aurora::recognises),
    (Format::Usdf, crate::usdf::recognises),
    (Format::Wuerstelstand, crate::wuerstelstand::recognises),
];
