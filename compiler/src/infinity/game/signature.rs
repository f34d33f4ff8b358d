//! What a trigger or action takes, as TRIGGER.IDS and ACTION.IDS have it.

use std::fmt;

use smallvec::SmallVec;

use crate::ir::{Definition, Param, Symbol, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::infinity) enum CallKind {
    Trigger,
    Action,
}

impl fmt::Display for CallKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == CallKind::Trigger { "trigger" } else { "action" })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::infinity) enum Kind {
    String,
    /// With the lower-case name of the list that has its symbols.
    Int(Option<Symbol>),
    Object,
    Point,
    Action,
}

impl Kind {
    pub(in crate::infinity) fn name(self) -> &'static str {
        match self {
            Kind::String => "string",
            Kind::Int(_) => "integer",
            Kind::Object => "object",
            Kind::Point => "point",
            Kind::Action => "action",
        }
    }

    /// The parameters that it is for the host.
    fn types(self) -> &'static [Type] {
        match self {
            Kind::String | Kind::Action => &[Type::String],
            Kind::Int(_) => &[Type::Int],
            Kind::Object => &[Type::Object],
            Kind::Point => &[Type::Int, Type::Int],
        }
    }
}

#[derive(Clone, Debug)]
pub(in crate::infinity) struct Signature {
    pub name: Symbol,
    /// Its number in the game's table, or -1.
    pub number: i32,
    pub params: SmallVec<[Kind; 4]>,
}

impl Signature {
    /// The signature of a call that only a user's library declares.
    pub(super) fn of(definition: &Definition) -> Signature {
        let kind = |param: &Param| match param.ty {
            Type::String => Kind::String,
            Type::Object => Kind::Object,
            _ => Kind::Int(param.detail.map(|list| super::folded(&list).as_str().into())),
        };
        let params = definition.params.iter().take_while(|param| !is_supplied(param)).map(kind).collect();
        Signature { name: definition.name, number: -1, params }
    }

    /// Whether a trigger asks if something has just happened, and not how things stand.
    pub(in crate::infinity) fn is_event(&self) -> bool {
        self.number & 0x4000 == 0
    }

    pub(super) fn types(&self) -> impl Iterator<Item = Type> {
        self.params.iter().flat_map(|kind| kind.types()).copied()
    }

    /// Whether the two are names for one call.
    pub(super) fn is_alias_of(&self, other: &Signature) -> bool {
        self.number >= 0 && self.number == other.number && self.types().eq(other.types())
    }

    /// Whether a call of this signature has all that the definition needs.
    pub(super) fn fits(&self, definition: &Definition) -> bool {
        let mut params = definition.params.iter();
        self.types().all(|ty| params.next().is_some_and(|param| param.ty.shares_words_with(ty)))
            && params.all(|param| param.default.is_some() || is_supplied(param))
    }
}

impl fmt::Display for Signature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let params: Vec<_> = self.params.iter().map(|kind| kind.name()).collect();
        write!(f, "{}({})", self.name, params.join(", "))
    }
}

/// Whether the compiler supplies the argument, and not the script text.
fn is_supplied(param: &Param) -> bool {
    param.ty == Type::Text || param.detail.is_some_and(|detail| detail == "dice")
}
