//! `dlgc disasm`.

use dlgc_compiler::diagnostic::printable;

use super::Inputs;
use crate::failure::Result;
use crate::project::Project;
use crate::report::Report;
use crate::settings::Settings;

/// Print the bytecode
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  dlgc disasm GUARD.dlg\n  dlgc disasm mymod.dpk --dialog guard")]
pub(crate) struct Args {
    #[command(flatten)]
    pub inputs: Inputs,
    /// Print only this dialog
    #[arg(long, value_name = "NAME")]
    dialog: Option<String>,
}

pub(super) fn run(args: &Args, settings: &Settings, report: &mut Report) -> Result {
    report.show_only_errors();
    let project = Project::load(settings, report)?;
    // The listing trusts the tables, so they must pass the verifier.
    project.pack()?;
    let listing = match args.dialog.as_deref() {
        None => project.image().listing(None).to_string(),
        name => project
            .select(name)?
            .into_iter()
            .map(|id| project.image().listing(Some(id)).to_string())
            .collect(),
    };
    report.field("listing", &listing);
    report.text(|| listing.lines().flat_map(|line| [printable(line), "\n".into()]).collect());
    Ok(())
}
