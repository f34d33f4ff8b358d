//! A verified pack, used in place from its bytes.

mod contents;
mod cue;
mod debug;
mod error;
mod index;
mod layout;
mod read;
mod record;
mod section;
mod verify;
mod verify_code;
mod write;

use std::fmt;
use std::sync::{Arc, OnceLock};

pub use contents::{Dialog, Import, Node};
pub use error::LoadError;
pub use layout::repair_checksum;
pub(crate) use layout::{Tables, verified_op};
pub(crate) use record::{FamilyRecord, WordingId};
pub(crate) use section::Table;
pub(crate) use verify::Sizes;

use crate::Error;
use crate::bytecode::{CellId, DialogId, Image, ImportId, NodeId, StrId};
use index::Index;

type Bytes = Box<dyn AsRef<[u8]> + Send + Sync>;

self_cell::self_cell! {
    struct Loaded {
        owner: Bytes,
        #[covariant]
        dependent: Tables,
    }
}

/// Compiled dialogs, verified and ready to run. Clones share the same bytes.
#[derive(Clone)]
pub struct Pack(Arc<Shared>);

struct Shared {
    loaded: Loaded,
    sizes: Sizes,
    strings: Index,
    cells: Index,
    owners: Index,
    dialogs: Index,
    rivals: Index,
    imports: Index,
    languages: OnceLock<Vec<StrId>>,
}

impl Pack {
    /// Verifies a pack and keeps its bytes, which may be a `Vec<u8>`, an `include_bytes!` or a memory map.
    ///
    /// The bytes need not be trusted: a pack that loads cannot crash the game, hang it or exhaust its memory.
    pub fn load(bytes: impl AsRef<[u8]> + Send + Sync + 'static) -> Result<Pack, LoadError> {
        Pack::load_boxed(Box::new(bytes))
    }

    fn load_boxed(bytes: Bytes) -> Result<Pack, LoadError> {
        let mut loaded = Loaded::try_new(bytes, |bytes| Tables::parse((**bytes).as_ref()))?;
        let sizes = loaded.with_dependent_mut(|_, tables| tables.verify())?;
        let tables = loaded.borrow_dependent();
        let (cells, dialogs) = (tables.cells.len(), tables.dialogs.len());
        Ok(Pack(Arc::new(Shared {
            sizes,
            strings: Index::new(tables.strings.len(), |tables, id| tables.strings.at(id)),
            cells: Index::new(cells, |tables, id| tables.str(tables.cells.at(id).name)),
            owners: Index::new(cells, |tables, id| tables.str(tables.cells.at(id).owner)),
            dialogs: Index::new(dialogs, |tables, id| tables.str(tables.dialogs.at(id).name)),
            rivals: Index::new(dialogs, |tables, id| unnumbered(tables.str(tables.dialogs.at(id).name))),
            imports: Index::new(tables.imports.len(), |tables, id| tables.str(tables.imports.at(id).name)),
            loaded,
            languages: OnceLock::new(),
        })))
    }

    /// Whether these bytes start as a pack of any version does.
    pub fn recognises(bytes: &[u8]) -> bool {
        bytes.starts_with(layout::MAGIC)
    }

    /// The bytes that it was loaded from.
    pub fn as_bytes(&self) -> &[u8] {
        (**self.0.loaded.borrow_owner()).as_ref()
    }

