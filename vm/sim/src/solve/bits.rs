//! Conditions on 32-bit words as circuits. What floats and strings give is left open.

use batsat::Lit;
use dlgc_vm::bytecode::Arith;
use rustc_hash::FxHashMap;

use super::Sat;
use crate::search::Condition;
use crate::term::{Operator, Term};
use crate::values::Values;

/// The lowest bit first.
type Word = [Lit; 32];

struct Circuit {
    sat: Sat,
    words: FxHashMap<Term, Word>,
}

/// Values for the leaves, or whether it is proved that there are none.
pub(super) fn solve(conditions: &[Condition], leaves: &[Term]) -> Result<Vec<i32>, bool> {
    let mut circuit = Circuit { sat: Sat::new(), words: FxHashMap::default() };
    let words: Vec<_> = leaves.iter().map(|leaf| circuit.word(leaf)).collect();
    for (term, values) in conditions {
        let word = circuit.word(term);
        let holds = circuit.within(&word, values);
        circuit.sat.clause(&[holds]);
    }
    match circuit.sat.solve(&[]) {
        Some(true) => {
            let value = |word: &Word| {
                word.iter().rev().fold(0, |sum, &bit| sum << 1 | i32::from(circuit.sat.value(bit)))
            };
            Ok(words.iter().map(value).collect())
        }
        answer => Err(answer.is_some()),
    }
}

impl Circuit {
    fn word(&mut self, term: &Term) -> Word {
        if let Some(&word) = self.words.get(term) {
            return word;
        }
        let word = match (term.value(), term.parts()) {
            (Some(value), _) => self.constant(value),
            (_, Some((Operator::Arith(op), [lhs, rhs]))) => {
                let (lhs, rhs) = (self.word(lhs), self.word(rhs));
                self.arith(op, &lhs, &rhs)
            }
            (_, Some((Operator::Compare(cmp, rhs), [lhs]))) => {
                let (lhs, mut word) = (self.word(lhs), self.constant(0));
                word[0] = self.within(&lhs, &Values::compared(cmp, rhs));
                word
            }
            (_, Some((Operator::Order, [lhs, rhs]))) => {
                let (lhs, rhs) = (self.word(lhs), self.word(rhs));
                let (less, greater) = (self.less(&lhs, &rhs), self.less(&rhs, &lhs));
                let mut word = [less; 32];
                word[0] = self.sat.or(less, greater);
                word
            }
            _ => {
                let word = std::array::from_fn(|_| self.sat.input(false));
                let fits = self.within(&word, &term.widest_image());
                self.sat.clause(&[fits]);
                word
            }
        };
        self.words.insert(term.clone(), word);
        word
    }

    fn constant(&self, value: i32) -> Word {
        std::array::from_fn(|bit| if value >> bit & 1 == 1 { self.sat.truth } else { !self.sat.truth })
    }

    fn within(&mut self, word: &Word, values: &Values) -> Lit {
        values.ranges().fold(!self.sat.truth, |any, (low, high)| {
            let (below, above) =
                (self.less(word, &self.constant(low as i32)), self.less(&self.constant(high as i32), word));
            let inside = self.sat.and(!below, !above);
            self.sat.or(any, inside)
        })
    }

    fn less(&mut self, a: &Word, b: &Word) -> Lit {
        (0..32).fold(!self.sat.truth, |less, bit| {
            let (a, b) = if bit == 31 { (b[bit], a[bit]) } else { (a[bit], b[bit]) };
            self.majority(!a, b, less)
        })
    }

    fn majority(&mut self, a: Lit, b: Lit, c: Lit) -> Lit {
        let (both, either) = (self.sat.and(a, b), self.sat.or(a, b));
        let with_c = self.sat.and(either, c);
        self.sat.or(both, with_c)
    }

    /// The sum, and the carry out of it.
    fn add(&mut self, a: &Word, b: &Word, mut carry: Lit) -> (Word, Lit) {
        let sum = std::array::from_fn(|bit| {
            let half = self.sat.xor(a[bit], b[bit]);
            let sum = self.sat.xor(half, carry);
            carry = self.majority(a[bit], b[bit], carry);
            sum
        });
        (sum, carry)
    }

