//! What differs between two packs, in the shape of the JSON output.

use std::collections::{BTreeMap, BTreeSet};

use dlgc_vm::Type;
use dlgc_vm::bytecode::{self, CellKind, Image, NodeId, Succession};
use serde::Serialize;

use crate::failure::Result;
use crate::project::Project;

#[derive(Serialize)]
pub(super) struct Changes<'a> {
    /// Only those that differ.
    pub dialogs: Vec<Dialog<'a>>,
    pub cells: Names,
    pub calls: Names,
    /// The nodes of the old pack at which a save cannot resume.
    #[serde(skip)]
    pub lost: Vec<NodeId>,
}

#[derive(Default, Serialize)]
pub(super) struct Dialog<'a> {
    pub name: &'a str,
    pub file: &'a str,
    /// `added`, `removed` or `changed`.
    pub status: &'static str,
    /// Its new name, if it has another.
    #[serde(skip_serializing_if = "Option::is_none")]
    renamed: Option<&'a str>,
    /// Nodes, by their new names. All others go by their old ones.
    pub added: Vec<&'a str>,
    pub lost: Vec<&'a str>,
    pub reworded: Vec<&'a str>,
    /// The old name and the new.
    pub moved: Vec<[&'a str; 2]>,
}

#[derive(Serialize)]
pub(super) struct Names {
    pub added: Vec<String>,
    pub removed: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub retyped: Vec<Retyped>,
}

#[derive(Serialize)]
pub(super) struct Retyped {
    pub name: String,
    pub old: String,
    pub new: String,
}

impl<'a> Changes<'a> {
    pub(super) fn between(old: &'a Project, new: &'a Project) -> Result<Changes<'a>> {
        let (packs, images) = ([old.pack()?, new.pack()?], [old.image(), new.image()]);
        let successions = bytecode::compare(packs[0], packs[1]);
        let mut dialogs: Vec<_> = successions.iter().filter_map(|it| Dialog::of(it, images)).collect();
        let continued: BTreeSet<_> = successions.iter().filter_map(|it| it.new).collect();
        dialogs.extend(packs[1].dialogs().filter(|it| !continued.contains(&it.id())).map(|it| {
            let added = it.nodes().map(|node| node.name()).collect();
            Dialog { name: it.name(), file: it.file(), status: "added", added, ..Dialog::default() }
        }));

        let [before, after] = images.map(cells);
        let retyped = before.iter().filter_map(|(&name, old)| {
            let new = after.get(name).filter(|new| !new.shares_words_with(*old))?;
            Some(Retyped { name: name.to_owned(), old: old.to_string(), new: new.to_string() })
        });
        let names = [&before, &after].map(|cells| cells.keys().map(|&name| name.to_owned()).collect());
        let calls =
            packs.map(|pack| pack.imports().filter(|it| !it.is_sealed()).map(|it| it.to_string()).collect());
        let lost = successions.iter().flat_map(|it| pairs(it, images[0])).filter(|(_, new)| new.is_none());
        Ok(Changes {
            dialogs,
            cells: Names { retyped: retyped.collect(), ..Names::of(names) },
            calls: Names::of(calls),
            lost: lost.map(|(old, _)| old).collect(),
        })
    }
}

impl<'a> Dialog<'a> {
    fn of(succession: &Succession, [old, new]: [&'a Image; 2]) -> Option<Dialog<'a>> {
        let name = |image: &'a Image, id: NodeId| image.str(image.nodes[id.index()].name);
        let text = |image: &'a Image, id: NodeId| &image.texts[image.nodes[id.index()].text.index()].source;
        let (before, after) =
            (&old.dialogs[succession.old.index()], succession.new.map(|id| &new.dialogs[id.index()]));
        let kept: BTreeSet<_> = succession.nodes.iter().flatten().collect();
        let added =
            after.into_iter().flat_map(|it| it.nodes.clone().map(NodeId)).filter(|id| !kept.contains(id));
        let mut dialog = Dialog {
            name: old.str(before.name),
            file: old.str(before.file),
            status: if after.is_some() { "changed" } else { "removed" },
            renamed: after.map(|it| new.str(it.name)).filter(|name| *name != old.str(before.name)),
            added: added.map(|id| name(new, id)).collect(),
            ..Dialog::default()
        };
        for (from, to) in pairs(succession, old) {
            let Some(to) = to else {
                dialog.lost.push(name(old, from));
                continue;
            };
            let names = [name(old, from), name(new, to)];
            dialog.moved.extend((names[0] != names[1]).then_some(names));
            dialog.reworded.extend((text(old, from) != text(new, to)).then_some(names[0]));
        }
        let differences = dialog.added.len() + dialog.lost.len() + dialog.moved.len() + dialog.reworded.len();
        (differences > 0 || after.is_none() || dialog.renamed.is_some()).then_some(dialog)
    }
}

impl Names {
    fn of([old, new]: [BTreeSet<String>; 2]) -> Names {
        let (added, removed) =
            (new.difference(&old).cloned().collect(), old.difference(&new).cloned().collect());
        Names { added, removed, retyped: Vec::new() }
    }
}

fn pairs<'a>(
    succession: &'a Succession,
    old: &Image,
) -> impl Iterator<Item = (NodeId, Option<NodeId>)> + use<'a> {
    old.dialogs[succession.old.index()].nodes.clone().map(NodeId).zip(succession.nodes.iter().copied())
}

/// Those that saves keep by name alone.
fn cells(image: &Image) -> BTreeMap<&str, Type> {
    let cells = image.cells.iter().map(|cell| (cell, &image.families[cell.family.index()]));
    let named = cells.filter(|(cell, family)| cell.node.is_none() && family.kind != CellKind::Scratch);
    named.map(|(cell, family)| (image.str(cell.name), family.ty)).collect()
}
