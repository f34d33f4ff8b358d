//! Findings for people: one report a cause, and a last line that counts them.

use std::collections::HashMap;

use dlgc_compiler::diagnostic::Severity;

use super::Finding;
use crate::settings::Flags;
use crate::terminal::{self, BOLD, count, paint};

const MOST_PLACES: usize = 4;

/// Which findings are written out.
#[derive(Clone, Copy)]
pub(super) struct Shown {
    pub least: Severity,
    repeats: bool,
}

impl Shown {
    /// A warning with no file is about the call itself, and no other command would show it.
    fn shows(self, Finding { diagnostic, .. }: &Finding) -> bool {
        diagnostic.severity >= self.least
            || (diagnostic.severity > Severity::Note && diagnostic.location.file.is_empty())
    }
}

impl Default for Shown {
    fn default() -> Shown {
        Shown { least: Severity::Warning, repeats: false }
    }
}

impl From<&Flags> for Shown {
    fn from(flags: &Flags) -> Shown {
        let least = if flags.notes || flags.verbose { Severity::Note } else { Severity::Warning };
        Shown { least, repeats: flags.verbose }
    }
}

/// Errors come last, where a terminal leaves them in sight.
pub(super) fn findings(findings: &[Finding], shown: Shown) -> String {
    let mut groups: Vec<Vec<&Finding>> = Vec::new();
    let mut by_cause = HashMap::new();
    for finding in findings.iter().filter(|finding| shown.shows(finding)) {
        let diagnostic = &finding.diagnostic;
        // Each unusable input is shown, and so is each way to a finding.
        let unusable = diagnostic.severity == Severity::Error && !finding.denied;
        let alone = shown.repeats || unusable || !finding.steps.is_empty();
        let cause = (diagnostic.code.name, diagnostic.severity, &diagnostic.message);
        let group = if alone { groups.len() } else { *by_cause.entry(cause).or_insert(groups.len()) };
        if group == groups.len() {
            groups.push(Vec::new());
        }
        groups[group].push(finding);
    }
    groups.sort_by_key(|group| group[0].diagnostic.severity);
    let color = terminal::err_has_color();
    groups.iter().map(|group| render(group[0], &group[1..], color) + "\n").collect()
}

fn render(first: &Finding, repeats: &[&Finding], color: bool) -> String {
    let mut footers = Vec::new();
    if !first.steps.is_empty() {
        footers.push(("steps", first.steps.join("\n")));
    }
    if !repeats.is_empty() {
        let places = repeats.iter().take(MOST_PLACES).map(|it| it.diagnostic.location.to_string());
        let mut places: Vec<_> = places.collect();
        if let more @ 1.. = repeats.len() - places.len() {
            places.push(format!("and {} (`--verbose` shows all)", count(more, "more place")));
        }
        footers.push(("also at", places.join("\n")));
    }
    if first.denied {
        footers.push(("denied", "`--deny` or dlgc.toml makes this an error".to_owned()));
    }
    first.diagnostic.render(color, &footers)
}

/// `checked 3 dialogs: 1 error, 2 warnings, 5 notes`. Empty if there is nothing to say.
pub(super) fn summary(
    done: Option<&str>,
    findings: &[Finding],
    known: Option<usize>,
    shown: Shown,
) -> String {
    let mut parts = Vec::new();
    let mut hint = None;
    for severity in [Severity::Error, Severity::Warning, Severity::Note] {
        let mut alike = findings.iter().filter(|finding| finding.diagnostic.severity == severity);
        let number = alike.clone().count();
        if number > 0 && (done.is_some() || severity > Severity::Note) {
            parts.push(count(number, severity.name()));
            if alike.any(|finding| !shown.shows(finding)) {
                let by = if severity == Severity::Note { "--notes" } else { "dlgc check" };
                hint.get_or_insert(format!(" (`{by}` shows the {}s)", severity.name()));
            }
        }
    }
    parts.extend(known.filter(|known| *known > 0).map(|known| format!("{known} in the baseline")));
    let (counts, hint) = (parts.join(", "), hint.unwrap_or_default());
    match done {
        Some(done) if parts.is_empty() => format!("{}: no findings\n", paint(BOLD, done)),
        Some(done) => format!("{}: {counts}{hint}\n", paint(BOLD, done)),
        None if parts.is_empty() => String::new(),
        None => format!("{counts}{hint}\n"),
    }
}
