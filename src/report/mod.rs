//! Gathers what a command finds and makes, and writes it as text, JSON or SARIF.

mod baseline;
mod json;
mod policy;
mod sarif;
mod text;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::ValueEnum;
use dlgc_compiler::diagnostic::{Diagnostic, Severity, codes};
use serde::Serialize;
use serde_json::value::RawValue;

use crate::failure::Result;
use crate::settings::Flags;
use crate::terminal;
use baseline::Baseline;
use policy::Policy;
use text::Shown;

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub(crate) enum Format {
    /// For people: results on standard output, diagnostics on standard error
    #[default]
    Text,
    /// One object on standard output
    Json,
    /// The diagnostics as SARIF 2.1.0, on standard output
    Sarif,
}

impl Format {
    /// The format that a command line asks for, even if it is wrong otherwise.
    pub(crate) fn asked_in(arguments: impl Iterator<Item = OsString>) -> Format {
        let arguments: Vec<_> = arguments.map(|it| it.to_string_lossy().into_owned()).collect();
        let asked = arguments.windows(2).filter_map(|pair| match pair[1].strip_prefix("--format=") {
            Some(word) => Some(word),
            None => (pair[0] == "--format").then_some(&pair[1]),
        });
        asked.filter_map(|word| Format::from_str(word, true).ok()).next_back().unwrap_or_default()
    }
}

/// A diagnostic, and what the command knows about it besides.
pub(crate) struct Finding {
    pub diagnostic: Diagnostic,
    /// What `play --replay` reads.
    pub witness: Option<serde_json::Value>,
    /// The witness in words, one step an entry.
    pub steps: Vec<String>,
    /// It is an error only by `--deny`.
    pub denied: bool,
}

impl From<Diagnostic> for Finding {
    fn from(diagnostic: Diagnostic) -> Finding {
        Finding { diagnostic, witness: None, steps: Vec::new(), denied: false }
    }
}

/// The outcome of a run. Commands give it both forms of their result, and it keeps the one asked for.
#[derive(Default)]
pub(crate) struct Report {
    format: Format,
    policy: Policy,
    baseline: Option<Baseline>,
    shown: Shown,
    findings: Vec<Finding>,
    /// How many of the findings are on the screen already.
    printed: usize,
    fields: Vec<(&'static str, Box<RawValue>)>,
    text: String,
    status: Vec<String>,
    /// What was done, for the last line.
    summary: Option<String>,
}

impl Report {
    pub(crate) fn new(format: Format) -> Report {
        Report { format, ..Report::default() }
    }

    pub(crate) fn configure(&mut self, flags: &Flags) -> Result {
        self.shown = Shown::from(flags);
        self.policy = Policy::new(flags)?;
        self.baseline = Baseline::open(flags)?;
        Ok(())
    }

    pub(crate) fn is_text(&self) -> bool {
        self.format == Format::Text
    }

    /// For commands whose result is not the findings: as text, warnings are only counted unless asked for.
    pub(crate) fn show_only_errors(&mut self) {
        if self.shown.least == Severity::Warning {
            self.shown.least = Severity::Error;
        }
    }

    /// Takes the findings that `--allow` and the baseline do not leave out.
    pub(crate) fn add(&mut self, findings: impl IntoIterator<Item: Into<Finding>>) {
        let ruled = findings.into_iter().filter_map(|finding| self.policy.apply(finding.into()));
        self.findings
            .extend(ruled.filter(|it| !self.baseline.as_mut().is_some_and(|known| known.covers(it))));
    }

    pub(crate) fn findings(&self) -> &[Finding] {
        &self.findings
    }

    pub(crate) fn has_errors(&self) -> bool {
        self.findings.iter().any(|finding| finding.diagnostic.severity == Severity::Error)
    }

    /// Adds a field to the JSON object.
    pub(crate) fn field(&mut self, name: &'static str, value: &impl Serialize) {
        if self.format == Format::Json {
            self.fields.push((name, serde_json::value::to_raw_value(value).expect("keys are strings")));
        }
    }

    /// Adds to the text for standard output, which follows the diagnostics. Users' text must be printable.
    pub(crate) fn text(&mut self, text: impl FnOnce() -> String) {
        if self.is_text() {
            self.text += &text();
        }
    }

    /// Adds a line about the run to standard error.
    pub(crate) fn status(&mut self, line: String) {
        self.status.push(line);
    }

    /// Says what was done, such as `checked 3 dialogs`. The counts of findings follow it.
    pub(crate) fn summary(&mut self, done: String) {
        self.summary = Some(done);
    }

    /// Prints the text so far, for a command that goes on to talk to the user.
    pub(crate) fn flush(&mut self) {
        if self.is_text() {
            terminal::err(&text::findings(&self.findings[self.printed..], self.shown));
            self.printed = self.findings.len();
            terminal::out(&std::mem::take(&mut self.text));
            self.status.drain(..).for_each(|line| terminal::err(&(line + "\n")));
        }
    }

    /// Writes everything, with the failure that stopped the command if there is one.
    pub(crate) fn finish(mut self, failure: Option<Diagnostic>) -> ExitCode {
        let failure = failure.or_else(|| self.baseline.as_ref()?.save().err());
        let wrong_call = failure.as_ref().is_some_and(|failure| *failure.code == codes::USAGE);
        self.findings.extend(failure.map(|failure| failure.with_severity(Severity::Error).into()));
        let known = self.baseline.as_ref().map(Baseline::covered);
        if let Some(known) = known {
            self.field("baselined", &known);
        }
        match self.format {
            Format::Text => {
                self.flush();
                if !wrong_call {
                    terminal::err(&text::summary(self.summary.as_deref(), &self.findings, known, self.shown));
                }
            }
            Format::Json => terminal::out_raw(&json::object(&self.findings, &self.fields)),
            Format::Sarif => terminal::out_raw(&sarif::log(&self.findings, !wrong_call)),
        }
        let lost = terminal::failure();
        if let Some(error) = lost {
            terminal::err(&format!("error: cannot write to standard output: {error}\n"));
        }
        let status = if wrong_call { 2 } else { u8::from(self.has_errors() || lost.is_some()) };
        // The process is about to end, which frees it all at once.
        std::mem::forget(self);
        status.into()
    }
}
