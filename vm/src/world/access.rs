//! Reads and writes cells as typed values.

use std::borrow::Cow;
use std::fmt;

use super::names::Place;
use super::{Extra, World};
use crate::bytecode::{CellId, NodeId, TextId};
use crate::{Error, Node, Pack, Text, Type, Value};

/// A handle that reaches a cell without a search. [`Pack::cell`] gives one, for any session of that pack.
#[derive(Clone)]
pub struct Cell {
    pack: Pack,
    id: CellId,
}

impl Cell {
    /// Its name, as the pack spells it.
    pub fn name(&self) -> &str {
        let tables = self.pack.tables();
        tables.str(tables.cells.at(self.id.0).name)
    }

    /// The type of its value.
    pub fn ty(&self) -> Type {
        self.pack.tables().family_of(self.id).ty
    }
}

impl fmt::Debug for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Cell").field(&self.name()).finish()
    }
}

impl Pack {
    /// A handle for a cell that the code names outright. Other cells are reached by their names.
    pub fn cell(&self, name: &str) -> Option<Cell> {
        match Place::of(self, name) {
            Place::Slot(id) if id.index() < self.sizes().first_scratch => {
                Some(Cell { pack: self.clone(), id })
            }
            _ => None,
        }
    }

    /// The type of a cell, or `None` if no dialog could read or write one of this name.
    pub fn cell_type(&self, name: &str) -> Option<Type> {
        let place = Place::of(self, name);
        place.family(self).filter(|_| !place.is_scratch(self)).map(|family| family.ty)
    }
}

/// The name of a cell, or a reference to its [`Cell`] handle.
pub trait CellKey: sealed::Key {}

mod sealed {
    pub trait Key {
        fn name(&self) -> &str;

        fn handle(&self) -> Option<&super::Cell> {
            None
        }
    }
}

impl<S: AsRef<str>> CellKey for S {}

impl<S: AsRef<str>> sealed::Key for S {
    fn name(&self) -> &str {
        self.as_ref()
    }
}

impl CellKey for &Cell {}

impl sealed::Key for &Cell {
    fn name(&self) -> &str {
        Cell::name(self)
    }

    fn handle(&self) -> Option<&Cell> {
        Some(self)
    }
}

/// Gives words their meaning.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    pub pack: &'a Pack,
    pub world: &'a World,
}

impl<'a> View<'a> {
    pub(crate) fn value(self, ty: Type, word: i32) -> Value<'a> {
        match ty {
            Type::Int => Value::Int(word),
            Type::Bool => Value::Bool(word != 0),
            Type::Float => Value::Float(f32::from_bits(word as u32)),
            Type::String => Value::String(self.string(ty, word).into()),
            Type::Object => Value::Object(self.string(ty, word).into()),
            Type::Text => Value::Text(Text::new(self, TextId(word as u32))),
            Type::Node => Value::Node(self.node(word)),
        }
    }

    /// A string, a text, or the name of an object or node.
    pub(crate) fn string(self, ty: Type, word: i32) -> &'a str {
        let string = || self.world.strings.get(self.pack, word);
        match (ty, &self.world.exchange) {
            (Type::Text, _) => Text::new(self, TextId(word as u32)).as_str(),
            (Type::Node, _) => self.node(word).map_or("", |node| node.name()),
            (Type::Object, Some(exchange)) => exchange.object(string()),
            _ => string(),
        }
    }

    fn node(self, word: i32) -> Option<Node<'a>> {
        self.pack.node(NodeId((word as u32).checked_sub(1)?))
    }

    pub(crate) fn get(self, key: &impl CellKey) -> Option<Value<'a>> {
        match self.direct_slot(key) {
            Some(id) => Some(self.slot(id)),
            None => self.get_named(key.name()),
        }
    }

    pub(crate) fn get_named(self, name: &str) -> Option<Value<'a>> {
        let name = self.world.translate(name);
        match Place::of(self.pack, &name) {
            place if place.is_scratch(self.pack) => None,
            Place::Slot(id) => Some(self.slot(id)),
            Place::Extra(spelt, family) => {
                let stored = self.world.extras.get(&spelt).or_else(|| self.world.extras.get(&name));
                let extra = stored.or(family.map(|family| Extra { ty: family.ty, word: 0 }))?;
                Some(self.value(extra.ty, extra.word))
            }
        }
    }

    /// The cells that are not at their default, by name. Scratch cells are left out.
    pub(crate) fn changed_cells(self) -> Vec<(Cow<'a, str>, Value<'a>)> {
        let tables = self.pack.tables();
        let slots = tables.cells.iter().zip(&self.world.slots[..self.pack.sizes().first_scratch]);
        let slots = slots.filter(|(_, word)| **word != 0).map(|(cell, &word)| {
            (tables.str(cell.name), Extra { ty: tables.families.at(cell.family.0).ty, word })
        });
        let cells = slots.chain(self.world.extras.iter().filter(|(_, extra)| extra.word != 0));
        let cells = cells.map(|(name, extra)| (self.outer_name(name), self.value(extra.ty, extra.word)));
        let mut cells: Vec<_> = cells.collect();
        cells.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        cells
    }

    /// The name that a cell will have once the talk is over.
    fn outer_name(self, name: &'a str) -> Cow<'a, str> {
        let tables = self.pack.tables();
        match self.world.translate(name) {
            Cow::Owned(traded) => match Place::of(self.pack, &traded) {
                Place::Slot(id) => tables.str(tables.cells.at(id.0).name).into(),
                Place::Extra(spelt, _) => spelt.into_owned().into(),
            },
            same => same,
        }
    }

    fn slot(self, id: CellId) -> Value<'a> {
        self.value(self.pack.tables().family_of(id).ty, self.world.slots[id.index()])
    }

    /// A handle of another pack, or of a cell that may be traded away, counts only as its name.
    fn direct_slot(self, key: &impl CellKey) -> Option<CellId> {
        let traded =
            |id: CellId| self.world.exchange.is_some() && self.pack.tables().cells.at(id.0).owner.0 != 0;
        key.handle().filter(|cell| cell.pack.is(self.pack) && !traded(cell.id)).map(|cell| cell.id)
    }
}

