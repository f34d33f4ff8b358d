//! The types of cells, registers and host-call arguments.

use std::fmt;

/// The type of a value. Every value is one 32-bit word, and the word 0 is its type's default.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Type {
    /// A signed integer that wraps on overflow.
    Int,
    /// 0 or 1.
    Bool,
    /// An IEEE 754 single.
    Float,
    /// An interned string, so equal strings are equal words.
    String,
    /// A thing in the game, known by its name. The empty name is no object.
    Object,
    /// A text for the player, shown in the session's language.
    Text,
    /// A line or choice, or none. Saves follow it when a patch renumbers the nodes.
    Node,
}

impl Type {
    /// In the order of the bytes that stand for them in a pack.
    pub(crate) const ALL: &[Type] =
        &[Type::Int, Type::Bool, Type::Float, Type::String, Type::Object, Type::Text, Type::Node];

    #[inline(always)]
    pub(crate) fn from_byte(byte: u8) -> Option<Type> {
        Type::ALL.get(usize::from(byte)).copied()
    }

    /// Whether a register or cell of this type may take the word of a value of type `other`.
    #[doc(hidden)]
    #[inline]
    pub fn shares_words_with(self, other: Type) -> bool {
        use Type::{Bool, Int, Object, String};
        self == other
            || matches!((self, other), (Int, Bool) | (Bool, Int) | (String, Object) | (Object, String))
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Type::Int => "int",
            Type::Bool => "bool",
            Type::Float => "float",
            Type::String => "string",
            Type::Object => "object",
            Type::Text => "text",
            Type::Node => "node",
        })
    }
}

/// Writes `(int, string) -> bool`.
pub(crate) fn write_signature(
    out: &mut impl fmt::Write,
    params: impl Iterator<Item = Type>,
    result: Option<Type>,
) -> fmt::Result {
    out.write_char('(')?;
    for (index, ty) in params.enumerate() {
        write!(out, "{}{ty}", if index == 0 { "" } else { ", " })?;
    }
    out.write_char(')')?;
    result.map_or(Ok(()), |ty| write!(out, " -> {ty}"))
}
