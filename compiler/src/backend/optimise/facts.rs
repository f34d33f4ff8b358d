//! What is known about registers at one point in a function.

use smallvec::SmallVec;

use crate::ir::{Cmp, Reg, Value};

/// Facts are copied at every branch, so their number is bounded to keep long functions linear.
const MOST_FACTS: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Fact {
    /// It holds this constant, or the same as this register.
    Is(Value),
    /// It holds the outcome of this comparison of words.
    Compares(Cmp, Value, Value),
}

impl Fact {
    fn rests_on(&self, changed: impl Fn(Reg) -> bool) -> bool {
        let reads = |value: &Value| matches!(value, Value::Reg(reg) if changed(*reg));
        match self {
            Fact::Is(value) => reads(value),
            Fact::Compares(_, lhs, rhs) => reads(lhs) || reads(rhs),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Facts(SmallVec<[(Reg, Fact); 1]>);

impl Facts {
    pub(super) fn about(&self, reg: Reg) -> Option<Fact> {
        self.0.iter().rev().find(|(subject, _)| *subject == reg).map(|(_, fact)| *fact)
    }

    /// Notes a fact about a register that was just written.
    pub(super) fn learn(&mut self, reg: Reg, fact: Fact) {
        if fact.rests_on(|other| other == reg) {
            return;
        }
        if self.0.len() == MOST_FACTS {
            self.0.remove(0);
        }
        self.0.push((reg, fact));
    }

    pub(super) fn forget(&mut self, changed: impl Fn(Reg) -> bool) {
        self.0.retain(|(subject, fact)| !changed(*subject) && !fact.rests_on(&changed));
    }

    /// Keeps what also holds on another way to the same point.
    pub(super) fn meet(&mut self, other: &Facts) {
        if self.0 != other.0 {
            self.0.retain(|entry| other.0.contains(entry));
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}
