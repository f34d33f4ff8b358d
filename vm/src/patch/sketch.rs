//! What a dialog is recognised by. It is worked out from the code, so a stripped pack has it too.
//!
//! Saves hold sketches: their layout and the way each hash is made are part of the save format.

use std::collections::{BTreeMap, BTreeSet};

use bincode::{Decode, Encode};

use super::Digest;
use crate::bytecode::{CellKind, FunctionId, NodeId, NodeKind, Op, TextId};
use crate::pack::Tables;
use crate::{Dialog, Node};

/// The instructions that are searched for what follows one node.
const SEARCHED_OPS: usize = 4096;
/// The successors that are kept for one node.
const KEPT_SUCCESSORS: usize = 64;

#[derive(Clone, Debug, PartialEq, Encode, Decode)]
pub(crate) struct Sketch {
    pub name: String,
    pub file: String,
    pub speaker: String,
    /// No other dialog of its pack could be taken for it.
    pub alone: bool,
    /// Of its presentation fields, or 0 if it has none.
    pub fields: u32,
    /// Where two dialogs have the same stamp, nodes of the same identity are the same.
    pub stamp: u32,
    /// The nodes that a talk may begin with.
    pub starts: Vec<u32>,
    pub nodes: Vec<Fingerprint>,
}

#[derive(Clone, Debug, PartialEq, Encode, Decode)]
pub(crate) struct Fingerprint {
    pub identity: u32,
    /// Of whether it is a line, and of its speaker.
    pub role: u32,
    /// Of its role and its text in the language of the sources.
    pub text: u32,
    /// A bit for each of its first words.
    pub words: u64,
    /// Each is of the field of that name, or 0 if it has none.
    pub strref: u32,
    pub label: u32,
    /// Of what its own code does, and of the texts that it leads to in other dialogs.
    pub deeds: u32,
    /// The nodes of its dialog that may come next.
    pub next: Vec<u32>,
}

impl Sketch {
    pub(super) fn new(dialog: Dialog<'_>, alone: bool) -> Sketch {
        let (tables, record) = (dialog.pack.tables(), dialog.record());
        let own = record.first_node..record.end_node;
        let split = |passage| -> (Vec<_>, Vec<_>) {
            successors(tables, passage).into_iter().take(KEPT_SUCCESSORS).partition(|id| own.contains(&id.0))
        };
        let local = |nodes: Vec<NodeId>| nodes.iter().map(|id| id.0 - own.start).collect();
        let (stamp, identities) = identities(dialog);
        let nodes = dialog.nodes().zip(identities).map(|(node, identity)| {
            let (next, foreign) = split(node.record().then);
            let foreign = foreign.into_iter().map(|id| text(Node::new(dialog.pack, id)));
            let field = |name| node.field(name).map_or(0, Digest::of_string);
            Fingerprint {
                identity,
                role: role(node),
                text: text(node),
                words: words(source(tables, node.record().text)),
                strref: field("strref"),
                label: field("label"),
                deeds: Digest::of_numbers([deeds(tables, node.record().then)].into_iter().chain(foreign)),
                next: local(next),
            }
        });
        let fields = dialog.fields().flat_map(|(name, value)| [name, value]);
        Sketch {
            name: dialog.name().into(),
            file: dialog.file().into(),
            speaker: dialog.speaker().into(),
            alone,
            fields: Digest::of_numbers(fields.map(Digest::of_string)),
            stamp,
            starts: local(split(record.start).0),
            nodes: nodes.collect(),
        }
    }

    /// Whether each link of a sketch that came from a save leads to one of its nodes.
    pub(crate) fn is_sound(&self) -> bool {
        let lists = self.nodes.iter().map(|node| &node.next).chain([&self.starts]);
        lists.into_iter().all(|list| {
            list.len() <= KEPT_SUCCESSORS && list.iter().all(|&next| (next as usize) < self.nodes.len())
        })
    }
}

