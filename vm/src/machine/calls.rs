//! Calls of routines, at once or deferred.

use super::Machine;
use super::state::{Deferred, Frame};
use crate::bytecode::{Addr, Arg, FunctionId, ListId, Op, StrId};
use crate::error::Cause;
use crate::limits;

impl Machine<'_> {
    pub(super) fn call(&mut self, at: Addr, function: FunctionId, args: ListId) -> Result<(), Cause> {
        let args = self.pack().tables().lists.at(args.0);
        let talk = &mut self.state.talk;
        let base = talk.registers.len();
        for arg in args.iter() {
            talk.registers.push(talk.word(arg));
        }
        self.push_frame(at, function, base)
    }

    pub(super) fn return_from_call(&mut self, values: ListId) -> Result<(), Cause> {
        let lists = self.pack().tables().lists;
        let frame = self.state.talk.frames.pop().expect("only a call enters a routine");
        let call = self.op(frame.call);
        let talk = &mut self.state.talk;
        // `RunDeferred` runs again, for the next call in the queue.
        talk.pc = frame.call.0;
        if let Op::Call { results, .. } = call {
            talk.pc += 1;
            for (value, target) in lists.at(values.0).iter().zip(lists.at(results.0).iter()) {
                if let Arg::Reg(target) = target {
                    talk.registers[frame.base + usize::from(target.0)] = talk.word(value);
                }
            }
        }
        talk.registers.truncate(talk.base);
        talk.base = frame.base;
        Ok(())
    }

    pub(super) fn defer(&mut self, tag: StrId, function: FunctionId, args: ListId) -> Result<(), Cause> {
        let args = self.pack().tables().lists.at(args.0);
        let talk = &mut self.state.talk;
        if talk.deferred.len() >= limits::DEFERRED_CALLS {
            return Err(Cause::limit("deferred calls", limits::DEFERRED_CALLS));
        }
        talk.deferred.push(Deferred { tag, function });
        for arg in args.iter() {
            talk.deferred_args.push(talk.word(arg));
        }
        Ok(())
    }

    pub(super) fn cancel(&mut self, tag: StrId) -> Result<(), Cause> {
        let functions = self.pack().tables().functions;
        let talk = &mut self.state.talk;
        let size = talk.deferred.len() + talk.deferred_args.len();
        let (mut read, mut kept) = (0, 0);
        for call in &talk.deferred {
            let params = usize::from(functions.at(call.function.0).params);
            talk.deferred_args.copy_within(read..read + params, kept);
            read += params;
            kept += if call.tag == tag { 0 } else { params };
        }
        talk.deferred_args.truncate(kept);
        talk.deferred.retain(|call| call.tag != tag);
        self.spend(limits::cost(size * 4))
    }

    pub(super) fn run_deferred(&mut self, at: Addr) -> Result<(), Cause> {
        let functions = self.pack().tables().functions;
        let talk = &mut self.state.talk;
        if talk.deferred.is_empty() {
            return Ok(());
        }
        let function = talk.deferred.remove(0).function;
        let base = talk.registers.len();
        talk.registers.extend(talk.deferred_args.drain(..usize::from(functions.at(function.0).params)));
        // The rest of the queue has moved up. It is seldom more than a few calls.
        talk.fuel -= ((talk.deferred.len() + talk.deferred_args.len()) / 256) as i64;
        self.push_frame(at, function, base)
    }

    /// Enters a routine whose arguments lie in the registers from `base` on.
    fn push_frame(&mut self, call: Addr, function: FunctionId, base: usize) -> Result<(), Cause> {
        let tables = self.pack().tables();
        let record = tables.functions.at(function.0);
        let registers = tables.function_types.at(function.0).len() - usize::from(record.results);
        self.spend(limits::cost(record.length as usize + registers))?;
        let talk = &mut self.state.talk;
        if talk.frames.len() >= limits::CALL_DEPTH {
            return Err(Cause::limit("nested calls", limits::CALL_DEPTH));
        }
        if base + registers > limits::REGISTERS {
            return Err(Cause::limit("registers in use", limits::REGISTERS));
        }
        talk.registers.resize(base + registers, 0);
        talk.frames.push(Frame { call, base: talk.base });
        talk.base = base;
        talk.pc = record.start.0;
        Ok(())
    }
}
