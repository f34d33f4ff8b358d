//! `dlgc build`.

use std::path::PathBuf;

use dlgc_compiler::diagnostic::printable;
use indicatif::HumanBytes;
use serde_json::json;

use super::Inputs;
use crate::failure::{self, Result};
use crate::files;
use crate::project::Project;
use crate::report::Report;
use crate::settings::Settings;

/// Compile the inputs to one pack
#[derive(clap::Args)]
#[command(after_help = "\
After an error no pack is written, unless --keep-going is given.

Examples:
  dlgc build mymod/ -o mymod.dpk
  dlgc build mymod/ -o mymod.dpk --strip --seal '*'")]
pub(crate) struct Args {
    #[command(flatten)]
    pub inputs: Inputs,
    /// The pack to write [default: `output` in dlgc.toml]
    #[arg(short, long = "output", value_name = "FILE")]
    out: Option<PathBuf>,
}

pub(super) fn run(args: &Args, settings: &Settings, report: &mut Report) -> Result {
    let path = args.out.as_ref().or(settings.flags.output.as_ref()).ok_or_else(|| {
        failure::usage("`build` needs a file to write").with_help("add `-o FILE`, or `output` to dlgc.toml")
    })?;
    let project = Project::load_portable(settings, report)?;
    project.protect(path)?;
    if report.has_errors() && !settings.flags.keep_going {
        report.summary("wrote no pack".to_owned());
        return Ok(());
    }
    let bytes = project.pack()?.as_bytes();
    files::write(path, bytes)?;
    let name = path.to_string_lossy();
    report.field(
        "pack",
        &json!({"file": name, "bytes": bytes.len(), "dialogs": project.image().dialogs.len()}),
    );
    let size = HumanBytes(bytes.len() as u64);
    report.summary(format!("built {}, {size}, from {}", printable(&name), project.contents()));
    Ok(())
}
