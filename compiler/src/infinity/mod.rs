//! The infinity front end.

use crate::context::{Context, Output};
use crate::input::ResourceId;

crate::diagnostic::codes::codes! {}

pub(crate) fn recognises(_name: &str, _head: &[u8]) -> bool {
    false
}

pub(crate) fn compile(_context: &Context<'_>, _files: &[ResourceId]) -> Output {
    Output::default()
}
