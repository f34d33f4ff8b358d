//! Takes the routines and constants from a game's own `nwscript.nss`.

use super::File;
use super::syntax::{Expr, Form, Item, Variable};
use crate::nwscript::code::Op;
use crate::nwscript::engine::{Engine, Parameter, Routine};

pub(in crate::nwscript) fn describe(file: &File, engine: &mut Engine) {
    let mut routines = Vec::new();
    for item in &file.items {
        match item {
            Item::Constants(constants) | Item::Globals(constants) => {
                for Variable { ty, name, value } in constants {
                    if let Some(&[op]) = value.as_ref().and_then(|value| pushes(value, engine)).as_deref()
                        && matches!(op, Op::Push(pushed, _) if ty.kind.cells() == [pushed])
                    {
                        engine.set_constant(name.text, (ty.kind, op));
                    }
                }
            }
            Item::Function(function) => {
                let params = function.params.iter().map(|Variable { ty, value, .. }| Parameter {
                    kind: ty.kind,
                    default: value.as_ref().map(|value| pushes(value, engine).unwrap_or_default()),
                });
                routines.push(Routine::new(function.name.text, params.collect(), function.result.kind));
            }
            Item::Include(_) | Item::Struct(..) => {}
        }
    }
    engine.set_routines(routines);
}

/// The code for a literal or a constant's name.
fn pushes(expr: &Expr, engine: &Engine) -> Option<Vec<Op>> {
    Some(match &expr.form {
        Form::Literal(value) => vec![Op::Push(value.ty(&[]), *value)],
        Form::Name(name) => vec![engine.constant(*name)?.1],
        Form::Vector(axes) => {
            axes.iter().map(|axis| pushes(axis, engine)).collect::<Option<Vec<_>>>()?.concat()
        }
        _ => return None,
    })
}
