//! Everything that a session remembers.

use super::Rng;
use super::menu::Offers;
use crate::bytecode::{Addr, Arg, DialogId, Ending, FunctionId, ImportId, NodeId, Reg, StrId};
use crate::pack::Tables;
use crate::world::World;
use crate::{Pack, limits};

#[derive(Clone, Debug)]
pub(crate) struct State {
    pub world: World,
    pub talk: Talk,
    pub rng: Rng,
    /// Counts lines and menus. With the generator's state it picks text variants, which costs no roll.
    pub clock: u32,
    /// The fuel that each menu restores.
    pub budget: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Talk {
    pub pause: Pause,
    /// Where the talk began.
    pub dialog: DialogId,
    /// The line shown or the choice taken last.
    pub node: Option<NodeId>,
    pub aborted: bool,
    /// The next instruction.
    pub pc: u32,
    pub fuel: i64,
    /// Room for the registers of any passage, and then those of each running routine.
    pub registers: Vec<i32>,
    /// Where the registers of the running function start.
    pub base: usize,
    pub frames: Vec<Frame>,
    pub menu: Offers,
    pub orders: Vec<Vec<NodeId>>,
    pub deferred: Vec<Deferred>,
    /// The arguments of the deferred calls, in their order.
    pub deferred_args: Vec<i32>,
    /// The actor and the arguments of the latest host call.
    pub call: Vec<i32>,
    /// Where the names of keyed cells are spelt. It holds nothing between instructions.
    pub spelling: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pause {
    /// Started, chosen, answered or aborted, with nothing to show.
    Ready,
    /// At the talk's `node`; `pc` is the start of its passage.
    Line,
    /// The instruction before `pc` made the call, here and for `Pending`.
    Event(ImportId),
    Pending(ImportId),
    Menu,
    Ended(Ending),
}

/// A routine that has not returned yet.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame {
    /// The `Call` or `RunDeferred` that it returns to.
    pub call: Addr,
    /// That of the caller.
    pub base: usize,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Deferred {
    pub tag: StrId,
    pub function: FunctionId,
}

impl State {
    pub(crate) fn new(pack: &Pack, seed: u64) -> State {
        let talk = Talk {
            pause: Pause::Ended(Ending::NoTalk),
            dialog: DialogId(0),
            node: None,
            aborted: false,
            pc: 0,
            fuel: 0,
            registers: vec![0; pack.sizes().passage_registers],
            base: 0,
            frames: Vec::new(),
            menu: Offers::default(),
            orders: Vec::new(),
            deferred: Vec::new(),
            deferred_args: Vec::new(),
            call: Vec::new(),
            spelling: String::new(),
        };
        State { world: World::new(pack), talk, rng: Rng(seed), clock: 0, budget: limits::DEFAULT_BUDGET }
    }
}

impl Talk {
    /// The passage that follows the line shown or the choice taken last, or else that of the start.
    pub(crate) fn next_passage(&self, tables: &Tables<'_>) -> FunctionId {
        self.node.map_or_else(|| tables.dialogs.at(self.dialog.0).start, |node| tables.nodes.at(node.0).then)
    }

    #[inline]
    pub(super) fn reg(&mut self, reg: Reg) -> &mut i32 {
        &mut self.registers[self.base + usize::from(reg.0)]
    }

    #[inline]
    pub(super) fn word(&self, arg: Arg) -> i32 {
        match arg {
            Arg::Reg(reg) => self.registers[self.base + usize::from(reg.0)],
            Arg::Imm(value) => value,
            Arg::Str(id) => id.0 as i32,
            Arg::Text(id) => id.0 as i32,
            Arg::Node(id) => id.0 as i32 + 1,
        }
    }
}
