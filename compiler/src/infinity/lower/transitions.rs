//! Taking a transition: its journal entry, its actions and their queues, and the way on.

use super::calls::branch_on_cell;
use super::{Entrances, Lowering, WAITING, key};
use crate::infinity::links::{StateRef, Target};
use crate::infinity::script::{Action, Actor};
use crate::infinity::syntax::{Part, Transition};
use crate::ir::{Builder, Callee, Cmp, Ending, FunctionId, Inst, NodeId, Type};

/// The kinds of journal entry, as JOURTYPE.IDS numbers them.
const OPEN_QUEST: i32 = 1;
const FINISHED_QUEST: i32 = 2;
const NOTE: i32 = 4;

/// One transition, while its passage is written.
struct Taking<'a> {
    id: NodeId,
    actions: &'a [Action],
    target: Target,
    /// An earlier transition may have left actions in some queue.
    with_queue: bool,
}

impl Lowering<'_> {
    pub(super) fn define_transition(&mut self, at: usize) {
        let transition = &self.talk.dlg.transitions[at];
        let id = self.id(Part::Transition(at));
        let target = self.links.targets[self.index][at];
        let queues = self.links.departures[self.index][at];
        let taking = Taking { id, actions: self.talk.actions[at], target, with_queue: queues.with_queue };
        self.add_jump_edge(id, target);

        let origin = self.dialog.nodes[id.index()].origin;
        let mut code = Builder::passage(self.names.take, Some(id));
        code.reserve(2 + taking.actions.len());
        if transition.journal.is_some() || transition.actions.is_some() {
            code.push(Inst::Origin(origin));
        }
        self.add_journal_entry(&mut code, transition);
        if let Target::State { to, lags: true } = target {
            code.call(self.entrance(to, |it| it.offer), &[], &[]);
            code.push(Inst::Origin(origin));
        }
        let clears = transition.has(Transition::CLEARS_QUEUE) && queues.with_queue;
        if clears {
            code.push(Inst::Cancel(self.dialog.speaker));
            code.store(WAITING.clone(), false);
        }
        let blocked = (queues.with_own_queue && !clears && !taking.actions.is_empty()).then(|| {
            let blocked = code.label();
            branch_on_cell(&mut code, WAITING.clone(), Cmp::Ne, 0, blocked);
            blocked
        });
        self.act(&mut code, &taking, false);
        self.go_on(&mut code, &taking, queues.with_own_queue);
        if let Some(blocked) = blocked {
            code.bind(blocked);
            self.act(&mut code, &taking, true);
            self.go_on(&mut code, &taking, true);
        }
        self.dialog.define(self.dialog.nodes[id.index()].then, code);
    }

    fn add_journal_entry(&mut self, code: &mut Builder, transition: &Transition) {
        const NAME: &str = "AddJournalEntry";
        let Some(strref) = transition.journal else { return };
        let vocabulary = &self.talk.setting.vocabulary;
        let mut declared =
            [vocabulary.declared(NAME), vocabulary.built_in.definition(NAME)].into_iter().flatten();
        let definition = declared
            .find(|it| it.params.iter().map(|param| param.ty).eq([Type::Int, Type::Int, Type::Text]))
            .expect("every game has a journal");
        let kind = match transition {
            it if it.has(Transition::OPEN_QUEST) => OPEN_QUEST,
            it if it.has(Transition::FINISHED_QUEST) => FINISHED_QUEST,
            _ => NOTE,
        };
        let text = self.journal_text(strref);
        code.invoke(definition, self.dialog.speaker, &[(strref as i32).into(), kind.into(), text.into()]);
    }

    /// Runs what runs at once. The rest is queued, or run after the earlier queues if the talk ends here.
    fn act(&mut self, code: &mut Builder, taking: &Taking<'_>, blocked: bool) {
        let queue_of = |action: &Action| if blocked { Some(Actor::Speaker) } else { action.queue };
        for action in taking.actions.iter().filter(|action| queue_of(action).is_none()) {
            self.run(code, &action.call);
        }
        let waiting: Vec<_> =
            taking.actions.iter().filter_map(|it| Some((queue_of(it)?, &it.call))).collect();
        let Target::State { to, .. } = taking.target else {
            if taking.with_queue {
                code.push(Inst::RunDeferred);
            }
            return waiting.into_iter().for_each(|(_, call)| self.run(code, call));
        };
        for (position, run) in waiting.chunk_by(|a, b| a.0 == b.0).enumerate() {
            let name = format!("{}{position}", if blocked { "blocked" } else { "later" });
            let mut later = Builder::routine(name.as_str(), Some(taking.id), &[], &[]);
            later.push(Inst::Origin(self.dialog.nodes[taking.id.index()].origin));
            run.iter().for_each(|(_, call)| self.run(&mut later, call));
            later.push(Inst::Return([].into()));
            let callee = self.dialog.add_function(later).into();
            code.push(Inst::Defer { tag: run[0].0.queue_name(self.dialog.speaker), callee, args: [].into() });
        }
        if to.talk == self.index && !blocked && waiting.iter().any(|(queue, _)| *queue == Actor::Speaker) {
            code.store(WAITING.clone(), true);
        }
    }

    fn go_on(&self, code: &mut Builder, taking: &Taking<'_>, with_own_queue: bool) {
        let last = match taking.target {
            Target::End => Inst::End(Ending::Normal),
            Target::NoState(_) | Target::NoDialog { .. } => Inst::End(Ending::Missing),
            Target::State { to, .. } if to.talk == self.index => Inst::Say(self.id(Part::State(to.state))),
            Target::State { to, .. } => {
                let speaker = self.links.talks[to.talk].name;
                if self.links.arrivals[to.talk][to.state].with_queue && self.links.queues.contains(&speaker) {
                    code.push(Inst::Cancel(speaker));
                }
                if with_own_queue {
                    code.store(WAITING.clone(), false);
                }
                Inst::Goto(self.entrance(to, |it| it.show))
            }
        };
        code.push(last);
    }

    fn entrance(&self, to: StateRef, pick: fn(Entrances) -> FunctionId) -> Callee {
        let id = pick(Entrances::of(self.links, to.talk, to.state).expect("the links know every way in"));
        if to.talk == self.index { id.into() } else { Callee::Foreign(key(&self.links.talks[to.talk]), id) }
    }
}
