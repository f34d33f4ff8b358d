//! Typed values, as a game reads and writes them.

use std::borrow::Cow;
use std::fmt;

use crate::{Node, Text, Type};

/// The value of a cell, or an argument or the answer of a host call.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value<'a> {
    /// An integer. It may also be written to a bool.
    Int(i32),
    /// A truth value. It may also be written to an int.
    Bool(bool),
    /// A float.
    Float(f32),
    /// A string. It may also be written to an object.
    String(Cow<'a, str>),
    /// The name of a thing in the game, or the empty string for none.
    Object(Cow<'a, str>),
    /// A text for the player.
    Text(Text<'a>),
    /// A line or choice, or none.
    Node(Option<Node<'a>>),
}

impl Value<'_> {
    /// Its type.
    pub fn ty(&self) -> Type {
        match self {
            Value::Int(_) => Type::Int,
            Value::Bool(_) => Type::Bool,
            Value::Float(_) => Type::Float,
            Value::String(_) => Type::String,
            Value::Object(_) => Type::Object,
            Value::Text(_) => Type::Text,
            Value::Node(_) => Type::Node,
        }
    }

    /// An int, or a bool as 0 or 1.
    pub fn as_int(&self) -> Option<i32> {
        match *self {
            Value::Int(number) => Some(number),
            Value::Bool(truth) => Some(truth.into()),
            _ => None,
        }
    }

    /// A string, the name of an object or node, or a text.
    pub fn as_str(&self) -> Option<&str> {
        match self {
            Value::String(string) | Value::Object(string) => Some(string),
            Value::Text(text) => Some(text.as_str()),
            Value::Node(node) => Some(node.map_or("", |node| node.name())),
            _ => None,
        }
    }
}

impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Int(number) => number.fmt(f),
            Value::Bool(truth) => truth.fmt(f),
            Value::Float(number) => number.fmt(f),
            _ => self.as_str().unwrap_or_default().fmt(f),
        }
    }
}

/// How a game answers a host call. Any value converts to one, and `()` to `Done`.
#[derive(Clone, Debug, PartialEq)]
pub enum Reply<'a> {
    /// The call is done, and has no result.
    Done,
    /// The result.
    Value(Value<'a>),
    /// Pauses the talk until [`Session::answer`](crate::Session::answer).
    Later,
}

impl From<()> for Reply<'_> {
    fn from((): ()) -> Self {
        Reply::Done
    }
}

impl<'a> From<Value<'a>> for Reply<'a> {
    fn from(value: Value<'a>) -> Self {
        Reply::Value(value)
    }
}

macro_rules! conversions {
    ($($source:ty => $variant:ident,)*) => {$(
        impl<'a> From<$source> for Value<'a> {
            fn from(value: $source) -> Self {
                Value::$variant(value.into())
            }
        }

        impl<'a> From<$source> for Reply<'a> {
            fn from(value: $source) -> Self {
                Reply::Value(value.into())
            }
        }
    )*};
}

conversions! {
    i32 => Int,
    bool => Bool,
    f32 => Float,
    &'a str => String,
    String => String,
    Node<'a> => Node,
}
