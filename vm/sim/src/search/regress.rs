//! From the states after an edge to the states before it. Each method tells whether any are left.

use dlgc_vm::bytecode::Effect;

use super::Cube;
use crate::graph::Action;
use crate::limits;
use crate::solve::{Answer, Solver};
use crate::term::{Temp, TempKind, Term};
use crate::values::Values;
use crate::world::{Host, Role, Rules};

/// A cube with more unknowns than this forgets the further ones.
const MOST_FREE: u32 = 12;
/// A condition on one cell with so few values is worked out for each.
const FEW_VALUES: u64 = 64;

pub(crate) struct Regress<'a, 's> {
    pub rules: Rules<'a>,
    pub solver: &'s mut Solver,
}

impl Regress<'_, '_> {
    /// Whether the edge can make a difference to the cube.
    pub(crate) fn touches(&self, cube: &Cube, action: &Action) -> bool {
        let program = self.rules.setting.program;
        match action {
            Action::Test(..) | Action::Talk(_) => true,
            Action::Assign(target, _)
            | Action::Roll(target)
            | Action::Ask(target, _)
            | Action::Guess(target) => cube.mentions(|leaf| leaf == target),
            Action::Call(site) => cube.mentions(|leaf| self.rules.is_changed_by(leaf, program.effect(*site))),
            _ => false,
        }
    }

    /// Whether the edge may change a cell of the cube in a way that no witness can call for.
    pub(crate) fn may_touch(&self, cube: &Cube, action: &Action) -> bool {
        cube.mentions(|leaf| self.may_change(leaf, action))
    }

    fn may_change(&self, leaf: &Term, action: &Action) -> bool {
        let program = self.rules.setting.program;
        match action {
            Action::Assign(target, _) => program.may_alias(target, leaf),
            Action::Blur(reach) => program.is_written_by(leaf, reach),
            _ => false,
        }
    }

    /// Forgets what the edge may have brought about in such a way. Comes before [`Self::cross`].
    pub(crate) fn loosen(&self, cube: &mut Cube, action: &Action) {
        let stored = if let Action::Assign(_, value) = action { value.widest_image() } else { Values::all() };
        for (term, values) in cube.take(|term| term.any_leaf(&mut |leaf| self.may_change(leaf, action))) {
            if term.size() == 0 && !values.meets(&stored) {
                cube.restrict(&term, values);
            }
        }
    }

    pub(crate) fn cross(&mut self, cube: &mut Cube, action: &Action) -> bool {
        let rules = self.rules;
        let setting = rules.setting;
        match action {
            Action::Test(term, values) => self.require(cube, term, values.clone()),
            Action::Assign(target, value) => {
                self.substitute(cube, |leaf| (leaf == target).then(|| value.clone()))
            }
            Action::Ask(answer, cell) if rules.steady_answers => {
                self.substitute(cube, |leaf| (leaf == answer).then(|| cell.clone()))
            }
            Action::Ask(answer, cell) => {
                self.release(cube, false, |leaf| (leaf == answer).then(|| rules.domain(cell)))
            }
            Action::Roll(temp) | Action::Guess(temp) => {
                self.release(cube, false, |leaf| (leaf == temp).then(|| temp.widest_image()))
            }
            Action::Call(site) => {
                let effect = setting.program.effect(*site);
                (effect != Effect::Opaque || self.assume(cube))
                    && self.release(cube, true, |leaf| {
                        rules.is_changed_by(leaf, effect).then(|| rules.domain(leaf))
                    })
            }
            Action::Talk(_) => {
                let is_open = |leaf: &Term| {
                    rules.host != Host::Frozen && !leaf.is_free() && setting.role(leaf) == Role::Open
                };
                self.assume(cube)
                    && self
                        .substitute(cube, |leaf| (setting.role(leaf) == Role::Scratch).then_some(Term::ZERO))
                    && self.release(cube, false, |leaf| is_open(leaf).then(|| rules.domain(leaf)))
            }
            _ => true,
        }
    }

    fn assume(&mut self, cube: &mut Cube) -> bool {
        self.rules.assumed.is_none_or(|term| self.require(cube, term, Values::one(0).complement()))
    }

    /// For a cube between two talks.
    pub(crate) fn holds_in_new_game(&mut self, cube: &Cube) -> bool {
        let setting = self.rules.setting;
        let first = |leaf: &Term| if let Role::Kept(word) = setting.role(leaf) { Some(word) } else { None };
        let fits = |(term, values): &(Term, Values)| first(term).is_none_or(|word| values.contains(word));
        cube.conditions().iter().all(fits)
            && (cube.conditions().iter().all(|(term, _)| term.is_leaf())
                || self.substitute(&mut cube.clone(), |leaf| first(leaf).map(Term::Const)))
    }

