//! Turns a session's state into a save.

use super::code;
use super::format::{Cell, Deferred, Frame, Function, NodeRef, Place, Save, Talk, Value, Wait};
use crate::bytecode::{Addr, DialogId, FunctionId, NodeId, TextId};
use crate::machine::{Pause, State};
use crate::patch::{Numbering, Sketch};
use crate::world::World;
use crate::{Dialog, Ending, Node, Pack, Type};

pub(super) fn capture(pack: &Pack, state: &State) -> Save {
    let mut world = state.world.clone();
    world.end_exchange(pack);
    let mut capture = Capture { pack, state, dialogs: Vec::new(), positions: Numbering::default() };
    let has_talked = state.talk.pause != Pause::Ended(Ending::NoTalk);
    let talk = has_talked.then(|| capture.talk());
    let cells = capture.cells(&world);
    Save { dialogs: capture.dialogs, cells, rng: state.rng.0, clock: state.clock, talk }
}

struct Capture<'a> {
    pack: &'a Pack,
    state: &'a State,
    dialogs: Vec<Sketch>,
    positions: Numbering,
}

impl Capture<'_> {
    fn cells(&mut self, world: &World) -> Vec<Cell> {
        let (pack, tables) = (self.pack, self.pack.tables());
        let in_talk = !matches!(self.state.talk.pause, Pause::Ended(_));
        let mut cells = Vec::new();
        for (slot, (cell, &word)) in tables.cells.iter().zip(&world.slots).enumerate() {
            let is_scratch = slot >= pack.sizes().first_scratch;
            if word != 0 && (in_talk || !is_scratch) {
                let key = cell.node.map(|id| (self.node(id), Node::new(pack, id).name().to_owned()));
                let value = self.value(tables.families.at(cell.family.0).ty, word);
                cells.push(Cell { name: tables.str(cell.name).into(), key, is_scratch, value });
            }
        }
        for (extras, is_scratch) in [(&world.extras, false), (&world.scratch, true)] {
            for (name, extra) in
                extras.iter().filter(|(_, extra)| extra.word != 0 && (in_talk || !is_scratch))
            {
                cells.push(Cell {
                    name: name.into(),
                    key: None,
                    is_scratch,
                    value: self.value(extra.ty, extra.word),
                });
            }
        }
        cells
    }

    fn talk(&mut self) -> Talk {
        let (talk, tables) = (&self.state.talk, self.pack.tables());
        let is_next = |passage: FunctionId| tables.functions.at(passage.0).start.0 == talk.pc;
        let place = match talk.pause {
            Pause::Ended(ending) => Place::Ended(ending as u8),
            Pause::Line => Place::Line,
            Pause::Menu => Place::Menu,
            Pause::Ready if is_next(talk.next_passage(tables)) => Place::Entering,
            Pause::Ready if tables.dialogs.at(talk.dialog.0).abort.is_some_and(is_next) => Place::Aborting,
            Pause::Ready => Place::Running(Wait::Answered, self.frames()),
            Pause::Event(_) => Place::Running(Wait::Event, self.frames()),
            Pause::Pending(_) => Place::Running(Wait::Pending, self.frames()),
        };
        Talk {
            deferred: self.deferred(),
            dialog: self.dialog(talk.dialog),
            instance: self.state.world.exchange.as_ref().map_or("", |exchange| &exchange.instance).into(),
            node: talk.node.map(|id| self.node(id)),
            aborted: talk.aborted,
            fuel: talk.fuel,
            place,
            offers: self.nodes(talk.menu.choices()),
            order: talk.menu.order,
            orders: talk.orders.iter().map(|entries| self.nodes(entries)).collect(),
        }
    }

    #[inline(never)]
    fn frames(&mut self) -> Vec<Frame> {
        let (talk, tables) = (&self.state.talk, self.pack.tables());
        let mut frames = Vec::new();
        for depth in 0..=talk.frames.len() {
            let (next, base) =
                talk.frames.get(depth).map_or((talk.pc, talk.base), |it| (it.call.0 + 1, it.base));
            let function = tables.function_at(Addr(next));
            let passed = next - tables.functions.at(function.0).start.0;
            frames.push(Frame {
                function: self.function(function),
                passed,
                digest: code::digest(tables, function, passed),
                milestone: code::milestones(tables, function).iter().find(|it| it.0 == passed).map(|it| it.1),
                registers: self.registers(function, &mut talk.registers[base..].iter()),
            });
        }
        frames
    }

    fn deferred(&mut self) -> Vec<Deferred> {
        let (talk, tables) = (&self.state.talk, self.pack.tables());
        let (mut calls, mut words) = (Vec::new(), talk.deferred_args.iter());
        for call in &talk.deferred {
            let params = tables.functions.at(call.function.0).params;
            calls.push(Deferred {
                tag: tables.str(call.tag).into(),
                args: self.registers(call.function, &mut words.by_ref().take(params.into())),
                function: self.function(call.function),
            });
        }
        calls
    }

    /// The values of a function's registers, as far as there are words.
    #[inline(never)]
    fn registers(&mut self, function: FunctionId, words: &mut dyn Iterator<Item = &i32>) -> Vec<Value> {
        let types = self.pack.tables().types_of(function).expect("the verifier checks each function").0;
        types.iter().zip(words).map(|(ty, &word)| self.value(ty, word)).collect()
    }

    fn function(&mut self, id: FunctionId) -> Function {
        let tables = self.pack.tables();
        let record = tables.functions.at(id.0);
        Function {
            dialog: record.dialog.map(|id| self.dialog(id)),
            node: record.node.map(|id| self.node(id)),
            name: tables.str(record.name).into(),
        }
    }

    /// A register that has not been written may hold any word.
    fn value(&mut self, ty: Type, word: i32) -> Value {
        let string = || self.state.world.strings.get(self.pack, word).to_owned();
        match ty {
            Type::Int => Value::Int(word),
            Type::Bool => Value::Bool(word),
            Type::Float => Value::Float(word as u32),
            Type::String => Value::String(string()),
            Type::Object => Value::Object(string()),
            Type::Text => Value::Text(self.text(TextId(word as u32))),
            Type::Node => {
                let node = self.pack.node(NodeId((word as u32).wrapping_sub(1)));
                Value::Node(node.map(|node| self.node(node.id())))
            }
        }
    }

    fn text(&mut self, id: TextId) -> Option<(u32, Option<u32>, String)> {
        let tables = self.pack.tables();
        let holds =
            |dialog: &Dialog<'_>| (dialog.record().first_text..dialog.record().end_text).contains(&id.0);
        let dialog = self.pack.dialogs().find(holds)?;
        let name = tables.str(tables.texts.at(id.0).name);
        let owners = dialog.nodes().zip(0..).filter_map(|(node, at)| {
            let rest =
                name.strip_prefix(node.name()).filter(|rest| rest.is_empty() || rest.starts_with('.'))?;
            Some((Some(at), rest))
        });
        let (node, rest) = owners.min_by_key(|(_, rest)| rest.len()).unwrap_or((None, name));
        Some((self.dialog(dialog.id()), node, rest.into()))
    }

    #[inline(never)]
    fn nodes(&mut self, ids: &[NodeId]) -> Vec<NodeRef> {
        ids.iter().map(|&id| self.node(id)).collect()
    }

    #[inline(never)]
    fn node(&mut self, id: NodeId) -> NodeRef {
        let dialog = Node::new(self.pack, id).dialog();
        (self.dialog(dialog.id()), id.0.wrapping_sub(dialog.record().first_node))
    }

    fn dialog(&mut self, id: DialogId) -> u32 {
        let position = self.positions.number(id.0);
        if position == self.dialogs.len() {
            self.dialogs.push(Sketch::new(Dialog::new(self.pack, id)));
        }
        position as u32
    }
}
