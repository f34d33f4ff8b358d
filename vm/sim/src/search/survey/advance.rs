//! From the states before an edge to at least the states after it.

use std::rc::Rc;

use dlgc_vm::bytecode::Arith;
use smallvec::{SmallVec, smallvec};

use super::scope::Scope;
use crate::graph::Action;
use crate::limits::{COUNTED, SMALL_STEP};
use crate::term::{Operator, Term};
use crate::values::Values;
use crate::world::Rules;

/// A set of states: for each leaf of the scope, the values that it may have whatever the others have.
pub(super) type Spread = Rc<[Values]>;
pub(super) type Spreads = SmallVec<[Spread; 2]>;

/// A test of more leaves than this is not looked into.
const MOST_SPLIT_LEAVES: usize = 3;

pub(super) struct Advance<'a, 's> {
    pub rules: Rules<'a>,
    pub scope: &'s Scope,
    /// Counting is exact so far from 0. Beyond, a value stands for all between two landmarks.
    pub horizon: i64,
}

impl Advance<'_, '_> {
    pub(super) fn cross(&self, spread: &Spread, action: &Action) -> Spreads {
        let (rules, program) = (self.rules, self.rules.setting.program);
        let set = |target: &Term, new: Values| {
            self.change(spread, |leaf, old| match leaf == target {
                true => Some(new.clone()),
                false => program.may_alias(target, leaf).then(|| old.union(&new)),
            })
        };
        match action {
            Action::Test(term, values) => self.require(spread, term, values.clone()),
            Action::Assign(target, Term::Const(word)) => set(target, Values::one(*word)),
            Action::Assign(target, value) if value.is_leaf() => set(target, self.image(spread, value)),
            Action::Assign(target, value) => set(target, self.round(&self.image(spread, value))),
            Action::Roll(temp) | Action::Guess(temp) => set(temp, temp.widest_image()),
            Action::Ask(temp, cell) => set(temp, rules.domain(cell)),
            Action::Call(site) => self.change(spread, |leaf, old| {
                rules.is_changed_by(leaf, program.effect(*site)).then(|| old.union(&rules.domain(leaf)))
            }),
            Action::Blur(reach) => {
                self.change(spread, |leaf, _| program.is_written_by(leaf, reach).then(Values::all))
            }
            _ => smallvec![spread.clone()],
        }
    }

    /// What is left of a spread when a talk has ended.
    pub(super) fn between_talks(&self, spread: &Spread) -> Spread {
        let leaves = self.scope.leaves.iter().zip(spread.iter());
        leaves.map(|(leaf, values)| if leaf.lasts { values } else { &leaf.first }.clone()).collect()
    }

    pub(super) fn require(&self, spread: &Spread, term: &Term, values: Values) -> Spreads {
        let (term, values) = term.peel(values);
        let mut leaves: SmallVec<[usize; 4]> =
            term.leaves().iter().filter_map(|leaf| self.scope.position(leaf)).collect();
        if leaves.len() > MOST_SPLIT_LEAVES {
            leaves.clear();
        }
        let mut fitting = Spreads::new();
        self.split(&mut spread.to_vec(), &leaves, (term, &values), &mut fitting);
        fitting
    }

    /// Cuts the values of one leaf after another into pieces, until the condition is settled for each.
    fn split(
        &self,
        spread: &mut [Values],
        leaves: &[usize],
        condition: (&Term, &Values),
        fitting: &mut Spreads,
    ) {
        let (term, values) = condition;
        let image = self.image(spread, term);
        match *leaves {
            _ if !values.meets(&image) => {}
            [at, ref rest @ ..] if !values.includes(&image) => {
                let whole = spread[at].clone();
                // The pieces that settle it stay together.
                let mut kept = if term.size() == 0 { whole.intersection(values) } else { Values::default() };
                for piece in if term.size() == 0 { Vec::new() } else { pieces(&whole, term) } {
                    spread[at] = piece;
                    let image = self.image(spread, term);
                    if values.includes(&image) || (rest.is_empty() && values.meets(&image)) {
                        kept = kept.union(&spread[at]);
                    } else {
                        self.split(spread, rest, condition, fitting);
                    }
                }
                spread[at] = kept;
                fitting.extend((!spread[at].is_empty()).then(|| Spread::from(&*spread)));
                spread[at] = whole;
            }
            _ => fitting.push(Spread::from(&*spread)),
        }
    }

