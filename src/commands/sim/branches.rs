//! `dlgc sim` over all branches.

use std::time::Duration;

use dlgc_compiler::diagnostic::{codes, printable};
use dlgc_sim::{Invariant, Options, Summary, Suspicion, Verdict, Witness};
use dlgc_vm::Type;
use dlgc_vm::bytecode::{Dialog, DialogId, Image, NodeId};
use serde::Serialize;

use super::findings::Wording;
use super::{Args, Subject, World};
use crate::cells::Scope;
use crate::failure::{self, Result};
use crate::project::Project;
use crate::report::Report;
use crate::terminal::{self, Progress, count};
use crate::{files, html};

/// With more dialogs than this, the table leaves out those in which every node is reached.
const MOST_ROWS: usize = 30;

#[derive(Serialize)]
struct NodeVerdict<'a> {
    dialog: &'a str,
    /// Only where dialogs share a name.
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<&'a str>,
    node: &'a str,
    verdict: Verdict,
    #[serde(skip_serializing_if = "Option::is_none")]
    witness: Option<&'a Witness>,
}

#[derive(Serialize)]
struct DialogSummary<'a> {
    dialog: &'a str,
    file: &'a str,
    #[serde(flatten)]
    summary: Summary,
}

#[derive(PartialEq, Serialize)]
struct UndecidedFinding<'a> {
    code: &'static str,
    dialog: &'a str,
    file: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    node: Option<&'a str>,
}

pub(super) fn run(
    args: &Args,
    subject: Subject,
    scope: Scope<'_>,
    verbose: bool,
    report: &mut Report,
) -> Result {
    let Subject { project, dialogs, pins } = subject;
    let image = project.image();
    let mut options = Options::default();
    options.world = args.world.into();
    options.target = args.to.as_deref().map(|place| find_node(project, place, &dialogs)).transpose()?;
    options.invariants =
        args.assert.iter().map(|text| invariant(project, scope, text)).collect::<Result<_>>()?;
    options.memory = args.max_memory.map(|mebibytes| (mebibytes as usize).saturating_mul(1 << 20));
    options.time_limit = args.time_limit.map(Duration::from_secs);
    (options.pins, options.dialogs, options.effort, options.witnesses) =
        (pins, dialogs, args.effort, args.witnesses);

    let nodes = options.dialogs.iter().map(|id| image.dialogs[id.index()].nodes.len() as u64).sum();
    let progress = Progress::start("simulating", Some(nodes));
    let outcome = dlgc_sim::simulate(project.pack()?, image, &options, |done| progress.advance(done))
        .map_err(|error| failure::usage(error.to_string()))?;
    drop(progress);

    let wording = Wording::new(project, &options, report, report.is_text() || args.html.is_some());
    report.add(outcome.findings().iter().filter_map(|finding| wording.describe(finding)).collect::<Vec<_>>());
    for (invariant, verdict) in options.invariants.iter().zip(outcome.invariants()) {
        report.add((*verdict == Verdict::Undecided).then(|| super::findings::unproved(invariant)));
        if *verdict == Verdict::Unreachable {
            report.status(format!("`{}` always holds", printable(&invariant.to_string())));
        }
    }
    match options.target {
        Some(node) => show_way(&wording, project, node, &outcome, report),
        None => {
            show_verdicts(project, &options.dialogs, &outcome, verbose, report);
            show_suspicions(image, outcome.suspicions(), report);
        }
    }
    if let Some(path) = &args.html {
        let world = if args.world == World::Fresh { "fresh" } else { "any" };
        let data = html::Data::new(project, world, &options.dialogs, outcome.verdicts(), report.findings())?;
        files::write(path, html::page(&data).as_bytes())?;
    }
    // The process is about to end, which frees it all at once.
    std::mem::forget(outcome);
    Ok(())
}

fn show_verdicts(
    project: &Project,
    ids: &[DialogId],
    outcome: &dlgc_sim::Report,
    verbose: bool,
    report: &mut Report,
) {
    let image = project.image();
    let dialogs = || ids.iter().map(|id| &image.dialogs[id.index()]);
    let verdicts =
        |dialog: &Dialog| &outcome.verdicts()[dialog.nodes.start as usize..dialog.nodes.end as usize];
    let summaries: Vec<_> = dialogs()
        .map(|it| DialogSummary {
            dialog: image.str(it.name),
            file: image.str(it.file),
            summary: Summary::of(verdicts(it)),
        })
        .collect();
    let total = Summary::of(&dialogs().flat_map(verdicts).copied().collect::<Vec<_>>());
    if !report.is_text() {
        let mut uses = std::collections::HashMap::<_, usize>::new();
        image.dialogs.iter().for_each(|dialog| *uses.entry(dialog.name).or_default() += 1);
        let nodes = dialogs().flat_map(|dialog| {
            let file = (uses[&dialog.name] > 1).then(|| image.str(dialog.file));
            dialog
                .nodes
                .clone()
                .map(move |id| NodeVerdict { file, ..node_verdict(image, outcome, NodeId(id)) })
        });
        report.field("nodes", &nodes.collect::<Vec<_>>());
    }
    report.field("summary", &total);
    report.field("dialog_summaries", &summaries);
    report.text(|| {
        let is_shown = |it: &&DialogSummary<'_>| {
            verbose || ids.len() <= MOST_ROWS || it.summary.unreachable + it.summary.undecided > 0
        };
        let row = |name: &str, it: Summary| {
            [
                printable(name).into_owned(),
                it.reached.to_string(),
                it.unreachable.to_string(),
                it.undecided.to_string(),
            ]
        };
        let mut rows: Vec<_> =
            summaries.iter().filter(is_shown).map(|it| row(it.dialog, it.summary)).collect();
        rows.extend((ids.len() > 1).then(|| row(&format!("(all {})", count(ids.len(), "dialog")), total)));
        if rows.is_empty() {
            String::new()
        } else {
            terminal::table(["dialog", "reached", "unreachable", "undecided"], &rows)
        }
    });
    if total.undecided > 0 {
        report.status(format!("{} undecided: {MORE_EFFORT}", count(total.undecided, "node")));
    }
    report.summary(format!("simulated {}", count(ids.len(), "dialog")));
}

