//! Collects one lump's diagnostics, within bounds.

use rustc_hash::FxHashMap;

use crate::diagnostic::{Diagnostic, Location, Severity, codes, nearest};
use crate::limits;

#[derive(Debug, Default)]
pub(super) struct Findings {
    pub diagnostics: Vec<Diagnostic>,
    counts: FxHashMap<(&'static str, Severity), usize>,
    compared: usize,
}

impl Findings {
    pub(super) fn push(&mut self, diagnostic: Diagnostic) {
        let count = self.counts.entry((diagnostic.code.name, diagnostic.severity)).or_default();
        *count += 1;
        if *count <= limits::LUMP_FINDINGS {
            self.diagnostics.push(diagnostic);
        } else if *count == limits::LUMP_FINDINGS + 1 {
            let message = format!("further `{}` findings in this lump are left out", diagnostic.code.name);
            let location = Location::file(&diagnostic.location.file);
            self.diagnostics
                .push(Diagnostic::new(&codes::LIMIT, location, message).with_severity(diagnostic.severity));
        }
    }

    /// The nearest name, until so many have been compared that the search would slow the run down.
    pub(super) fn suggest<S: AsRef<str>>(
        &mut self,
        name: &str,
        candidates: impl IntoIterator<Item = S>,
    ) -> Option<S> {
        const MOST_COMPARISONS: usize = 200_000;
        let affordable = |_: &S| {
            self.compared += 1;
            self.compared <= MOST_COMPARISONS
        };
        nearest(name, candidates.into_iter().take_while(affordable))
    }
}

/// A user's word or string, cut to a length that fits a message.
pub(super) fn brief(text: &str) -> String {
    const LONGEST: usize = 80;
    match text.char_indices().nth(LONGEST) {
        Some((cut, _)) => format!("{}…", &text[..cut]),
        None => text.to_owned(),
    }
}
