//! The calls and the cell through which the engine takes part in a talk.

use std::sync::Arc;

use crate::context::Context;
use crate::diagnostic::Diagnostic;
use crate::ir::{CellKind, Definition, Family, Type};
use crate::library::Library;

pub(in crate::usdf) struct Engine {
    pub has_item: Arc<Definition>,
    pub give_item: Arc<Definition>,
    pub take_item: Arc<Definition>,
    pub special: Arc<Definition>,
    pub has_tid: Arc<Definition>,
    pub message: Arc<Definition>,
    pub log: Arc<Definition>,
    pub set_drop: Arc<Definition>,
    /// Each speaker's remembered page, where none stands for the first. A node outlasts a patch, as a
    /// number would not.
    pub page: Arc<Family>,
}

impl Engine {
    pub(in crate::usdf) fn new(context: &Context<'_>, diagnostics: &mut Vec<Diagnostic>) -> Engine {
        let library = Library::built_in(dlgc_stdlib::usdf::LIBRARY);
        let mut call = |name| context.engine_call(&library, name, "USDF", diagnostics);
        Engine {
            has_item: call("HasItem"),
            give_item: call("GiveItem"),
            take_item: call("TakeItem"),
            special: call("Special"),
            has_tid: call("HasTid"),
            message: call("Message"),
            log: call("Log"),
            set_drop: call("SetDrop"),
            page: Arc::new(Family::new("page", &[Type::Object], Type::Node, CellKind::Engine)),
        }
    }
}
