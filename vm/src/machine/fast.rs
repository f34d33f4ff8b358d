//! The inner loop. It calls nothing, so that its state stays in machine registers.
//!
//! Indexing cannot fail here: the verifier has checked every register, cell, node and address.

use super::{Observer, Pause, State};
use crate::bytecode::{Addr, Cmp, NodeKind, Op};
use crate::limits::{PAUSE_COST, cost};
use crate::link::Core;

/// Why the loop stopped. Unless it paused or is hot, the instruction before `pc` is the reason, and has not run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Exit {
    Paused,
    Slow,
    OutOfFuel,
    DivisionByZero,
    /// It has jumped so often that native code may pay.
    Hot,
}

#[inline(always)]
pub(super) fn run<O: Observer>(core: &Core, state: &mut State, observer: &mut O) -> Exit {
    let tables = core.pack.tables();
    let State { world, talk, rng, clock, .. } = state;
    let code = tables.code;
    let cells = &mut world.slots[..];
    let mut pc = talk.pc as usize;
    let mut offered = talk.menu.count;
    #[cfg(feature = "jit")]
    let mut patience = if core.jit.is_some() && !O::WATCHES { crate::jit::PATIENCE } else { u32::MAX };

    macro_rules! reg {
        ($reg:expr) => {
            talk.registers[talk.base + usize::from($reg.0)]
        };
    }
    macro_rules! float {
        ($reg:expr) => {
            f32::from_bits(reg!($reg) as u32)
        };
    }
    macro_rules! or_exit {
        ($option:expr, $exit:ident) => {
            match $option {
                Some(value) => value,
                None => break Exit::$exit,
            }
        };
    }
    macro_rules! spend {
        ($cost:expr) => {
            talk.fuel -= $cost;
            if talk.fuel < 0 {
                break Exit::OutOfFuel;
            }
        };
    }
    macro_rules! jump {
        ($target:expr, $size:expr) => {{
            spend!(cost($size));
            pc = $target.index();
            #[cfg(feature = "jit")]
            {
                patience = or_exit!(patience.checked_sub(1), Hot);
            }
        }};
    }
    macro_rules! read {
        ($cell:expr) => {{
            observer.read($cell);
            cells[$cell.index()]
        }};
    }
    macro_rules! holds {
        ($cmp:expr, $lhs:expr, $rhs:expr) => {{
            let (lhs, rhs) = ($lhs, $rhs);
            observer.compared(Addr(pc as u32 - 1), $cmp, lhs, rhs);
            Cmp::holds($cmp, lhs, rhs)
        }};
    }
    macro_rules! branch {
        ($cmp:expr, $lhs:expr, $rhs:expr, $target:expr) => {
            if holds!($cmp, $lhs, $rhs) {
                pc = $target.index();
            }
        };
    }
    macro_rules! indexed {
        ($table:expr, $index:expr) => {
            cells[or_exit!(tables.cell_tables.at($table.0).get(reg!($index) as u32), Slow).index()]
        };
    }
    // The choice is written whether or not it is offered, which spares a branch that is hard to predict.
    macro_rules! offer {
        ($choice:expr, $holds:expr) => {{
            *or_exit!(talk.menu.room.get_mut(offered), Slow) = $choice;
            let holds = $holds;
            offered += usize::from(holds);
            if O::WATCHES && holds {
                observer.passed($choice);
            }
        }};
    }

    let exit = loop {
        let word = &code[pc];
        pc += 1;
        match or_exit!(Op::decode(word), Slow) {
            Op::Const { dst, value } => reg!(dst) = value,
            Op::ConstStr { dst, string } => reg!(dst) = string.0 as i32,
            Op::ConstText { dst, text } => reg!(dst) = text.0 as i32,
            Op::ConstNode { dst, node } => reg!(dst) = node.0 as i32 + 1,
            Op::Move { dst, src } => reg!(dst) = reg!(src),
            Op::Arith { op, dst, lhs, rhs } => {
                reg!(dst) = or_exit!(op.apply(reg!(lhs), reg!(rhs)), DivisionByZero)
            }
            Op::ArithImm { op, dst, lhs, rhs } => {
                reg!(dst) = or_exit!(op.apply(reg!(lhs), rhs), DivisionByZero)
            }
            Op::Compare { cmp, dst, lhs, rhs } => reg!(dst) = holds!(cmp, reg!(lhs), reg!(rhs)).into(),
            Op::CompareImm { cmp, dst, lhs, rhs } => reg!(dst) = holds!(cmp, reg!(lhs), rhs).into(),
            Op::FloatArith { op, dst, lhs, rhs } => {
                reg!(dst) = or_exit!(op.apply(float!(lhs), float!(rhs)), DivisionByZero).to_bits() as i32;
            }
            Op::FloatCompare { cmp, dst, lhs, rhs } => {
                reg!(dst) = cmp.holds_for_floats(float!(lhs), float!(rhs)).into();
            }
            Op::Roll { dst, low, high } => {
                let (a, b) = (reg!(low), reg!(high));
                reg!(dst) = observer.roll(Addr(pc as u32 - 1), a.min(b), a.max(b), rng.roll(a, b));
            }

            Op::Load { dst, cell } => reg!(dst) = read!(cell),
            Op::Ask { dst, cell } if !O::WATCHES => reg!(dst) = cells[cell.index()],
            Op::Store { cell, src } => cells[cell.index()] = reg!(src),
            Op::SetCell { cell, value } => cells[cell.index()] = value,
            Op::AddCell { cell, value } => cells[cell.index()] = cells[cell.index()].wrapping_add(value),
            Op::LoadIndexed { dst, table, index } => reg!(dst) = indexed!(table, index),
            Op::StoreIndexed { table, index, src } => indexed!(table, index) = reg!(src),

            Op::Jump { target } => jump!(target, pc.saturating_sub(target.index())),
            Op::Goto { passage } => {
                let passage = tables.functions.at(passage.0);
                jump!(passage.start, passage.length as usize);
            }
            Op::Branch { cmp, lhs, rhs, target } => branch!(cmp, reg!(lhs), reg!(rhs), target),
            Op::BranchImm { cmp, lhs, rhs, target } => branch!(cmp, reg!(lhs), rhs, target),
            Op::BranchCell { cmp, cell, rhs, target } => branch!(cmp, read!(cell), rhs, target),
            Op::Hook { site, .. } | Op::HookBranch { site, .. } => {
                if O::WATCHES || core.bound[tables.sites.at(site.0).import.index()] {
                    break Exit::Slow;
                }
            }

            Op::Say { line } => {
                spend!(PAUSE_COST);
                observer.passed(line);
                pc = tables.cues[line.index()].entry as usize;
                talk.node = Some(line);
                talk.pause = Pause::Line;
                *clock = clock.wrapping_add(1);
                break Exit::Paused;
            }
            Op::Offer { choice } => offer!(choice, true),
            Op::OfferIf { cmp, cell, rhs, choice } => offer!(choice, holds!(cmp, read!(cell), rhs)),
            Op::Mark { node } => observer.passed(node),
            Op::Menu => {
                let first = talk.menu.room.first().and_then(|first| tables.cues.get(first.index()));
                let fewest = 1 + usize::from(first.is_some_and(|cue| cue.kind == NodeKind::Step));
                if offered < fewest || talk.menu.order.is_some() {
                    break Exit::Slow;
                }
                talk.pause = Pause::Menu;
                *clock = clock.wrapping_add(1);
                break Exit::Paused;
            }
            _ => break Exit::Slow,
        }
    };
    talk.pc = pc as u32;
    talk.menu.count = offered;
    exit
}