    /// The difference, and whether `a` is at least `b` when both are unsigned.
    fn subtract(&mut self, a: &Word, b: &Word) -> (Word, Lit) {
        self.add(a, &b.map(|bit| !bit), self.sat.truth)
    }

    fn select(&mut self, choice: Lit, then: &Word, otherwise: &Word) -> Word {
        std::array::from_fn(|bit| self.sat.select(choice, then[bit], otherwise[bit]))
    }

    fn negate_if(&mut self, choice: Lit, word: &Word) -> Word {
        let negated = self.subtract(&self.constant(0), word).0;
        self.select(choice, &negated, word)
    }

    fn shifted_left(&self, word: &Word, by: usize) -> Word {
        std::array::from_fn(|bit| bit.checked_sub(by).map_or(!self.sat.truth, |from| word[from]))
    }

    fn arith(&mut self, op: Arith, a: &Word, b: &Word) -> Word {
        match op {
            Arith::Add => self.add(a, b, !self.sat.truth).0,
            Arith::Sub => self.subtract(a, b).0,
            Arith::Mul => (0..32).fold(self.constant(0), |sum, bit| {
                let part = self.shifted_left(a, bit).map(|lit| self.sat.and(lit, b[bit]));
                self.add(&sum, &part, !self.sat.truth).0
            }),
            Arith::Div | Arith::Rem => {
                let (quotient, remainder) = self.divide(a, b);
                let differ = self.sat.xor(a[31], b[31]);
                if op == Arith::Div {
                    self.negate_if(differ, &quotient)
                } else {
                    self.negate_if(a[31], &remainder)
                }
            }
            Arith::And => std::array::from_fn(|bit| self.sat.and(a[bit], b[bit])),
            Arith::Or => std::array::from_fn(|bit| self.sat.or(a[bit], b[bit])),
            Arith::Xor => std::array::from_fn(|bit| self.sat.xor(a[bit], b[bit])),
            Arith::Shl | Arith::Shr => (0..5).fold(*a, |word, stage| {
                let right = std::array::from_fn(|bit| word[(bit + (1 << stage)).min(31)]);
                let shifted = if op == Arith::Shl { self.shifted_left(&word, 1 << stage) } else { right };
                self.select(b[stage], &shifted, &word)
            }),
            Arith::Min | Arith::Max => {
                let less = self.less(a, b);
                self.select(if op == Arith::Min { less } else { !less }, a, b)
            }
        }
    }

    /// The quotient and the remainder of the magnitudes.
    fn divide(&mut self, a: &Word, b: &Word) -> (Word, Word) {
        let (a, b) = (self.negate_if(a[31], a), self.negate_if(b[31], b));
        // A remainder is no wider than the divisor, which keeps a division by a small constant small.
        let width = b.iter().rposition(|&bit| bit != !self.sat.truth).map_or(0, |top| top + 1);
        let (mut quotient, mut remainder) = (self.constant(0), self.constant(0));
        for bit in (0..32).rev() {
            remainder = self.shifted_left(&remainder, 1);
            remainder[0] = a[bit];
            let (less, fits) = self.subtract(&remainder, &b);
            (quotient[bit], remainder) = (fits, self.select(fits, &less, &remainder));
            remainder[width..].fill(!self.sat.truth);
        }
        (quotient, remainder)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::{Temp, TempKind};

    #[test]
    fn a_circuit_computes_what_the_vm_does() {
        let leaves = [0, 1, 2].map(|number| Temp::any(TempKind::Free, number));
        for &op in Arith::ALL {
            for (a, b) in [(7, 3), (-7, 3), (7, -33), (i32::MIN, -1), (i32::MAX, i32::MIN), (-1, 31)] {
                let result = Term::arith(op, leaves[0].clone(), leaves[1].clone());
                let conditions = [
                    (leaves[0].clone(), Values::one(a)),
                    (leaves[1].clone(), Values::one(b)),
                    (Term::arith(Arith::Xor, result, leaves[2].clone()), Values::one(0)),
                ];
                assert_eq!(
                    solve(&conditions, &leaves).ok().map(|words| words[2]),
                    op.apply(a, b),
                    "{a} {op:?} {b}"
                );
            }
        }
    }
}
