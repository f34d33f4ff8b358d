//! `dlgc diff`.

mod changes;

use std::path::PathBuf;

use dlgc_compiler::diagnostic::{Diagnostic, Location, codes, printable};
use dlgc_vm::bytecode::NodeId;

use crate::failure::Result;
use crate::project::Project;
use crate::report::Report;
use crate::settings::Settings;
use crate::terminal::{self, count};
use changes::{Changes, Retyped};

/// Tell what a patch does to existing saves
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  dlgc diff v1.dpk v2.dpk
  dlgc diff v1.dpk v2.dpk --deny warnings    Fail if a save could lose its place or a cell")]
pub(crate) struct Args {
    /// The pack that the saves were made with
    old: PathBuf,
    /// The pack that is to load them
    new: PathBuf,
}

pub(super) fn run(args: &Args, settings: &Settings, report: &mut Report) -> Result {
    let mut load = |path: &PathBuf| {
        let settings = Settings { flags: settings.flags.clone(), inputs: vec![path.clone()] };
        Project::load_portable(&settings, report)
    };
    let (old, new) = (load(&args.old)?, load(&args.new)?);
    let changes = Changes::between(old, new)?;
    report.add(changes.lost.iter().map(|&node| lost_place(old, node)));
    report.add(changes.cells.retyped.iter().map(|Retyped { name, old, new }| {
        let message = format!("the cell `{name}` changes its type from {old} to {new}");
        Diagnostic::new(&codes::RESET_CELL, Location::file(args.new.to_string_lossy()), message)
            .with_engine("loading a save puts it back at its default")
    }));
    report.field("changes", &changes);
    report.text(|| describe(&changes));
    let places = old.image().nodes.len();
    report.summary(format!("saves resume at {} of {}", places - changes.lost.len(), count(places, "place")));
    Ok(())
}

fn lost_place(old: &Project, id: NodeId) -> Diagnostic {
    let image = old.image();
    let text = &*image.texts[image.nodes[id.index()].text.index()].source;
    let location = old.locate(id).with_excerpt(text, 0..text.len());
    Diagnostic::new(&codes::LOST_PLACE, location, "the new pack has nothing that clearly continues this node")
        .with_engine(
            "a save made at a lost line keeps its cells and ends the talk; a lost choice leaves its menu",
        )
}

fn describe(changes: &Changes<'_>) -> String {
    let rows = changes.dialogs.iter().map(|it| {
        let counts =
            [it.added.len(), it.lost.len(), it.moved.len(), it.reworded.len()].map(|n| n.to_string());
        let [added, lost, moved, reworded] = counts;
        [printable(it.name).into_owned(), it.status.to_owned(), added, lost, moved, reworded]
    });
    let rows: Vec<_> = rows.collect();
    let heading = ["dialog", "status", "added", "lost", "renumbered", "reworded"];
    let mut text = if rows.is_empty() { String::new() } else { terminal::table(heading, &rows) };
    for (title, names) in [
        ("new cells, which start at their default", &changes.cells.added),
        ("cells that no dialog names any more, which saves keep", &changes.cells.removed),
        ("new calls for the game to bind", &changes.calls.added),
        ("calls that are gone", &changes.calls.removed),
    ] {
        if !names.is_empty() {
            text += &format!("\n{title}:\n");
            text.extend(names.iter().map(|name| format!("  {}\n", printable(name))));
        }
    }
    text
}