/// The cells of a session, as an observer sees them.
pub struct Cells<'a> {
    pub(crate) pack: &'a Pack,
    pub(crate) world: &'a mut World,
}

impl Cells<'_> {
    /// As [`Session::get`](crate::Session::get).
    pub fn get(&self, key: impl CellKey) -> Option<Value<'_>> {
        self.view().get(&key)
    }

    /// As [`Session::set`](crate::Session::set).
    pub fn set<'v>(&mut self, key: impl CellKey, value: impl Into<Value<'v>>) -> Result<(), Error> {
        match self.view().direct_slot(&key) {
            Some(id) => self.write(Place::Slot(id), key.name(), &value.into()),
            None => self.set_named(key.name(), &value.into()),
        }
    }

    /// The word of each cell of the pack, by its `CellId`.
    pub fn slots(&mut self) -> &mut [i32] {
        &mut self.world.slots
    }

    /// The word for a string.
    pub fn intern(&mut self, string: &str) -> Result<i32, Error> {
        self.world.strings.intern(self.pack, string)
    }

    pub(crate) fn view(&self) -> View<'_> {
        View { pack: self.pack, world: self.world }
    }

    /// The word for a value that goes to `name`, whose type is `ty`.
    pub(crate) fn word(&mut self, value: &Value<'_>, ty: Type, name: &str) -> Result<i32, Error> {
        match (value, ty) {
            (Value::Int(number), Type::Bool) => Ok((*number != 0).into()),
            (Value::Int(number), Type::Int) => Ok(*number),
            (Value::Int(number), Type::Float) => Ok((*number as f32).to_bits() as i32),
            (Value::Bool(truth), Type::Int | Type::Bool) => Ok((*truth).into()),
            (Value::Float(number), Type::Float) => Ok(number.to_bits() as i32),
            (Value::String(string) | Value::Object(string), Type::String) => self.intern(string),
            (Value::String(string) | Value::Object(string), Type::Object) => {
                let inner =
                    self.world.exchange.as_ref().map_or(&**string, |exchange| exchange.object(string));
                self.world.strings.intern(self.pack, inner)
            }
            (Value::Text(text), Type::Text) if text.view.pack.is(self.pack) => Ok(text.id.0 as i32),
            (Value::Node(Some(node)), Type::Node) if node.pack.is(self.pack) => Ok(node.id().0 as i32 + 1),
            (Value::Node(None), Type::Node) => Ok(0),
            (Value::Text(_), Type::Text) | (Value::Node(_), Type::Node) => Err(Error::OtherPack),
            _ => Err(Error::WrongType { name: name.into(), expected: ty }),
        }
    }

    fn set_named(&mut self, name: &str, value: &Value<'_>) -> Result<(), Error> {
        let inner = self.world.translate(name);
        self.write(Place::of(self.pack, &inner), name, value)
    }

    fn write(&mut self, place: Place<'_>, name: &str, value: &Value<'_>) -> Result<(), Error> {
        if place.is_scratch(self.pack) {
            return Err(Error::PrivateCell(name.into()));
        }
        let ty = place.family(self.pack).map_or(value.ty(), |family| family.ty);
        let word = self.word(value, ty, name)?;
        match place {
            Place::Slot(id) => self.world.slots[id.index()] = word,
            Place::Extra(name, _) => self.world.extras.set(&name, Extra { ty, word })?,
        }
        Ok(())
    }
}
