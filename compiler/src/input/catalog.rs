//! Every file among the inputs, as one tree in which an archive is a folder.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::entry::{Content, Entry, Role, parts, split};
use super::gather::{self, Gathered};
use super::install::{Install, Installs};
use super::progress::Stage;
use super::resource::{Reach, Resource, ResourceId};
use super::{Inputs, install};
use crate::diagnostic::Diagnostic;
use crate::ir::Symbol;
use crate::{Format, Game, Options};

#[derive(Debug, Default)]
pub(crate) struct Catalog {
    resources: Vec<Resource>,
    dialogs: [Vec<ResourceId>; 4],
    by_name: FxHashMap<&'static str, Namesakes>,
    by_path: FxHashMap<Symbol, ResourceId>,
    /// The folders and archives from `--include`, spelt as the folder of a position.
    include_roots: Vec<String>,
    installs: Installs,
}

/// The files of one name.
#[derive(Debug, Default)]
struct Namesakes {
    /// Those that are found by their place, sorted by folder, so that each subtree is one run.
    near: Vec<ResourceId>,
    /// Those that count wherever they lie.
    far: Vec<ResourceId>,
}

impl Catalog {
    pub(crate) fn open(inputs: &Inputs, options: &Options) -> (Catalog, Vec<Diagnostic>) {
        let Gathered { entries, include_roots, diagnostics } = gather::gather(inputs, options);
        let mut catalog = Catalog { include_roots, ..Catalog::default() };
        let mut contents = Vec::new();
        for entry in entries {
            catalog.add(entry, None, &mut contents);
        }
        catalog.installs = install::mount(&mut catalog.resources, &contents);
        catalog.index();
        catalog.choose_dialogs(&contents);
        let dialogs = catalog.dialogs.concat();
        let counter = inputs.observer.begin(Stage::Compiling, dialogs.len());
        dialogs.iter().for_each(|id| catalog.resources[id.index()].count_on(counter.clone()));
        (catalog, diagnostics)
    }

    fn add(&mut self, mut entry: Entry, archive: Option<ResourceId>, contents: &mut Vec<Content>) {
        let id = ResourceId(self.resources.len() as u32);
        let members = std::mem::take(&mut entry.members);
        contents.push(entry.content);
        self.resources.push(Resource::new(id, entry, archive.map(|archive| self.get(archive))));
        for member in members.into_iter().filter(gather::serves_its_role) {
            self.add(member, Some(id), contents);
        }
    }

    fn index(&mut self) {
        for resource in &self.resources {
            self.by_path.entry(resource.path).or_insert(resource.id);
            let namesakes = self.by_name.entry(resource.name.as_str()).or_default();
            if resource.role.is_in_tree() {
                namesakes.near.push(resource.id);
            }
            if !matches!(resource.role, Role::Input | Role::Neighbour)
                || resource.position.reach == Reach::Overriding
            {
                namesakes.far.push(resource.id);
            }
        }
        for namesakes in self.by_name.values_mut() {
            namesakes.near.sort_by_key(|id| self.resources[id.index()].position.folder.as_str());
        }
    }

    fn choose_dialogs(&mut self, contents: &[Content]) {
        for (resource, content) in self.resources.iter().zip(contents) {
            if let (Content::Dialog(format), Role::Input) = (content, resource.role)
                && !self.is_hidden(resource)
            {
                self.dialogs[*format as usize].push(resource.id);
            }
        }
    }

    /// Whether its game would load another of the inputs in its place.
    fn is_hidden(&self, dialog: &Resource) -> bool {
        let Some(install) = self.installs.of(dialog).filter(|_| !dialog.outright) else { return false };
        // Aurora's modules and haks each have dialogs of their own. Infinity has one of each name.
        let is_stray = dialog.position.rank == 0;
        let rival = match install.format {
            Format::Infinity => self.best_in(&install.root, &dialog.name),
            _ if is_stray => None,
            _ => self.nearest(dialog.id, &dialog.name),
        };
        rival.is_some_and(|it| it.id != dialog.id && it.role == Role::Input && it.position.rank > 0)
    }