/// Without this, a search that gave up would pass for a clean bill.
fn show_suspicions(image: &Image, suspicions: &[Suspicion], report: &mut Report) {
    let describe = |it: &Suspicion| UndecidedFinding {
        code: if it.fault_at.is_some() { codes::FAULT.name } else { codes::DEAD_END.name },
        dialog: image.str(image.dialogs[it.dialog.index()].name),
        file: image.str(image.dialogs[it.dialog.index()].file),
        node: it.node.map(|node| image.str(image.nodes[node.index()].name)),
    };
    let mut places: Vec<_> = suspicions.iter().map(describe).collect();
    places.dedup();
    report.field("undecided_findings", &places);
    if !places.is_empty() {
        let places = count(places.len(), "place");
        report
            .status(format!("a dead end or fault is not ruled out in {places}: `--format json` lists them"));
    }
}

const MORE_EFFORT: &str = "a higher `--effort` or `--max-memory` may help";

fn node_verdict<'a>(image: &'a Image, outcome: &'a dlgc_sim::Report, id: NodeId) -> NodeVerdict<'a> {
    let node = &image.nodes[id.index()];
    let (dialog, verdict) =
        (image.str(image.dialogs[node.dialog.index()].name), outcome.verdicts()[id.index()]);
    NodeVerdict { dialog, file: None, node: image.str(node.name), verdict, witness: outcome.witness(id) }
}

fn show_way(
    wording: &Wording<'_>,
    project: &Project,
    id: NodeId,
    outcome: &dlgc_sim::Report,
    report: &mut Report,
) {
    let node = node_verdict(project.image(), outcome, id);
    let name = printable(&format!("{}:{}", node.dialog, node.node)).into_owned();
    report.field("nodes", &[&node]);
    report.field("summary", &Summary::of(&[node.verdict]));
    if let Some(witness) = node.witness {
        report.field("witness", witness);
        report.text(|| wording.steps(witness).iter().map(|step| format!("{}\n", printable(step))).collect());
    }
    report.summary(match node.verdict {
        Verdict::Reached => format!("{name} is reached"),
        Verdict::Unreachable => format!("{name} is unreachable"),
        Verdict::Undecided => format!("{name} is undecided ({MORE_EFFORT})"),
    });
}

/// `DIALOG:NODE`, or `NODE` where there is one dialog.
fn find_node(project: &Project, place: &str, selected: &[DialogId]) -> Result<NodeId> {
    let image = project.image();
    let (dialog, name) = match (place.rsplit_once(':'), selected) {
        (Some((dialog, name)), _) => (project.select_one(Some(dialog))?, name),
        (None, [only]) => (*only, place),
        (None, _) => return Err(failure::usage("write `--to DIALOG:NODE`, as in `--to guard:S3`")),
    };
    let nodes = || {
        image.dialogs[dialog.index()]
            .nodes
            .clone()
            .map(|id| (NodeId(id), image.str(image.nodes[id as usize].name)))
    };
    let found = nodes().find(|(_, known)| known.eq_ignore_ascii_case(name));
    let help = "`dlgc sim --format json` lists the nodes";
    found.map(|(id, _)| id).ok_or_else(|| failure::unknown("node", name, nodes().map(|(_, name)| name), help))
}

fn invariant(project: &Project, scope: Scope<'_>, text: &str) -> Result<Invariant> {
    let pack = project.pack()?;
    let mut help = None;
    let parsed = Invariant::parse(text, |given| {
        let name = scope.resolve(given);
        match pack.cell(&name).map(|cell| cell.ty()) {
            Some(Type::Int | Type::Bool) => Ok(name),
            Some(ty) => Err(format!("`{given}` is a {ty}, and no number")),
            None => {
                let doubt = scope.doubt(given, &name);
                help = doubt.help;
                Err(doubt.message)
            }
        }
    });
    parsed.map_err(|error| {
        let help = help.unwrap_or("write a condition, as in `global.paid == 0 || gold < 100`".into());
        failure::usage(format!("cannot assert `{text}`: {error}")).with_help(help)
    })
}
