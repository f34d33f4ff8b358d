//! `dlgc check`.

use super::Inputs;
use crate::failure::Result;
use crate::project::Project;
use crate::report::Report;
use crate::settings::Settings;

/// Compile and report what is wrong, without simulating
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  dlgc check mymod/
  dlgc check GUARD.dlg --game bg2 --tlk dialog.tlk --notes
  dlgc check mymod/ --deny warnings --format sarif > dlgc.sarif
  dlgc check mymod/ --baseline known.json --update-baseline")]
pub(crate) struct Args {
    #[command(flatten)]
    pub inputs: Inputs,
}

pub(super) fn run(settings: &Settings, report: &mut Report) -> Result {
    let project = Project::load(settings, report)?;
    report.summary(format!("checked {}", project.contents()));
    Ok(())
}