    pub(crate) fn get(&self, id: ResourceId) -> &Resource {
        &self.resources[id.index()]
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
        let namesakes = self.by_name.get(name)?;
        let near = self.get(from).position.folders().find_map(|folder| {
            let below = self.below(&namesakes.near, folder).filter(|it| it.role != Role::Include);
            self.nearest_of(from, below)
        });
        self.nearest_of(from, namesakes.far.iter().map(|&id| self.get(id)).chain(near))
    }

    /// The same choice among any candidates.
    pub(crate) fn nearest_of<'a>(
        &self,
        from: ResourceId,
        candidates: impl IntoIterator<Item = &'a Resource>,
    ) -> Option<&'a Resource> {
        let from = &self.get(from).position;
        let remoteness = |it: &Resource| {
            let (tier, shared) = match it.role {
                Role::Ids => (0, 0),
                Role::Input | Role::Neighbour => (1, from.closeness(&it.position)?),
                Role::Include => (2, 0),
                Role::TalkTable | Role::Library => (3, 0),
            };
            // What flags name is searched in the order of the flags.
            let flag = if tier == 1 { 0 } else { it.position.input };
            Some((tier, flag, Reverse(shared), it.position.precedence(), it.id))
        };
        let ranked = candidates.into_iter().filter_map(|it| Some((remoteness(it)?, it)));
        ranked.min_by_key(|(remoteness, _)| *remoteness).map(|(_, it)| it)
    }

    /// The file at this path, ignoring case, below the nearest folder or archive above `from` that has one,
    /// as far as the input's root; else below a folder from `--include`.
    pub(crate) fn above(&self, from: ResourceId, path: &str) -> Option<&Resource> {
        let path = parts(&path.to_lowercase()).collect::<Vec<_>>().join("/");
        let name = split(&path).1;
        let inner = &path[..path.len() - name.len()];
        self.folders_above(from).find_map(|root| self.best_in(&[root, inner].concat(), name))
    }

    /// The folders that [`Catalog::above`] tries, spelt as by [`Resource::folder`].
    pub(crate) fn folders_above(&self, from: ResourceId) -> impl Iterator<Item = &str> {
        let from = &self.get(from).position;
        let included = |folder: &str| self.include_roots.iter().any(|root| folder.starts_with(root));
        let upward =
            from.folders().take_while(move |folder| folder.len() >= from.root_len || included(folder));
        upward.chain(self.include_roots.iter().map(String::as_str))
    }

    /// The file of this name right in a folder. Of several, the one that an engine would take.
    fn best_in(&self, folder: &str, name: &str) -> Option<&Resource> {
        let here = self.below(&self.by_name.get(name)?.near, folder);
        here.take_while(|it| it.position.folder == folder).min_by_key(|it| (it.position.precedence(), it.id))
    }

    /// Those of a sorted list that lie in a folder or below it.
    fn below<'a>(&'a self, sorted: &'a [ResourceId], folder: &str) -> impl Iterator<Item = &'a Resource> {
        let start = sorted.partition_point(|&id| self.get(id).position.folder.as_str() < folder);
        sorted[start..]
            .iter()
            .map(|&id| self.get(id))
            .take_while(move |it| it.position.folder.starts_with(folder))
    }

    /// The whole game that the file is part of.
    pub(crate) fn install(&self, id: ResourceId) -> Option<&Install> {
        self.installs.of(self.get(id)).filter(|install| install.is_whole)
    }

    /// The game in whose folder the file lies, even if some of its archives are missing.
    pub(crate) fn game(&self, id: ResourceId) -> Option<Game> {
        self.installs.of(self.get(id))?.game
    }

    /// The form in which a [`Resource::path`] goes into a pack.
    pub(crate) fn stored_path(&self, shown: Symbol) -> Symbol {
        self.by_path.get(&shown).map_or(shown, |&id| self.stored_path_of(self.get(id)).as_str().into())
    }

    fn stored_path_of(&self, resource: &Resource) -> String {
        let Some(archive) = resource.archive.map(|id| self.get(id)) else { return resource.stored.clone() };
        self.stored_path_of(archive) + &resource.path[archive.path.len()..]
    }
}
