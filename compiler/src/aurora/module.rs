//! What the dialogs of one folder or archive share: talk tables, journals and the game.

use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::gff::Gff;
use super::guess;
use super::journal::Journal;
use super::language::Language;
use super::tables::{Pair, Tables};
use super::tlk::Table;
use crate::Game;
use crate::context::Context;
use crate::diagnostic::Diagnostic;
use crate::input::{Resource, ResourceId, Role};

/// How many of a folder's dialogs vote on its game.
const VOTERS: usize = 7;

pub(super) struct Module {
    pub tables: Tables,
    /// NWN2 has one for the campaign and one for the module.
    pub journals: Vec<Arc<Journal>>,
    /// It lies in a whole game, so that what is absent is missing.
    pub in_install: bool,
    /// It may define tokens of its own.
    pub has_token_table: bool,
    dialogs: Vec<ResourceId>,
    usual_game: OnceLock<Option<Game>>,
}

impl Module {
    /// The module of each dialog, in their order.
    pub(super) fn of_each(
        context: &Context<'_>,
        files: &[ResourceId],
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Vec<Arc<Module>> {
        let folder_of = |id: &ResourceId| folder(context.catalog.get(*id).path.as_str());
        let mut members = FxHashMap::<_, Vec<_>>::default();
        for id in files {
            members.entry(folder_of(id)).or_default().push(*id);
        }
        let mut finder = Finder::new(context, diagnostics);
        let mut modules = FxHashMap::default();
        let module = |id| {
            let open = || Arc::new(finder.module(members.remove(folder_of(id)).unwrap_or_default()));
            modules.entry(folder_of(id)).or_insert_with(open).clone()
        };
        files.iter().map(module).collect()
    }

    /// The game that most of its dialogs are for.
    pub(super) fn usual_game(&self, context: &Context<'_>) -> Option<Game> {
        *self.usual_game.get_or_init(|| {
            let voters = self.dialogs.iter().step_by(self.dialogs.len().div_ceil(VOTERS));
            // Each file's faults are reported when it is compiled.
            let open = |id: &ResourceId| {
                Gff::open(context.catalog.get(*id), "DLG", context.options, &mut Vec::new())
            };
            (self.dialogs.len() > 1)
                .then(|| guess::majority(voters.filter_map(|id| guess::by_labels(&open(id)?))))?
        })
    }
}

/// Finds the files that go with a folder of dialogs, and reads each of them once.
struct Finder<'a> {
    context: &'a Context<'a>,
    diagnostics: &'a mut Vec<Diagnostic>,
    /// Journals and module descriptions, by each folder whose dialogs they serve.
    journals: FxHashMap<&'a str, Vec<&'a Resource>>,
    descriptions: FxHashMap<&'a str, Vec<&'a Resource>>,
    /// Talk tables, by name without extensions.
    tables: FxHashMap<&'a str, Vec<&'a Resource>>,
    /// Those from `--tlk`.
    given: Vec<&'a Resource>,
    has_token_table: bool,
    open_tables: FxHashMap<ResourceId, Option<Arc<Table>>>,
    open_journals: FxHashMap<ResourceId, Option<Arc<Journal>>>,
    custom_names: FxHashMap<ResourceId, Option<String>>,
    foreign_tables: FxHashMap<ResourceId, bool>,
}

impl<'a> Finder<'a> {
    fn new(context: &'a Context<'a>, diagnostics: &'a mut Vec<Diagnostic>) -> Finder<'a> {
        let all = context.catalog.all();
        let mut finder = Finder {
            context,
            diagnostics,
            journals: FxHashMap::default(),
            descriptions: FxHashMap::default(),
            tables: FxHashMap::default(),
            given: all.iter().filter(|it| it.role == Role::TalkTable && !Table::is_infinity(it)).collect(),
            has_token_table: all.iter().any(|it| it.name == "stringtokens.2da"),
            open_tables: FxHashMap::default(),
            open_journals: FxHashMap::default(),
            custom_names: FxHashMap::default(),
            foreign_tables: FxHashMap::default(),
        };
        let with_dialogs: FxHashSet<_> = all
            .iter()
            .filter(|it| base_name(it, "dlg").is_some())
            .map(|it| folder(it.path.as_str()))
            .collect();
        for resource in all {
            let served =
                match (base_name(resource, "jrl"), base_name(resource, "ifo"), base_name(resource, "tlk")) {
                    (Some(_), ..) => &mut finder.journals,
                    (_, Some("module"), _) => &mut finder.descriptions,
                    (.., Some(name)) => {
                        finder.tables.entry(name).or_default().push(resource);
                        continue;
                    }
                    _ => continue,
                };
            // A source tree keeps each type in a folder of its own, so `src/jrl` serves all of `src`.
            let home = folder(resource.path.as_str());
            let is_sorted_away =
                resource.archive.is_none() && !with_dialogs.contains(home) && !home.is_empty();
            served.entry(if is_sorted_away { folder(home) } else { home }).or_default().push(resource);
        }
        finder
    }

    fn module(&mut self, dialogs: Vec<ResourceId>) -> Module {
        let catalog = self.context.catalog;
        let from = catalog.get(dialogs[0]);
        let in_install = catalog.install(from.id).is_some();
        let mut journals = serving(&self.journals, from).to_vec();
        if in_install {
            journals = catalog.nearest_of(from.id, journals).into_iter().collect();
            journals.extend(catalog.nearest(from.id, "global.jrl"));
        }
        Module {
            tables: self.tables(from),
            journals: journals.into_iter().filter_map(|resource| self.journal(resource)).collect(),
            in_install,
            has_token_table: self.has_token_table,
            dialogs,
            usual_game: OnceLock::new(),
        }
    }

    fn tables(&mut self, from: &Resource) -> Tables {
        let custom_name = self.custom_name(from);
        let is_custom = |resource: &Resource| Some(table_name(resource)) == custom_name.as_deref();
        let mut given: Vec<_> = self.given.iter().copied().filter(|it| !self.is_feminine(it)).collect();
        given.sort_by_key(|resource| table_name(resource) != "dialog");
        let (named, mut main): (Vec<_>, Vec<_>) = given.into_iter().partition(|it| is_custom(it));
        if main.is_empty() {
            main = self.main_tables(from);
        }
        let custom = named.first().copied().or_else(|| self.nearest_table(from, custom_name.as_deref()?));
        let custom = custom.and_then(|resource| self.pair(resource));
        let main = main.into_iter().filter_map(|resource| self.pair(resource)).collect();
        let wanted = self.context.options.language.as_deref().and_then(Language::from_tag);
        Tables::new(main, custom, custom_name, wanted)
    }

    /// The nearest `dialog.tlk`, or those of every language where the game keeps them in `lang/`.
    fn main_tables(&mut self, from: &Resource) -> Vec<&'a Resource> {
        let Some(nearest) = self.nearest_table(from, "dialog") else { return Vec::new() };
        let game_folder = |resource: &Resource| {
            let path = format!("/{}", resource.path).to_lowercase();
            path.rsplit_once("/lang/").map(|(game, _)| game.to_owned())
        };
        let Some(game) = game_folder(nearest) else { return vec![nearest] };
        let mut all = self.tables["dialog"].clone();
        all.retain(|other| game_folder(other).as_ref() == Some(&game));
        all.sort_by_key(|other| !other.path.to_lowercase().contains("lang/en"));
        all
    }

