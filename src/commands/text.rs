//! `dlgc text`.

use std::path::PathBuf;

use dlgc_compiler::diagnostic::printable;
use dlgc_compiler::internal::{Export, language_of};
use serde_json::json;

use super::Inputs;
use crate::failure::{self, Result};
use crate::files;
use crate::project::Project;
use crate::report::Report;
use crate::settings::Settings;
use crate::terminal::count;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Export(Args),
}

/// Write the texts as gettext PO or as CSV
#[derive(clap::Args)]
#[command(after_help = "\
Here --lang is the language to translate to. `--text FILE` takes the translation back.

Examples:
  dlgc text export mymod/ -o de.po
  dlgc text export mymod/ -o studio.csv
  dlgc text export mymod/ --text de.po -o de.po    Keep what is translated, and add the new lines")]
pub(crate) struct Args {
    #[command(flatten)]
    pub inputs: Inputs,
    /// The file to write: `.po`, `.pot` or `.csv`
    #[arg(short, long = "output", value_name = "FILE")]
    out: PathBuf,
    /// Add a form for a female player to every text
    #[arg(long)]
    feminine: bool,
    /// The language to translate from, where the inputs have several
    #[arg(long, value_name = "LANG")]
    from: Option<String>,
}

pub(super) fn run(args: &Args, settings: &Settings, report: &mut Report) -> Result {
    let csv = match &*files::extension(&args.out) {
        "csv" => true,
        "po" | "pot" => false,
        _ => return Err(failure::usage("the file to write must end in `.po`, `.pot` or `.csv`")),
    };
    report.show_only_errors();
    let mut options = settings.flags.options();
    let language = std::mem::replace(&mut options.language, args.from.clone());
    let project = Project::load_with(settings, &options, report)?;
    project.protect(&args.out)?;
    if report.has_errors() && !settings.flags.keep_going {
        report.summary("wrote no texts".to_owned());
        return Ok(());
    }
    let language = language_of(&args.out).or(language.as_deref()).unwrap_or_default();
    let (text, entries) =
        Export { csv, language, feminine: args.feminine }.write(project.pack()?, project.image());
    files::write(&args.out, text.as_bytes())?;
    let name = args.out.to_string_lossy();
    report.field("texts", &json!({"file": name, "entries": entries, "language": language}));
    report.summary(format!("wrote {} to {}", count(entries, "text"), printable(&name)));
    Ok(())
}
