//! Terms over sets of values: forward, with a safe excess, and backward, exactly.

use dlgc_vm::bytecode::{Arith, Builtin, Cmp};

use super::{Operator, Term};
use crate::values::Values;

impl Term {
    /// At least the values that the term has when its leaves have those of `values`.
    pub(crate) fn image(&self, values: &impl Fn(&Term) -> Values) -> Values {
        match self.parts() {
            _ if self.is_leaf() => values(self),
            None => self.value().map_or_else(Values::all, Values::one),
            Some((operator, operands)) => {
                let image = |at: usize| operands.get(at).map_or(Values::one(0), |term| term.image(values));
                operator.image(&image(0), &image(1))
            }
        }
    }

    /// The same for any values of the cells.
    pub(crate) fn widest_image(&self) -> Values {
        self.image(&|leaf| match leaf {
            Term::Temp(temp) => Values::between(temp.low, temp.high),
            _ => Values::all(),
        })
    }

    /// Strips the operators that can be undone: the term is in `values` just when the term returned is in
    /// the values returned.
    pub(crate) fn peel(&self, mut values: Values) -> (&Term, Values) {
        let mut term = self;
        let outcomes = |values: &Values, rhs: i32, outcomes: &[(i32, Cmp)]| {
            let allowed = outcomes.iter().filter(|(outcome, _)| values.contains(*outcome));
            allowed.fold(Values::default(), |all, &(_, cmp)| all.union(&Values::compared(cmp, rhs)))
        };
        while let Some(parts) = term.parts() {
            (term, values) = match parts {
                (Operator::Compare(cmp, rhs), [lhs]) => {
                    (lhs, outcomes(&values, rhs, &[(1, cmp), (0, cmp.negated())]))
                }
                (Operator::Order, [lhs, Term::Const(rhs)]) => {
                    (lhs, outcomes(&values, *rhs, &[(-1, Cmp::Lt), (0, Cmp::Eq), (1, Cmp::Gt)]))
                }
                (Operator::Order, [Term::Const(lhs), rhs]) => {
                    (rhs, outcomes(&values, *lhs, &[(-1, Cmp::Gt), (0, Cmp::Eq), (1, Cmp::Lt)]))
                }
                (Operator::Arith(Arith::Sub), [Term::Const(minuend), rhs]) => {
                    let minuend = i64::from(*minuend);
                    (
                        rhs,
                        Values::wrapping(values.ranges().map(|(low, high)| (minuend - high, minuend - low))),
                    )
                }
                (Operator::Arith(op), [lhs, Term::Const(rhs)])
                    if let Some(inner) = undo(op, *rhs, &values) =>
                {
                    (lhs, inner)
                }
                _ => break,
            };
        }
        (term, values)
    }

    pub(crate) fn is_bool(&self) -> bool {
        Values::between(0, 1).includes(&self.widest_image())
    }
}

/// The values `x` for which `x op constant` is in `values`.
fn undo(op: Arith, constant: i32, values: &Values) -> Option<Values> {
    let wide = i64::from(constant);
    let clamp = |passed: Cmp| {
        let passed = Values::compared(passed, constant);
        if values.contains(constant) {
            values.union(&passed.complement())
        } else {
            values.intersection(&passed)
        }
    };
    Some(match op {
        Arith::Add => Values::wrapping(values.ranges().map(|(low, high)| (low - wide, high - wide))),
        Arith::Min => clamp(Cmp::Lt),
        Arith::Max => clamp(Cmp::Gt),
        Arith::Div if constant > 0 => Values::from_ranges(values.ranges().map(|(low, high)| {
            let slack = |needed: bool| if needed { wide - 1 } else { 0 };
            (low * wide - slack(low <= 0), high * wide + slack(high >= 0))
        })),
        Arith::Shr => {
            let shift = constant & 31;
            Values::from_ranges(values.ranges().map(|(low, high)| (low << shift, ((high + 1) << shift) - 1)))
        }
        _ => return None,
    })
}

impl Operator {
    fn image(self, lhs: &Values, rhs: &Values) -> Values {
        let (Some(a), Some(b)) = (lhs.bounds(), rhs.bounds()) else { return Values::default() };
        let of_outcomes = |outcomes: &[(i64, bool)]| {
            Values::from_ranges(outcomes.iter().filter(|outcome| outcome.1).map(|&(value, _)| (value, value)))
        };
        match self {
            Operator::Arith(op) => {
                Values::wrapping(lhs.ranges().flat_map(|a| rhs.ranges().map(move |b| arith_bounds(op, a, b))))
            }
            Operator::Compare(cmp, constant) => {
                let holds = Values::compared(cmp, constant);
                of_outcomes(&[(0, !holds.includes(lhs)), (1, holds.meets(lhs))])
            }
            Operator::Order => of_outcomes(&[(-1, a.0 < b.1), (0, lhs.meets(rhs)), (1, a.1 > b.0)]),
            _ if let Some(value) = lhs.single().zip(rhs.single()).and_then(|(a, b)| self.compute(a, b)) => {
                Values::one(value)
            }
            Operator::FloatCompare(_) => Values::between(0, 1),
            Operator::Builtin(Builtin::Length) => Values::compared(Cmp::Ge, 0),
            Operator::Builtin(Builtin::Find) => Values::compared(Cmp::Ge, -1),
            Operator::FloatArith(_) | Operator::Builtin(_) | Operator::Member(_) => Values::all(),
        }
    }
}

