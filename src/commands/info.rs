//! `dlgc info`.

use dlgc_compiler::diagnostic::printable;
use serde::Serialize;

use super::Inputs;
use crate::failure::Result;
use crate::project::Project;
use crate::report::Report;
use crate::settings::Settings;
use crate::terminal;

/// List the dialogs, cells and host calls of the inputs
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  dlgc info mymod/\n  dlgc info mymod.dpk --cells --calls")]
pub(crate) struct Args {
    #[command(flatten)]
    pub inputs: Inputs,
    /// List only this dialog
    #[arg(long, value_name = "NAME")]
    dialog: Option<String>,
    /// Also list the cells, which `--set` takes
    #[arg(long)]
    cells: bool,
    /// Also list the conditions and actions that a host can bind
    #[arg(long)]
    calls: bool,
}

#[derive(Serialize)]
struct Dialog<'a> {
    name: &'a str,
    file: &'a str,
    format: &'a str,
    lines: u32,
    choices: u32,
}

#[derive(Serialize)]
struct Cell<'a> {
    name: &'a str,
    r#type: String,
    kind: &'a str,
}

#[derive(Serialize)]
struct Call<'a> {
    name: &'a str,
    signature: String,
    modelled: bool,
}

pub(super) fn run(args: &Args, settings: &Settings, report: &mut Report) -> Result {
    report.show_only_errors();
    let project = Project::load(settings, report)?;
    let image = project.image();
    let shown = |text: &str| printable(text).into_owned();

    let dialogs = project.select(args.dialog.as_deref())?.into_iter().map(|id| &image.dialogs[id.index()]);
    let dialogs: Vec<_> = dialogs
        .map(|dialog| {
            let [name, file, format] = [dialog.name, dialog.file, dialog.format].map(|id| image.str(id));
            Dialog { name, file, format, lines: dialog.lines, choices: dialog.choices }
        })
        .collect();
    report.field("dialogs", &dialogs);
    list(report, ["dialog", "format", "lines", "choices", "file"], &dialogs, |it| {
        [shown(it.name), shown(it.format), it.lines.to_string(), it.choices.to_string(), shown(it.file)]
    });

    if args.cells {
        let mut cells: Vec<_> = crate::cells::visible(image)
            .map(|(name, family)| Cell { name, r#type: family.ty.to_string(), kind: family.kind.name() })
            .collect();
        cells.sort_by_key(|cell| cell.name);
        report.field("cells", &cells);
        report.text(|| "\n".to_owned());
        list(report, ["cell", "type", "kind"], &cells, |it| [it.name, &it.r#type, it.kind].map(shown));
    }
    if args.calls {
        let mut calls: Vec<_> = (image.imports.iter().filter(|import| !import.sealed))
            .map(|import| {
                let params: Vec<_> = import.params.iter().map(ToString::to_string).collect();
                let result = import.result.map(|ty| format!(" -> {ty}")).unwrap_or_default();
                let signature = format!("({}){result}", params.join(", "));
                Call { name: image.str(import.name), signature, modelled: import.modelled }
            })
            .collect();
        calls.sort_by_key(|call| call.name);
        report.field("calls", &calls);
        report.text(|| "\n".to_owned());
        list(report, ["call", "signature", "model"], &calls, |it| {
            [it.name, &it.signature, if it.modelled { "yes" } else { "no" }].map(shown)
        });
    }
    report.summary(format!("found {}", project.contents()));
    Ok(())
}

fn list<T, const N: usize>(
    report: &mut Report,
    heading: [&str; N],
    items: &[T],
    row: impl Fn(&T) -> [String; N],
) {
    if !items.is_empty() {
        report.text(|| terminal::table(heading, &items.iter().map(row).collect::<Vec<_>>()));
    }
}
