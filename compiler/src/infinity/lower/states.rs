//! Picking the first state, and offering a state's transitions.

use smallvec::SmallVec;

use super::calls::{branch_on_cell, roll_for, update_cell};
use super::{Entrances, Lowering, OFFERED};
use crate::StartRule;
use crate::infinity::game::Edition;
use crate::infinity::syntax::{Part, Transition};
use crate::ir::{Arith, Builder, Cmp, Ending, Inst, Place};

impl Lowering<'_> {
    pub(super) fn define_start(&mut self) {
        let talk = self.talk;
        let starts = match self.options.start_rule {
            StartRule::Weight => talk.dlg.starts(),
            StartRule::Sequential => (0..talk.dlg.states.len()).collect(),
        };
        let mut code = Builder::passage("start", None);
        if !starts.is_empty() {
            let silent = code.label();
            branch_on_cell(&mut code, self.speakers_cell("gone"), Cmp::Ne, 0, silent);
            let dice = roll_for(&mut code, starts.iter().map(|&state| talk.start_triggers(state)));
            let talks = self.speakers_cell("times_talked_to");
            for state in starts {
                let (triggers, next) = (talk.start_triggers(state), code.label());
                self.add_edge(None, Part::State(state), triggers);
                self.test(&mut code, triggers, dice, next);
                update_cell(&mut code, talks.clone(), &[(Arith::Min, i32::MAX - 1), (Arith::Add, 1)]);
                code.push(Inst::Say(self.id(Part::State(state))));
                code.bind(next);
            }
            code.bind(silent);
        }
        code.push(Inst::End(Ending::NoTalk));
        self.dialog.start = self.dialog.add_function(code);
    }

    fn speakers_cell(&self, family: &str) -> Place {
        self.talk.family(family).place(&[self.dialog.speaker.into()])
    }

    pub(super) fn define_state(&mut self, state: usize) {
        let (id, arrivals) = (self.id(Part::State(state)), self.arrivals(state));
        let order = self.order(state);
        for &at in &order {
            self.add_edge(Some(id), Part::Transition(at), self.talk.triggers[at]);
        }
        if let Some(entrances) = Entrances::of(self.links, self.index, state) {
            let mut code = Builder::passage("show", Some(id));
            code.push(Inst::Say(id));
            self.dialog.define(entrances.show, code);

            let mut code = Builder::routine("offer", Some(id), &[], &[]);
            if arrivals.lagging {
                self.offer(&mut code, &order);
                code.store(OFFERED.clone(), true);
            }
            code.push(Inst::Return([].into()));
            self.dialog.define(entrances.offer, code);
        }

        let mut code = Builder::passage(self.names.then, Some(id));
        code.reserve(order.iter().map(|&at| 3 + 3 * self.talk.triggers[at].groups.len()).sum::<usize>() + 3);
        let early = arrivals.lagging.then(|| {
            let early = code.label();
            branch_on_cell(&mut code, OFFERED.clone(), Cmp::Ne, 0, early);
            early
        });
        self.offer(&mut code, &order);
        show_menu(&mut code, arrivals.with_queue);
        if let Some(early) = early {
            code.bind(early);
            code.store(OFFERED.clone(), false);
            show_menu(&mut code, arrivals.with_queue);
        }
        self.dialog.define(self.dialog.nodes[id.index()].then, code);
    }

    /// A state's transitions as the engine tries them: replies from the top, and steps from the bottom.
    fn order(&self, state: usize) -> SmallVec<[usize; 16]> {
        let (all, edition) = (self.talk.dlg.transitions_of(state), self.talk.edition());
        let steps = all.clone().rev().filter(|(_, it)| it.text.is_none());
        let replies = all.filter(|(_, it)| it.text.is_some());
        if edition.steps_hide_replies() {
            return steps.chain(replies).map(|(at, _)| at).collect();
        }
        let leads = |it: &Transition| edition == Edition::Iwd2 && it.has(Transition::INTERRUPT);
        let (first, rest) = (replies.clone().filter(|it| leads(it.1)), replies.filter(|it| !leads(it.1)));
        first.chain(rest).chain(steps).map(|(at, _)| at).collect()
    }

    /// Offers each transition that is valid, and stops after a step.
    fn offer(&mut self, code: &mut Builder, order: &[usize]) {
        let talk = self.talk;
        let dice = roll_for(code, order.iter().map(|&at| talk.triggers[at]));
        let done = code.label();
        for &at in order {
            let (transition, next) = (&talk.dlg.transitions[at], code.label());
            if transition.lacks_trigger && talk.edition() == Edition::Iwd2 {
                code.jump(next);
            }
            self.test(code, talk.triggers[at], dice, next);
            code.push(Inst::Offer(self.id(Part::Transition(at))));
            if transition.text.is_none() && order.last() != Some(&at) {
                code.jump(done);
            }
            code.bind(next);
        }
        code.bind(done);
    }
}

fn show_menu(code: &mut Builder, with_queue: bool) {
    code.push(Inst::Menu);
    if with_queue {
        code.push(Inst::RunDeferred);
    }
    code.push(Inst::End(Ending::DeadEnd));
}
