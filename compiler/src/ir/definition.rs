//! What a game is made of: its cells, conditions and actions.

use std::fmt;
use std::ops::RangeInclusive;
use std::sync::Arc;

use dlgc_vm::bytecode::cell_name;

use super::{CellKind, Effect, FunctionId, Module, NodeId, Place, Symbol, Type, Value};

/// A kind of cell, whose members differ by their keys. A first key that is an object is the owner.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Family {
    pub name: Symbol,
    pub keys: Vec<Type>,
    pub ty: Type,
    pub kind: CellKind,
    pub range: RangeInclusive<i32>,
    pub exact_case: bool,
    pub asset: bool,
}

impl Family {
    pub(crate) fn new(name: &str, keys: &[Type], ty: Type, kind: CellKind) -> Family {
        let range = if ty == Type::Bool { 0..=1 } else { i32::MIN..=i32::MAX };
        Family { name: name.into(), keys: keys.to_vec(), ty, kind, range, exact_case: false, asset: false }
    }

    /// The member with these keys.
    pub(crate) fn place(self: &Arc<Self>, keys: &[Value]) -> Place {
        match self.cell(keys, |_| None) {
            Some(cell) => Place::Cell(cell),
            None => Place::Keyed(self.clone(), keys.into()),
        }
    }

    /// The member with these keys, if all are constant and `node_name` knows any node among them.
    pub(crate) fn cell(
        self: &Arc<Self>,
        keys: &[Value],
        node_name: impl Fn(NodeId) -> Option<Symbol>,
    ) -> Option<Cell> {
        let mut node = None;
        let mut spelt = smallvec::SmallVec::<[Key; 4]>::new();
        for key in keys {
            spelt.push(match *key {
                Value::Reg(_) | Value::Text(_) => return None,
                Value::Int(number) => Key::Int(number),
                Value::Float(bits) => Key::Float(f32::from_bits(bits)),
                Value::Str(string) => Key::Str(string),
                Value::Node(id) => Key::Str(node_name(*node.insert(id))?),
            });
        }
        let mut name = String::with_capacity(64);
        cell_name(&mut name, &self.name, &self.keys, self.exact_case, &spelt);
        let owner = match (self.keys.first(), keys.first()) {
            (Some(Type::Object), Some(Value::Str(owner))) => &name[..owner.len()],
            _ => "",
        };
        Some(Cell { family: self.clone(), owner: owner.into(), name: name.as_str().into(), node })
    }
}

enum Key {
    Int(i32),
    Float(f32),
    Str(Symbol),
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Key::Int(number) => number.fmt(f),
            Key::Float(number) => number.fmt(f),
            Key::Str(string) => f.write_str(string),
        }
    }
}

/// A cell whose name is known.
#[derive(Clone, Debug)]
pub(crate) struct Cell {
    pub family: Arc<Family>,
    pub name: Symbol,
    pub owner: Symbol,
    pub node: Option<NodeId>,
}

/// A condition, action or script of a game: an import of the pack, and what it means when unbound.
#[derive(Clone, Debug)]
pub(crate) struct Definition {
    pub name: Symbol,
    pub params: Vec<Param>,
    pub result: Option<Type>,
    pub model: Model,
    pub effect: Effect,
    pub reward: bool,
    /// The host will not bind it, so its model folds freely.
    pub sealed: bool,
    /// Facts for a front end, such as a routine's number.
    pub attributes: Vec<Attribute>,
}

impl Definition {
    /// One with no model. An action is an event that may change the answers of unknown conditions.
    /// Anything with a result is an unknown of its actor, keyed by its arguments.
    pub(crate) fn unmodelled(name: &str, params: Vec<Param>, result: Option<Type>) -> Definition {
        let (model, effect) = match result {
            None => (Model::Event, Effect::Unknowns),
            Some(ty) => {
                let keys: Vec<_> =
                    [Type::Object].into_iter().chain(params.iter().map(|param| param.ty)).collect();
                let answers = Family::new(&name.to_ascii_lowercase(), &keys, ty, CellKind::Unknown);
                (Model::Answer(Arc::new(answers)), Effect::None)
            }
        };
        let attributes = Vec::new();
        Definition {
            name: name.into(),
            params,
            result,
            model,
            effect,
            reward: false,
            sealed: false,
            attributes,
        }
    }

    pub(crate) fn attribute(&self, name: &str) -> Option<&Attribute> {
        self.attributes.iter().find(|attribute| attribute.name == name)
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Model {
    /// The call is reported to the host as an event.
    Event,
    /// The result is a cell. Its keys are the last so many of: the actor, then the arguments.
    Answer(Arc<Family>),
    /// A routine whose parameters are the actor and then the arguments.
    Routine(Arc<Module>, FunctionId),
}

#[derive(Clone, Debug)]
pub(crate) struct Param {
    pub name: Symbol,
    pub ty: Type,
    /// What a front end needs beyond the type: `STATE` in `int<STATE>`.
    pub detail: Option<Symbol>,
    pub default: Option<Value>,
}

impl Param {
    pub(crate) fn new(name: &str, ty: Type) -> Param {
        Param { name: name.into(), ty, detail: None, default: None }
    }
}

/// `@name` or `@name(constant, ...)`, where a bare word is a string.
#[derive(Clone, Debug)]
pub(crate) struct Attribute {
    pub name: Symbol,
    pub args: Vec<Value>,
}
