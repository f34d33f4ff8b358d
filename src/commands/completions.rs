//! `dlgc completions`.

use clap::CommandFactory;

use crate::Cli;
use crate::failure::Result;
use crate::report::Report;

/// Print a shell's completion script
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  source <(dlgc completions bash)
  dlgc completions fish > ~/.config/fish/completions/dlgc.fish")]
pub(crate) struct Args {
    /// The shell
    shell: clap_complete::Shell,
}

pub(super) fn run(args: &Args, report: &mut Report) -> Result {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "dlgc", &mut script);
    let script = String::from_utf8_lossy(&script);
    report.field("script", &script);
    report.text(|| script.into_owned());
    Ok(())
}
