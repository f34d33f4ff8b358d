//! What a run is told: the command line, completed from the project's `dlgc.toml`.

mod flags;

use std::path::{Path, PathBuf};

use dlgc_compiler::diagnostic::{Diagnostic, Location, codes};

use crate::failure::{self, Result};
use crate::files;
pub(crate) use flags::{Engine, Flags, Gender};

const PROJECT_FILE: &str = "dlgc.toml";

pub(crate) struct Settings {
    pub flags: Flags,
    /// The command's inputs, or else the project's.
    pub inputs: Vec<PathBuf>,
}

impl Settings {
    pub(crate) fn new(mut flags: Flags, inputs: &[PathBuf]) -> Result<Settings> {
        let named = if let [input] = inputs { project_at(input) } else { None };
        let path = flags.config.clone().or_else(|| named.clone()).or_else(project_above);
        let mut inputs = inputs.to_vec();
        if let Some(path) = path.filter(|_| !flags.no_config) {
            flags = flags.or(read(&path)?);
            if inputs.is_empty() || named.as_ref() == Some(&path) {
                let folder = path.parent().filter(|it| *it != "").unwrap_or(".".as_ref());
                inputs = if flags.inputs.is_empty() { vec![folder.to_owned()] } else { flags.inputs.clone() };
            }
        }
        Ok(Settings { flags, inputs })
    }

    pub(crate) fn start_threads(&self) -> Result {
        /// More threads than this only cost memory.
        const MOST: usize = 256;
        let Some(jobs) = self.flags.jobs else { return Ok(()) };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(MOST.min(jobs.get().into()));
        pool.build_global().map_err(|error| failure::usage(format!("cannot start {jobs} threads: {error}")))
    }
}

/// The project that an input stands for: the file itself, or the one in that folder.
fn project_at(input: &Path) -> Option<PathBuf> {
    let path = if input.ends_with(PROJECT_FILE) { input.to_owned() } else { input.join(PROJECT_FILE) };
    path.is_file().then_some(path)
}

/// The nearest project from the working folder up. Its path is relative, so that no report depends on
/// where the project is checked out.
fn project_above() -> Option<PathBuf> {
    let here = std::env::current_dir().ok()?;
    let levels = here.ancestors().position(|folder| folder.join(PROJECT_FILE).is_file())?;
    Some(std::iter::repeat_n("..", levels).chain([PROJECT_FILE]).collect())
}

fn read(path: &Path) -> Result<Flags> {
    let text = files::read_text(path)?;
    let mut flags: Flags = toml::from_str(&text).map_err(|error| {
        let mut location = Location::file(path.to_string_lossy());
        if let Some(span) = error.span() {
            let line = text.bytes().take(span.start).filter(|&byte| byte == b'\n').count() as u32 + 1;
            location = location.with_line(line).with_excerpt(&*text, span);
        }
        Diagnostic::new(&codes::USAGE, location, error.message())
    })?;
    flags.anchor(path.parent().unwrap_or(path));
    Ok(flags)
}