/// The dialog's stamp and the identity of each node: those that the pack carries, or else from the texts.
pub(super) fn identities(dialog: Dialog<'_>) -> (u32, Vec<u32>) {
    let tables = dialog.pack.tables();
    let carried = tables.identities.and_then(|rows| rows.get(dialog.id().0));
    if let Some(row) = carried.filter(|row| row.len() == dialog.nodes().len() + 1) {
        return (row.at(0), row.iter().skip(1).collect());
    }
    let (mut taken, mut repeats) = (BTreeSet::new(), BTreeMap::<_, u32>::new());
    let ids = dialog.nodes().map(|node| {
        let text = text(node);
        let repeat = repeats.entry(text).and_modify(|count| *count += 1).or_default();
        claim(Digest::of_numbers([text, *repeat]), &mut taken)
    });
    let ids: Vec<_> = ids.collect();
    // Nodes of one text are told apart by their order, which means nothing once the links have changed.
    let first = dialog.record().first_node;
    let links = dialog.nodes().flat_map(|node| {
        let next = successors(tables, node.record().then).into_iter().take(KEPT_SUCCESSORS);
        let next = next.map(move |id| id.0.wrapping_sub(first)).filter(|&at| (at as usize) < ids.len());
        next.chain([deeds(tables, node.record().then)])
    });
    (Digest::of_numbers(ids.iter().copied().chain(links)), ids)
}

/// The first identity from `wanted` on that is free.
pub(super) fn claim(mut wanted: u32, taken: &mut BTreeSet<u32>) -> u32 {
    while !taken.insert(wanted) {
        wanted = wanted.wrapping_add(1);
    }
    wanted
}

/// The nodes that a passage may show or offer, itself or through those that it goes on with.
pub(crate) fn successors(tables: &Tables<'_>, passage: FunctionId) -> Vec<NodeId> {
    let (mut passages, mut nodes) = (vec![passage], Vec::new());
    let (mut seen_passages, mut seen_nodes) = (BTreeSet::from([passage.0]), BTreeSet::new());
    let (mut done, mut left) = (0, SEARCHED_OPS);
    while let Some(&passage) = passages.get(done) {
        done += 1;
        let is_listed = tables.ops(passage).take(left).any(|op| matches!(op, Op::Arrange { .. }));
        for op in tables.ops(passage).take(left) {
            left -= 1;
            match op {
                // A menu that shows a list may show any choice, so a choice follows where it is enlisted.
                Op::Offer { .. } | Op::OfferIf { .. } | Op::Mark { .. } | Op::Goto { .. } if is_listed => {}
                Op::Say { line: node }
                | Op::Mark { node }
                | Op::Offer { choice: node }
                | Op::OfferIf { choice: node, .. }
                | Op::Enlist { choice: node, .. } => nodes.extend(seen_nodes.insert(node.0).then_some(node)),
                Op::Goto { passage } => passages.extend(seen_passages.insert(passage.0).then_some(passage)),
                _ => {}
            }
        }
    }
    nodes
}

fn source<'a>(tables: &Tables<'a>, id: TextId) -> &'a str {
    tables.wordings.at(tables.texts.at(id.0).source.0)
}

fn role(node: Node<'_>) -> u32 {
    let tables = node.pack.tables();
    let is_line = tables.node_kinds.at(node.id().0) == NodeKind::Line;
    Digest::default().number(is_line.into()).string(source(tables, node.record().speaker)).value()
}

fn text(node: Node<'_>) -> u32 {
    Digest::default().number(role(node)).string(source(node.pack.tables(), node.record().text)).value()
}

fn words(text: &str) -> u64 {
    let is_gap = |byte: &u8| byte.is_ascii() && !byte.is_ascii_alphanumeric();
    let words = text.as_bytes()[..text.len().min(512)].split(is_gap).filter(|word| !word.is_empty());
    words.take(16).fold(0, |bits, word| bits | 1 << (crc32fast::hash(&word.to_ascii_lowercase()) >> 26))
}

/// The cells that a passage writes and the actions that it calls, those that it defers included.
fn deeds(tables: &Tables<'_>, passage: FunctionId) -> u32 {
    let with_deferred = tables.ops(passage).flat_map(|op| {
        let deferred = if let Op::Defer { function, .. } = op { Some(tables.ops(function)) } else { None };
        deferred.into_iter().flatten().chain([op])
    });
    let mut digest = Digest::default();
    for op in with_deferred.take(SEARCHED_OPS) {
        let (cell, value) = match op {
            Op::SetCell { cell, value } | Op::AddCell { cell, value } => (cell, value),
            Op::Store { cell, .. } => (cell, 0),
            Op::Host { site } | Op::Hook { site, .. } => {
                let import = tables.imports.at(tables.sites.at(site.0).import.0);
                import.result.is_none().then(|| digest.string(tables.str(import.name)));
                continue;
            }
            _ => continue,
        };
        // The names and values of the compiler's and the engine's own cells hold numbers that shift.
        let record = tables.cells.at(cell.0);
        if record.node.is_none() && tables.family_of(cell).kind == CellKind::World {
            digest.string(tables.str(record.name)).number(value as u32);
        }
    }
    digest.value()
}