    fn nearest_table(&mut self, from: &Resource, name: &str) -> Option<&'a Resource> {
        let mut candidates = self.tables.get(name)?.clone();
        loop {
            let nearest = self.context.catalog.nearest_of(from.id, candidates.iter().copied())?;
            if !*self.foreign_tables.entry(nearest.id).or_insert_with(|| Table::is_infinity(nearest)) {
                return Some(nearest);
            }
            candidates.retain(|other| other.id != nearest.id);
        }
    }

    fn is_feminine(&self, table: &Resource) -> bool {
        self.given.iter().any(|other| table_name(table).strip_suffix('f') == Some(table_name(other)))
    }

    /// A table with its feminine twin, which lies beside it or was given along with it.
    fn pair(&mut self, masculine: &'a Resource) -> Option<Pair> {
        let name = format!("{}f", table_name(masculine));
        let is_beside = |other: &&Resource| folder(&other.path) == folder(&masculine.path);
        let beside = self.tables.get(name.as_str()).and_then(|all| all.iter().copied().find(is_beside));
        let is_first =
            self.given.iter().find(|it| it.name == masculine.name).is_some_and(|it| it.id == masculine.id);
        let given = self.given.iter().copied().find(|other| is_first && table_name(other) == name);
        Some(Pair {
            masculine: self.table(masculine)?,
            feminine: beside.or(given).and_then(|it| self.table(it)),
        })
    }

    fn table(&mut self, resource: &Resource) -> Option<Arc<Table>> {
        let open = || Table::open(resource, self.context.options, self.diagnostics).map(Arc::new);
        self.open_tables.entry(resource.id).or_insert_with(open).clone()
    }

    fn journal(&mut self, resource: &Resource) -> Option<Arc<Journal>> {
        let open = || {
            let gff = Gff::open(resource, "JRL", self.context.options, self.diagnostics)?;
            Some(Arc::new(Journal::read(&gff, self.diagnostics)))
        };
        self.open_journals.entry(resource.id).or_insert_with(open).clone()
    }

    fn custom_name(&mut self, from: &Resource) -> Option<String> {
        let candidates = serving(&self.descriptions, from).iter().copied();
        let description = self.context.catalog.nearest_of(from.id, candidates)?;
        let read = || {
            let gff = Gff::open(description, "IFO", self.context.options, self.diagnostics)?;
            let name = gff.root().string("Mod_CustomTlk")?.to_lowercase();
            Some(name.trim_end_matches(".tlk").to_owned()).filter(|name| !name.is_empty())
        };
        self.custom_names.entry(description.id).or_insert_with(read).clone()
    }
}

/// Those of the nearest folder, from the dialog's own upward, that has any. An archive keeps to itself.
fn serving<'m, 'a>(
    by_folder: &'m FxHashMap<&str, Vec<&'a Resource>>,
    dialog: &Resource,
) -> &'m [&'a Resource] {
    let mut folders = std::iter::successors(Some(folder(dialog.path.as_str())), |path| {
        (!path.is_empty()).then(|| folder(path))
    });
    let reach = if dialog.archive.is_some() { 1 } else { usize::MAX };
    folders.by_ref().take(reach).find_map(|path| by_folder.get(path)).map_or(&[], Vec::as_slice)
}

fn folder(path: &str) -> &str {
    &path[..path.rfind(['/', '#']).unwrap_or(0)]
}

/// `module` for `module.jrl`, `module.jrl.json` and `module.jrl.xml`, given `jrl`.
fn base_name(resource: &Resource, extension: &str) -> Option<&'static str> {
    let name = resource.name.as_str();
    let name = name.strip_suffix(".json").or(name.strip_suffix(".xml")).unwrap_or(name);
    name.strip_suffix(extension)?.strip_suffix('.')
}

fn table_name(resource: &Resource) -> &'static str {
    base_name(resource, "tlk").unwrap_or(resource.name.as_str())
}