    /// Adds a condition.
    pub(crate) fn require(&mut self, cube: &mut Cube, term: &Term, values: Values) -> bool {
        let (term, values) = term.peel(values);
        let rules = self.rules;
        if let Some(word) = term.value() {
            return values.contains(word);
        }
        if term.is_leaf() {
            let is_narrowed = cube.get(term).is_some();
            return cube.restrict(term, if is_narrowed { values } else { rules.narrow(term, values) });
        }
        let possible =
            |leaf: &Term| cube.get(leaf).cloned().unwrap_or_else(|| rules.narrow(leaf, Values::all()));
        let image = term.image(&possible);
        if values.includes(&term.widest_image()) || term.size() > limits::CARRIED_TERM {
            return values.meets(&image);
        }
        if let [leaf] = &term.leaves()[..]
            && let candidates = possible(leaf)
            && candidates.len() <= FEW_VALUES
        {
            let program = rules.setting.program;
            let fits =
                |&word: &i32| term.evaluate(program, &|_| Some(word)).is_none_or(|it| values.contains(it));
            return cube.restrict(leaf, candidates.iter().filter(fits).collect());
        }
        cube.restrict(term, values) && cube.get(term).is_some_and(|values| values.meets(&image))
    }

    fn substitute(&mut self, cube: &mut Cube, mut with: impl FnMut(&Term) -> Option<Term>) -> bool {
        let program = self.rules.setting.program;
        let changed = cube.take(|term| term.any_leaf(&mut |leaf| with(leaf).is_some()));
        let is_simple = changed.iter().all(|(term, _)| term.is_leaf());
        changed
            .into_iter()
            .all(|(term, values)| self.require(cube, &term.replace(program, &mut with), values))
            && (is_simple || self.settle(cube))
    }

    /// Lets each leaf for which `domain` gives values take any of them, or with `may_stay` keep its own.
    fn release(&mut self, cube: &mut Cube, may_stay: bool, domain: impl Fn(&Term) -> Option<Values>) -> bool {
        let mut tangled = cube.take(|term| term.any_leaf(&mut |leaf| domain(leaf).is_some()));
        let compound: Vec<_> = tangled
            .iter()
            .map(|(term, _)| term)
            .filter(|term| term.size() > 0)
            .flat_map(Term::leaves)
            .collect();
        for (leaf, values) in tangled.extract_if(.., |(term, _)| term.size() == 0 && !compound.contains(term))
        {
            // Only code can have put a value there that the host cannot.
            let stays = |cube: &mut Cube| may_stay && cube.restrict(&leaf, values.clone());
            if !(domain(&leaf).is_some_and(|domain| domain.meets(&values)) || stays(cube)) {
                return false;
            }
        }
        if tangled.is_empty() {
            return true;
        }
        let is_taken =
            |cube: &Cube, free: &Term| cube.mentions(|leaf| leaf == free) || compound.contains(free);
        let numbers = (0..MOST_FREE).map(|number| Temp::any(TempKind::Free, number));
        let mut spare: Vec<_> = numbers.rev().filter(|free| !is_taken(cube, free)).collect();
        let mut renamed: Vec<(Term, Term)> = Vec::new();
        for (term, values) in tangled {
            let mut is_lost = false;
            let term = term.replace(self.rules.setting.program, &mut |leaf| {
                if let Some((_, free)) = renamed.iter().find(|entry| entry.0 == *leaf) {
                    return Some(free.clone());
                }
                let values = domain(leaf)?;
                let Some(free) = spare.pop() else {
                    is_lost = true;
                    return None;
                };
                cube.restrict(
                    &free,
                    if may_stay { self.rules.narrow(leaf, Values::all()).union(&values) } else { values },
                );
                renamed.push((leaf.clone(), free.clone()));
                Some(free)
            });
            if !is_lost && !self.require(cube, &term, values) {
                return false;
            }
        }
        self.settle(cube)
    }

    /// Solves the conditions that no longer depend on the state, and drops them.
    fn settle(&mut self, cube: &mut Cube) -> bool {
        let mut kept = Vec::new();
        while let Some(free) =
            cube.conditions().iter().flat_map(|(term, _)| term.leaves()).find(Term::is_free)
        {
            let cluster = cube.take_cluster(&free);
            if cluster.iter().any(|(term, _)| term.any_leaf(&mut |leaf| !leaf.is_free())) {
                kept.extend(cluster);
            } else if *self.solver.solve(self.rules.setting.program, cluster) == Answer::Impossible {
                return false;
            }
        }
        kept.into_iter().all(|(term, values)| cube.restrict(&term, values))
    }
}
