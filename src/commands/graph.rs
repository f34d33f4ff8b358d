//! `dlgc graph`.

use std::path::PathBuf;

use dlgc_compiler::diagnostic::{codes, printable};
use serde_json::json;

use super::Inputs;
use super::sim::World;
use crate::failure::{self, Result};
use crate::files;
use crate::graph::{Graph, dot, mermaid, svg};
use crate::project::Project;
use crate::report::Report;
use crate::settings::Settings;
use crate::terminal::{Progress, count};

/// No viewer copes with a larger SVG.
const MOST_SVG_NODES: usize = 100_000;

/// Draw dialogs as SVG, DOT or Mermaid
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  dlgc graph GUARD.dlg -o guard.svg
  dlgc graph mymod/ --dialog guard --verdicts -o guard.svg
  dlgc graph mymod/ -o mymod.dot")]
pub(crate) struct Args {
    #[command(flatten)]
    pub inputs: Inputs,
    /// The file to write: `.svg`, `.dot` or `.gv`, `.mmd` or `.mermaid`
    #[arg(short, long = "output", value_name = "FILE")]
    out: PathBuf,
    /// Draw only this dialog
    #[arg(long, value_name = "NAME")]
    dialog: Option<String>,
    /// Simulate, and colour each node by its verdict
    #[arg(long)]
    verdicts: bool,
    /// The same, for these worlds [default: any]
    #[arg(long, ignore_case = true)]
    world: Option<World>,
}

pub(super) fn run(args: &Args, settings: &Settings, report: &mut Report) -> Result {
    let extension = files::extension(&args.out);
    let write = match &*extension {
        "svg" => svg::write,
        "dot" | "gv" => dot::write,
        "mmd" | "mermaid" => mermaid::write,
        _ => return Err(failure::usage("the file to write must end in `.svg`, `.dot` or `.mmd`")),
    };
    report.show_only_errors();
    let project = Project::load(settings, report)?;
    project.protect(&args.out)?;
    if report.has_errors() && !settings.flags.keep_going {
        report.summary("drew nothing".to_owned());
        return Ok(());
    }
    let (image, dialogs) = (project.image(), project.select(args.dialog.as_deref())?);
    let nodes: usize = dialogs.iter().map(|id| image.dialogs[id.index()].nodes.len()).sum();
    if extension == "svg" && nodes > MOST_SVG_NODES {
        let message = format!("{nodes} nodes are more than the {MOST_SVG_NODES} that one SVG may hold");
        return Err(failure::in_file(&codes::LIMIT, &args.out, message).with_help("name one with `--dialog`"));
    }

    let progress = Progress::start("drawing", None);
    let mut verdicts = Vec::new();
    if let Some(world) = args.world.or(args.verdicts.then_some(World::Any)) {
        let mut options = dlgc_sim::Options::default();
        (options.world, options.dialogs, options.witnesses) = (world.into(), dialogs.clone(), false);
        let outcome = dlgc_sim::simulate(project.pack()?, image, &options, |_| {});
        verdicts = outcome.map_err(|error| failure::usage(error.to_string()))?.verdicts().to_vec();
    }
    let picture = write(&Graph::all(image, project.debug_info()?, &dialogs, &verdicts));
    drop(progress);

    files::write(&args.out, picture.as_bytes())?;
    let name = args.out.to_string_lossy();
    report.field("graph", &json!({"file": name, "dialogs": dialogs.len(), "nodes": nodes}));
    report.summary(format!("drew {} in {}", count(dialogs.len(), "dialog"), printable(&name)));
    Ok(())
}
