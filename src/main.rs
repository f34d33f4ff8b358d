//! The `dlgc` command: arguments, files, the terminal and reports. It holds no dialog logic.

mod allocator;
mod cells;
mod commands;
mod failure;
mod files;
mod graph;
mod html;
mod project;
mod prose;
mod report;
mod settings;
mod terminal;

use std::process::ExitCode;

use clap::Parser;

use commands::Command;
use report::{Format, Report};
use settings::{Flags, Settings};

const EXAMPLES: &str = "\
Examples:
  dlgc check mymod/                 Report what the engine would hide
  dlgc sim mymod/                   Find dead ends and lines that nobody can see
  dlgc play mymod/ --dialog guard   Talk to the guard
  dlgc build mymod/ -o mymod.dpk    Write a pack

Exit status: 0 with no errors; 1 with an error, a denied finding or a fault in play; 2 for a wrong call.";

/// Compiles, checks, plays and simulates Infinity, Aurora, USDF and Würstelstand dialogs
#[derive(Parser)]
#[command(name = "dlgc", version, propagate_version = true, after_help = EXAMPLES, args_override_self = true)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    flags: Flags,
}

fn main() -> ExitCode {
    allocator::configure();
    let Cli { command, flags } = match Cli::try_parse() {
        Ok(cli) => cli,
        Err(error) => return refuse(&error),
    };
    terminal::choose_color(flags.color);
    let mut report = Report::new(flags.format.unwrap_or_default());
    let outcome = Settings::new(flags, command.inputs()).and_then(|settings| {
        report.configure(&settings.flags)?;
        settings.start_threads()?;
        command.run(&settings, &mut report)
    });
    report.finish(outcome.err())
}

/// Answers a call that clap did not take. A script that asked for JSON gets JSON all the same.
fn refuse(error: &clap::Error) -> ExitCode {
    let format = Format::asked_in(std::env::args_os());
    if format == Format::Text || !error.use_stderr() {
        error.exit();
    }
    let text = error.to_string();
    let message = text.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
    Report::new(format).finish(Some(failure::usage(message.split_whitespace().collect::<Vec<_>>().join(" "))))
}
