//! Deferred calls. A run carries its queue until there have been too many ways to fill it. From then on
//! temporaries say which calls it may hold and which is last, and the others run in any order and number.

use dlgc_vm::bytecode::{FunctionId, StrId};

use super::Action;
use super::context::Deferred;
use super::unfold::{Run, Unfolder};
use crate::limits;
use crate::term::{Temp, TempKind, Term};
use crate::values::Values;

/// The position of the last call among the marked ones, or `UNKNOWN`.
const LAST: Term =
    Term::Temp(Temp { kind: TempKind::Queued, number: u32::MAX, low: UNKNOWN, high: i32::MAX });
const UNKNOWN: i32 = -1;

impl Unfolder<'_> {
    pub(super) fn defer(&mut self, run: &mut Run, tag: StrId, function: FunctionId, args: Vec<Term>) {
        if self.program.traits(function).is_idle() {
            return;
        }
        if run.context.queue.as_ref().is_some_and(|queue| queue.len() >= limits::DEFERRED_CALLS) {
            self.give_up_queue(run);
        }
        if let Some(queue) = &mut run.context.queue {
            queue.push(Deferred { tag, function, args });
        } else if let Some(position) = self.marked_calls().iter().position(|&call| call == function) {
            self.act(run, Action::Assign(mark(position), Term::Const(1)));
            self.note_last(run, Some(function));
        }
    }

    pub(super) fn cancel(&mut self, run: &mut Run, tag: StrId) {
        match &mut run.context.queue {
            Some(queue) => queue.retain(|call| call.tag != tag),
            None => self.note_last(run, None),
        }
    }

    pub(super) fn give_up_queue(&mut self, run: &mut Run) {
        let Some(queue) = run.context.queue.take() else { return };
        for (position, function) in self.marked_calls().into_iter().enumerate() {
            let is_queued = queue.iter().any(|call| call.function == function);
            self.act(run, Action::Assign(mark(position), Term::Const(is_queued.into())));
        }
        self.note_last(run, queue.last().map(|call| call.function));
    }

    /// For code that is left out, and may have queued anything.
    pub(super) fn forget_queue(&mut self, run: &mut Run) {
        run.context.queue = None;
        for position in 0..self.marked_calls().len() {
            self.act(run, Action::Assign(mark(position), Term::Const(1)));
        }
        self.note_last(run, None);
    }

    fn note_last(&mut self, run: &mut Run, function: Option<FunctionId>) {
        let calls = self.marked_calls();
        if !calls.is_empty() {
            let position = calls.iter().position(|&call| Some(call) == function);
            self.act(run, Action::Assign(LAST, Term::Const(position.map_or(UNKNOWN, |at| at as i32))));
        }
    }

    pub(super) fn run_deferred(&mut self, mut run: Run) {
        match &mut run.context.queue {
            Some(queue) if queue.is_empty() => {}
            Some(queue) => {
                let call = queue.remove(0);
                return self.call(run, call.function, call.args);
            }
            None if self.marked_calls().is_empty() => self.blur(&mut run, None),
            None => {
                // Such a way is only a guess at the real one, so searches are to try it last.
                self.act(&mut run, Action::Blur(self.program.reach([], false).into()));
                for (position, function) in self.marked_calls().into_iter().enumerate() {
                    let (mut earlier, mut last) = (run.clone(), run.clone());
                    self.act(&mut earlier, Action::Test(mark(position), Values::one(1)));
                    self.call(earlier, function, Vec::new());
                    self.act(&mut last, Action::Test(LAST, Values::one(position as i32)));
                    last.context.queue = Some(Vec::new());
                    self.call(last, function, Vec::new());
                }
                self.act(&mut run, Action::Test(LAST, Values::one(UNKNOWN)));
            }
        }
        run.context.queue = Some(Vec::new());
        self.go_on(Some(run));
    }

    /// The calls that have a temporary: all that the dialogs defer, or none if they are too many or too varied.
    fn marked_calls(&mut self) -> Vec<FunctionId> {
        let program = self.program;
        let calls = self.marked_calls.get_or_insert_with(|| {
            let mut calls = program.deferred(self.dialogs);
            calls.retain(|&call| !program.traits(call).is_idle());
            let is_plain = |call: &FunctionId| program.image.functions[call.index()].params == 0;
            let nodes: usize =
                self.dialogs.iter().map(|id| program.image.dialogs[id.index()].nodes.len()).sum();
            if calls.len() * nodes <= limits::MARKED_CALLS && calls.iter().all(is_plain) {
                calls
            } else {
                Vec::new()
            }
        });
        calls.clone()
    }
}

fn mark(position: usize) -> Term {
    Term::Temp(Temp { kind: TempKind::Queued, number: position as u32, low: 0, high: 1 })
}
