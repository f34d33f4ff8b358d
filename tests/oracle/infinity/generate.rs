//! Random dialogs over a few variables, so that their triggers often bear on each other.

use dlgc_compiler::Game as Edition;
use fastrand::Rng;

use super::{Action, Area, State, Test, Transition, Trigger, Variable};
use crate::model::{Purpose, Relation, one_in, pick, some};

/// What one area makes use of, beside variables.
#[derive(Clone, Copy, PartialEq)]
enum Theme {
    Gold,
    Talks,
    Dice,
    Party,
    Waiting,
    Counting,
}

struct Generator {
    edition: Edition,
    variables: Vec<Variable>,
    themes: Vec<Theme>,
    /// How many states each dialog has.
    sizes: Vec<usize>,
}

pub(super) fn area(rng: &mut Rng, purpose: Purpose) -> Area {
    use Edition::{Bg1, Bg2, Ee, Iwd, Iwd2, Pst};
    use Theme::{Counting, Dice, Gold, Party, Talks, Waiting};
    let (edition, is_large) = (pick(rng, &[Bg2, Bg2, Ee, Ee, Bg1, Iwd, Pst, Iwd2]), purpose == Purpose::Play);
    let mut themes = some(rng, if is_large { &[4] } else { &[1, 2] }, |rng| {
        pick(rng, &[Gold, Talks, Dice, Party, Waiting, Counting])
    });
    // Only of these games is it known that gold changes hands at once.
    themes.retain(|&theme| theme != Gold || matches!(edition, Bg2 | Ee));
    let generator = Generator {
        edition,
        variables: vec![
            Variable::Global(0),
            pick(rng, &[Variable::Global(0), Variable::Global(1), Variable::Local]),
        ],
        themes,
        sizes: some(rng, &[1, 2], |rng| rng.usize(1..=if is_large { 4 } else { 3 })),
    };
    let dialog =
        |speaker| (0..generator.sizes[speaker]).map(|index| generator.state(rng, speaker, index)).collect();
    Area { edition, dialogs: (0..generator.sizes.len()).map(dialog).collect() }
}

impl Generator {
    fn state(&self, rng: &mut Rng, speaker: usize, index: usize) -> State {
        let starts = (speaker, index) == (0, 0) || rng.bool();
        State {
            start: starts.then(|| (rng.i32(0..3), self.trigger(rng, &[1, 1, 1, 2]))),
            transitions: some(rng, &[0, 1, 1, 1, 2, 2, 2, 2, 3, 3], |rng| self.transition(rng, speaker)),
        }
    }

    fn transition(&self, rng: &mut Rng, speaker: usize) -> Transition {
        let dialog = if one_in(rng, 3) { rng.usize(..self.sizes.len()) } else { speaker };
        let state = if one_in(rng, 20) { self.sizes[dialog] } else { rng.usize(..self.sizes[dialog]) };
        Transition {
            has_text: !one_in(rng, 3),
            trigger: self.trigger(rng, &[0, 0, 1, 1, 1, 2]),
            actions: some(rng, &[0, 1, 1, 2], |rng| self.action(rng)),
            immediate: self.edition == Edition::Ee && rng.bool(),
            next: (!one_in(rng, 3)).then_some((dialog, state)),
        }
    }

    fn trigger(&self, rng: &mut Rng, counts: &[usize]) -> Trigger {
        let sizes: &[_] =
            if matches!(self.edition, Edition::Bg1 | Edition::Pst) { &[1] } else { &[1, 1, 1, 2] };
        some(rng, counts, |rng| some(rng, sizes, |rng| (one_in(rng, 4), self.test(rng))))
    }

    fn theme(&self, rng: &mut Rng) -> Option<Theme> {
        (!self.themes.is_empty() && rng.bool()).then(|| pick(rng, &self.themes))
    }

    fn test(&self, rng: &mut Rng) -> Test {
        match self.theme(rng) {
            Some(Theme::Gold) => Test::GoldAbove(rng.i32(0..=2)),
            Some(Theme::Talks) => Test::Talks(Relation::generate(rng), rng.i32(0..=2)),
            Some(Theme::Dice) => Test::RandomNum { range: rng.i32(2..=3), value: rng.i32(1..=3) },
            Some(Theme::Party) => Test::InParty,
            _ if one_in(rng, 6) => Test::Constant(!one_in(rng, 4)),
            _ => Test::Variable(
                pick(rng, &self.variables),
                Relation::generate(rng),
                pick(rng, &[0, 0, 1, 1, 2]),
            ),
        }
    }

    fn action(&self, rng: &mut Rng) -> Action {
        match self.theme(rng) {
            Some(Theme::Gold) => Action::Gold(pick(rng, &[-2, -1, 1, 2])),
            Some(Theme::Waiting) => Action::Wait,
            Some(Theme::Counting) => Action::Increment(Variable::Global(0)),
            _ => Action::Set(pick(rng, &self.variables), rng.i32(0..=2)),
        }
    }
}
