//! Inlines models and small routines, folds constants and drops what is left without use.

mod facts;
mod flow;
mod fold;
mod inline;
mod liveness;
mod shortcut;

use std::sync::Arc;

pub(super) use liveness::Liveness;

use super::pools::Pools;
use crate::Options;
use crate::ir::{Callee, Function, FunctionId, Inst, Module, Node, Value};

/// Where a function lives, which decides what its local ids mean.
#[derive(Clone, Copy)]
pub(super) enum Scope<'a> {
    Dialog { functions: &'a [Function], nodes: &'a [Node] },
    Module(&'a Arc<Module>),
}

impl<'a> Scope<'a> {
    fn function(self, id: FunctionId) -> &'a Function {
        match self {
            Scope::Dialog { functions, .. } => &functions[id.index()],
            Scope::Module(module) => &module.functions[id.index()],
        }
    }

    /// How code outside the scope names one of its functions.
    fn callee(self, id: FunctionId) -> Callee {
        match self {
            Scope::Dialog { .. } => Callee::Local(id),
            Scope::Module(module) => Callee::Shared(module.clone(), id),
        }
    }
}

/// A function with no `Invoke` or `Test` left, which writes each register before it reads it.
pub(super) struct Optimised {
    pub function: Function,
    pub liveness: Liveness,
}

pub(super) fn optimise(
    source: &Function,
    scope: Scope<'_>,
    options: &Options,
    pools: &mut Pools,
) -> Optimised {
    let mut function = inline::expand(source, scope, options, pools);
    flow::tidy(&mut function);
    if shortcut::take_shortcuts(&mut function) {
        flow::tidy(&mut function);
    }
    let mut liveness = liveness::drop_dead_code(&mut function);
    // Dropped code leaves branches over nothing, and dropping those frees the loads that they test.
    if liveness.dropped_any && flow::tidy(&mut function) {
        liveness = liveness::drop_dead_code(&mut function);
    }
    let unset: Vec<_> = liveness.at_entry.iter().filter(|reg| reg.0 as usize >= function.params).collect();
    if !unset.is_empty() {
        let types = &function.registers;
        let defaults =
            unset.iter().map(|&&dst| Inst::Move { dst, src: Value::default_of(types[dst.0 as usize]) });
        function.body.splice(0..0, defaults);
        liveness = liveness::drop_dead_code(&mut function);
    }
    Optimised { function, liveness }
}
