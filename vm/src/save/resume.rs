//! Puts a saved talk back at its place. A save is not trusted: all that the interpreter relies on is checked.

use super::format::{self, NodeRef, Place, Talk, Value, Wait};
use super::restore::Restorer;
use super::{Resumption, code};
use crate::bytecode::{Addr, FunctionId, FunctionKind, NodeId, NodeKind, Op};
use crate::machine::{Deferred, Frame, Machine, Pause};
use crate::pack::Tables;
use crate::{Ending, limits};

impl Restorer<'_> {
    pub(super) fn talk(&mut self, saved: &Talk) -> Resumption {
        let dialog = self.counterpart(saved.dialog).map(|found| found.dialog);
        let node = saved.node.and_then(|node| self.node(node));
        let talk = &mut self.state.talk;
        (talk.dialog, talk.node, talk.aborted) =
            (dialog.map_or(talk.dialog, |it| it.id()), node, saved.aborted);
        if let Place::Ended(ending) = saved.place {
            talk.pause = Pause::Ended(
                Ending::from_byte(ending).filter(|_| dialog.is_some()).unwrap_or(Ending::NoTalk),
            );
            return Resumption::NoTalk;
        }
        let Some(dialog) = dialog else { return Resumption::Lost };
        self.state.world.begin_exchange(&self.core.pack, dialog.speaker(), &saved.instance);
        saved.deferred.iter().take(limits::DEFERRED_CALLS).for_each(|call| _ = self.defer(call));
        self.state.talk.orders = saved.orders.iter().take(256).map(|entries| self.choices(entries)).collect();
        if self.place(saved).is_none() {
            self.wind_up();
            return Resumption::Lost;
        }
        self.state.talk.fuel = saved.fuel.clamp(0, self.state.budget.into());
        Resumption::Resumed
    }

    fn place(&mut self, saved: &Talk) -> Option<()> {
        let tables = self.core.pack.tables();
        let node = self.state.talk.node;
        let is_node_lost = saved.node.is_some() && node.is_none();
        let (passage, mut offers) = (self.state.talk.next_passage(tables), self.choices(&saved.offers));
        self.machine().enter(passage);
        let pause = match &saved.place {
            Place::Line if tables.node_kinds.at(node?.0) == NodeKind::Line => Pause::Line,
            Place::Entering if !is_node_lost => Pause::Ready,
            Place::Aborting => {
                let abort = tables.dialogs.at(self.state.talk.dialog.0).abort?;
                self.machine().enter(abort);
                Pause::Ready
            }
            Place::Menu => {
                if !is_node_lost && saved.order.is_none() {
                    offers = self.patched_menu(saved, offers);
                }
                (!offers.is_empty()).then_some(Pause::Menu)?
            }
            Place::Running(wait, frames) => self.frames(*wait, frames)?,
            _ => return None,
        };
        let talk = &mut self.state.talk;
        talk.menu.replace(&offers, saved.order);
        talk.pause = pause;
        Some(())
    }

    /// Ends the talk. Deferred calls are made first, by any code that makes them and then ends.
    fn wind_up(&mut self) {
        let tables = self.core.pack.tables();
        let find = |ending| {
            let code = [Op::RunDeferred, Op::End { ending }].map(Op::encode);
            tables.code.windows(2).position(|it| it == code).map(|at| Addr(at as u32))
        };
        let endings =
            [Ending::Normal, Ending::DeadEnd].into_iter().filter(|_| !self.state.talk.deferred.is_empty());
        match endings.filter_map(find).next() {
            Some(at) => {
                self.machine().enter(tables.function_at(at));
                self.state.talk.pc = at.0;
            }
            None => self.machine().end(Ending::Missing),
        }
    }

    /// Those that are still choices.
    #[inline(never)]
    fn choices(&self, saved: &[NodeRef]) -> Vec<NodeId> {
        let kinds = self.core.pack.tables().node_kinds;
        let found = saved.iter().filter_map(|&node| self.node(node));
        found.filter(|id| kinds.at(id.0) != NodeKind::Line).take(limits::CHOICES).collect()
    }

    /// Gives nothing if the action is gone.
    fn defer(&mut self, saved: &format::Deferred) -> Option<()> {
        let (pack, tables) = (&self.core.pack, self.core.pack.tables());
        let function = self.function(&saved.function, &|id| {
            let record = tables.functions.at(id.0);
            record.kind == FunctionKind::Routine
                && (usize::from(record.params), record.results) == (saved.args.len(), 0)
        })?;
        let args = self.words(function, &saved.args);
        let talk = &mut self.state.talk;
        talk.deferred.push(Deferred { tag: pack.string_id(&saved.tag).unwrap_or_default(), function });
        talk.deferred_args.extend(&args[..saved.args.len()]);
        Some(())
    }

    fn frames(&mut self, wait: Wait, frames: &[format::Frame]) -> Option<Pause> {
        let tables = self.core.pack.tables();
        let mut last = None;
        for saved in frames {
            let function = self.function(&saved.function, &|id| {
                let record = tables.functions.at(id.0);
                let is_entered = match last {
                    None => record.kind == FunctionKind::Passage,
                    Some(Op::Call { function, .. }) => function == id,
                    Some(Op::RunDeferred) => record.kind == FunctionKind::Routine,
                    Some(_) => false,
                };
                is_entered && position(tables, id, saved).is_some()
            })?;
            let passed = position(tables, function, saved)?;
            let words = self.words(function, &saved.registers);
            let talk = &mut self.state.talk;
            if last.is_some() {
                talk.frames.push(Frame { call: Addr(talk.pc - 1), base: talk.base });
                talk.base = talk.registers.len();
                talk.registers.extend(words);
            } else {
                talk.registers[..words.len()].copy_from_slice(&words);
            }
            talk.pc = tables.functions.at(function.0).start.0 + passed;
            last = tables.ops(function).nth(passed as usize - 1);
            if talk.frames.len() > limits::CALL_DEPTH || talk.registers.len() > limits::REGISTERS {
                return None;
            }
        }
        match (wait, last?) {
            (Wait::Answered, _) => Some(Pause::Ready),
            (Wait::Event, Op::Host { site }) => Some(Pause::Event(self.machine().load_call(site))),
            (Wait::Pending, Op::Host { site } | Op::Hook { site, .. } | Op::HookBranch { site, .. }) => {
                Some(Pause::Pending(self.machine().load_call(site)))
            }
            _ => None,
        }
    }

    /// The only function of that dialog, node and name that fits.
    #[inline(never)]
    fn function(&self, saved: &format::Function, fits: &dyn Fn(FunctionId) -> bool) -> Option<FunctionId> {
        let tables = self.core.pack.tables();
        let dialog = saved.dialog.map_or(Some(None), |at| Some(Some(self.counterpart(at)?.dialog.id())))?;
        let node = saved.node.map_or(Some(None), |node| self.node(node).map(Some))?;
        let mut found = None;
        for (record, id) in tables.functions.iter().zip((0..).map(FunctionId)) {
            let is_named =
                (record.dialog, record.node) == (dialog, node) && tables.str(record.name) == saved.name;
            if is_named && fits(id) && found.replace(id).is_some() {
                return None;
            }
        }
        found
    }

    /// A word for each register of a function: the saved one where it has the same type, or else 0.
    #[inline(never)]
    fn words(&mut self, function: FunctionId, saved: &[Value]) -> Vec<i32> {
        let types = self.core.pack.tables().types_of(function).expect("the verifier checks each function").0;
        let words = types.iter().enumerate().map(|(at, ty)| {
            let found = saved.get(at).and_then(|value| self.value(value));
            found.filter(|found| found.ty.shares_words_with(ty)).map_or(0, |found| found.word)
        });
        words.collect()
    }

    pub(super) fn machine(&mut self) -> Machine<'_> {
        Machine { core: self.core, state: &mut self.state }
    }
}

/// How many instructions of a function lie before the place of a saved frame.
#[inline(never)]
fn position(tables: &Tables<'_>, function: FunctionId, saved: &format::Frame) -> Option<u32> {
    let is_inside = (1..tables.functions.at(function.0).length).contains(&saved.passed);
    if is_inside && code::digest(tables, function, saved.passed) == saved.digest {
        return Some(saved.passed);
    }
    let (passed, _) = *code::milestones(tables, function).iter().find(|it| Some(it.1) == saved.milestone)?;
    code::needs_no_registers(tables, function, passed - 1).then_some(passed)
}
