//! The interpreter. `fast` is its inner loop, and `slow` has the instructions that are rare or call out.

mod calls;
mod fast;
mod host;
mod menu;
mod observer;
mod rng;
mod slow;
mod state;

pub use observer::Observer;
pub(crate) use observer::Unobserved;
pub(crate) use rng::Rng;
pub(crate) use state::{Deferred, Frame, Pause, State};

use crate::bytecode::{Addr, Ending, FunctionId, ImportId};
use crate::error::{Cause, FaultDetails};
use crate::link::Core;
use crate::world::Cells;
use crate::{Fault, FaultKind, HostCall, Node, Pack, Reply};
use fast::Exit;

/// Calls the binding of an import.
pub(crate) type Host<'a> = dyn FnMut(ImportId, &mut HostCall<'_>) -> Reply<'static> + 'a;

/// A session's state together with its program.
pub(crate) struct Machine<'a> {
    pub core: &'a Core,
    pub state: &'a mut State,
}

impl<'a> Machine<'a> {
    /// Runs to the next pause.
    #[inline(always)]
    pub(crate) fn run<O: Observer>(&mut self, host: &mut Host<'_>, observer: &mut O) -> Result<(), Fault> {
        #[cfg(feature = "jit")]
        if self.core.jit.as_ref().is_some_and(|jit| jit.eager) {
            return self.run_on(Exit::Hot, host, observer);
        }
        match fast::run(self.core, self.state, observer) {
            Exit::Paused => Ok(()),
            exit => self.run_on(exit, host, observer),
        }
    }

    /// As `run`, for callers that do not need a copy of the inner loop.
    pub(crate) fn run_cold(&mut self, host: &mut Host<'_>) -> Result<(), Fault> {
        self.run_on(Exit::Hot, host, &mut Unobserved)
    }

    #[inline(never)]
    fn run_on<O: Observer>(
        &mut self,
        mut exit: Exit,
        host: &mut Host<'_>,
        observer: &mut O,
    ) -> Result<(), Fault> {
        self.state.talk.pause = Pause::Ready;
        loop {
            let at = Addr(self.state.talk.pc.wrapping_sub(1));
            let outcome = match exit {
                Exit::Paused => return Ok(()),
                Exit::Slow => self.execute(at, host, observer),
                Exit::Hot => Ok(()),
                Exit::OutOfFuel => Err(out_of_fuel()),
                Exit::DivisionByZero => Err(Cause::new(FaultKind::DivisionByZero, "division by zero")),
            };
            outcome.map_err(|cause| self.fault(cause, at))?;
            if self.state.talk.pause != Pause::Ready {
                return Ok(());
            }
            #[cfg(feature = "jit")]
            if let Some(jit) =
                self.core.jit.as_ref().filter(|jit| !O::WATCHES && (exit == Exit::Hot || jit.eager))
            {
                jit.run(self.core, self.state);
            }
            exit = fast::run(self.core, self.state, observer);
        }
    }

    /// Goes on at the start of a passage, with no call under way and nothing offered.
    #[inline(never)]
    pub(crate) fn enter(&mut self, passage: FunctionId) {
        let pack = self.pack();
        let talk = &mut self.state.talk;
        talk.frames.clear();
        talk.registers.truncate(pack.sizes().passage_registers);
        talk.base = 0;
        talk.menu.clear();
        talk.pc = pack.tables().functions.at(passage.0).start.0;
        talk.fuel = self.state.budget.into();
        talk.pause = Pause::Ready;
    }

    pub(crate) fn end(&mut self, ending: Ending) {
        let pack = self.pack();
        let talk = &mut self.state.talk;
        talk.pause = Pause::Ended(ending);
        talk.deferred.clear();
        talk.deferred_args.clear();
        talk.orders.iter_mut().for_each(Vec::clear);
        self.state.world.end_exchange(pack);
    }

    #[cold]
    fn fault(&mut self, cause: Cause, at: Addr) -> Fault {
        let pack = self.pack();
        let talk = &self.state.talk;
        let node_at = |at| pack.tables().functions.at(pack.tables().function_at(at).0).node;
        let node = node_at(at).or_else(|| talk.frames.iter().rev().find_map(|frame| node_at(frame.call)));
        let node = node.or(talk.node);
        let node = node.map(|id| Node::new(pack, id));
        let dialog = node.map_or(crate::Dialog::new(pack, talk.dialog), |node| node.dialog());
        let node = node.map(|node| (node.id(), node.name().to_owned()));
        self.end(Ending::DeadEnd);
        Fault(Box::new(FaultDetails { cause, dialog: dialog.name().to_owned(), node, at }))
    }

    fn spend(&mut self, cost: i64) -> Result<(), Cause> {
        self.state.talk.fuel -= cost;
        if self.state.talk.fuel < 0 { Err(out_of_fuel()) } else { Ok(()) }
    }

    #[inline(always)]
    fn pack(&self) -> &'a Pack {
        &self.core.pack
    }

    pub(crate) fn cells(&mut self) -> Cells<'_> {
        Cells { pack: &self.core.pack, world: &mut self.state.world }
    }
}

fn out_of_fuel() -> Cause {
    Cause::new(FaultKind::Budget, "the step budget ran out before the next menu")
}
