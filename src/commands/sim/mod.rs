//! `dlgc sim`.

mod branches;
mod findings;
mod random;

use std::path::PathBuf;

use dlgc_vm::Session;
use dlgc_vm::bytecode::DialogId;

use super::Inputs;
use crate::cells::{Assignment, Scope};
use crate::failure::Result;
use crate::project::Project;
use crate::report::Report;
use crate::settings::Settings;

/// Explore every branch, or play at random
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  dlgc sim mymod/ --html report.html
  dlgc sim mymod/ --world fresh --set global.chapter=2
  dlgc sim mymod/ --to guard:S3
  dlgc sim mymod/ --assert 'global.paid == 0 || global.quest > 1'
  dlgc sim mymod/ --random 1000000 --seed 7")]
pub(crate) struct Args {
    #[command(flatten)]
    pub inputs: Inputs,
    /// Which worlds a talk can start in
    #[arg(long, default_value = "any", ignore_case = true)]
    world: World,
    /// Pin a cell: it starts with this value, and the host never changes it
    #[arg(long, value_name = "CELL=VALUE")]
    set: Vec<Assignment>,
    /// Keep to this dialog, whose cells then go by bare names
    #[arg(long, value_name = "NAME")]
    dialog: Option<String>,
    /// Only show how to get to this line or choice
    #[arg(long, value_name = "DIALOG:NODE", conflicts_with = "assert")]
    to: Option<String>,
    /// Check that a condition over cells holds at every line, menu and end
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    assert: Vec<String>,
    /// Also write a report to browse, as one page that works offline
    #[arg(long, value_name = "FILE", conflicts_with_all = ["to", "random"])]
    html: Option<PathBuf>,
    /// In JSON, give each reached node its witness
    #[arg(long)]
    witnesses: bool,
    /// Multiply the steps that each search and each dialog may take
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..=10_000))]
    effort: u32,
    /// Bound the graph of all branches [default: 1024, and 8 for each 1024 nodes]
    #[arg(long, value_name = "MIB", value_parser = clap::value_parser!(u32).range(1..))]
    max_memory: Option<u32>,
    /// Start no search after so long; the output may then differ from run to run
    #[arg(long, value_name = "SECONDS")]
    time_limit: Option<u64>,
    /// Take so many choices at random instead
    #[arg(long, value_name = "TURNS", conflicts_with_all = ["to", "assert", "witnesses"])]
    random: Option<u64>,
    /// The seed of random play
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(super) enum World {
    /// Each cell may hold any value
    Any,
    /// A new game, changed only by talking
    Fresh,
}

impl From<World> for dlgc_sim::World {
    fn from(world: World) -> dlgc_sim::World {
        if world == World::Fresh { dlgc_sim::World::Fresh } else { dlgc_sim::World::Any }
    }
}

/// What to explore.
struct Subject {
    project: &'static Project,
    dialogs: Vec<DialogId>,
    /// Full names of cells, with values that suit them.
    pins: Vec<(String, String)>,
}

pub(super) fn run(args: &Args, settings: &Settings, report: &mut Report) -> Result {
    let project = Project::load(settings, report)?;
    args.html.iter().try_for_each(|path| project.protect(path).and(project.debug_info().map(drop)))?;
    let dialogs = project.select(args.dialog.as_deref())?;
    let scope = Scope::new(project, if let [only] = dialogs[..] { Some(only) } else { None })?;
    let program = project.program(&settings.flags)?;
    let (mut trial, mut doubts) = (Session::new(&program, 0), Vec::new());
    let pins =
        args.set.iter().map(|pin| scope.assign(&mut trial, pin, &mut doubts)).collect::<Result<_>>()?;
    report.add(doubts);
    let subject = Subject { project, dialogs, pins };
    match args.random {
        Some(turns) => random::run(args, turns, subject, &program, report),
        None => branches::run(args, subject, scope, settings.flags.verbose, report),
    }
}
