//! What a dialog is recognised by. It is worked out from the code, so a stripped pack has it too.
//!
//! Saves hold sketches: their layout and the way each hash is made are part of the save format.

use bincode::{Decode, Encode};

use super::{Digest, Numbering};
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
    pub(crate) fn new(dialog: Dialog<'_>) -> Sketch {
        let (stamp, identities) = identities(dialog);
        let mut fields = Digest::default();
        for (name, value) in dialog.fields() {
            fields.number(Digest::of_string(name)).number(Digest::of_string(value));
        }
        Sketch {
            name: dialog.name().into(),
            file: dialog.file().into(),
            speaker: dialog.speaker().into(),
            alone: dialog.pack.rivals(dialog.name()).nth(1).is_none(),
            fields: fields.value(),
            stamp,
            starts: links(dialog, dialog.record().start, &mut Digest::default()),
            nodes: dialog
                .nodes()
                .zip(identities)
                .map(|(node, id)| Fingerprint::new(dialog, node, id))
                .collect(),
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

impl Fingerprint {
    fn new(dialog: Dialog<'_>, node: Node<'_>, identity: u32) -> Fingerprint {
        let (tables, record) = (dialog.pack.tables(), node.record());
        let mut all_deeds = Digest::default();
        let next = links(dialog, record.then, all_deeds.number(deeds(tables, record.then)));
        let field = |name| node.field(name).map_or(0, Digest::of_string);
        Fingerprint {
            identity,
            role: role(node),
            text: text(node),
            words: words(source(tables, record.text)),
            strref: field("strref"),
            label: field("label"),
            deeds: all_deeds.value(),
            next,
        }
    }
}

/// The positions of the dialog's nodes that follow a passage. The texts of other dialogs' go to `foreign`.
fn links(dialog: Dialog<'_>, passage: FunctionId, foreign: &mut Digest) -> Vec<u32> {
    let own = dialog.record().first_node..dialog.record().end_node;
    let mut positions = Vec::new();
    for &id in successors(dialog.pack.tables(), passage).iter().take(KEPT_SUCCESSORS) {
        if own.contains(&id.0) {
            positions.push(id.0 - own.start);
        } else {
            foreign.number(text(Node::new(dialog.pack, id)));
        }
    }
    positions
}

/// The dialog's stamp and the identity of each node: those that the pack carries, or else from the texts.
pub(super) fn identities(dialog: Dialog<'_>) -> (u32, Vec<u32>) {
    let tables = dialog.pack.tables();
    let carried = tables.identities.and_then(|rows| rows.get(dialog.id().0));
    if let Some(row) = carried.filter(|row| row.len() == dialog.nodes().len() + 1) {
        let mut ids = Vec::from_iter(row.iter());
        return (ids.remove(0), ids);
    }
    let (mut taken, mut texts) = (Numbering::default(), Numbering::default());
    let (mut stamp, mut ids, mut repeats) = (Digest::default(), Vec::new(), vec![0; dialog.nodes().len()]);
    for node in dialog.nodes() {
        let text = text(node);
        let repeat = &mut repeats[texts.number(text)];
        let id = claim(Digest::of_numbers(&[text, *repeat]), &mut taken);
        *repeat += 1;
        stamp.number(id);
        ids.push(id);
    }
    // Nodes of one text are told apart by their order, which means nothing once the links have changed.
    for passage in dialog.nodes().map(|node| node.record().then) {
        links(dialog, passage, &mut Digest::default()).iter().for_each(|&next| _ = stamp.number(next));
        stamp.number(deeds(tables, passage));
    }
    (stamp.value(), ids)
}

/// The first identity from `wanted` on that is free.
pub(super) fn claim(mut wanted: u32, taken: &mut Numbering) -> u32 {
    while !taken.insert(wanted) {
        wanted = wanted.wrapping_add(1);
    }
    wanted
}

/// The nodes that a passage may show or offer, itself or through those that it goes on with.
pub(crate) fn successors(tables: &Tables<'_>, passage: FunctionId) -> Vec<NodeId> {
    let (mut passages, mut nodes) = (vec![passage], Vec::new());
    let (mut seen_passages, mut seen_nodes) = (Numbering::default(), Numbering::default());
    seen_passages.insert(passage.0);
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

#[inline(never)]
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
    let (mut digest, mut left) = (Digest::default(), SEARCHED_OPS);
    for op in tables.ops(passage) {
        if let Op::Defer { function, .. } = op {
            for op in tables.ops(function).take(left) {
                left -= 1;
                add_deed(tables, op, &mut digest);
            }
        }
        let Some(fewer) = left.checked_sub(1) else { break };
        left = fewer;
        add_deed(tables, op, &mut digest);
    }
    digest.value()
}

fn add_deed(tables: &Tables<'_>, op: Op, digest: &mut Digest) {
    let (cell, value) = match op {
        Op::SetCell { cell, value } | Op::AddCell { cell, value } => (cell, value),
        Op::Store { cell, .. } => (cell, 0),
        Op::Host { site } | Op::Hook { site, .. } => {
            let import = tables.imports.at(tables.sites.at(site.0).import.0);
            import.result.is_none().then(|| digest.string(tables.str(import.name)));
            return;
        }
        _ => return,
    };
    // The names and values of the compiler's and the engine's own cells hold numbers that shift.
    let record = tables.cells.at(cell.0);
    if record.node.is_none() && tables.family_of(cell).kind == CellKind::World {
        digest.string(tables.str(record.name)).number(value as u32);
    }
}
