//! Collects what is found about scripts on any thread, and gives each finding once.

use std::collections::BTreeMap;
use std::sync::Mutex;

use super::Caller;
use super::codes::{ABSENT_SCRIPT, UNCOMPILED_SCRIPT};
use crate::diagnostic::{Code, Diagnostic, Location, Severity, codes};
use crate::input::ResourceId;
use crate::ir::Symbol;
use crate::{Game, limits};

/// Why a script that is present stays a host call.
#[derive(Clone)]
pub(super) struct Failure {
    /// A clause that can follow "since".
    reason: String,
    place: Option<Box<Location>>,
    help: String,
}

impl Failure {
    /// The faults have diagnostics of their own.
    pub(super) fn of_file(file: &str) -> Failure {
        let name = file.rsplit(['/', '#']).next().unwrap_or(file);
        let help = "mend that file, or describe the script with `--lib`".into();
        Failure { reason: format!("`{name}` has errors"), place: None, help }
    }

    pub(super) fn of_include(name: Symbol, place: Location) -> Failure {
        Failure {
            reason: format!("its include `{name}` is not among the inputs"),
            place: Some(Box::new(place)),
            help: "add the folder that holds the include with `--include`".into(),
        }
    }

    pub(super) fn of_many_includes(place: Location) -> Failure {
        let reason = format!("it has over {} includes", limits::SCRIPT_FILES);
        Failure { reason, place: Some(Box::new(place)), help: "describe the script with `--lib`".into() }
    }

    pub(super) fn of_code(reason: String, place: Location, game: Game) -> Failure {
        let help = format!("if it is not for `{game}`, pass `--game`; or describe the script with `--lib`");
        Failure { reason, place: Some(Box::new(place)), help }
    }

    pub(super) fn of_nesting() -> Failure {
        let most = limits::SCRIPT_EXECUTE_DEPTH;
        let reason = format!("it runs scripts in a circle, or over {most} deep");
        Failure { reason, place: None, help: "describe the script with `--lib`".into() }
    }
}

#[derive(Default)]
pub(super) struct Findings {
    in_scripts: Mutex<Vec<Diagnostic>>,
    /// By message, each at the first use in the first file that has one.
    at_uses: Mutex<BTreeMap<String, (ResourceId, Diagnostic)>>,
}

impl Findings {
    /// Adds findings in the scripts' own files. One in an include may come up many times.
    pub(super) fn add(&self, diagnostics: impl IntoIterator<Item = Diagnostic>) {
        self.in_scripts.lock().expect("no thread panicked").extend(diagnostics);
    }

    pub(super) fn absent(&self, name: Symbol, caller: &Caller<'_>, in_install: bool) {
        let message = format!("script `{name}` is not among the inputs, so it stays a host call");
        self.at_use(&ABSENT_SCRIPT, message, caller, |note| match in_install {
            true => note.with_severity(Severity::Warning),
            false => note.with_help("add its folder with `--include`, or describe it with `--lib`"),
        });
    }

    pub(super) fn uncompiled(&self, name: Symbol, caller: &Caller<'_>, failure: &Failure) {
        let message = format!("script `{name}` stays a host call, since {}", failure.reason);
        self.at_use(&UNCOMPILED_SCRIPT, message, caller, |note| {
            let note = note.with_help(failure.help.as_str());
            failure.place.iter().fold(note, |note, place| note.with_related((**place).clone(), "here"))
        });
    }

    pub(super) fn answerless(&self, name: Symbol, caller: &Caller<'_>) {
        let message = format!("script `{name}` is used as a condition, but gives no int");
        self.at_use(&codes::TYPE_MISMATCH, message, caller, |warning| {
            warning
                .with_engine("the script runs, and the condition always fails")
                .with_help("make its `void main()` an `int StartingConditional()`, or name it as an action")
        });
    }

    fn at_use(
        &self,
        code: &'static Code,
        message: String,
        caller: &Caller<'_>,
        explain: impl FnOnce(Diagnostic) -> Diagnostic,
    ) {
        let mut at_uses = self.at_uses.lock().expect("no thread panicked");
        if at_uses.get(&message).is_none_or(|(first, _)| caller.file < *first) {
            let diagnostic = explain(Diagnostic::new(code, (caller.locate)(), message.clone()));
            at_uses.insert(message, (caller.file, diagnostic));
        }
    }

    pub(super) fn into_diagnostics(self) -> Vec<Diagnostic> {
        let mut all = self.in_scripts.into_inner().expect("no thread panicked");
        let key = |it: &Diagnostic| {
            let start = it.location.excerpt.as_ref().map(|excerpt| excerpt.range.start);
            (it.location.file.clone(), start, it.message.clone())
        };
        // The help settles which of two like findings is kept, since it may depend on the including script.
        all.sort_by_cached_key(|it| (key(it), it.help.clone()));
        all.dedup_by_key(|it| key(it));
        let at_uses = self.at_uses.into_inner().expect("no thread panicked");
        all.extend(at_uses.into_values().map(|(_, diagnostic)| diagnostic));
        all
    }
}
