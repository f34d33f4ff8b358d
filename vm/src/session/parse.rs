//! Reads the value of a cell from what a person types.

use crate::{Error, Node, Pack, Type, Value};

/// A cell that the pack does not know gets the first of int, bool, float and string that fits.
pub(super) fn value<'a>(pack: &'a Pack, cell: &str, text: &'a str) -> Result<Value<'a>, Error> {
    let int = || text.parse().ok().map(Value::Int).or_else(|| text.parse().ok().map(Value::Bool));
    let float = || text.parse().ok().filter(|number: &f32| number.is_finite()).map(Value::Float);
    let Some(ty) = pack.cell_type(cell) else { return Ok(int().or_else(float).unwrap_or(text.into())) };
    let value = match ty {
        Type::Int | Type::Bool => int(),
        Type::Float => float(),
        Type::String | Type::Object => Some(text.into()),
        Type::Node if text.is_empty() || text == "0" => Some(Value::Node(None)),
        Type::Node => node(pack, cell, text).map(Value::from),
        Type::Text => None,
    };
    value.ok_or_else(|| Error::WrongType { name: cell.into(), expected: ty })
}

/// Finds `DIALOG/NODE`, or `NODE` in the dialog whose speaker owns the cell or in the only dialog that has one.
fn node<'a>(pack: &'a Pack, cell: &str, text: &str) -> Option<Node<'a>> {
    let named = |dialog: crate::Dialog<'a>, name: &str| {
        dialog.nodes().find(|node| node.name().eq_ignore_ascii_case(name))
    };
    if let Some((dialog, name)) = text.rsplit_once('/') {
        return named(pack.dialog(dialog).ok()?, name);
    }
    let owner = cell.split_once('/').map_or("", |(owner, _)| owner);
    let nodes: Vec<_> = pack.dialogs().filter_map(|dialog| named(dialog, text)).collect();
    match nodes[..] {
        [only] => Some(only),
        _ => nodes.into_iter().find(|node| node.dialog().speaker().eq_ignore_ascii_case(owner)),
    }
}
