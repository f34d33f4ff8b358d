//! Finds the files of scripts, and reads each of them once.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::code::Program;
use super::engine::Engine;
use super::findings::{Failure, Findings};
use super::memo::Memo;
use super::{binary, source};
use crate::context::Context;
use crate::input::{CodePage, Reader, Resource, ResourceId, Role, read_text};
use crate::ir::Symbol;
use crate::{Game, Scripts};

pub(super) struct Files<'a> {
    context: &'a Context<'a>,
    pub findings: Findings,
    /// Every `.ncs` and `.nss`, by its name without that extension.
    by_name: OnceLock<FxHashMap<&'a str, Vec<&'a Resource>>>,
    programs: Memo<(ResourceId, Game), Result<Arc<Program>, Failure>>,
    parsed: Memo<ResourceId, Result<Arc<source::File>, Failure>>,
    /// By the `nwscript.nss` that describes it, if any.
    engines: Memo<(Game, Option<ResourceId>), Arc<Engine>>,
}

impl<'a> Files<'a> {
    pub(super) fn new(context: &'a Context<'a>) -> Files<'a> {
        Files {
            context,
            findings: Findings::default(),
            by_name: OnceLock::new(),
            programs: Memo::default(),
            parsed: Memo::default(),
            engines: Memo::default(),
        }
    }

    /// The script that a file means by this name. The game runs only compiled scripts, so the source
    /// counts only where it is less remote, or on request.
    pub(super) fn script(&self, from: ResourceId, name: Symbol) -> Option<&'a Resource> {
        let name = name.to_lowercase();
        let [compiled, source] = [".ncs", ".nss"].map(|extension| self.nearest(from, &name, extension));
        let forms = match self.context.options.scripts {
            Scripts::Source => [source, compiled],
            _ => [compiled, source],
        };
        forms.into_iter().flatten().min_by_key(|file| self.remoteness(from, file))
    }

    /// 0 in the same folder or archive, 1 elsewhere among the inputs, and 2 in a folder from `--include`.
    fn remoteness(&self, from: ResourceId, file: &Resource) -> u8 {
        let folder = |file: &Resource| file.path.as_str().rsplit_once(['/', '#']).map(|(folder, _)| folder);
        match file.role {
            _ if folder(file) == folder(self.context.catalog.get(from)) => 0,
            Role::Include => 2,
            _ => 1,
        }
    }

    fn nearest(&self, from: ResourceId, name: &str, extension: &str) -> Option<&'a Resource> {
        let catalog = self.context.catalog;
        let by_name = self.by_name.get_or_init(|| {
            let mut by_name = FxHashMap::<_, Vec<_>>::default();
            for file in catalog.all() {
                if let Some((name, "ncs" | "nss")) = file.name.as_str().rsplit_once('.') {
                    by_name.entry(name).or_default().push(file);
                }
            }
            by_name
        });
        // The game has one module open at a time, so two modules' scripts of one name have nothing in common.
        let module = |file: &Resource| file.archive.filter(|&id| catalog.get(id).name.ends_with(".mod"));
        let own = module(catalog.get(from));
        let is_visible = |file: &Resource| own.zip(module(file)).is_none_or(|(own, other)| own == other);
        let candidates = by_name.get(name)?.iter().copied();
        catalog.nearest_of(from, candidates.filter(|file| file.name.ends_with(extension) && is_visible(file)))
    }

    pub(super) fn program(&self, file: &Resource, game: Game) -> Result<Arc<Program>, Failure> {
        self.programs.get((file.id, game), || {
            let program =
                if file.name.ends_with(".ncs") { self.decode(file) } else { self.compile(file, game) };
            program.map(Arc::new)
        })
    }

    pub(super) fn engine(&self, script: &Resource, game: Game) -> Arc<Engine> {
        let description = self.nearest(script.id, "nwscript", ".nss");
        self.engines.get((game, description.map(|file| file.id)), || {
            let mut engine = Engine::built_in(game, &self.context.user_library);
            if let Some(Ok(description)) = description.map(|file| self.parse(file)) {
                source::describe(&description, &mut engine);
            }
            Arc::new(engine)
        })
    }

    fn decode(&self, file: &Resource) -> Result<Program, Failure> {
        let read = |bytes: Arc<[u8]>| binary::read(Reader::new(file.path, &bytes), self.context.options);
        file.read().and_then(read).map_err(|error| {
            self.findings.add([error]);
            Failure::of_file(&file.path)
        })
    }

    fn compile(&self, file: &Resource, game: Game) -> Result<Program, Failure> {
        let include = |name: Symbol| Some(self.parse(self.nearest(file.id, &name, ".nss")?));
        let files = source::with_includes(self.parse(file)?, &include)?;
        source::compile(&files, &self.engine(file, game)).map_err(|faults| {
            let failure = Failure::of_file(&faults[0].location.file);
            self.findings.add(faults);
            failure
        })
    }

    fn parse(&self, file: &Resource) -> Result<Arc<source::File>, Failure> {
        self.parsed.get(file.id, || {
            // Letters beyond ASCII are mostly in comments, whose encoding no guess should be reported for.
            let text = read_text(file, CodePage::WESTERN, self.context.options, &mut Vec::new());
            text.and_then(|text| source::parse(text.source)).map(Arc::new).map_err(|fault| {
                self.findings.add([fault]);
                Failure::of_file(&file.path)
            })
        })
    }
}
