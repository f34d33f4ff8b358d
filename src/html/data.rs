//! What the page shows. `data.js` has the same shapes.

use std::borrow::Cow;
use std::collections::HashMap;

use dlgc_compiler::diagnostic::Location;
use dlgc_sim::{Verdict, Witness};
use dlgc_vm::bytecode::{DialogId, Image, NodeId, NodeKind};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::failure::Result;
use crate::project::Project;
use crate::prose;
use crate::report;

/// A longer witness is marked only as far as this from its end.
const MOST_MARKED: usize = 2000;

#[derive(Serialize)]
pub(crate) struct Data<'a> {
    world: &'a str,
    dialogs: Vec<Dialog<'a>>,
    /// Those of all dialogs, since a link may lead to one that was not simulated.
    nodes: Vec<Node<'a>>,
    findings: Vec<Finding<'a>>,
}

/// A node's position, and the condition as the source spells it.
type Link<'a> = (u32, &'a str);

#[derive(Serialize)]
struct Dialog<'a> {
    name: &'a str,
    file: &'a str,
    simulated: bool,
    first: u32,
    end: u32,
    starts: Vec<Link<'a>>,
}

#[derive(Serialize)]
struct Node<'a> {
    name: &'a str,
    dialog: u32,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    choice: bool,
    #[serde(skip_serializing_if = "str::is_empty")]
    speaker: Cow<'a, str>,
    text: Cow<'a, str>,
    #[serde(skip_serializing_if = "str::is_empty")]
    actions: &'a str,
    verdict: Option<Verdict>,
    links: Vec<Link<'a>>,
}

#[derive(Serialize)]
struct Finding<'a> {
    code: &'a str,
    severity: &'a str,
    message: &'a str,
    place: String,
    dialog: Option<u32>,
    node: Option<u32>,
    /// What bears on it, what the engine will do and what to change, each with its title.
    details: Vec<(&'a str, String)>,
    /// The witness in words.
    steps: &'a [String],
    /// The nodes that the witness passes.
    path: Vec<u32>,
}

impl<'a> Data<'a> {
    pub(crate) fn new(
        project: &'a Project,
        world: &'a str,
        simulated: &[DialogId],
        verdicts: &[Verdict],
        findings: &'a [report::Finding],
    ) -> Result<Data<'a>> {
        let (image, pack, debug) = (project.image(), project.pack()?, project.debug_info()?);
        let dialogs = image.dialogs.iter().map(|it| {
            let (name, file) = (image.str(it.name), image.str(it.file));
            Dialog {
                name,
                file,
                simulated: false,
                first: it.nodes.start,
                end: it.nodes.end,
                starts: Vec::new(),
            }
        });
        let mut dialogs: Vec<_> = dialogs.collect();
        simulated.iter().for_each(|id| dialogs[id.index()].simulated = true);
        let nodes = image.nodes.iter().zip(&debug.nodes).zip(verdicts).map(|((it, origin), &verdict)| {
            let [speaker, text] =
                [it.speaker, it.text].map(|id| prose::without_colors(&image.texts[id.index()].source));
            Node {
                name: image.str(it.name),
                dialog: it.dialog.0,
                choice: it.kind != NodeKind::Line,
                speaker,
                text,
                actions: image.str(origin.source).trim(),
                verdict: dialogs[it.dialog.index()].simulated.then_some(verdict),
                links: Vec::new(),
            }
        });
        let mut nodes: Vec<_> = nodes.collect();
        for edge in &debug.edges {
            let links = edge
                .from
                .map_or(&mut dialogs[edge.dialog.index()].starts, |from| &mut nodes[from.index()].links);
            links.push((edge.to.0, image.str(edge.condition).trim()));
        }

        let mut by_name = HashMap::<_, Vec<_>>::new();
        dialogs
            .iter()
            .zip(0..)
            .for_each(|(dialog, id)| by_name.entry(dialog.name).or_default().push(DialogId(id)));
        let findings = findings.par_iter().map(|finding| {
            let witness = finding.witness.as_ref().and_then(|witness| Witness::deserialize(witness).ok());
            let passed = witness.and_then(|it| dlgc_sim::replay(pack, image, &it).ok()).map(|it| it.passed);
            Finding::new(finding, image, &by_name, &passed.unwrap_or_default())
        });
        Ok(Data { world, findings: findings.collect(), dialogs, nodes })
    }
}

impl<'a> Finding<'a> {
    fn new(
        finding: &'a report::Finding,
        image: &Image,
        by_name: &HashMap<&str, Vec<DialogId>>,
        passed: &[NodeId],
    ) -> Finding<'a> {
        let (diagnostic, location) = (&finding.diagnostic, &*finding.diagnostic.location);
        let namesakes =
            location.dialog.as_deref().and_then(|name| by_name.get(name)).map_or(&[][..], Vec::as_slice);
        let in_file = namesakes.iter().find(|id| image.str(image.dialogs[id.index()].file) == location.file);
        let dialog = in_file.or(namesakes.first());
        let mut nodes = dialog.into_iter().flat_map(|id| image.dialogs[id.index()].nodes.clone());
        let related = diagnostic
            .related
            .iter()
            .map(|it| ("See", format!("{}: {}", place(it), it.label.as_deref().unwrap_or_default())));
        let source = location.excerpt.as_ref().and_then(|it| it.text.get(it.range.clone()));
        let titled =
            [("At", source), ("Engine", diagnostic.engine.as_deref()), ("Help", diagnostic.help.as_deref())];
        let titled = titled.into_iter().filter_map(|(title, text)| Some((title, format!("{:.400}", text?))));
        Finding {
            code: diagnostic.code.name,
            severity: diagnostic.severity.name(),
            message: &diagnostic.message,
            place: place(location),
            dialog: dialog.map(|id| id.0),
            node: nodes
                .find(|&id| location.node.as_deref() == Some(image.str(image.nodes[id as usize].name))),
            details: related.chain(titled).collect(),
            steps: &finding.steps,
            path: passed[passed.len().saturating_sub(MOST_MARKED)..].iter().map(|id| id.0).collect(),
        }
    }
}

fn place(location: &Location) -> String {
    let within = location.node.clone().or(location.line.map(|line| format!("line {line}")));
    let parts = [location.dialog.clone().unwrap_or_else(|| location.file.clone())].into_iter().chain(within);
    parts.collect::<Vec<_>>().join(" ")
}
