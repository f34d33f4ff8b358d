//! What every front end produces: dialogs as typed control flow over cells and host calls.
//!
//! A function is a list of instructions with labels, and registers may be assigned more than once.
//! Front ends emit plainly; the optimiser inlines models, folds constants and drops dead code.

mod builder;
mod definition;
mod dialog;
mod function;
mod operands;
mod symbol;

pub(crate) use builder::Builder;
pub(crate) use definition::{Attribute, Cell, Definition, Family, Model, Param};
pub(crate) use dialog::{Dialog, DialogKey, Edge, Node, NodeRef, Origin, Text, Translation};
pub(crate) use dlgc_vm::Type;
pub(crate) use dlgc_vm::bytecode::{
    Arith, Builtin, CellKind, Cmp, Effect, Ending, FloatArith, FunctionId, FunctionKind, NodeId, NodeKind,
    TextId,
};
pub(crate) use function::{Callee, Function, Inst, Invocation, Label, Module, Place, Reg, Value, Values};
pub(crate) use symbol::Symbol;
