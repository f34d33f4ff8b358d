//! Finds values that meet conditions on several leaves, or on one in a way that is no set of ranges.
//!
//! Likely values are tried first, since they make readable witnesses. A SAT solver settles the rest.

mod bits;
mod sat;

use dlgc_vm::bytecode::Builtin;
use rustc_hash::FxHashMap;

pub(crate) use sat::Sat;

use crate::program::Program;
use crate::search::{Condition, weight};
use crate::term::{Operator, Term};
use crate::values::Values;

const MOST_TRIES: usize = 4000;
/// So many values of each leaf are tried, from the one preferred on.
const NEARBY: usize = 40;

#[derive(Clone, PartialEq)]
pub(crate) enum Answer {
    /// By leaf.
    Values(Vec<(Term, i32)>),
    Impossible,
    Unknown,
}

/// Remembers its answers.
#[derive(Default)]
pub(crate) struct Solver {
    answers: FxHashMap<Vec<Condition>, Answer>,
    /// In steps of a search, which takes them off.
    pub work: usize,
}

impl Solver {
    pub(crate) fn solve(&mut self, program: &Program<'_>, conditions: Vec<Condition>) -> &Answer {
        self.answers
            .entry(conditions)
            .or_insert_with_key(|conditions| solve(program, conditions, &mut self.work))
    }
}

fn solve(program: &Program<'_>, conditions: &[Condition], work: &mut usize) -> Answer {
    let mut leaves: Vec<_> = conditions.iter().flat_map(|(term, _)| term.leaves()).collect();
    leaves.sort();
    leaves.dedup();
    let domain =
        |leaf: &Term| conditions.iter().find(|it| it.0 == *leaf).map_or_else(Values::all, |it| it.1.clone());
    if conditions.iter().any(|(term, values)| !term.image(&domain).meets(values)) {
        return Answer::Impossible;
    }
    let domains: Vec<_> = leaves.iter().map(domain).collect();
    let hints = hints(program, conditions);
    let mut guesser = Guesser {
        program,
        conditions,
        leaves: &leaves,
        domains: &domains,
        hints,
        words: Vec::new(),
        tries: 0,
    };
    let is_guessed = guesser.guess();
    let size = weight(conditions);
    *work += (guesser.hints.len() + guesser.tries) * size / 8;
    if !is_guessed {
        if guesser.tries < MOST_TRIES && domains.iter().all(|domain| domain.len() <= NEARBY as u64 / 2) {
            return Answer::Impossible;
        }
        *work += 256 * size;
        match bits::solve(conditions, &leaves) {
            Ok(words) => guesser.words = words,
            Err(true) => return Answer::Impossible,
            Err(false) => return Answer::Unknown,
        }
        if !guesser.is_consistent() {
            return Answer::Unknown;
        }
    }
    Answer::Values(leaves.iter().cloned().zip(guesser.words).collect())
}

struct Guesser<'g> {
    program: &'g Program<'g>,
    conditions: &'g [Condition],
    leaves: &'g [Term],
    domains: &'g [Values],
    hints: Vec<i32>,
    /// For the first leaves.
    words: Vec<i32>,
    tries: usize,
}

impl Guesser<'_> {
    fn guess(&mut self) -> bool {
        let Some(domain) = self.domains.get(self.words.len()) else { return true };
        let Some(first) = domain.nearest(0) else { return false };
        let beside = self.words.iter().flat_map(|word| [0, 1, -1].map(|step| word.wrapping_add(step)));
        let (upward, downward) = (Values::between(first, i32::MAX), Values::between(i32::MIN, first));
        let (upward, downward) = (domain.intersection(&upward), domain.intersection(&downward));
        let nearby = upward.iter().take(NEARBY).chain(downward.iter().rev().take(NEARBY / 2));
        let mut candidates = Vec::new();
        // The words 1 and 2 are arbitrary strings, which would only puzzle the reader of a witness.
        let unnamed = self.program.strings.unnamed(0);
        let may_be_string =
            self.hints.first() == Some(&unnamed) && domain.bounds().is_some_and(|it| it.0 >= 0);
        let plain = [0, unnamed].into_iter().filter(|_| may_be_string).chain(upward.iter().take(3));
        for word in plain.chain(self.hints.iter().copied()).chain(beside).chain(nearby) {
            if domain.contains(word) && !candidates.contains(&word) {
                candidates.push(word);
            }
        }
        for word in candidates {
            self.words.push(word);
            self.tries += 1;
            if self.tries < MOST_TRIES && self.is_consistent() && self.guess() {
                return true;
            }
            self.words.pop();
        }
        false
    }

    /// Whether the conditions hold whose leaves all have values.
    fn is_consistent(&self) -> bool {
        let word = |leaf: &Term| self.words.get(self.leaves.binary_search(leaf).ok()?).copied();
        // A term with no result divides by zero, which another condition rules out, or makes a very long string.
        self.conditions
            .iter()
            .all(|(term, values)| term.evaluate(self.program, &word).is_none_or(|it| values.contains(it)))
    }
}

/// The constants of the conditions, and what lies beside them as an int, a float or a string.
fn hints(program: &Program<'_>, conditions: &[Condition]) -> Vec<i32> {
    const MOST: usize = 64;
    let bounds = conditions
        .iter()
        .flat_map(|(_, values)| values.ranges())
        .flat_map(|(low, high)| [low as i32, high as i32]);
    let mut constants: Vec<_> = bounds.filter(|word| ![i32::MIN, i32::MAX].contains(word)).collect();
    let mut pending: Vec<_> = conditions.iter().map(|(term, _)| term).collect();
    let (mut has_floats, mut has_strings, mut parses) = (false, false, false);
    while let Some(term) = pending.pop() {
        constants.extend(term.value());
        let Some((operator, operands)) = term.parts() else { continue };
        match operator {
            Operator::Compare(_, constant) => constants.push(constant),
            Operator::FloatArith(_) | Operator::FloatCompare(_) => has_floats = true,
            Operator::Builtin(Builtin::StringToInt | Builtin::StringToFloat) => parses = true,
            Operator::Builtin(builtin) if builtin.signature().0.contains(&dlgc_vm::Type::Float) => {
                has_floats = true
            }
            Operator::Builtin(_) => has_strings = true,
            _ => {}
        }
        pending.extend(operands);
    }
    constants.sort_by_key(|word| (word.unsigned_abs(), *word));
    constants.dedup();
    constants.truncate(MOST);
    let mut hints = Vec::from_iter(has_strings.then(|| program.strings.unnamed(0)));
    for &word in &constants {
        let (float, bits) = (f32::from_bits(word as u32), |float: f32| float.to_bits() as i32);
        if has_floats {
            hints.extend([float, float + 1.0, float - 1.0, word as f32, word as f32 + 1.0].map(bits));
        }
        if parses {
            hints.extend([0, 1].map(|step| program.strings.word(&word.wrapping_add(step).to_string())));
        }
        if has_strings {
            // As a prefix or a suffix of the other constants.
            let (string, others) = (program.strings.get(word), constants.iter().take(8));
            hints.extend(
                others.map(|&other| program.strings.word(&(string.clone() + program.strings.get(other)))),
            );
        }
        hints.extend([word, word.wrapping_add(1), word.wrapping_sub(1)]);
    }
    hints
}
