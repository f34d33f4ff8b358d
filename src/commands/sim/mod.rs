//! `dlgc sim`.

mod random;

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
  dlgc sim mymod/
  dlgc sim mymod/ --world fresh --set global.chapter=2
  dlgc sim mymod/ --random 1000000 --seed 7")]
pub(crate) struct Args {
    #[command(flatten)]
    pub inputs: Inputs,
    /// Which worlds a talk can start in
    #[arg(long, default_value = "any", ignore_case = true)]
    world: World,
    /// Pin a cell
    #[arg(long, value_name = "CELL=VALUE")]
    set: Vec<Assignment>,
    /// Keep to this dialog, whose cells then go by bare names
    #[arg(long, value_name = "NAME")]
    dialog: Option<String>,
    /// Take so many choices at random instead
    #[arg(long, value_name = "TURNS", required = true)]
    random: Option<u64>,
    /// The seed of random play
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum World {
    /// Each cell may hold any value
    Any,
    /// A new game, changed only by talking
    Fresh,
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
    let dialogs = project.select(args.dialog.as_deref())?;
    let scope = Scope::new(project, if let [only] = dialogs[..] { Some(only) } else { None })?;
    let program = project.program(&settings.flags)?;
    let (mut trial, mut doubts) = (Session::new(&program, 0), Vec::new());
    let pins =
        args.set.iter().map(|pin| scope.assign(&mut trial, pin, &mut doubts)).collect::<Result<_>>()?;
    report.add(doubts);
    let subject = Subject { project, dialogs, pins };
    random::run(args, args.random.unwrap_or_default(), subject, &program, report)
}