    fn change(&self, spread: &Spread, new: impl Fn(&Term, &Values) -> Option<Values>) -> Spreads {
        let leaves = self.scope.leaves.iter().zip(spread.iter());
        let changed: Spread =
            leaves.map(|(leaf, old)| new(&leaf.term, old).unwrap_or_else(|| old.clone())).collect();
        changed.iter().all(|values| !values.is_empty()).then_some(changed).into_iter().collect()
    }

    fn image(&self, spread: &[Values], term: &Term) -> Values {
        let values = |leaf: &Term| match self.scope.position(leaf) {
            Some(at) => spread[at].clone(),
            None => self.rules.narrow(leaf, Values::all()),
        };
        match term.parts() {
            Some((Operator::Arith(Arith::Add), [counter, Term::Const(step)]))
                if i64::from(*step).abs() <= SMALL_STEP && !self.scope.has_huge_numbers =>
            {
                counter
                    .image(&values)
                    .ranges()
                    .fold(Values::default(), |all, it| all.union(&count(it, *step)))
            }
            _ => term.image(&values),
        }
    }

    /// Leaves only so many sets that a loop can make, so that a survey ends.
    fn round(&self, values: &Values) -> Values {
        let (marks, horizon) = (&self.scope.landmarks, self.horizon);
        let after = |value: i64| marks.partition_point(|&mark| mark <= value);
        Values::from_ranges(values.ranges().map(|(low, high)| {
            let floor = after(low).checked_sub(1).map_or(i64::MIN, |at| marks[at]);
            let ceiling = marks.get(after(high)).map_or(i64::MAX, |mark| mark - 1);
            let (floor, ceiling) = (floor.max(zone(low).0), ceiling.min(zone(high).1));
            let low = if low < -horizon { floor } else { floor.max(low.min(horizon + 1)) };
            (low, if high > horizon { ceiling } else { ceiling.min(high.max(-horizon - 1)) })
        }))
    }
}

/// The words lie in three zones: near the least, near the greatest, and in between.
fn zone(value: i64) -> (i64, i64) {
    match value {
        _ if value < COUNTED.0 => (i32::MIN.into(), COUNTED.0 - 1),
        _ if value > COUNTED.1 => (COUNTED.1 + 1, i32::MAX.into()),
        _ => COUNTED,
    }
}

/// Adds a small step. The one assumption is that nothing counts its way from the ends to the middle or back.
fn count((low, high): (i64, i64), step: i32) -> Values {
    let after = Values::wrapping([(low + i64::from(step), high + i64::from(step))]);
    let middle = Values::between(COUNTED.0, COUNTED.1);
    match zone(low) {
        own if own != zone(high) => after,
        COUNTED => after.intersection(&middle),
        _ => after.intersection(&middle.complement()),
    }
}

/// The values, cut around 0 and around each constant of the term.
fn pieces(values: &Values, term: &Term) -> Vec<Values> {
    const NEAR: i64 = 3;
    const MOST_CONSTANTS: usize = 8;
    let (mut constants, mut pending) = (Vec::new(), vec![term]);
    while let Some(term) = pending.pop() {
        constants.extend(term.value());
        let Some((operator, operands)) = term.parts() else { continue };
        if let Operator::Compare(_, constant) = operator {
            constants.push(constant);
        }
        pending.extend(operands);
    }
    let constants = constants.into_iter().take(MOST_CONSTANTS).map(i64::from).flat_map(|at| [at, at + 1]);
    let mut cuts: Vec<_> = constants.chain(-NEAR..=NEAR + 1).chain([i64::from(i32::MIN), 1 << 31]).collect();
    cuts.sort_unstable();
    let pieces = cuts.windows(2).map(|pair| values.intersection(&Values::between(pair[0], pair[1] - 1)));
    pieces.filter(|piece| !piece.is_empty()).collect()
}
