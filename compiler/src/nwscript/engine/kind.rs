//! The types of NWScript.

use std::fmt;

use crate::ir::{Symbol, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::nwscript) enum Kind {
    Void,
    Int,
    Float,
    String,
    Object,
    Vector,
    /// A closure, which takes no cell.
    Action,
    /// One of the engine's own types, such as `effect`.
    Handle(Symbol),
    /// A script's own `struct`.
    Struct(Symbol),
}

impl Kind {
    pub(in crate::nwscript) fn named(word: Symbol) -> Kind {
        match word.as_str() {
            "void" => Kind::Void,
            "int" => Kind::Int,
            "float" => Kind::Float,
            "string" => Kind::String,
            "object" => Kind::Object,
            "vector" => Kind::Vector,
            "action" => Kind::Action,
            _ => Kind::Handle(word),
        }
    }

    /// The types of its cells. Those of a struct are known only to its script.
    pub(in crate::nwscript) fn cells(self) -> &'static [Type] {
        match self {
            Kind::Void | Kind::Action | Kind::Struct(_) => &[],
            Kind::Int => &[Type::Int],
            Kind::Float => &[Type::Float],
            Kind::String | Kind::Handle(_) => &[Type::String],
            Kind::Object => &[Type::Object],
            Kind::Vector => &[Type::Float; 3],
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Kind::Void => "void",
            Kind::Int => "int",
            Kind::Float => "float",
            Kind::String => "string",
            Kind::Object => "object",
            Kind::Vector => "vector",
            Kind::Action => "action",
            Kind::Handle(name) => name,
            Kind::Struct(name) => return write!(f, "struct {name}"),
        })
    }
}
