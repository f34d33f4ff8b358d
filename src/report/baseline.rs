//! The findings that an old project lives with, so that its CI fails only on new ones.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use dlgc_compiler::diagnostic::{Diagnostic, Severity, codes};
use serde::{Deserialize, Serialize};

use super::Finding;
use crate::failure::{self, Result};
use crate::files;
use crate::settings::Flags;

const VERSION: u32 = 1;
const LONGEST_TEXT: usize = 200;

pub(super) struct Baseline {
    path: PathBuf,
    /// Files are named from here, so that the baseline holds wherever the command is run.
    folder: PathBuf,
    counts: BTreeMap<Identity, usize>,
    recording: bool,
    covered: usize,
}

/// What stays the same about a finding while lines and nodes are added around it.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
struct Identity {
    file: String,
    code: String,
    /// With `#` for each number, since those may be lines or nodes.
    message: String,
    /// The underlined source.
    text: String,
}

#[derive(Serialize, Deserialize)]
struct File {
    version: u32,
    findings: Vec<Entry>,
}

#[derive(Serialize, Deserialize)]
struct Entry {
    #[serde(flatten)]
    identity: Identity,
    count: usize,
}

impl Baseline {
    pub(super) fn open(flags: &Flags) -> Result<Option<Baseline>> {
        let recording = flags.update_baseline;
        let Some(path) = flags.baseline.clone() else {
            let failure = failure::usage("`--update-baseline` needs `--baseline FILE`");
            return if recording { Err(failure) } else { Ok(None) };
        };
        let counts = if recording { BTreeMap::new() } else { read(&path)? };
        let folder = resolve(path.parent().unwrap_or(&path));
        Ok(Some(Baseline { path, folder, counts, recording, covered: 0 }))
    }

    /// Whether the finding is a known one. Notes fail nothing, and an unusable input is never excused.
    pub(super) fn covers(&mut self, finding: &Finding) -> bool {
        if !finding.denied && finding.diagnostic.severity != Severity::Warning {
            return false;
        }
        let identity = self.identify(&finding.diagnostic);
        let count = self.counts.entry(identity).or_default();
        if !self.recording && *count == 0 {
            return false;
        }
        *count = if self.recording { *count + 1 } else { *count - 1 };
        self.covered += 1;
        true
    }

    pub(super) fn covered(&self) -> usize {
        self.covered
    }

    /// Writes the file, if this run is to record it.
    pub(super) fn save(&self) -> Result {
        if !self.recording {
            return Ok(());
        }
        let entries =
            self.counts.iter().map(|(identity, &count)| Entry { identity: identity.clone(), count });
        let file = File { version: VERSION, findings: entries.collect() };
        let text = serde_json::to_string_pretty(&file).expect("keys are strings") + "\n";
        files::write(&self.path, text.as_bytes())
    }

    fn identify(&self, diagnostic: &Diagnostic) -> Identity {
        let location = &diagnostic.location;
        let path = resolve(location.file.as_ref());
        let file = pathdiff::diff_paths(&path, &self.folder).unwrap_or(path);
        let marked = location.excerpt.as_ref().map_or("", |excerpt| excerpt.marked());
        let words = marked[..marked.floor_char_boundary(LONGEST_TEXT)].split_whitespace();
        let mut message: Vec<char> =
            diagnostic.message.replace(|c: char| c.is_ascii_digit(), "#").chars().collect();
        message.dedup_by(|a, b| *a == '#' && *b == '#');
        Identity {
            file: file.to_string_lossy().replace('\\', "/"),
            code: diagnostic.code.name.to_owned(),
            message: message.into_iter().collect(),
            text: words.collect::<Vec<_>>().join(" "),
        }
    }
}

fn read(path: &Path) -> Result<BTreeMap<Identity, usize>> {
    let advise = |failure: Diagnostic| failure.with_help("`--update-baseline` writes it");
    let corrupt = |message: String| advise(failure::in_file(&codes::CORRUPT, path, message));
    let file: File = serde_json::from_str(&files::read_text(path).map_err(advise)?)
        .map_err(|error| corrupt(format!("this is not a baseline: {error}")))?;
    if file.version != VERSION {
        return Err(corrupt(format!("the baseline has version {}, but dlgc reads {VERSION}", file.version)));
    }
    Ok(file.findings.into_iter().map(|entry| (entry.identity, entry.count)).collect())
}

/// One spelling for a path whose end need not exist, as that of an archive's member does not.
fn resolve(path: &Path) -> PathBuf {
    let path = Path::new(".").join(path);
    let real = |start: &Path| Some(start.canonicalize().ok()?.join(path.strip_prefix(start).ok()?));
    path.ancestors().find_map(real).unwrap_or_else(|| path.clone())
}
