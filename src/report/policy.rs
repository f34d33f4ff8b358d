//! `--allow` and `--deny`.

use dlgc_compiler::diagnostic::Severity;

use super::Finding;
use crate::failure::{self, Result};
use crate::settings::Flags;

const WARNINGS: &str = "warnings";

#[derive(Default)]
pub(super) struct Policy {
    allowed: Vec<&'static str>,
    denied: Vec<&'static str>,
}

impl Policy {
    pub(super) fn new(flags: &Flags) -> Result<Policy> {
        let name = |word: &String| match word.to_ascii_lowercase().as_str() {
            WARNINGS | "warning" => Ok(WARNINGS),
            word => failure::code(word).map(|code| code.name),
        };
        let names = |words: &[String]| words.iter().map(name).collect::<Result<_>>();
        Ok(Policy { allowed: names(&flags.allow)?, denied: names(&flags.deny)? })
    }

    /// A rule for the code wins over one for all warnings, and denying wins over allowing.
    pub(super) fn apply(&self, mut finding: Finding) -> Option<Finding> {
        let code = finding.diagnostic.code.name;
        let rules: &[&str] = match finding.diagnostic.severity {
            Severity::Error => &[],
            Severity::Warning => &[code, WARNINGS],
            Severity::Note => &[code],
        };
        for rule in rules {
            if self.denied.contains(rule) {
                finding.diagnostic.severity = Severity::Error;
                finding.denied = true;
                break;
            }
            if self.allowed.contains(rule) {
                return None;
            }
        }
        Some(finding)
    }
}