    /// Every dialog, in the order of their files.
    pub fn dialogs(&self) -> impl ExactSizeIterator<Item = Dialog<'_>> {
        (0..self.tables().dialogs.len() as u32).map(|id| Dialog::new(self, DialogId(id)))
    }

    /// The one dialog that [`find_dialogs`](Self::find_dialogs) finds.
    pub fn dialog(&self, name_or_path: &str) -> Result<Dialog<'_>, Error> {
        let mut named = self.dialogs_named(name_or_path);
        if let (Some(dialog), None) = (named.next(), named.next()) {
            return Ok(dialog);
        }
        match self.find_dialogs(name_or_path)[..] {
            [] => Err(Error::UnknownDialog(name_or_path.into())),
            [dialog] => Ok(dialog),
            _ => Err(Error::AmbiguousDialog(name_or_path.into())),
        }
    }

    /// The dialogs that have this name, in any letter case. If there are none, those whose file is this path
    /// or ends with it. `PATH:NAME` picks one of several in a file.
    pub fn find_dialogs(&self, name_or_path: &str) -> Vec<Dialog<'_>> {
        let mut found = Vec::from_iter(self.dialogs_named(name_or_path));
        for matches in [str::eq, ends_with_path] {
            if !found.is_empty() {
                break;
            }
            for dialog in self.dialogs() {
                let path = name_or_path.strip_suffix(dialog.name()).and_then(|rest| rest.strip_suffix(':'));
                if matches(dialog.file(), name_or_path)
                    || path.is_some_and(|path| matches(dialog.file(), path))
                {
                    found.push(dialog);
                }
            }
        }
        found
    }

    /// Every condition and action that the code calls.
    pub fn imports(&self) -> impl ExactSizeIterator<Item = Import<'_>> {
        (0..self.tables().imports.len() as u32).map(|id| Import::new(self, ImportId(id)))
    }

    /// The tags of the languages that it has text in. That of the sources comes first, if it is known.
    pub fn languages(&self) -> impl ExactSizeIterator<Item = &str> {
        self.language_ids().iter().map(|&id| self.tables().str(id))
    }

    /// Copies everything out, debug information included. The image gives the same bytes again.
    #[doc(hidden)]
    pub fn image(&self) -> Result<Image, LoadError> {
        self.tables().image(self.as_bytes().len())
    }

    #[doc(hidden)]
    pub fn node(&self, id: NodeId) -> Option<Node<'_>> {
        (id.index() < self.tables().nodes.len()).then(|| Node::new(self, id))
    }

    #[inline(always)]
    pub(crate) fn tables(&self) -> &Tables<'_> {
        self.0.loaded.borrow_dependent()
    }

    #[inline]
    pub(crate) fn sizes(&self) -> Sizes {
        self.0.sizes
    }

    #[inline]
    pub(crate) fn is(&self, other: &Pack) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    pub(crate) fn language_ids(&self) -> &[StrId] {
        self.0.languages.get_or_init(|| {
            let tables = self.tables();
            let source = tables.meta.at(0).language;
            let mut is_used = vec![false; tables.strings.len()];
            tables.translations.items.iter().for_each(|form| is_used[form.language.index()] = true);
            let others =
                (0..is_used.len() as u32).map(StrId).filter(|&id| is_used[id.index()] && id != source);
            [source].into_iter().chain(others).filter(|id| id.0 != 0).collect()
        })
    }

    pub(crate) fn string_id(&self, string: &str) -> Option<StrId> {
        let tables = self.tables();
        self.0.strings.find(tables, string).map(StrId).find(|&id| tables.str(id) == string)
    }

    /// The cells that have this name in any letter case.
    pub(crate) fn cells_named(&self, name: &str) -> impl Iterator<Item = CellId> {
        self.0.cells.find(self.tables(), name).map(CellId)
    }

    pub(crate) fn cells_owned_by(&self, owner: &str) -> impl Iterator<Item = CellId> {
        self.0.owners.find(self.tables(), owner).map(CellId)
    }

    pub(crate) fn dialogs_named<'a>(&'a self, name: &str) -> impl Iterator<Item = Dialog<'a>> {
        self.0.dialogs.find(self.tables(), name).map(|id| Dialog::new(self, DialogId(id)))
    }

    /// The dialogs that a patch could have given this name.
    pub(crate) fn rivals<'a>(&'a self, name: &str) -> impl Iterator<Item = Dialog<'a>> {
        self.0.rivals.find(self.tables(), unnumbered(name)).map(|id| Dialog::new(self, DialogId(id)))
    }

    pub(crate) fn imports_named<'a>(&'a self, name: &str) -> impl Iterator<Item = Import<'a>> {
        self.0.imports.find(self.tables(), name).map(|id| Import::new(self, ImportId(id)))
    }
}

impl fmt::Debug for Pack {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pack").field("dialogs", &self.dialogs().len()).finish_non_exhaustive()
    }
}

/// A dialog's name without its number, since the conversations of one lump are numbered by position.
pub(crate) fn unnumbered(name: &str) -> &str {
    name.split_once(':').map_or(name, |(lump, _)| lump)
}

fn ends_with_path(file: &str, path: &str) -> bool {
    let mut parts = file.rsplit(['/', '\\']);
    let mut wanted = path.rsplit(['/', '\\']).filter(|part| *part != ".");
    !path.is_empty()
        && wanted.all(|wanted| parts.next().is_some_and(|part| part.eq_ignore_ascii_case(wanted)))
}
