//! Reads the built-in tables, whose layout `dlgc_stdlib::nwscript` describes.

use super::{Constants, Kind, Parameter, Routine};
use crate::ir::{Symbol, Type, Value};
use crate::nwscript::code::Op;

const WELL_FORMED: &str = "the built-in tables are well-formed";

pub(super) fn routines(table: &str) -> Vec<Routine> {
    let routine = |line: &str| {
        let (call, result) = line.split_once(" -> ").unwrap_or((line, "void"));
        let mut words = call.split(' ').skip(1);
        let name = words.next().expect(WELL_FORMED);
        Routine::new(name.into(), words.map(parameter).collect(), Kind::named(result.into()))
    };
    table.lines().map(routine).collect()
}

pub(super) fn constants(table: &str) -> Constants {
    let mut constants = Constants::from_iter(keywords());
    for line in table.lines() {
        let (prefix, entries) = line.split_once("* ").expect(WELL_FORMED);
        for entry in entries.split(' ') {
            let (name, value) = entry.split_once('=').expect(WELL_FORMED);
            constants.insert([prefix, name].concat().as_str().into(), literal(value));
        }
    }
    constants
}

/// The constants that the compilers know by themselves.
fn keywords() -> impl Iterator<Item = (Symbol, (Kind, Op))> {
    let handle = |kind: &str, text: &str| (Kind::Handle(kind.into()), Op::Push(Type::String, text.into()));
    let keywords = [
        ("OBJECT_SELF", (Kind::Object, Op::PushActor)),
        ("OBJECT_INVALID", (Kind::Object, Op::push_default(Type::Object))),
        ("LOCATION_INVALID", handle("location", "")),
        ("JSON_NULL", handle("json", "null")),
        ("JSON_FALSE", handle("json", "false")),
        ("JSON_TRUE", handle("json", "true")),
        ("JSON_OBJECT", handle("json", "{}")),
        ("JSON_ARRAY", handle("json", "[]")),
        ("JSON_STRING", handle("json", "\"\"")),
    ];
    keywords.into_iter().map(|(name, value)| (name.into(), value))
}

fn parameter(word: &str) -> Parameter {
    let (kind, default) = word.split_once('=').map_or((word, None), |(kind, value)| (kind, Some(value)));
    let kind = Kind::named(kind.into());
    let default = default.map(|value| match value {
        "self" => vec![Op::PushActor],
        "none" => kind.cells().iter().copied().map(Op::push_default).collect(),
        _ => vec![literal(value).1],
    });
    Parameter { kind, default }
}

fn literal(word: &str) -> (Kind, Op) {
    if word.starts_with('"') {
        (Kind::String, Op::Push(Type::String, word.trim_matches('"').replace('~', " ").as_str().into()))
    } else if let Ok(number) = word.parse() {
        (Kind::Int, Op::Push(Type::Int, Value::Int(number)))
    } else {
        (Kind::Float, Op::Push(Type::Float, word.parse::<f32>().expect(WELL_FORMED).into()))
    }
}
