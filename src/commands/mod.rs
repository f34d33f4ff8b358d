//! The subcommands, one a module. Each has its `Args` and a `run` that fills the report.

mod build;
mod check;
mod completions;
mod diff;
mod disasm;
pub(crate) mod explain;
mod graph;
mod info;
mod play;
mod sim;
mod text;

use std::path::PathBuf;

use crate::failure::Result;
use crate::report::Report;
use crate::settings::Settings;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Check(check::Args),
    Sim(sim::Args),
    Play(play::Args),
    Build(build::Args),
    Graph(graph::Args),
    Info(info::Args),
    Disasm(disasm::Args),
    /// Write the texts for translators and recording studios
    #[command(subcommand)]
    Text(text::Command),
    Diff(diff::Args),
    Explain(explain::Args),
    Completions(completions::Args),
}

#[derive(clap::Args)]
pub(crate) struct Inputs {
    /// Dialog files, archives, folders and game installs, or one pack [default: those of dlgc.toml]
    #[arg(value_name = "INPUT")]
    paths: Vec<PathBuf>,
}

impl Command {
    pub(crate) fn inputs(&self) -> &[PathBuf] {
        match self {
            Command::Check(args) => &args.inputs.paths,
            Command::Sim(args) => &args.inputs.paths,
            Command::Play(args) => &args.inputs.paths,
            Command::Build(args) => &args.inputs.paths,
            Command::Graph(args) => &args.inputs.paths,
            Command::Info(args) => &args.inputs.paths,
            Command::Disasm(args) => &args.inputs.paths,
            Command::Text(text::Command::Export(args)) => &args.inputs.paths,
            Command::Diff(_) | Command::Explain(_) | Command::Completions(_) => &[],
        }
    }

    pub(crate) fn run(&self, settings: &Settings, report: &mut Report) -> Result {
        match self {
            Command::Check(_) => check::run(settings, report),
            Command::Sim(args) => sim::run(args, settings, report),
            Command::Play(args) => play::run(args, settings, report),
            Command::Build(args) => build::run(args, settings, report),
            Command::Graph(args) => graph::run(args, settings, report),
            Command::Info(args) => info::run(args, settings, report),
            Command::Disasm(args) => disasm::run(args, settings, report),
            Command::Text(text::Command::Export(args)) => text::run(args, settings, report),
            Command::Diff(args) => diff::run(args, settings, report),
            Command::Explain(args) => explain::run(args, report),
            Command::Completions(args) => completions::run(args, report),
        }
    }
}
