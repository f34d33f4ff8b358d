//! `dlgc explain`.

use dlgc_compiler::diagnostic::{Code, codes};
use serde_json::json;

use crate::failure::{self, Result};
use crate::report::Report;
use crate::terminal::{self, BOLD, paint};

/// Show the page of a diagnostic code, or list the codes
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  dlgc explain dead-end\n  dlgc explain")]
pub(crate) struct Args {
    /// The word in brackets in a diagnostic's first line
    code: Option<String>,
}

pub(super) fn run(args: &Args, report: &mut Report) -> Result {
    let chosen = args.code.as_deref().map(failure::code).transpose()?;
    let listed = chosen.map_or_else(codes::all, |code| vec![code]);
    let entry = |code: &&Code| {
        let severity = code.severity.name();
        json!({"code": code.name, "severity": severity, "summary": summary(code), "explanation": page(code)})
    };
    report.field("codes", &listed.iter().map(entry).collect::<Vec<_>>());
    report.text(|| match chosen {
        Some(code) => format!("{} ({})\n\n{}\n", paint(BOLD, code.name), code.severity.name(), page(code)),
        None => {
            let row = |code: &&Code| [code.name.to_owned(), code.severity.name().to_owned(), summary(code)];
            terminal::table(["code", "severity", "meaning"], &listed.iter().map(row).collect::<Vec<_>>())
        }
    });
    Ok(())
}

/// The explanation, without the space that starts each line of a doc comment.
pub(crate) fn page(code: &Code) -> String {
    code.explanation.lines().map(|line| line.strip_prefix(' ').unwrap_or(line)).collect::<Vec<_>>().join("\n")
}

/// The first paragraph, on one line.
pub(crate) fn summary(code: &Code) -> String {
    page(code).split("\n\n").next().unwrap_or_default().replace('\n', " ")
}
