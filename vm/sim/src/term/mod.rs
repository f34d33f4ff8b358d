//! Expressions over cells and temporaries.

mod cells;
mod ranges;

use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

use dlgc_vm::Type;
use dlgc_vm::bytecode::{Arith, Builtin, CellId, Cmp, FamilyId, FloatArith, Scalar};
use smallvec::{SmallVec, smallvec};

use crate::program::Program;

/// Cells, members of families and temporaries are the *leaves* of a term.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Term {
    Const(i32),
    Cell(CellId),
    /// A cell with no slot, whose keys turned out to be constant.
    Named(Shared<Named>),
    Temp(Temp),
    Apply(Shared<Apply>),
}

#[derive(Debug, Hash)]
pub(crate) struct Named {
    family: FamilyId,
    name: Box<str>,
    owner_length: usize,
}

/// A value that is in no cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Temp {
    pub kind: TempKind,
    pub number: u32,
    pub low: i32,
    pub high: i32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum TempKind {
    /// A roll, an answer, or a value that has outlived what it was worked out from.
    Held,
    /// A register that differs too often to be part of a point.
    Register,
    /// What is known of a queue of deferred calls that a run no longer carries.
    Queued,
    /// Some value: what the host or the dice will give later, or an input of a whole run.
    Free,
}

impl Temp {
    pub(crate) fn any(kind: TempKind, number: u32) -> Term {
        Term::Temp(Temp { kind, number, low: i32::MIN, high: i32::MAX })
    }
}

#[derive(Debug, Hash)]
pub(crate) struct Apply {
    pub operator: Operator,
    pub operands: Operands,
    size: u32,
}

pub(crate) type Operands = SmallVec<[Term; 2]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operator {
    Arith(Arith),
    /// Compares its one operand with a constant.
    Compare(Cmp, i32),
    /// -1, 0 or 1. All comparisons of two terms go through this, so that they exclude each other.
    Order,
    FloatArith(FloatArith),
    FloatCompare(Cmp),
    Builtin(Builtin),
    /// Whichever cell of the family the operands spell at the moment.
    Member(FamilyId),
}

/// Compares by a 64-bit fingerprint, so that threads need no common table of terms.
#[derive(Debug)]
pub(crate) struct Shared<T>(Arc<(u64, T)>);

impl<T: Hash> Shared<T> {
    fn new(value: T) -> Shared<T> {
        let mut hasher = DefaultHasher::new();
        value.hash(&mut hasher);
        Shared(Arc::new((hasher.finish(), value)))
    }
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Shared(self.0.clone())
    }
}

impl<T> Deref for Shared<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0.1
    }
}

impl<T> PartialEq for Shared<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0.0 == other.0.0
    }
}

impl<T> Eq for Shared<T> {}

impl<T> PartialOrd for Shared<T> {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> Ord for Shared<T> {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.0.0.cmp(&other.0.0)
    }
}

impl<T> Hash for Shared<T> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.0.0.hash(hasher);
    }
}

impl Term {
    pub(crate) const ZERO: Term = Term::Const(0);

    pub(crate) fn value(&self) -> Option<i32> {
        if let Term::Const(value) = self { Some(*value) } else { None }
    }

    pub(crate) fn parts(&self) -> Option<(Operator, &[Term])> {
        if let Term::Apply(apply) = self { Some((apply.operator, &apply.operands)) } else { None }
    }

    /// How many operators it has.
    pub(crate) fn size(&self) -> u32 {
        if let Term::Apply(apply) = self { apply.size } else { 0 }
    }

    pub(crate) fn is_leaf(&self) -> bool {
        match self {
            Term::Const(_) => false,
            Term::Apply(apply) => matches!(apply.operator, Operator::Member(_)),
            _ => true,
        }
    }

    pub(crate) fn is_free(&self) -> bool {
        matches!(self, Term::Temp(Temp { kind: TempKind::Free, .. }))
    }

    /// Whether some leaf passes the test, those in the keys of members included.
    pub(crate) fn any_leaf(&self, test: &mut impl FnMut(&Term) -> bool) -> bool {
        (self.is_leaf() && test(self))
            || self.parts().is_some_and(|(_, operands)| operands.iter().any(|operand| operand.any_leaf(test)))
    }

    pub(crate) fn leaves(&self) -> SmallVec<[Term; 2]> {
        let mut leaves = SmallVec::new();
        self.any_leaf(&mut |leaf| {
            if !leaves.contains(leaf) {
                leaves.push(leaf.clone());
            }
            false
        });
        leaves
    }

    /// Puts what `with` gives in the place of each leaf. A member that it spares has its keys replaced.
    pub(crate) fn replace(
        &self,
        program: &Program<'_>,
        with: &mut impl FnMut(&Term) -> Option<Term>,
    ) -> Term {
        if self.is_leaf()
            && let Some(term) = with(self)
        {
            return term;
        }
        let Some((operator, operands)) = self.parts() else { return self.clone() };
        let new: Operands = operands.iter().map(|operand| operand.replace(program, with)).collect();
        if new[..] == *operands { self.clone() } else { program.apply(operator, new) }
    }

