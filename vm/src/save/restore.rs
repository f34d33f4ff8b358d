//! Finds a save's dialogs, nodes and cells in the pack at hand.

use std::borrow::Cow;

use super::format::{Cell, NodeRef, Value};
use crate::bytecode::NodeId;
use crate::link::Core;
use crate::machine::State;
use crate::patch::{Counterpart, Sketch};
use crate::world::{Extra, Place};
use crate::{Error, Node, Type};

pub(super) struct Restorer<'a> {
    pub core: &'a Core,
    pub sketches: &'a [Sketch],
    /// For each sketch.
    pub counterparts: Vec<Option<Counterpart<'a>>>,
    pub state: State,
}

impl<'a> Restorer<'a> {
    pub(super) fn new(core: &'a Core, sketches: &'a [Sketch], state: State) -> Restorer<'a> {
        let counterparts = sketches.iter().map(|sketch| Counterpart::find(&core.pack, sketch)).collect();
        Restorer { core, sketches, counterparts, state }
    }

    /// Gives the names of those that cannot be kept.
    pub(super) fn cells(&mut self, cells: &[Cell]) -> Result<Vec<String>, Error> {
        let mut reset = Vec::new();
        for cell in cells {
            match self.cell(cell) {
                Some(stored) => stored?,
                None => reset.extend((!cell.is_scratch).then(|| cell.name.clone())),
            }
        }
        Ok(reset)
    }

    fn cell(&mut self, cell: &Cell) -> Option<Result<(), Error>> {
        let pack = &self.core.pack;
        let name = self.renamed(cell)?;
        let Extra { ty, word } = self.value(&cell.value)?;
        let place = Place::of(pack, &name);
        let family = place.family(pack);
        if family.is_some_and(|family| {
            !family.ty.shares_words_with(ty) || place.is_scratch(pack) != cell.is_scratch
        }) {
            return None;
        }
        let world = &mut self.state.world;
        let extras = if cell.is_scratch { &mut world.scratch } else { &mut world.extras };
        match place {
            Place::Slot(id) => world.slots[id.index()] = word,
            // Code spells the name of a keyed cell as it was saved, and a game in any letter case.
            Place::Extra(spelt, _) => {
                return Some(extras.set(if family.is_some() { &spelt } else { &name }, Extra { ty, word }));
            }
        }
        Some(Ok(()))
    }

    /// The name that a cell has now that its owner and its node may have other numbers.
    fn renamed<'c>(&self, cell: &'c Cell) -> Option<Cow<'c, str>> {
        let mut name = Cow::Borrowed(&*cell.name);
        if let Some((node, old)) = &cell.key {
            let new = Node::new(&self.core.pack, self.node(*node)?).name();
            let is_key = |&at: &usize| {
                name[at + 1..].split_at_checked(old.len()).is_some_and(|(key, rest)| {
                    key.eq_ignore_ascii_case(old) && (rest.is_empty() || rest.starts_with('.'))
                })
            };
            let at = name.rmatch_indices('.').map(|(at, _)| at).find(is_key)?;
            name = [&name[..=at], new, &name[at + 1 + old.len()..]].concat().into();
        }
        let Some((owner, rest)) = name.split_once('/') else { return Some(name) };
        let mut owners = self.sketches.iter().zip(&self.counterparts);
        Some(match owners.find(|(sketch, _)| sketch.speaker.eq_ignore_ascii_case(owner)) {
            Some((_, Some(new))) => [new.dialog.speaker(), "/", rest].concat().into(),
            _ => name,
        })
    }

    /// Gives nothing if its node or text is gone.
    pub(super) fn value(&mut self, value: &Value) -> Option<Extra> {
        let pack = &self.core.pack;
        let (ty, word) = match value {
            Value::Int(word) => (Type::Int, *word),
            Value::Bool(word) => (Type::Bool, *word),
            Value::Float(bits) => (Type::Float, *bits as i32),
            Value::String(string) => (Type::String, self.state.world.strings.intern(pack, string).ok()?),
            Value::Object(string) => (Type::Object, self.state.world.strings.intern(pack, string).ok()?),
            Value::Text(None) => (Type::Text, 0),
            Value::Text(Some((dialog, node, rest))) => (Type::Text, self.text(*dialog, *node, rest)? as i32),
            Value::Node(None) => (Type::Node, 0),
            Value::Node(Some(node)) => (Type::Node, self.node(*node)?.0 as i32 + 1),
        };
        Some(Extra { ty, word })
    }

    fn text(&self, dialog: u32, node: Option<u32>, rest: &str) -> Option<u32> {
        let pack = &self.core.pack;
        let start = node.map_or(Some(""), |node| Some(Node::new(pack, self.node((dialog, node))?).name()))?;
        let (tables, record) = (pack.tables(), self.counterpart(dialog)?.dialog.record());
        (record.first_text..record.end_text)
            .find(|&id| tables.str(tables.texts.at(id).name).strip_prefix(start) == Some(rest))
    }

    pub(super) fn counterpart(&self, dialog: u32) -> Option<&Counterpart<'a>> {
        self.counterparts.get(dialog as usize)?.as_ref()
    }

    #[inline(never)]
    pub(super) fn node(&self, (dialog, node): NodeRef) -> Option<NodeId> {
        *self.counterpart(dialog)?.nodes.get(node as usize)?
    }
}
