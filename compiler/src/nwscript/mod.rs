//! Compiles the scripts that Aurora dialogs name.

use std::sync::Arc;

use crate::Game;
use crate::context::Context;
use crate::diagnostic::{Diagnostic, Location};
use crate::input::ResourceId;
use crate::ir::{Builder, CellKind, Definition, Effect, Family, Label, Model, Param, Symbol, Type, Value};

crate::diagnostic::codes::codes! {}

/// A dialog's use of a script.
pub(crate) struct ScriptUse<'a> {
    /// In lower case, and not empty.
    pub name: Symbol,
    pub arguments: Arguments<'a>,
    pub game: Game,
    pub dialog: ResourceId,
    /// `OBJECT_SELF`.
    pub owner: Symbol,
    pub locate: &'a dyn Fn() -> Location,
}

pub(crate) enum Arguments<'a> {
    /// NWN: keys and values for `GetScriptParam`. Empty before the Enhanced Edition, and in KotOR 1.
    Named(&'a [(Symbol, Symbol)]),
    /// NWN2: constant arguments of the entry point.
    Positional(&'a [Value]),
    /// KotOR 2: for `GetScriptParameter` and `GetScriptStringParameter`.
    Numbered([i32; 5], Symbol),
}

/// The scripts of one compilation, each compiled once, on first use, from any thread.
pub(crate) struct Scripts<'a> {
    _context: &'a Context<'a>,
}

impl<'a> Scripts<'a> {
    pub(crate) fn new(context: &'a Context<'a>) -> Scripts<'a> {
        Scripts { _context: context }
    }

    /// Runs a condition. Jumps to `target` if its answer is `wanted`, and else goes on.
    pub(crate) fn branch_on(
        &self,
        code: &mut Builder,
        script: &ScriptUse<'_>,
        wanted: bool,
        target: Label,
        _diagnostics: &mut Vec<Diagnostic>,
    ) {
        let mut definition = Definition::unmodelled(&script.name, Vec::<Param>::new(), Some(Type::Bool));
        let answer = Family::new(&format!("script.{}", script.name), &[], Type::Bool, CellKind::Volatile);
        definition.model = Model::Answer(Arc::new(answer));
        code.branch_on(&Arc::new(definition), script.owner, &[], wanted, target);
    }

    /// Runs an action.
    pub(crate) fn run(&self, code: &mut Builder, script: &ScriptUse<'_>, _diagnostics: &mut Vec<Diagnostic>) {
        let definition =
            Definition { effect: Effect::Opaque, ..Definition::unmodelled(&script.name, Vec::new(), None) };
        code.invoke(&Arc::new(definition), script.owner, &[]);
    }

    /// What was found in the scripts themselves, in an order that does not depend on threads.
    pub(crate) fn finish(self) -> Vec<Diagnostic> {
        Vec::new()
    }
}
