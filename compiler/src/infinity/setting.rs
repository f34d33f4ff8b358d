//! What the dialogs of one folder or install share: the game, its tables, and the meaning of each script text.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::game::{self, CallKind, Edition, Evidence, IdsFiles, Vocabulary};
use super::script::{self, Actions, Parsed, Triggers};
use super::syntax::{Dlg, Part, Transition};
use super::tlk::{self, TalkTables};
use crate::context::Context;
use crate::diagnostic::Diagnostic;
use crate::input::{Resource, ResourceId, Role};
use crate::ir::Symbol;
use crate::{Format, Game};

pub(super) struct Setting {
    pub vocabulary: Arc<Vocabulary>,
    pub tables: Arc<TalkTables>,
    /// The user did not name the game.
    pub is_guessed: bool,
    /// It is a whole game, so that what is absent is missing.
    pub is_whole: bool,
    pub triggers: FxHashMap<Symbol, Triggers>,
    pub actions: FxHashMap<Symbol, Actions>,
}

type File<'a> = (&'a Resource, Dlg);

/// Also gives the position of each file's setting.
pub(super) fn gather(
    context: &Context<'_>,
    files: &[File<'_>],
    diagnostics: &mut Vec<Diagnostic>,
) -> (Vec<Setting>, Vec<usize>) {
    let mut positions = FxHashMap::default();
    let mut groups: Vec<Vec<&File<'_>>> = Vec::new();
    let mut setting_of = Vec::with_capacity(files.len());
    for file in files {
        let at = *positions.entry(file.0.folder()).or_insert(groups.len());
        groups.resize_with(groups.len().max(at + 1), Vec::new);
        groups[at].push(file);
        setting_of.push(at);
    }
    let texts: Vec<_> = groups.par_iter().map(|group| Texts::of(group)).collect();

    let with_dialogs = positions.keys().flat_map(|folder| folders_above(folder)).collect();
    let talk_tables = Shelves::new(context, ".tlk", Role::TalkTable, &with_dialogs);
    let ids_files = Shelves::new(context, ".ids", Role::Ids, &with_dialogs);
    let (mut open_tables, mut open_ids) = (FxHashMap::default(), FxHashMap::default());
    let mut vocabularies = FxHashMap::default();
    let (options, user) = (context.options, &context.user_library);
    let named = options.game.filter(|game| game.format() == Format::Infinity);
    let mut settings = Vec::new();
    for (group, texts) in groups.iter().zip(&texts) {
        let from = group[0].0;
        let shelf = talk_tables.serving(from).filter(|_| talk_tables.given.is_empty());
        let tables = open_tables
            .entry(shelf)
            .or_insert_with(|| Arc::new(TalkTables::open(&talk_tables.files(shelf), options, diagnostics)));
        let shelf = ids_files.serving(from);
        let own = open_ids.entry(shelf).or_insert_with(|| {
            let files = best_of_each_name(context, from.id, ids_files.files(shelf));
            Arc::new(IdsFiles::read(&files, Vocabulary::lists_of(user), options, diagnostics))
        });
        let known =
            named.or_else(|| context.catalog.game(from.id).filter(|it| it.format() == Format::Infinity));
        let edition = edition(known, group, texts, own, tables);
        let vocabulary = vocabularies.entry((shelf, edition, known.is_some())).or_insert_with(|| {
            Arc::new(Vocabulary::new(edition, known.is_some(), own.clone(), user.clone()))
        });
        settings.push(Setting {
            vocabulary: vocabulary.clone(),
            tables: tables.clone(),
            is_guessed: named.is_none(),
            is_whole: context.catalog.install(from.id).is_some(),
            triggers: FxHashMap::default(),
            actions: FxHashMap::default(),
        });
    }
    settings.par_iter_mut().zip(texts).for_each(|(setting, texts)| {
        let vocabulary = &*setting.vocabulary;
        let (triggers, actions) = (texts.triggers.into_par_iter(), texts.actions.into_par_iter());
        setting.triggers = triggers.map(|(text, it)| (text, script::triggers(&it, vocabulary))).collect();
        setting.actions = actions.map(|(text, it)| (text, script::actions(&it, vocabulary))).collect();
    });
    (settings, setting_of)
}

fn edition(
    known: Option<Game>,
    files: &[&File<'_>],
    texts: &Texts,
    own: &IdsFiles,
    tables: &TalkTables,
) -> Edition {
    let is_enhanced = |it: &Transition| it.has(Transition::IMMEDIATE | Transition::CLEARS_QUEUE);
    let mut evidence = Evidence {
        short_header: files.iter().any(|(_, dlg)| dlg.flags.is_none()),
        enhanced: !tables.language.is_empty()
            || files.iter().any(|(_, dlg)| dlg.transitions.iter().any(is_enhanced)),
        ..Evidence::default()
    };
    for (kind, texts) in [(CallKind::Trigger, &texts.triggers), (CallKind::Action, &texts.actions)] {
        texts.iter().for_each(|(_, parsed)| parsed.add_evidence(kind, &mut evidence));
    }
    game::guess(known, &evidence, own)
}

/// The distinct script texts of some dialogs.
struct Texts {
    triggers: Vec<(Symbol, Parsed)>,
    actions: Vec<(Symbol, Parsed)>,
}

impl Texts {
    fn of(files: &[&File<'_>]) -> Texts {
        fn parse(uses: impl Iterator<Item = (Part, Symbol)>) -> Vec<(Symbol, Parsed)> {
            let mut seen = FxHashSet::default();
            let texts: Vec<_> = uses.map(|(_, text)| text).filter(|&text| seen.insert(text)).collect();
            texts.into_par_iter().map(|text| (text, script::parse(text))).collect()
        }
        Texts {
            triggers: parse(files.iter().flat_map(|(_, dlg)| dlg.triggers())),
            actions: parse(files.iter().flat_map(|(_, dlg)| dlg.actions())),
        }
    }
}

/// The files of one type, by the folder that they belong to.
struct Shelves<'a> {
    /// Those that a flag names.
    given: Vec<&'a Resource>,
    by_folder: FxHashMap<&'static str, Vec<&'a Resource>>,
    /// The only folder that has such files and no dialogs in or below it.
    spare: Option<&'static str>,
}

impl<'a> Shelves<'a> {
    fn new(
        context: &Context<'a>,
        extension: &str,
        flag: Role,
        with_dialogs: &FxHashSet<&str>,
    ) -> Shelves<'a> {
        let mut shelves = Shelves { given: Vec::new(), by_folder: FxHashMap::default(), spare: None };
        for file in context.catalog.all() {
            let is_of_type = file.name.ends_with(extension);
            if file.role == flag && (is_of_type || flag == Role::TalkTable) {
                shelves.given.push(file);
            } else if is_of_type && matches!(file.role, Role::Input | Role::Neighbour | Role::Include) {
                shelves.by_folder.entry(tlk::home(file.folder())).or_default().push(file);
            }
        }
        let mut spare = shelves.by_folder.keys().filter(|folder| !with_dialogs.contains(*folder));
        shelves.spare = spare.next().copied().filter(|_| spare.next().is_none());
        shelves
    }

    /// The nearest folder at or above a dialog, since one beside it may well be another game's.
    fn serving(&self, dialog: &Resource) -> Option<&'static str> {
        folders_above(dialog.folder()).find(|folder| self.by_folder.contains_key(folder)).or(self.spare)
    }

    fn files(&self, shelf: Option<&str>) -> Vec<&'a Resource> {
        let mut found = shelf.map_or(Vec::new(), |folder| self.by_folder[folder].clone());
        found.sort_by_key(|file| !matches!(file.name.as_str(), "dialog.tlk" | "dialogf.tlk"));
        [self.given.clone(), found].concat()
    }
}

fn best_of_each_name<'a>(
    context: &Context<'a>,
    from: ResourceId,
    mut files: Vec<&'a Resource>,
) -> Vec<&'a Resource> {
    files.sort_by_key(|file| file.name.as_str());
    let namesakes = files.chunk_by(|a, b| a.name == b.name);
    namesakes.filter_map(|files| context.catalog.nearest_of(from, files.iter().copied())).collect()
}

/// The folder itself, and each above it up to the empty path.
fn folders_above(folder: &str) -> impl Iterator<Item = &str> {
    folder.rmatch_indices('/').map(|(slash, _)| &folder[..=slash]).chain([""])
}
