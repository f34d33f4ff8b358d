//! Calls that leave the VM: bound imports, events and answers.

use super::{Host, Machine, Pause};
use crate::bytecode::{Addr, ImportId, Op, SiteId};
use crate::error::Cause;
use crate::world::Cells;
use crate::{Error, HostCall, Reply, limits};

impl Machine<'_> {
    pub(super) fn call_host(&mut self, site: SiteId, host: &mut Host<'_>) -> Result<(), Cause> {
        self.spend(limits::SLOW_COST)?;
        let import = self.load_call(site);
        let cells = Cells { pack: self.pack(), world: &mut self.state.world };
        // Should the game's closure panic, the call stays pending and does not fire again.
        self.state.talk.pause = Pause::Pending(import);
        match host(import, &mut HostCall { cells, import, words: &self.state.talk.call }) {
            Reply::Later => self.spend(limits::PAUSE_COST),
            reply => Ok(self.answer(import, &reply)?),
        }
    }

    /// Pauses at the event of an unbound import.
    pub(super) fn report(&mut self, site: SiteId) -> Result<(), Cause> {
        self.state.talk.pause = Pause::Event(self.load_call(site));
        self.spend(limits::PAUSE_COST)
    }

    /// Finishes the pending call. A result that nothing needs is dropped.
    pub(crate) fn answer(&mut self, import: ImportId, reply: &Reply<'_>) -> Result<(), Error> {
        let tables = self.pack().tables();
        let record = tables.imports.at(import.0);
        let op = self.op(Addr(self.state.talk.pc - 1));
        let word = match (reply, record.result) {
            (Reply::Later, _) => return Ok(()),
            (_, None) => None,
            (Reply::Value(value), Some(ty)) => Some(self.cells().word(value, ty, tables.str(record.name))?),
            (Reply::Done, Some(_)) if matches!(op, Op::Host { .. }) => None,
            (Reply::Done, Some(expected)) => {
                return Err(Error::WrongType { name: tables.str(record.name).into(), expected });
            }
        };
        let talk = &mut self.state.talk;
        match op {
            Op::Hook { dst, skip, .. } => {
                if let Some(word) = word {
                    *talk.reg(dst) = word;
                }
                talk.pc = skip.0;
            }
            Op::HookBranch { if_true, if_false, .. } => {
                talk.pc = if word == Some(0) { if_false.0 } else { if_true.0 }
            }
            _ => {}
        }
        talk.pause = Pause::Ready;
        Ok(())
    }

    pub(crate) fn load_call(&mut self, id: SiteId) -> ImportId {
        let tables = self.pack().tables();
        let site = tables.sites.at(id.0);
        let talk = &mut self.state.talk;
        talk.call.clear();
        talk.call.push(talk.word(site.actor));
        for arg in tables.site_args.at(id.0).iter() {
            talk.call.push(talk.word(arg));
        }
        site.import
    }
}