/// Bounds of the result before it wraps.
fn arith_bounds(op: Arith, a: (i64, i64), b: (i64, i64)) -> (i64, i64) {
    const ANY: (i64, i64) = (i32::MIN as i64, i32::MAX as i64);
    let corners = |apply: fn(i64, i64) -> i64| {
        let corners = [apply(a.0, b.0), apply(a.0, b.1), apply(a.1, b.0), apply(a.1, b.1)];
        corners
            .into_iter()
            .fold((i64::MAX, i64::MIN), |(low, high), corner| (low.min(corner), high.max(corner)))
    };
    let magnitude = |(low, high): (i64, i64)| low.abs().max(high.abs());
    let (natural, shift) = (a.0 >= 0 && b.0 >= 0, b.0 >= 0 && b.1 < 32);
    match op {
        Arith::Add => (a.0 + b.0, a.1 + b.1),
        Arith::Sub => (a.0 - b.1, a.1 - b.0),
        _ if a.0 == a.1 && b.0 == b.1 => {
            op.apply(a.0 as i32, b.0 as i32).map_or(ANY, |value| (value.into(), value.into()))
        }
        Arith::Mul => corners(|a, b| a * b),
        Arith::Div if b.0 > 0 || b.1 < 0 => corners(|a, b| a / b),
        Arith::Div => (-magnitude(a), magnitude(a)),
        Arith::Rem if natural && a.1 < b.0 => a,
        Arith::Rem => {
            let most = (magnitude(b) - 1).max(0);
            (a.0.clamp(-most, 0), a.1.clamp(0, most))
        }
        Arith::And if natural => (0, a.1.min(b.1)),
        Arith::And if a.0 >= 0 || b.0 >= 0 => (0, if a.0 >= 0 { a.1 } else { b.1 }),
        Arith::Or | Arith::Xor if natural => {
            let least = if op == Arith::Or { a.0.max(b.0) } else { 0 };
            (least, (a.1.max(b.1) as u64 + 1).next_power_of_two() as i64 - 1)
        }
        Arith::Shl if shift => corners(|a, b| a << b),
        Arith::Shr if shift => corners(|a, b| a >> b),
        Arith::Min => corners(i64::min),
        Arith::Max => corners(i64::max),
        Arith::And | Arith::Or | Arith::Xor | Arith::Shl | Arith::Shr => ANY,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SAMPLES: [i32; 13] =
        [i32::MIN, i32::MIN + 1, -33, -7, -1, 0, 1, 2, 5, 6, 31, i32::MAX - 1, i32::MAX];

    /// Each range between two samples, with the samples inside it.
    fn ranges() -> impl Iterator<Item = (Values, &'static [i32])> {
        let ends = (0..SAMPLES.len()).flat_map(|low| (low..SAMPLES.len()).map(move |high| (low, high)));
        ends.map(|(low, high)| (Values::between(SAMPLES[low], SAMPLES[high]), &SAMPLES[low..=high]))
    }

    #[test]
    fn an_image_holds_every_result() {
        for &op in Arith::ALL {
            for ((lhs, lefts), (rhs, rights)) in ranges().flat_map(|a| ranges().map(move |b| (a.clone(), b)))
            {
                let image = Operator::Arith(op).image(&lhs, &rhs);
                let mut results =
                    lefts.iter().flat_map(|&a| rights.iter().filter_map(move |&b| op.apply(a, b)));
                assert!(results.all(|result| image.contains(result)), "{lhs:?} {op:?} {rhs:?}");
            }
        }
    }

    #[test]
    fn undoing_is_exact() {
        for (op, constant) in Arith::ALL.iter().flat_map(|&op| SAMPLES.map(|constant| (op, constant))) {
            for (values, _) in ranges() {
                let Some(inner) = undo(op, constant, &values) else { continue };
                for value in SAMPLES {
                    let result = op.apply(value, constant).unwrap();
                    assert_eq!(inner.contains(value), values.contains(result), "{value} {op:?} {constant}");
                }
            }
        }
    }
}
