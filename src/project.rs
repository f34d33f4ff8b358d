//! The user's inputs, compiled or read from a pack.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use dlgc_compiler::diagnostic::{Location, codes};
use dlgc_compiler::{Game, Inputs, Options, internal};
use dlgc_vm::bytecode::{Addr, DebugInfo, DialogId, Image, NodeId};
use dlgc_vm::{Fault, Linker, Pack, Program};
use serde_json::json;

use crate::failure::{self, Result};
use crate::files;
use crate::report::Report;
use crate::settings::{Engine, Flags, Settings};
use crate::terminal::{Progress, count};

pub(crate) struct Project {
    inputs: Vec<PathBuf>,
    image: Image,
    /// Checking and listing need none.
    pack: OnceLock<Pack>,
}

impl Project {
    /// Gives the compiler's findings to the report. The project is never freed: exit does that faster.
    pub(crate) fn load(settings: &Settings, report: &mut Report) -> Result<&'static Project> {
        let mut options = settings.flags.options();
        options.paths_as_given = true;
        Project::load_with(settings, &options, report)
    }

    /// The same for a pack that is to be written, and so must hold no path of this machine.
    pub(crate) fn load_portable(settings: &Settings, report: &mut Report) -> Result<&'static Project> {
        Project::load_with(settings, &settings.flags.options(), report)
    }

    pub(crate) fn load_with(
        settings: &Settings,
        options: &Options,
        report: &mut Report,
    ) -> Result<&'static Project> {
        let inputs = settings.inputs.clone();
        check_paths(&inputs, &settings.flags)?;
        let mut project = match (inputs.iter().find(|path| is_pack(path)), inputs.len()) {
            (Some(path), 1) => Project::read(path)?.amended(options, report),
            (Some(path), _) => {
                return Err(failure::in_file(&codes::USAGE, path, "a pack must be the only input"));
            }
            (None, _) => Project::compile(inputs, options, report)?,
        };
        if settings.flags.strip && project.image.debug.take().is_some() {
            project.pack.take();
        }
        Ok(Box::leak(Box::new(project)))
    }

    fn amended(mut self, options: &Options, report: &mut Report) -> Project {
        if options.previous.is_some() || !options.translations.is_empty() {
            report.add(internal::amend(&mut self.image, options));
            self.pack.take();
        }
        self
    }

    fn read(path: &Path) -> Result<Project> {
        let corrupt = |error| failure::in_file(&codes::CORRUPT, path, error);
        let pack = Pack::load(files::read(path)?).map_err(corrupt)?;
        Ok(Project { inputs: Vec::new(), image: pack.image().map_err(corrupt)?, pack: pack.into() })
    }

    fn compile(inputs: Vec<PathBuf>, options: &Options, report: &mut Report) -> Result<Project> {
        if let Some(label) = &options.encoding {
            dlgc_compiler::check_encoding(label).map_err(|error| failure::usage(error.to_string()))?;
        }
        let progress = Progress::start("listing files", None);
        let sources = inputs.iter().fold(Inputs::new(), Inputs::path).on_progress(progress.observer());
        let compilation = dlgc_compiler::compile(&sources, options);
        drop(progress);
        if let [path] = &inputs[..]
            && path.is_file()
            && path.extension().is_some_and(|it| it.eq_ignore_ascii_case("dpk"))
            && compilation.image().dialogs.is_empty()
        {
            // Its first bytes are damaged, and it is nothing else either.
            return Project::read(path);
        }
        show_guesses(compilation.guessed_games(), report);
        let (image, diagnostics) = compilation.into_parts();
        report.add(diagnostics);
        Ok(Project { inputs, image, pack: OnceLock::new() })
    }

    pub(crate) fn image(&self) -> &Image {
        &self.image
    }

    pub(crate) fn pack(&self) -> Result<&Pack> {
        if let Some(pack) = self.pack.get() {
            return Ok(pack);
        }
        let pack = internal::load(&self.image)?;
        Ok(self.pack.get_or_init(|| pack))
    }

    pub(crate) fn debug_info(&self) -> Result<&DebugInfo> {
        let stripped =
            || failure::usage("the pack has no debug information").with_help("build it without `--strip`");
        self.image.debug.as_ref().ok_or_else(stripped)
    }

    /// The pack with no import bound, so that each runs its model.
    pub(crate) fn program(&self, flags: &Flags) -> Result<Program> {
        let engine = match flags.engine {
            Some(Engine::Jit) => dlgc_vm::Engine::Jit,
            Some(Engine::Interp) | None => dlgc_vm::Engine::Interpreter,
        };
        Ok(Linker::new(self.pack()?).engine(engine).link())
    }

    /// `3 dialogs (40 lines, 52 choices)`.
    pub(crate) fn contents(&self) -> String {
        let dialogs = &self.image.dialogs;
        let lines = count(dialogs.iter().map(|dialog| dialog.lines as usize).sum(), "line");
        let choices = count(dialogs.iter().map(|dialog| dialog.choices as usize).sum(), "choice");
        format!("{} ({lines}, {choices})", count(dialogs.len(), "dialog"))
    }

    /// The dialogs that `--dialog` names, or all.
    pub(crate) fn select(&self, name: Option<&str>) -> Result<Vec<DialogId>> {
        let Some(name) = name else {
            return Ok((0..self.image.dialogs.len() as u32).map(DialogId).collect());
        };
        let pack = self.pack()?;
        let found: Vec<_> = pack.find_dialogs(name).iter().map(|dialog| dialog.id()).collect();
        if found.is_empty() {
            let names = pack.dialogs().map(|dialog| dialog.name());
            return Err(failure::unknown("dialog", name, names, "`dlgc info` lists the dialogs"));
        }
        Ok(found)
    }

    /// The one dialog that `--dialog` names, or the only one. Where there are more, the failure lists them.
    pub(crate) fn select_one(&self, name: Option<&str>) -> Result<DialogId> {
        const MOST_LISTED: usize = 40;
        let found = self.select(name)?;
        let message = match (&found[..], name) {
            ([only], _) => return Ok(*only),
            ([], _) => return Err(failure::usage("the inputs hold no dialog")),
            (_, Some(name)) => {
                format!("{} match `{name}`: give `--dialog` a path", count(found.len(), "dialog"))
            }
            (_, None) => {
                format!("the inputs hold {}: name one with `--dialog`", count(found.len(), "dialog"))
            }
        };
        let dialogs = found.iter().take(MOST_LISTED).map(|id| &self.image.dialogs[id.index()]);
        let mut list: Vec<_> =
            dialogs.map(|it| format!("{}  ({})", self.image.str(it.name), self.image.str(it.file))).collect();
        list.extend((found.len() > MOST_LISTED).then(|| "… `dlgc info` lists all".to_owned()));
        Err(failure::usage(message).with_help(list.join("\n")))
    }

    /// Refuses to write over a source.
    pub(crate) fn protect(&self, output: &Path) -> Result {
        let Ok(real) = output.canonicalize() else { return Ok(()) };
        let files = self.image.dialogs.iter().map(|dialog| Path::new(self.image.str(dialog.file)));
        let namesakes = files.filter(|file| file.file_name() == real.file_name());
        // A file's path may start from its input, or from the folder above that.
        let places = namesakes.flat_map(|file| {
            let below =
                self.inputs.iter().flat_map(move |input| [input.join(file), input.join("..").join(file)]);
            below.chain([file.to_owned()])
        });
        let mut sources = self.inputs.iter().cloned().chain(places);
        if sources.any(|source| source.canonicalize().is_ok_and(|source| source == real)) {
            return Err(failure::in_file(&codes::USAGE, output, "the output would replace an input"));
        }
        Ok(())
    }

    /// Where a node is written.
    pub(crate) fn locate(&self, id: NodeId) -> Location {
        let (image, node) = (&self.image, &self.image.nodes[id.index()]);
        let dialog = &image.dialogs[node.dialog.index()];
        let origin = image.debug.as_ref().and_then(|debug| debug.nodes.get(id.index()));
        let file = origin.map(|origin| origin.file).filter(|file| file.0 != 0).unwrap_or(dialog.file);
        let mut location = Location::file(image.str(file)).with_dialog(image.str(dialog.name));
        location.line = origin.map(|origin| origin.line).filter(|line| *line > 0);
        location.with_node(image.str(node.name))
    }

    /// Where a run failed, with the source of the failing code if the pack has it.
    pub(crate) fn locate_fault(&self, fault: &Fault) -> Location {
        let dialog = || {
            let file =
                self.pack().ok().and_then(|pack| Some(pack.find_dialogs(fault.dialog()).first()?.file()));
            Location::file(file.unwrap_or_default()).with_dialog(fault.dialog())
        };
        self.with_code(fault.node_id().map_or_else(dialog, |node| self.locate(node)), fault.address())
    }

    /// Adds the source of an instruction, if the pack has it.
    pub(crate) fn with_code(&self, mut location: Location, at: Addr) -> Location {
        let image = &self.image;
        let functions = &image.functions[..image.functions.partition_point(|function| function.start <= at)];
        let entries = image.debug.as_ref().map_or(&[][..], |debug| &debug.code);
        let entry = entries[..entries.partition_point(|(start, _)| *start <= at)].last();
        let Some((_, origin)) =
            entry.filter(|(start, _)| functions.last().is_some_and(|it| it.start <= *start))
        else {
            return location;
        };
        if origin.line > 0 && origin.file.0 != 0 {
            location.file = image.str(origin.file).to_owned();
            location.line = Some(origin.line);
        }
        match image.str(origin.source) {
            "" => location,
            source if location.line.is_some() => location.with_label(source),
            source => location.with_excerpt(source, 0..source.len()),
        }
    }
}

