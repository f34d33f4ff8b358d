//! GFF as the JSON of `nwn_gff` and nasher, or the XML of xoreos-tools.

use std::borrow::Cow;

use super::{Field, List, ListForm, LocString, StructForm, Value, strref};
use crate::aurora::notation::{Element, Faults, Json, JsonKind, Span};
use crate::diagnostic::{Diagnostic, Source, nearest};

#[derive(Default)]
pub(super) struct Struct {
    fields: Vec<(Box<str>, Node, Span)>,
    pub span: Span,
}

enum Node {
    Int(i64),
    Float(f32),
    String(Box<str>),
    Text(LocString<'static>),
    Vector([f32; 3]),
    Struct(Struct),
    List(Vec<Struct>),
    Other,
}

impl Struct {
    pub(super) fn len(&self) -> usize {
        self.fields.len()
    }

    pub(super) fn field(&self, index: usize) -> Field<'_> {
        let (label, node, span) = &self.fields[index];
        let value = match node {
            Node::Int(number) => Value::Int(*number),
            Node::Float(number) => Value::Float(*number),
            Node::String(string) => Value::String(Cow::Borrowed(string)),
            Node::Text(text) => Value::Text(text.clone()),
            Node::Vector(vector) => Value::Vector(*vector),
            Node::Struct(inner) => Value::Struct(super::Struct(StructForm::Text(inner))),
            Node::List(items) => Value::List(List(ListForm::Text(items))),
            Node::Other => Value::Other,
        };
        Field { label, value, span: *span }
    }

    pub(super) fn has_label(&self, wanted: &str) -> bool {
        self.fields.iter().any(|(label, node, _)| match node {
            _ if **label == *wanted => true,
            Node::Struct(inner) => inner.has_label(wanted),
            Node::List(items) => items.iter().any(|item| item.has_label(wanted)),
            _ => false,
        })
    }
}

#[derive(Clone, Copy)]
enum Kind {
    Int,
    Float,
    String,
    Text,
    Vector,
    Struct,
    List,
    Other,
}

/// Each type by its names in JSON and in XML.
const TYPES: [(&str, &str, Kind); 19] = [
    ("dword", "uint32", Kind::Int),
    ("byte", "byte", Kind::Int),
    ("resref", "resref", Kind::String),
    ("cexostring", "exostring", Kind::String),
    ("list", "list", Kind::List),
    ("int", "sint32", Kind::Int),
    ("cexolocstring", "locstring", Kind::Text),
    ("float", "float", Kind::Float),
    ("struct", "struct", Kind::Struct),
    ("char", "char", Kind::Int),
    ("word", "uint16", Kind::Int),
    ("short", "sint16", Kind::Int),
    ("dword64", "uint64", Kind::Int),
    ("int64", "sint64", Kind::Int),
    ("strref", "strref", Kind::Int),
    ("double", "double", Kind::Float),
    ("vector", "vector", Kind::Vector),
    ("orientation", "orientation", Kind::Other),
    ("void", "data", Kind::Other),
];