    /// Gives `None` where the VM would fault, or where a leaf has no value.
    pub(crate) fn evaluate(
        &self,
        program: &Program<'_>,
        leaf: &impl Fn(&Term) -> Option<i32>,
    ) -> Option<i32> {
        if self.is_leaf() {
            return leaf(self);
        }
        let Some((operator, operands)) = self.parts() else { return self.value() };
        let mut words = [0; 3];
        for (word, operand) in words.iter_mut().zip(operands) {
            *word = operand.evaluate(program, leaf)?;
        }
        program.compute(operator, words)
    }

    fn unfolded(operator: Operator, operands: Operands) -> Term {
        let size = operands.iter().fold(1u32, |sum, operand| sum.saturating_add(operand.size()));
        Term::Apply(Shared::new(Apply { operator, operands, size }))
    }

    /// Folds constants, and moves one to the right where it can.
    pub(crate) fn arith(op: Arith, lhs: Term, rhs: Term) -> Term {
        use Arith::{Add, And, Max, Min, Mul, Or, Sub, Xor};
        match (op, lhs.value(), rhs.value()) {
            (_, Some(a), Some(b)) if let Some(value) = op.apply(a, b) => Term::Const(value),
            (Sub | Xor, ..) if lhs == rhs => Term::ZERO,
            (Add | Mul | And | Or | Xor | Min | Max, Some(_), None) => Term::arith(op, rhs, lhs),
            (Add | Or | Xor, _, Some(0)) | (Mul, _, Some(1)) => lhs,
            (Mul | And, _, Some(0)) => Term::ZERO,
            (Sub, _, Some(step)) => Term::arith(Add, lhs, Term::Const(step.wrapping_neg())),
            (Add | Mul | And | Or | Xor | Min | Max, _, Some(_))
                if let Some((inner, [base, earlier @ Term::Const(_)])) = lhs.parts()
                    && inner == Operator::Arith(op) =>
            {
                Term::arith(op, base.clone(), Term::arith(op, earlier.clone(), rhs))
            }
            _ => Term::unfolded(Operator::Arith(op), smallvec![lhs, rhs]),
        }
    }

    pub(crate) fn compare(cmp: Cmp, lhs: Term, rhs: Term) -> Term {
        let order = |lhs, rhs| Term::unfolded(Operator::Order, smallvec![lhs, rhs]);
        let (cmp, lhs, rhs) = match (lhs.value(), rhs.value()) {
            (Some(lhs), Some(rhs)) => return Term::Const(cmp.holds(lhs, rhs).into()),
            (_, Some(rhs)) => (cmp, lhs, rhs),
            (Some(lhs), _) => (cmp.swapped(), rhs, lhs),
            _ if lhs == rhs => return Term::Const(cmp.holds(0, 0).into()),
            _ if lhs < rhs => (cmp, order(lhs, rhs), 0),
            _ => (cmp.swapped(), order(rhs, lhs), 0),
        };
        Term::unfolded(Operator::Compare(cmp, rhs), smallvec![lhs])
    }
}

/// Longer strings are not worked out, so that a script which doubles one cannot fill the memory.
const LONGEST_STRING: usize = 4096;

impl Program<'_> {
    pub(crate) fn apply(&self, operator: Operator, operands: Operands) -> Term {
        let words: Option<SmallVec<[i32; 3]>> = operands.iter().map(Term::value).collect();
        let padded = |words: &[i32]| [0, 1, 2].map(|at| words.get(at).copied().unwrap_or(0));
        match (operator, &operands[..], words) {
            (Operator::Member(family), _, Some(words)) => self.spelt(family, &words),
            (_, _, Some(words)) if let Some(value) = self.compute(operator, padded(&words)) => {
                Term::Const(value)
            }
            (Operator::Arith(op), [lhs, rhs], _) => Term::arith(op, lhs.clone(), rhs.clone()),
            (Operator::Order, [lhs, rhs], _) if lhs == rhs => Term::ZERO,
            _ => Term::unfolded(operator, operands),
        }
    }

    /// Gives `None` where the VM would fault.
    fn compute(&self, operator: Operator, words: [i32; 3]) -> Option<i32> {
        let Operator::Builtin(builtin) = operator else { return operator.compute(words[0], words[1]) };
        let scalar = |(ty, word): (&Type, i32)| match ty {
            Type::Float => Scalar::Float(f32::from_bits(word as u32)),
            Type::String => Scalar::Str(self.strings.get(word)),
            _ => Scalar::Int(word),
        };
        let args: Vec<_> = builtin.signature().0.iter().zip(words).map(scalar).collect();
        match builtin.apply(&args)? {
            Scalar::Int(number) => Some(number),
            Scalar::Float(number) => Some(number.to_bits() as i32),
            Scalar::Str(string) => (string.len() <= LONGEST_STRING).then(|| self.strings.word(&string)),
        }
    }
}

impl Operator {
    /// Gives `None` where the VM would fault, and for what needs more than the words.
    fn compute(self, lhs: i32, rhs: i32) -> Option<i32> {
        let float = |word: i32| f32::from_bits(word as u32);
        match self {
            Operator::Arith(op) => op.apply(lhs, rhs),
            Operator::Compare(cmp, rhs) => Some(cmp.holds(lhs, rhs).into()),
            Operator::Order => Some(lhs.cmp(&rhs) as i32),
            Operator::FloatArith(op) => Some(op.apply(float(lhs), float(rhs))?.to_bits() as i32),
            Operator::FloatCompare(cmp) => Some(cmp.holds_for_floats(float(lhs), float(rhs)).into()),
            Operator::Builtin(_) | Operator::Member(_) => None,
        }
    }
}
