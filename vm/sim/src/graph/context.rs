//! All of a run's state that is not in cells and temporaries.

use dlgc_vm::bytecode::{Addr, CellId, DialogId, FunctionId, NodeId, Reg, StrId};
use smallvec::{SmallVec, smallvec};

use crate::program::Program;
use crate::term::Term;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Context {
    /// The passage, and then the routines under way. A caller stays at its call.
    pub frames: SmallVec<[Frame; 1]>,
    pub menu: Menu,
    /// The node passed last, while a dead end may yet belong to it.
    pub last: Option<NodeId>,
    /// The dialog that the talk began in, while the player may break it off.
    pub abortable: Option<DialogId>,
    /// The [flags](Program::is_flag) that are not 0, in order.
    pub flags: SmallVec<[(CellId, i32); 2]>,
    /// The deferred calls, or `None` if there were too many ways to have queued them.
    pub queue: Option<Vec<Deferred>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Frame {
    pub function: FunctionId,
    pub at: usize,
    /// By rising register. The others hold 0.
    pub registers: Vec<(Reg, Term)>,
}

/// What a run knows of the coming menu. It picks its choice when that is offered, and steps over the
/// conditions of the others, so that no point holds a whole menu.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Menu {
    /// The code has not come to any offer.
    Ahead,
    /// Nothing has been offered. This run is for the case that nothing will be.
    Empty,
    /// It will pick a later choice: one before this instruction of the frame at this depth, if there is one.
    Seeking(Option<(u32, u32)>),
    Picked(NodeId),
    /// One text-less step has been offered. This run is for the case that a second one makes the talk pause.
    LoneStep,
    Steps,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Deferred {
    pub tag: StrId,
    pub function: FunctionId,
    pub args: Vec<Term>,
}

impl Context {
    pub(super) fn frame(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("a context always has its passage")
    }

    pub(super) fn read(&self, program: &Program<'_>, cell: CellId) -> Term {
        let flag = || self.flags.iter().find(|flag| flag.0 == cell).map_or(0, |flag| flag.1);
        if program.is_flag(cell) { Term::Const(flag()) } else { Term::Cell(cell) }
    }

    pub(super) fn set_flag(&mut self, cell: CellId, value: i32) {
        self.flags.retain(|flag| flag.0 != cell);
        self.flags.extend((value != 0).then_some((cell, value)));
        self.flags.sort_unstable();
    }

    pub(super) fn enter(&mut self, program: &Program<'_>, passage: FunctionId) {
        self.frames = smallvec![Frame::new(program, passage)];
        self.last = self.last.filter(|_| program.may_dead_end(passage));
    }

    /// The instruction of a dialog's own code that is running, or else the passage's.
    pub(super) fn address(&self, program: &Program<'_>) -> Addr {
        let is_own = |frame: &&Frame| program.image.functions[frame.function.index()].dialog.is_some();
        Addr(self.frames.iter().rfind(is_own).unwrap_or(&self.frames[0]).at as u32)
    }

    /// The same place in the code, whatever the registers and the queue hold.
    pub(super) fn place(&self) -> Context {
        let bare = |frame: &Frame| Frame { registers: Vec::new(), ..*frame };
        Context {
            frames: self.frames.iter().map(bare).collect(),
            flags: self.flags.clone(),
            queue: None,
            ..*self
        }
    }

    /// Every term that the run still holds.
    pub(super) fn terms(&mut self) -> impl Iterator<Item = &mut Term> {
        let registers = self.frames.iter_mut().flat_map(|frame| &mut frame.registers).map(|(_, term)| term);
        registers.chain(self.queue.iter_mut().flatten().flat_map(|call| &mut call.args))
    }
}

impl Frame {
    pub(super) fn new(program: &Program<'_>, function: FunctionId) -> Frame {
        Frame { function, at: program.image.functions[function.index()].start.index(), registers: Vec::new() }
    }

    pub(super) fn get(&self, reg: Reg) -> Term {
        let found = self.registers.binary_search_by_key(&reg, |entry| entry.0);
        found.map_or(Term::ZERO, |at| self.registers[at].1.clone())
    }

    pub(super) fn set(&mut self, reg: Reg, term: Term) {
        match self.registers.binary_search_by_key(&reg, |entry| entry.0) {
            Ok(at) => self.registers[at].1 = term,
            Err(at) => self.registers.insert(at, (reg, term)),
        }
    }

    /// Drops the registers that no code from `at` on reads.
    pub(super) fn prune(&mut self, program: &Program<'_>, at: usize) {
        if !self.registers.is_empty() {
            let live = program.registers(self.function);
            self.registers.retain(|(reg, term)| *term != Term::ZERO && live.is_live(at, *reg));
        }
    }
}
