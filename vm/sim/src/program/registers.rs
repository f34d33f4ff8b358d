//! Which registers a function still needs at each instruction, with every import unbound.

use dlgc_vm::bytecode::{Arg, FunctionId, Image, ListId, Op, Operand, Reg};
use fixedbitset::FixedBitSet;

pub(crate) struct Registers {
    start: usize,
    /// For each instruction, the registers that it or a later one may read. Empty if all count as needed.
    live: Vec<FixedBitSet>,
}

/// The most instructions times registers that are worth a table.
const LARGEST_TABLE: usize = 1 << 28;

impl Registers {
    pub(super) fn of(image: &Image, function: FunctionId) -> Registers {
        let extent = image.extent(function);
        let (start, count) = (extent.start, image.functions[function.index()].registers.len());
        if count == 0 || extent.len() * count > LARGEST_TABLE {
            return Registers { start, live: Vec::new() };
        }
        let mut live = vec![FixedBitSet::with_capacity(count); extent.len() + 1];
        let mut loops = false;
        loop {
            let mut changed = false;
            for at in extent.clone().rev() {
                let op = image.code[at];
                let mut needed = live[if op.falls_through() { at + 1 - start } else { extent.len() }].clone();
                if let Op::Jump { target }
                | Op::Branch { target, .. }
                | Op::BranchImm { target, .. }
                | Op::BranchCell { target, .. } = op
                {
                    loops |= target.index() <= at;
                    needed.union_with(&live[target.index() - start]);
                }
                visit(image, op, |_| {}, |reg| needed.remove(reg.0.into()));
                visit(image, op, |reg| needed.insert(reg.0.into()), |_| {});
                changed |= needed != live[at - start];
                live[at - start] = needed;
            }
            if !(loops && changed) {
                return Registers { start, live };
            }
        }
    }

    pub(crate) fn is_live(&self, at: usize, reg: Reg) -> bool {
        self.live.get(at - self.start).is_none_or(|live| live.contains(reg.0.into()))
    }
}

/// Shows the registers that an instruction reads and writes. The arguments of a host call go unseen, as
/// nothing depends on them.
pub(super) fn visit(image: &Image, mut op: Op, mut read: impl FnMut(Reg), mut write: impl FnMut(Reg)) {
    let registers = |list: ListId| {
        image.lists[list.index()]
            .iter()
            .filter_map(|arg| if let Arg::Reg(reg) = arg { Some(*reg) } else { None })
    };
    let mut first_is_result = match op {
        Op::Hook { .. } => return,
        Op::Call { args, results, .. } => {
            registers(args).for_each(read);
            return registers(results).for_each(write);
        }
        Op::Store { .. } | Op::StoreKeyed { .. } | Op::StoreIndexed { .. } => false,
        Op::Branch { .. } | Op::BranchImm { .. } => false,
        _ => true,
    };
    op.visit_operands(|operand| match operand {
        Operand::Reg(reg) if std::mem::take(&mut first_is_result) => write(*reg),
        Operand::Reg(reg) => read(*reg),
        Operand::ListId(list) => registers(*list).for_each(&mut read),
        _ => {}
    });
}
