//! A set of states, as conditions that all hold.

use crate::term::Term;
use crate::values::Values;

/// The term has one of the values.
pub(crate) type Condition = (Term, Values);

/// Counts the conditions, and the operators in them.
pub(crate) fn weight(conditions: &[Condition]) -> usize {
    conditions.iter().map(|(term, _)| 1 + term.size() as usize).sum()
}

/// By rising term, each once.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Cube(Vec<Condition>);

impl Cube {
    pub(crate) fn conditions(&self) -> &[Condition] {
        &self.0
    }

    pub(crate) fn get(&self, term: &Term) -> Option<&Values> {
        self.0.binary_search_by(|entry| entry.0.cmp(term)).ok().map(|at| &self.0[at].1)
    }

    /// Adds a condition as it stands. Tells whether the term has a value left.
    pub(crate) fn restrict(&mut self, term: &Term, values: Values) -> bool {
        let at = match self.0.binary_search_by(|entry| entry.0.cmp(term)) {
            Ok(at) => {
                self.0[at].1 = self.0[at].1.intersection(&values);
                at
            }
            Err(at) => {
                self.0.insert(at, (term.clone(), values));
                at
            }
        };
        !self.0[at].1.is_empty()
    }

    /// Whether it plainly holds every state of the other.
    pub(crate) fn includes(&self, other: &Cube) -> bool {
        self.0.len() <= other.0.len()
            && self.0.iter().all(|(term, values)| other.get(term).is_some_and(|inner| values.includes(inner)))
    }

    pub(crate) fn mentions(&self, mut test: impl FnMut(&Term) -> bool) -> bool {
        self.0.iter().any(|(term, _)| term.any_leaf(&mut test))
    }

    /// Takes out the conditions whose terms pass the test.
    pub(crate) fn take(&mut self, mut test: impl FnMut(&Term) -> bool) -> Vec<Condition> {
        self.0.extract_if(.., |(term, _)| test(term)).collect()
    }

    /// Takes out the conditions that `seed` shares leaves with, and those that these do, and so on.
    pub(crate) fn take_cluster(&mut self, seed: &Term) -> Vec<Condition> {
        let (mut cluster, mut leaves) = (Vec::new(), seed.leaves());
        loop {
            let joined = self.take(|term| term.any_leaf(&mut |leaf| leaves.contains(leaf)));
            if joined.is_empty() {
                return cluster;
            }
            leaves.extend(joined.iter().flat_map(|(term, _)| term.leaves()));
            cluster.extend(joined);
        }
    }
}
