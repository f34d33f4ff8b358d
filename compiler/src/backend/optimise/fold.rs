//! Simplifies one instruction whose operands may be constants.

use std::borrow::Cow;

use dlgc_vm::bytecode::Scalar;

use super::facts::{Fact, Facts};
use crate::ir::{Arith, Builtin, Cmp, Inst, Node, Place, Type, Value};

/// Longer strings are left for run time, which bounds them, so that folding cannot double one without end.
const LONGEST_FOLDED_STRING: usize = 4096;

/// Gives a simpler instruction of the same meaning, or `None` if it does nothing.
pub(super) fn fold(mut inst: Inst, facts: &Facts, types: &[Type], nodes: &[Node]) -> Option<Inst> {
    let result = match &mut inst {
        Inst::Move { dst, src } if *src == Value::Reg(*dst) => return None,
        Inst::Arith { op, lhs, rhs, .. } => arith(*op, lhs, rhs),
        Inst::FloatArith { op, lhs: Value::Float(lhs), rhs: Value::Float(rhs), .. } => {
            op.apply(f32::from_bits(*lhs), f32::from_bits(*rhs)).map(Value::from)
        }
        Inst::Compare { cmp, lhs, rhs, .. } => compare(cmp, lhs, rhs, facts, types).map(Value::from),
        Inst::Builtin { builtin, args, .. } => call(*builtin, args),
        Inst::Branch { cmp, lhs, rhs, target } => match compare(cmp, lhs, rhs, facts, types) {
            Some(holds) => return holds.then_some(Inst::Jump(*target)),
            None => None,
        },
        Inst::Load { place, .. } | Inst::Store { place, .. } => {
            resolve(place, nodes);
            None
        }
        _ => None,
    };
    Some(match result {
        Some(src) => Inst::Move { dst: inst.writes()[0], src },
        None => inst,
    })
}

/// What the register that an instruction writes holds afterwards.
pub(super) fn fact(inst: &Inst, types: &[Type]) -> Option<Fact> {
    match *inst {
        Inst::Move { src, .. } => Some(Fact::Is(src)),
        Inst::Compare { cmp, lhs, rhs, .. } if lhs.ty(types) != Type::Float => {
            Some(Fact::Compares(cmp, lhs, rhs))
        }
        _ => None,
    }
}

/// Leaves a lone constant on the right, where an instruction can hold it.
fn arith(op: Arith, lhs: &mut Value, rhs: &mut Value) -> Option<Value> {
    use Arith::{Add, And, Div, Max, Min, Mul, Or, Sub, Xor};
    if matches!(op, Add | Mul | And | Or | Xor | Min | Max) && !matches!(lhs, Value::Reg(_)) {
        std::mem::swap(lhs, rhs);
    }
    match (op, *lhs, *rhs) {
        (_, Value::Int(lhs), Value::Int(rhs)) => op.apply(lhs, rhs).map(Value::Int),
        (Add | Sub | Or | Xor, same, Value::Int(0)) | (Mul | Div, same, Value::Int(1)) => Some(same),
        (Mul | And, _, Value::Int(0)) => Some(Value::Int(0)),
        _ => None,
    }
}

/// Gives the outcome if it is known. Otherwise leaves a register on the left, and looks through a test
/// of an earlier comparison's outcome.
fn compare(cmp: &mut Cmp, lhs: &mut Value, rhs: &mut Value, facts: &Facts, types: &[Type]) -> Option<bool> {
    if !matches!(lhs, Value::Reg(_)) {
        std::mem::swap(lhs, rhs);
        *cmp = cmp.swapped();
    }
    match (*lhs, *rhs) {
        (Value::Reg(reg), Value::Int(truth @ (0 | 1))) if matches!(cmp, Cmp::Eq | Cmp::Ne) => {
            if let Some(Fact::Compares(inner, left, right)) = facts.about(reg) {
                let same = (*cmp == Cmp::Eq) == (truth == 1);
                (*cmp, *lhs, *rhs) = (if same { inner } else { inner.negated() }, left, right);
            }
            None
        }
        (Value::Reg(_), _) => (lhs == rhs && lhs.ty(types) != Type::Float).then(|| cmp.holds(0, 0)),
        (Value::Int(left), Value::Int(right)) => Some(cmp.holds(left, right)),
        (Value::Float(left), Value::Float(right)) => {
            Some(cmp.holds_for_floats(f32::from_bits(left), f32::from_bits(right)))
        }
        (left, right) => {
            let equal = left == right || (left.word() == Some(0) && right.word() == Some(0));
            Some(equal == (*cmp == Cmp::Eq))
        }
    }
}

fn call(builtin: Builtin, args: &[Value]) -> Option<Value> {
    let scalar = |value: &Value| match *value {
        Value::Int(number) => Some(Scalar::Int(number)),
        Value::Float(bits) => Some(Scalar::Float(f32::from_bits(bits))),
        Value::Str(string) => Some(Scalar::Str(Cow::Borrowed(string.as_str()))),
        _ => None,
    };
    match builtin.apply(&args.iter().map(scalar).collect::<Option<Vec<_>>>()?)? {
        Scalar::Int(number) => Some(number.into()),
        Scalar::Float(number) => Some(number.into()),
        Scalar::Str(string) => (string.len() <= LONGEST_FOLDED_STRING).then(|| string.as_ref().into()),
    }
}

fn resolve(place: &mut Place, nodes: &[Node]) {
    let cell = match place {
        Place::Keyed(family, keys) => family.cell(keys, |node| Some(nodes.get(node.index())?.name)),
        Place::Indexed(cells, Value::Int(index)) => {
            usize::try_from(*index).ok().and_then(|at| cells.get(at).cloned())
        }
        _ => None,
    };
    if let Some(cell) = cell {
        *place = Place::Cell(cell);
    }
}
