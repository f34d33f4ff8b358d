//! Random dialogs over a few variables, so that their conditions often bear on each other.

use dlgc_compiler::Game as Edition;
use fastrand::Rng;

use super::{Action, Condition, Dialog, JOURNAL, Line, Link, Module};
use crate::model::{Purpose, Relation, one_in, pick, some};

pub(super) fn module(rng: &mut Rng, purpose: Purpose) -> Module {
    let edition = pick(rng, &[Edition::Nwn, Edition::Nwn2, Edition::Kotor, Edition::Kotor2]);
    let generator = Generator {
        is_kotor: matches!(edition, Edition::Kotor | Edition::Kotor2),
        has_lists: matches!(edition, Edition::Nwn2 | Edition::Kotor2),
        second_cell: pick(rng, &[0, 1, JOURNAL]),
        most_lines: if purpose == Purpose::Play { 4 } else { 3 },
    };
    Module { edition, dialogs: some(rng, &[1, 1, 2], |rng| generator.dialog(rng)) }
}

struct Generator {
    is_kotor: bool,
    /// A link may have several conditions, each of them negated, and a line several actions.
    has_lists: bool,
    second_cell: usize,
    most_lines: usize,
}

impl Generator {
    fn dialog(&self, rng: &mut Rng) -> Dialog {
        let (entries, replies) = (rng.usize(1..=self.most_lines), rng.usize(1..=self.most_lines));
        let entry = |rng: &mut Rng| Line {
            has_text: !(self.is_kotor && one_in(rng, 6)),
            guest: one_in(rng, 8),
            ..self.line(rng, replies)
        };
        let mut dialog = Dialog {
            starts: some(rng, &[1, 2, 2, 3], |rng| self.link(rng, entries)),
            entries: some(rng, &[entries], entry),
            replies: some(rng, &[replies], |rng| self.line(rng, entries)),
            on_end: one_in(rng, 4).then(|| self.action(rng)),
            on_abort: (!self.is_kotor && one_in(rng, 3)).then(|| self.action(rng)),
        };
        // A bark's journal update is never made, so that it alone would leave the quest to the host.
        if self.second_cell == JOURNAL {
            dialog.replies.push(Line {
                has_text: true,
                guest: false,
                quest: Some(1),
                actions: Vec::new(),
                links: Vec::new(),
            });
        }
        // No cycle may be without a word.
        for reply in &mut dialog.replies {
            reply.has_text |= reply.links.iter().any(|link| !dialog.entries[link.to].has_text);
        }
        dialog
    }

    fn line(&self, rng: &mut Rng, targets: usize) -> Line {
        Line {
            has_text: !one_in(rng, 4),
            guest: false,
            quest: (self.second_cell == JOURNAL && one_in(rng, 3)).then(|| rng.i32(1..=2)),
            actions: some(rng, if self.has_lists { &[0, 0, 1, 2] } else { &[0, 1] }, |rng| self.action(rng)),
            links: some(rng, &[0, 1, 1, 2, 2, 3], |rng| self.link(rng, targets)),
        }
    }

    fn link(&self, rng: &mut Rng, targets: usize) -> Link {
        let condition = |rng: &mut Rng| match rng.u32(..12) {
            0 => Condition::Coin,
            1 => Condition::Absent,
            _ => Condition::Cell(
                pick(rng, &[0, self.second_cell]),
                Relation::generate(rng),
                pick(rng, &[0, 0, 1, 1, 2]),
            ),
        };
        let counts: &[_] = if self.has_lists { &[0, 1, 1, 2] } else { &[0, 1, 1] };
        let conditions = some(rng, counts, |rng| (self.has_lists && one_in(rng, 4), condition(rng)));
        Link { to: rng.usize(..targets), conditions, any: rng.bool() }
    }

    fn action(&self, rng: &mut Rng) -> Action {
        match rng.u32(..12) {
            0 => Action::Absent,
            1 | 2 => Action::Count,
            _ => Action::Set(pick(rng, &[0, self.second_cell % JOURNAL]), rng.i32(0..=2)),
        }
    }
}
