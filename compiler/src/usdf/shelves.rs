//! Finds lumps by name, as far as a mod's files on disk let us tell which the engine would load together.

use rustc_hash::FxHashMap;

use crate::input::{Catalog, Resource, ResourceId};
use crate::ir::Symbol;

/// Where the files lie that the user named one by one. They serve every lump, as if loaded with it.
const NAMED: &str = "//";
const SHORT_NAME: usize = 8;

/// For each folder or archive, the lumps in it and at the root of the archives in it.
pub(super) struct Shelves<'a> {
    pub catalog: &'a Catalog,
    /// By folder and short name, in load order.
    lumps: FxHashMap<(&'static str, &'static str), Vec<ResourceId>>,
}

impl<'a> Shelves<'a> {
    pub(super) fn new(catalog: &'a Catalog) -> Shelves<'a> {
        let mut lumps = FxHashMap::<_, Vec<_>>::default();
        for resource in catalog.all() {
            let name = short_name(resource);
            let holders = std::iter::successors(Some(resource), |member| {
                member.archive.map(|id| catalog.get(id)).filter(|archive| depth_in(archive, member) == 0)
            });
            for holder in holders {
                for folder in [holder.folder()].into_iter().chain(holder.is_named().then_some(NAMED)) {
                    lumps.entry((folder, name)).or_default().push(resource.id);
                }
            }
        }
        Shelves { catalog, lumps }
    }

    /// The shelves that serve a lump, nearest first.
    pub(super) fn around(&self, from: ResourceId) -> impl Iterator<Item = &'a str> {
        self.catalog.folders_above(from).chain([NAMED])
    }

    /// The lumps of this short name on one shelf, without an editor's backups.
    pub(super) fn on(&self, shelf: &str, name: &str) -> impl DoubleEndedIterator<Item = &'a Resource> {
        let (key, catalog) = ((Symbol::from(shelf).as_str(), Symbol::from(name).as_str()), self.catalog);
        self.lumps.get(&key).into_iter().flatten().map(move |&id| catalog.get(id)).filter(|it| !is_backup(it))
    }

    /// What an `include` or the like means: a short name, or else a path from the root of the mod.
    pub(super) fn find(&self, from: ResourceId, name: &str) -> Option<&'a Resource> {
        let name = name.to_lowercase();
        let is_path = name.len() > SHORT_NAME && name.contains(['/', '.']);
        let short = &name[..name.floor_char_boundary(SHORT_NAME)];
        // A map's own DIALOGUE is no lump of the mod, which may have another of that name.
        let is_own = |it: &Resource| it.id == from && it.name == "dialogue" && it.archive.is_some();
        let by_name = |shelf| {
            self.on(shelf, short).filter(|it| !is_own(it)).max_by_key(|it| (it.folder() == shelf, it.id))
        };
        let named = if is_path { None } else { self.around(from).find_map(by_name) };
        named.or_else(|| self.catalog.above(from, &name).filter(|it| !is_own(it)))
    }
}

/// The name less its last extension, cut to eight letters.
pub(super) fn short_name(resource: &Resource) -> &'static str {
    let name = resource.name.as_str();
    match name.rsplit_once('.') {
        // Tools name a lump that they cut out of a WAD `file.wad.LUMP`.
        Some((file, lump)) if file.ends_with(".wad") && lump == "language" => lump,
        Some((stem, _)) => &stem[..stem.floor_char_boundary(SHORT_NAME)],
        None => &name[..name.floor_char_boundary(SHORT_NAME)],
    }
}

/// How many folders lie between an archive's root and its member.
pub(super) fn depth_in(archive: &Resource, member: &Resource) -> usize {
    // What a game's KEY file lists counts as lying in the game's folder, above its archive.
    let below = member.folder().strip_prefix(archive.folder()).unwrap_or_default();
    below.matches('/').count().saturating_sub(1)
}

fn is_backup(resource: &Resource) -> bool {
    [".bak", ".old", ".orig", "~"].iter().any(|ending| resource.name.ends_with(ending))
}
