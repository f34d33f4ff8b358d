//! What each instruction reads, writes and jumps to.

use std::slice;

use super::{Arith, FloatArith, Inst, Invocation, Label, Place, Reg, Value};

impl Inst {
    /// Whether the next instruction can run after this one.
    pub(crate) fn falls_through(&self) -> bool {
        use Inst::{End, Fault, Goto, Jump, Return, Say, Test};
        !matches!(self, Jump(_) | Return(_) | Fault(_) | Test { .. } | Say(_) | Goto(_) | End(_))
    }

    /// Whether it does nothing but write its register.
    pub(crate) fn is_pure(&self) -> bool {
        match self {
            Inst::Arith { op: Arith::Div | Arith::Rem, rhs, .. } => matches!(rhs, Value::Int(n) if *n != 0),
            Inst::FloatArith { op, .. } => *op != FloatArith::Div,
            Inst::Load { place, .. } => !matches!(place, Place::Indexed(..)),
            Inst::Move { .. } | Inst::Arith { .. } | Inst::Compare { .. } | Inst::Builtin { .. } => true,
            _ => false,
        }
    }

    pub(crate) fn invocation_mut(&mut self) -> Option<&mut Invocation> {
        match self {
            Inst::Invoke { call, .. }
            | Inst::Test { call, .. }
            | Inst::Host(call)
            | Inst::Hook { call, .. }
            | Inst::HookBranch { call, .. } => Some(call),
            _ => None,
        }
    }

    pub(crate) fn visit_reads(&mut self, mut visit: impl FnMut(&mut Value)) {
        match self {
            Inst::Move { src, .. } => visit(src),
            Inst::Arith { lhs, rhs, .. }
            | Inst::FloatArith { lhs, rhs, .. }
            | Inst::Compare { lhs, rhs, .. }
            | Inst::Branch { lhs, rhs, .. }
            | Inst::Roll { low: lhs, high: rhs, .. } => [lhs, rhs].into_iter().for_each(visit),
            Inst::Builtin { args, .. }
            | Inst::Call { args, .. }
            | Inst::Defer { args, .. }
            | Inst::Return(args) => {
                args.iter_mut().for_each(visit);
            }
            Inst::Load { place, .. } => place.keys().iter_mut().for_each(visit),
            Inst::Store { place, src } => place.keys().iter_mut().chain([src]).for_each(visit),
            Inst::Invoke { call, .. }
            | Inst::Test { call, .. }
            | Inst::Host(call)
            | Inst::Hook { call, .. }
            | Inst::HookBranch { call, .. } => {
                [&mut call.actor].into_iter().chain(&mut call.args).for_each(visit)
            }
            _ => {}
        }
    }
}

/// Writes an accessor twice, for shared and for exclusive references.
macro_rules! accessors {
    ($writes:ident, $targets:ident, $one:path, $maybe:ident, $($mut:tt)?) => {
        impl Inst {
            pub(crate) fn $writes(&$($mut)? self) -> &$($mut)? [Reg] {
                match self {
                    Inst::Move { dst, .. }
                    | Inst::Arith { dst, .. }
                    | Inst::FloatArith { dst, .. }
                    | Inst::Compare { dst, .. }
                    | Inst::Builtin { dst, .. }
                    | Inst::Roll { dst, .. }
                    | Inst::Load { dst, .. } => $one(dst),
                    Inst::Invoke { dst, .. } | Inst::Hook { dst, .. } => dst.$maybe(),
                    Inst::Call { results, .. } => results,
                    _ => &$($mut)? [],
                }
            }

            pub(crate) fn $targets(&$($mut)? self) -> impl Iterator<Item = &$($mut)? Label> {
                let (first, second) = match self {
                    Inst::Jump(target) | Inst::Branch { target, .. } | Inst::Hook { skip: target, .. } => {
                        (Some(target), None)
                    }
                    Inst::Test { if_true, if_false, .. } | Inst::HookBranch { if_true, if_false, .. } => {
                        (Some(if_true), Some(if_false))
                    }
                    _ => (None, None),
                };
                first.into_iter().chain(second)
            }
        }
    };
}

accessors!(writes, targets, slice::from_ref, as_slice,);
accessors!(writes_mut, targets_mut, slice::from_mut, as_mut_slice, mut);

impl Place {
    fn keys(&mut self) -> &mut [Value] {
        match self {
            Place::Cell(_) => &mut [],
            Place::Keyed(_, keys) => keys,
            Place::Indexed(_, index) => slice::from_mut(index),
        }
    }
}
