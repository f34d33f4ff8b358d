//! The JSON object of a run.

use dlgc_compiler::diagnostic::Location;
use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::value::RawValue;

use super::Finding;

pub(super) fn object(findings: &[Finding], fields: &[(&str, Box<RawValue>)]) -> Vec<u8> {
    let diagnostics = serde_json::value::to_raw_value(findings).expect("keys are strings");
    let fields =
        [("diagnostics", &diagnostics)].into_iter().chain(fields.iter().map(|(name, it)| (*name, it)));
    let mut bytes = Vec::new();
    serde_json::Serializer::new(&mut bytes).collect_map(fields).expect("keys are strings");
    finish(bytes)
}

/// Ends the line, and escapes the controls that JSON allows raw but that a terminal would obey.
pub(super) fn finish(mut json: Vec<u8>) -> Vec<u8> {
    json.push(b'\n');
    let lead_bytes = [0x7f, 0xc2];
    if !lead_bytes.iter().any(|byte| json.contains(byte)) {
        return json;
    }
    let mut escaped = String::with_capacity(json.len());
    for c in String::from_utf8_lossy(&json).chars() {
        match c {
            '\x7f'..='\u{9f}' => escaped += &format!("\\u{:04x}", c as u32),
            _ => escaped.push(c),
        }
    }
    escaped.into_bytes()
}

impl Serialize for Finding {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let diagnostic = &self.diagnostic;
        let related: Vec<_> = diagnostic.related.iter().map(Place).collect();
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("code", diagnostic.code.name)?;
        map.serialize_entry("severity", diagnostic.severity.name())?;
        map.serialize_entry("message", &diagnostic.message)?;
        Place(&diagnostic.location).entries(&mut map)?;
        optional(&mut map, "engine", diagnostic.engine.as_ref())?;
        optional(&mut map, "help", diagnostic.help.as_ref())?;
        optional(&mut map, "related", (!related.is_empty()).then_some(related))?;
        optional(&mut map, "denied", self.denied.then_some(true))?;
        optional(&mut map, "witness", self.witness.as_ref())?;
        map.end()
    }
}

struct Place<'a>(&'a Location);

impl Place<'_> {
    fn entries<M: SerializeMap>(&self, map: &mut M) -> Result<(), M::Error> {
        const LONGEST_SOURCE: usize = 400;
        let location = self.0;
        let excerpt = location.excerpt.as_ref();
        let source = excerpt.map(|it| it.marked()).map(|it| &it[..it.floor_char_boundary(LONGEST_SOURCE)]);
        map.serialize_entry("file", &location.file)?;
        optional(map, "line", location.line)?;
        optional(map, "column", location.line.and(excerpt).and_then(|excerpt| excerpt.column()))?;
        optional(map, "offset", location.offset)?;
        optional(map, "dialog", location.dialog.as_ref())?;
        optional(map, "node", location.node.as_ref())?;
        optional(map, "place", location.place.as_ref())?;
        optional(map, "source", source)?;
        optional(map, "label", location.label.as_ref())
    }
}

impl Serialize for Place<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        self.entries(&mut map)?;
        map.end()
    }
}

fn optional<M: SerializeMap>(map: &mut M, key: &str, value: Option<impl Serialize>) -> Result<(), M::Error> {
    value.map_or(Ok(()), |value| map.serialize_entry(key, &value))
}