fn check_paths(inputs: &[PathBuf], flags: &Flags) -> Result {
    if inputs.is_empty() {
        let help = "name dialog files, archives or folders, or list them as `inputs` in a dlgc.toml";
        return Err(failure::usage("no input is given").with_help(help));
    }
    for path in [inputs, &flags.tlk, &flags.ids, &flags.include, &flags.lib, &flags.text]
        .into_iter()
        .flatten()
        .chain(&flags.previous)
    {
        if path.symlink_metadata().is_err() {
            return Err(failure::in_file(&codes::USAGE, path, "there is no such file or folder"));
        }
    }
    Ok(())
}

fn is_pack(path: &Path) -> bool {
    let mut head = Vec::new();
    // Reading from a pipe would take the bytes away from the compiler.
    path.is_file()
        && std::fs::File::open(path).and_then(|file| file.take(16).read_to_end(&mut head)).is_ok()
        && Pack::recognises(&head)
}

fn show_guesses(guesses: &[(Game, usize)], report: &mut Report) {
    if guesses.is_empty() {
        return;
    }
    let entries = guesses.iter().map(|(game, dialogs)| json!({"game": game.name(), "dialogs": dialogs}));
    report.field("guessed_games", &entries.collect::<Vec<_>>());
    let words: Vec<_> = guesses.iter().map(|(game, n)| format!("{game} ({})", count(*n, "dialog"))).collect();
    report.status(format!("guessed the game: {}; `--game` sets it", words.join(", ")));
}