pub(super) fn from_json(
    json: &Json<'_>,
    kind: &str,
    source: &Source,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Struct> {
    let mut faults = Faults::new(source, diagnostics);
    let stated = json.get("__data_type");
    if stated.is_none() && !json.members().iter().any(|member| member.value.get("type").is_some()) {
        faults.add(json.span, "this is not GFF as JSON", "write it with `nwn_gff` or nasher");
        return None;
    }
    if let Some(stated) = stated {
        check_kind(stated.string().unwrap_or_default(), kind, stated.span, &mut faults)?;
    }
    let root = json_struct(json, &mut faults);
    faults.none().then_some(root)
}

pub(super) fn from_xml(
    document: &Element<'_>,
    kind: &str,
    source: &Source,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Struct> {
    let mut faults = Faults::new(source, diagnostics);
    let ("gff3", [root]) = (document.name, &document.children[..]) else {
        faults.add(document.span, "expected `<gff3>` around one `<struct>`", "write it with `gff2xml`");
        return None;
    };
    if let Some(stated) = document.attribute("type") {
        check_kind(&stated, kind, document.span, &mut faults)?;
    }
    let root = xml_struct(root, &mut faults);
    faults.none().then_some(root)
}

fn check_kind(stated: &str, kind: &str, span: Span, faults: &mut Faults<'_>) -> Option<()> {
    let stated = stated.trim();
    if !stated.eq_ignore_ascii_case(kind) {
        faults.add(
            span,
            format!("the file's type is `{stated}`, where `{kind}` was expected"),
            "rename the file",
        );
    }
    faults.none().then_some(())
}

fn json_struct(json: &Json<'_>, faults: &mut Faults<'_>) -> Struct {
    if !matches!(json.kind, JsonKind::Object(_)) {
        faults.add(json.span, "expected a struct", "write its fields between `{` and `}`");
    }
    let members = json.members().iter().filter(|member| !member.key.starts_with("__"));
    let fields = members.filter_map(|member| {
        let (node, span) = json_field(&member.value, member.span, faults)?;
        Some((member.key.as_ref().into(), node, span))
    });
    Struct { fields: fields.collect(), span: json.span }
}

fn json_field(field: &Json<'_>, label: Span, faults: &mut Faults<'_>) -> Option<(Node, Span)> {
    const SHAPE: &str = r#"write it as `{ "type": "dword", "value": 0 }`"#;
    let Some((name, name_span)) = field.get("type").and_then(|name| Some((name.string()?, name.span))) else {
        faults.add(label, "this field has no `type`", SHAPE);
        return None;
    };
    let kind = kind_of(name, |(json, ..)| json, name_span, faults)?;
    let Some(value) = field.get("value").or_else(|| field.get("value64")) else {
        faults.add(label, "this field has no `value`", SHAPE);
        return None;
    };
    let node = match (kind, &value.kind) {
        (Kind::Int, _) => value.int().map(Node::Int),
        (Kind::Float, _) => value.float().map(Node::Float),
        (Kind::String, _) => value.string().map(|string| Node::String(string.into())),
        (Kind::Text, JsonKind::Object(_)) => return Some(json_text(field, value, label, faults)),
        (Kind::Struct, _) => Some(Node::Struct(json_struct(value, faults))),
        (Kind::List, JsonKind::Array(items)) => {
            Some(Node::List(items.iter().map(|item| json_struct(item, faults)).collect()))
        }
        (Kind::Vector, JsonKind::Array(parts)) => vector(parts.iter().map(Json::float)),
        (Kind::Vector, _) => vector(["x", "y", "z"].into_iter().map(|axis| value.get(axis)?.float())),
        (Kind::Other, _) => Some(Node::Other),
        (Kind::Text | Kind::List, _) => None,
    };
    fitting(node, name, value.span, faults)
}

fn json_text(field: &Json<'_>, value: &Json<'_>, label: Span, faults: &mut Faults<'_>) -> (Node, Span) {
    let mut text = LocString::default();
    let mut span = None;
    for member in value.members().iter().filter(|member| member.key != "id") {
        match (member.key.parse(), member.value.string()) {
            (Ok(id), Some(string)) => {
                text.strings.push((id, string.to_owned().into()));
                span.get_or_insert(member.value.span);
            }
            _ => {
                faults.add(member.span, "expected a language's number and its text", r#"write `"0": "Text"`"#)
            }
        }
    }
    // Older tools put the strref beside the value.
    if let Some(id) = value.get("id").or_else(|| field.get("id")) {
        text.strref =
            fitting(id.int(), "strref", id.span, faults).and_then(|(number, _)| strref(number as u32));
        span.get_or_insert(id.span);
    }
    (Node::Text(text), span.unwrap_or(label))
}

fn xml_struct(element: &Element<'_>, faults: &mut Faults<'_>) -> Struct {
    if element.name != "struct" {
        faults.add(element.span, "expected `<struct>`", "put the fields of each item inside one");
        return Struct::default();
    }
    let fields = element.children.iter().filter_map(|child| {
        let Some(label) = child.attribute("label") else {
            faults.add(child.span, "this field has no `label`", "name it with `label=\"...\"`");
            return None;
        };
        let (node, span) = xml_field(child, faults)?;
        Some((label.as_ref().into(), node, span))
    });
    Struct { fields: fields.collect(), span: element.span }
}

fn xml_field(element: &Element<'_>, faults: &mut Faults<'_>) -> Option<(Node, Span)> {
    // Some releases of the tools write `uint32_t` for `uint32`.
    let name = element.name.trim_end_matches("_t");
    let node = match kind_of(name, |(_, xml, _)| xml, element.span, faults)? {
        Kind::Int => xml_int(&element.text, name).map(Node::Int),
        Kind::Float => element.text.trim().parse().ok().map(Node::Float),
        Kind::String => element.content().map(|string| Node::String(string.into())),
        Kind::Text => xml_text(element).map(Node::Text),
        Kind::Vector => vector(element.children.iter().map(|part| part.text.trim().parse().ok())),
        Kind::Struct => Some(Node::Struct(xml_struct(element, faults))),
        Kind::List => {
            Some(Node::List(element.children.iter().map(|item| xml_struct(item, faults)).collect()))
        }
        Kind::Other => Some(Node::Other),
    };
    fitting(node, name, element.span, faults)
}

fn xml_int(text: &str, name: &str) -> Option<i64> {
    match text.trim().parse::<i128>() {
        Ok(number) => Some(number as i64),
        Err(_) if name == "char" => Some(text.bytes().next().unwrap_or(0).into()),
        Err(_) => None,
    }
}

fn xml_text(element: &Element<'_>) -> Option<LocString<'static>> {
    let number = element.attribute("strref").map_or(Some(-1), |number| number.parse::<i64>().ok())?;
    let strings = element.children.iter();
    let strings =
        strings.map(|string| Some((string.attribute("language")?.parse().ok()?, string.content()?.into())));
    Some(LocString { strref: strref(number as u32), strings: strings.collect::<Option<_>>()? })
}

fn vector(parts: impl Iterator<Item = Option<f32>>) -> Option<Node> {
    parts.collect::<Option<Vec<_>>>()?.try_into().ok().map(Node::Vector)
}

fn kind_of(
    name: &str,
    spelling: fn((&'static str, &'static str, Kind)) -> &'static str,
    span: Span,
    faults: &mut Faults<'_>,
) -> Option<Kind> {
    let kind = TYPES.into_iter().find(|&row| spelling(row) == name).map(|(.., kind)| kind);
    if kind.is_none() {
        let help = match nearest(name, TYPES.map(spelling)) {
            Some(name) => format!("did you mean `{name}`?"),
            None => format!("the types are {}", TYPES.map(spelling).join(", ")),
        };
        faults.add(span, format!("`{name}` is not a GFF type"), help);
    }
    kind
}

fn fitting<T>(value: Option<T>, name: &str, span: Span, faults: &mut Faults<'_>) -> Option<(T, Span)> {
    if value.is_none() {
        faults.add(span, format!("this is not a value of type `{name}`"), "change the value or its type");
    }
    Some((value?, span))
}
