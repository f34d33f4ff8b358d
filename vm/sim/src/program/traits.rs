//! What kinds of thing a function can do, so that searches can step over the harmless ones.

use dlgc_vm::bytecode::{Arith, CellId, Effect, FloatArith, FunctionId, Op};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Program;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Traits {
    /// It may change a cell that matters, roll, fault, or pass a node.
    pub acts: bool,
    pub offers: bool,
    pub defers: bool,
    /// It may run for ever.
    pub loops: bool,
}

impl Traits {
    /// Whether nothing can tell that it ran, but by its results.
    pub(crate) fn is_idle(self) -> bool {
        self == Traits::default()
    }

    fn with(self, other: Traits) -> Traits {
        Traits {
            acts: self.acts || other.acts,
            offers: self.offers || other.offers,
            defers: self.defers || other.defers,
            loops: self.loops || other.loops,
        }
    }
}

pub(super) fn of_functions(program: &Program<'_>) -> Vec<Traits> {
    let image = program.image;
    let mut callers = FxHashMap::<usize, Vec<usize>>::default();
    let mut all = vec![Traits::default(); image.functions.len()];
    for (function, traits) in all.iter_mut().enumerate() {
        for at in image.extent(FunctionId(function as u32)) {
            let op = image.code[at];
            match op {
                Op::Call { function: callee, .. } => {
                    traits.loops |= callee.index() == function;
                    callers.entry(callee.index()).or_default().push(function);
                }
                Op::Jump { target } => traits.loops |= target.index() <= at,
                Op::Offer { .. } | Op::OfferIf { .. } => traits.offers = true,
                Op::Defer { .. } | Op::Cancel { .. } | Op::RunDeferred => traits.defers = true,
                _ => traits.acts |= program.acts(op),
            }
        }
    }
    let mut pending: Vec<usize> = (0..all.len()).filter(|&function| !all[function].is_idle()).collect();
    while let Some(callee) = pending.pop() {
        for &caller in callers.get(&callee).into_iter().flatten() {
            let merged = all[caller].with(all[callee]);
            if std::mem::replace(&mut all[caller], merged) != merged {
                pending.push(caller);
            }
        }
    }
    all
}

impl Program<'_> {
    fn acts(&self, op: Op) -> bool {
        let matters = |cell: CellId| self.is_relevant(self.image.cells[cell.index()].family);
        match op {
            Op::Store { cell, .. } | Op::SetCell { cell, .. } | Op::AddCell { cell, .. } => matters(cell),
            Op::StoreKeyed { family, .. } => self.is_relevant(family),
            Op::Host { site } | Op::Hook { site, .. } | Op::HookBranch { site, .. } => {
                self.effect(site) != Effect::None || self.import(site).reward
            }
            Op::ArithImm { op: Arith::Div | Arith::Rem, rhs, .. } => rhs == 0,
            Op::Arith { op: Arith::Div | Arith::Rem, .. }
            | Op::FloatArith { op: FloatArith::Div, .. }
            | Op::Roll { .. }
            | Op::LoadIndexed { .. }
            | Op::StoreIndexed { .. }
            | Op::Fault { .. }
            | Op::Mark { .. } => true,
            _ => false,
        }
    }

    /// The shortest stretch from `start` that a run leaves only at its end, with nothing changed but the menu.
    pub(crate) fn quiet_stretch(&self, function: FunctionId, start: usize) -> Option<Stretch> {
        let registers = self.registers(function);
        let (mut horizon, mut offers) = (start, false);
        let mut written = SmallVec::<[_; 8]>::new();
        for at in (start..self.image.extent(function).end).take(LONGEST_STRETCH) {
            if at > start && horizon <= at {
                written.retain(|&mut reg| registers.is_live(at, reg));
                if written.is_empty() {
                    return Some(Stretch { end: at, offers });
                }
            }
            let op = self.image.code[at];
            match op {
                Op::Jump { target }
                | Op::Branch { target, .. }
                | Op::BranchImm { target, .. }
                | Op::BranchCell { target, .. }
                    if target.index() > at =>
                {
                    horizon = horizon.max(target.index());
                }
                Op::Call { function, .. } => match self.traits(function) {
                    Traits { acts: false, defers: false, offers: also, .. } => offers |= also,
                    _ => return None,
                },
                Op::Offer { .. } | Op::OfferIf { .. } => offers = true,
                Op::Menu | Op::Defer { .. } | Op::Cancel { .. } | Op::RunDeferred => return None,
                _ if !op.falls_through() || self.acts(op) => return None,
                _ => {}
            }
            super::registers::visit(self.image, op, |_| {}, |reg| written.push(reg));
        }
        None
    }
}

/// Bounds the work of looking for a stretch at each instruction.
const LONGEST_STRETCH: usize = 1024;

#[derive(Clone, Copy)]
pub(crate) struct Stretch {
    pub end: usize,
    pub offers: bool,
}
