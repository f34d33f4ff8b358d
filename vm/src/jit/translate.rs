//! Turns a region into Cranelift's IR.
//!
//! Cells and lasting registers are read once on entry and written once on exit, and in between live where
//! Cranelift likes. Other registers reach memory only when the code exits in the middle of a run.

use std::collections::BTreeMap;

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F32, I32, I64};
use cranelift_codegen::ir::{Block, InstBuilder, MemFlagsData, Value};
use cranelift_frontend::{FunctionBuilder, Variable};

use super::region::{Region, Run};
use crate::bytecode::{Addr, Arith, CellId, Cmp, FloatArith, Op, Operand, Reg, TableId, same_on_any_machine};
use crate::limits::cost;
use crate::link::Core;
use crate::machine::Rng;

/// How many registers and cells, from the first, the code may touch.
#[derive(Clone, Copy, Default)]
pub(super) struct Extent {
    pub registers: usize,
    pub cells: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Slot {
    Reg(Reg),
    Cell(CellId),
    Fuel,
    Rng,
}

/// A slot that lives in a variable.
struct Held {
    variable: Variable,
    written: bool,
}

struct Translator<'a, 'b> {
    core: &'a Core,
    builder: &'a mut FunctionBuilder<'b>,
    /// The parameters: where the registers, the cells, the fuel and the generator are.
    bases: [Value; 4],
    held: BTreeMap<Slot, Held>,
    /// What the current run has put in registers that do not last.
    passing: BTreeMap<Reg, Value>,
    blocks: BTreeMap<Addr, Block>,
    /// Takes the address to go on at.
    exit: Block,
    extent: Extent,
}

pub(super) fn translate(core: &Core, region: &Region, builder: &mut FunctionBuilder<'_>) -> Extent {
    let (entry, exit) = (builder.create_block(), builder.create_block());
    builder.append_block_params_for_function_params(entry);
    let resume_at = builder.append_block_param(exit, I32);
    builder.switch_to_block(entry);
    let mut translator = Translator {
        core,
        bases: builder.block_params(entry).try_into().expect("the signature has four parameters"),
        blocks: region.runs.keys().map(|&start| (start, builder.create_block())).collect(),
        builder,
        held: BTreeMap::new(),
        passing: BTreeMap::new(),
        exit,
        extent: Extent::default(),
    };
    translator.load_slots(region);
    translator.go_to(region.entry);
    for (&start, run) in &region.runs {
        translator.run(start, run);
    }
    translator.store_slots(resume_at);
    translator.extent
}

impl Translator<'_, '_> {
    fn load_slots(&mut self, region: &Region) {
        let mut slots = vec![Slot::Fuel, Slot::Rng];
        for mut op in region.runs.values().flat_map(|run| &run.ops).copied() {
            // An unbound hook does nothing, and its destination need not exist.
            if !matches!(op, Op::Hook { .. }) {
                op.visit_operands(|operand| match operand {
                    Operand::Reg(reg) if region.lasting.contains(reg) => slots.push(Slot::Reg(*reg)),
                    Operand::CellId(cell) if !region.indexed.contains(cell) => slots.push(Slot::Cell(*cell)),
                    _ => {}
                });
            }
        }
        for slot in slots {
            if !self.held.contains_key(&slot) {
                let value = self.load(slot);
                let variable = self.builder.declare_var(self.builder.func.dfg.value_type(value));
                self.builder.def_var(variable, value);
                self.held.insert(slot, Held { variable, written: false });
            }
        }
    }

    fn store_slots(&mut self, resume_at: Value) {
        self.builder.switch_to_block(self.exit);
        for (slot, held) in std::mem::take(&mut self.held).into_iter().filter(|(_, held)| held.written) {
            let value = self.builder.use_var(held.variable);
            self.store(slot, value);
        }
        self.builder.ins().return_(&[resume_at]);
        self.builder.seal_all_blocks();
    }

    fn run(&mut self, start: Addr, run: &Run) {
        self.builder.switch_to_block(self.blocks[&start]);
        self.passing.clear();
        for (&op, at) in run.ops.iter().zip(start.0..) {
            self.instruction(op, Addr(at));
        }
        if run.ops.last().is_some_and(Op::falls_through) {
            let next = Addr(start.0 + run.ops.len() as u32);
            if run.ends_at_target { self.go_to(next) } else { self.leave(next) }
        }
    }

    fn instruction(&mut self, op: Op, at: Addr) {
        let (target, value) = match op {
            Op::Const { dst, value } => (Slot::Reg(dst), self.int(value)),
            Op::ConstStr { dst, string } => (Slot::Reg(dst), self.int(string.0 as i32)),
            Op::ConstText { dst, text } => (Slot::Reg(dst), self.int(text.0 as i32)),
            Op::ConstNode { dst, node } => (Slot::Reg(dst), self.int(node.0 as i32 + 1)),
            Op::Move { dst, src } => (Slot::Reg(dst), self.reg(src)),
            Op::Arith { op, dst, lhs, rhs } => {
                let operands = (self.reg(lhs), self.reg(rhs));
                (Slot::Reg(dst), self.arith(op, operands, true, at))
            }
            Op::ArithImm { op, dst, lhs, rhs } => {
                let operands = (self.reg(lhs), self.int(rhs));
                (Slot::Reg(dst), self.arith(op, operands, matches!(rhs, -1 | 0), at))
            }
            Op::FloatArith { op, dst, lhs, rhs } => (Slot::Reg(dst), self.float_arith(op, lhs, rhs, at)),
            Op::Compare { cmp, dst, lhs, rhs } => {
                let rhs = self.reg(rhs);
                let holds = self.compare(cmp, Slot::Reg(lhs), rhs);
                (Slot::Reg(dst), self.builder.ins().uextend(I32, holds))
            }
            Op::CompareImm { cmp, dst, lhs, rhs } => {
                let holds = self.compare_immediate(cmp, Slot::Reg(lhs), rhs);
                (Slot::Reg(dst), self.builder.ins().uextend(I32, holds))
            }
            Op::FloatCompare { cmp, dst, lhs, rhs } => {
                let (lhs, rhs) = (self.float(lhs), self.float(rhs));
                let holds = self.builder.ins().fcmp(conditions(cmp).1, lhs, rhs);
                (Slot::Reg(dst), self.builder.ins().uextend(I32, holds))
            }
            Op::Roll { dst, low, high } => (Slot::Reg(dst), self.roll(low, high)),
            Op::Load { dst, cell } | Op::Ask { dst, cell } => (Slot::Reg(dst), self.read(Slot::Cell(cell))),
            Op::Store { cell, src } => (Slot::Cell(cell), self.reg(src)),
            Op::SetCell { cell, value } => (Slot::Cell(cell), self.int(value)),
            Op::AddCell { cell, value } => {
                let (old, value) = (self.read(Slot::Cell(cell)), self.int(value));
                (Slot::Cell(cell), self.builder.ins().iadd(old, value))
            }
            Op::LoadIndexed { dst, table, index } => {
                let address = self.indexed(table, index, at);
                (Slot::Reg(dst), self.builder.ins().load(I32, MemFlagsData::trusted(), address, 0))
            }
            Op::StoreIndexed { table, index, src } => {
                let (address, value) = (self.indexed(table, index, at), self.reg(src));
                self.builder.ins().store(MemFlagsData::trusted(), value, address, 0);
                return;
            }
            op => return self.control(op, at),
        };
        self.write(target, value);
    }

    fn control(&mut self, op: Op, at: Addr) {
        let (holds, target) = match op {
            Op::Jump { target } => {
                return self.jump(at, (at.index() + 1).saturating_sub(target.index()), target);
            }
            Op::Goto { passage } => {
                let passage = self.core.pack.tables().functions.at(passage.0);
                return self.jump(at, passage.length as usize, passage.start);
            }
            Op::Branch { cmp, lhs, rhs, target } => {
                let rhs = self.reg(rhs);
                (self.compare(cmp, Slot::Reg(lhs), rhs), target)
            }
            Op::BranchImm { cmp, lhs, rhs, target } => {
                (self.compare_immediate(cmp, Slot::Reg(lhs), rhs), target)
            }
            Op::BranchCell { cmp, cell, rhs, target } => {
                (self.compare_immediate(cmp, Slot::Cell(cell), rhs), target)
            }
            Op::Mark { .. } | Op::Hook { .. } | Op::HookBranch { .. } => return,
            _ => unreachable!("a region holds no {}", op.name()),
        };
        self.when(holds, !self.blocks.contains_key(&target), |this| this.go_to(target));
    }

    fn jump(&mut self, at: Addr, size: usize, target: Addr) {
        let (fuel, cost) = (self.read(Slot::Fuel), self.builder.ins().iconst(I64, cost(size)));
        let spent = self.builder.ins().icmp(IntCC::SignedLessThan, fuel, cost);
        self.leave_when(spent, at);
        let fuel = self.builder.ins().isub(fuel, cost);
        self.write(Slot::Fuel, fuel);
        self.go_to(target);
    }

    /// `any_divisor` says that the right operand may be 0, which faults, or -1, which may trap the processor.
    fn arith(&mut self, op: Arith, (lhs, rhs): (Value, Value), any_divisor: bool, at: Addr) -> Value {
        if any_divisor && matches!(op, Arith::Div | Arith::Rem) {
            let one = self.int(1);
            let next = self.builder.ins().iadd(rhs, one);
            let awkward = self.builder.ins().icmp(IntCC::UnsignedLessThanOrEqual, next, one);
            self.leave_when(awkward, at);
        }
        let ins = self.builder.ins();
        match op {
            Arith::Add => ins.iadd(lhs, rhs),
            Arith::Sub => ins.isub(lhs, rhs),
            Arith::Mul => ins.imul(lhs, rhs),
            Arith::Div => ins.sdiv(lhs, rhs),
            Arith::Rem => ins.srem(lhs, rhs),
            Arith::And => ins.band(lhs, rhs),
            Arith::Or => ins.bor(lhs, rhs),
            Arith::Xor => ins.bxor(lhs, rhs),
            Arith::Shl => ins.ishl(lhs, rhs),
            Arith::Shr => ins.sshr(lhs, rhs),
            Arith::Min => ins.smin(lhs, rhs),
            Arith::Max => ins.smax(lhs, rhs),
        }
    }

    fn float_arith(&mut self, op: FloatArith, lhs: Reg, rhs: Reg, at: Addr) -> Value {
        let (lhs, rhs) = (self.float(lhs), self.float(rhs));
        if op == FloatArith::Div {
            let zero = self.builder.ins().f32const(0.0);
            let faults = self.builder.ins().fcmp(FloatCC::Equal, rhs, zero);
            self.leave_when(faults, at);
        }
        let ins = self.builder.ins();
        let result = match op {
            FloatArith::Add => ins.fadd(lhs, rhs),
            FloatArith::Sub => ins.fsub(lhs, rhs),
            FloatArith::Mul => ins.fmul(lhs, rhs),
            FloatArith::Div => ins.fdiv(lhs, rhs),
        };
        let is_nan = self.builder.ins().fcmp(FloatCC::Unordered, result, result);
        let nan = self.int(same_on_any_machine(f32::NAN).to_bits() as i32);
        let bits = self.builder.ins().bitcast(I32, MemFlagsData::new(), result);
        self.builder.ins().select(is_nan, nan, bits)
    }

    /// As `Rng::roll`.
    fn roll(&mut self, a: Reg, b: Reg) -> Value {
        let (a, b, state) = (self.reg(a), self.reg(b), self.read(Slot::Rng));
        let increment = self.builder.ins().iconst(I64, Rng::INCREMENT as i64);
        let mut random = self.builder.ins().iadd(state, increment);
        self.write(Slot::Rng, random);
        for (shift, factor) in Rng::ROUNDS.into_iter().chain([(Rng::LAST_SHIFT, 1)]) {
            let (shift, factor) = (self.int(shift as i32), self.builder.ins().iconst(I64, factor as i64));
            let shifted = self.builder.ins().ushr(random, shift);
            let mixed = self.builder.ins().bxor(random, shifted);
            random = self.builder.ins().imul(mixed, factor);
        }
        let (low, high) = (self.builder.ins().smin(a, b), self.builder.ins().smax(a, b));
        let distance = self.builder.ins().isub(high, low);
        let (distance, one) = (self.builder.ins().uextend(I64, distance), self.builder.ins().iconst(I64, 1));
        let span = self.builder.ins().iadd(distance, one);
        let offset = self.builder.ins().umulhi(random, span);
        let offset = self.builder.ins().ireduce(I32, offset);
        self.builder.ins().iadd(low, offset)
    }

    /// The address of the cell at an index in a row.
    fn indexed(&mut self, table: TableId, index: Reg, at: Addr) -> Value {
        let tables = self.core.pack.tables();
        let row = tables.cell_tables.at(table.0);
        self.extent.cells = tables.cells.len();
        let (index, length) = (self.reg(index), self.int(row.len() as i32));
        let outside = self.builder.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, index, length);
        self.leave_when(outside, at);
        let entries = self.builder.ins().iconst(I64, row.as_ptr().expose_provenance() as i64);
        let entry = self.word_address(entries, index);
        let cell = self.builder.ins().load(I32, MemFlagsData::new().with_notrap(), entry, 0);
        self.word_address(self.bases[1], cell)
    }

    fn word_address(&mut self, base: Value, index: Value) -> Value {
        let (index, shift) = (self.builder.ins().uextend(I64, index), self.int(2));
        let offset = self.builder.ins().ishl(index, shift);
        self.builder.ins().iadd(base, offset)
    }

    fn compare(&mut self, cmp: Cmp, lhs: Slot, rhs: Value) -> Value {
        let lhs = self.read(lhs);
        self.builder.ins().icmp(conditions(cmp).0, lhs, rhs)
    }

    fn compare_immediate(&mut self, cmp: Cmp, lhs: Slot, rhs: i32) -> Value {
        let rhs = self.int(rhs);
        self.compare(cmp, lhs, rhs)
    }

    /// Branches to code that `then` writes and ends.
    fn when(&mut self, holds: Value, rarely: bool, then: impl FnOnce(&mut Self)) {
        let (taken, next) = (self.builder.create_block(), self.builder.create_block());
        if rarely {
            self.builder.set_cold_block(taken);
        }
        self.builder.ins().brif(holds, taken, &[], next, &[]);
        self.builder.seal_block(taken);
        self.builder.seal_block(next);
        self.builder.switch_to_block(taken);
        then(self);
        self.builder.switch_to_block(next);
    }

    fn leave_when(&mut self, holds: Value, at: Addr) {
        self.when(holds, true, |this| this.leave(at));
    }

    /// Hands over to the interpreter in the middle of a run.
    fn leave(&mut self, at: Addr) {
        for (reg, value) in self.passing.clone() {
            self.store(Slot::Reg(reg), value);
        }
        self.exit_to(at);
    }

    /// Goes on at the start of a run, where only lasting registers matter.
    fn go_to(&mut self, target: Addr) {
        match self.blocks.get(&target) {
            Some(&block) => _ = self.builder.ins().jump(block, &[]),
            None => self.exit_to(target),
        }
    }

    fn exit_to(&mut self, at: Addr) {
        let at = self.int(at.0 as i32);
        self.builder.ins().jump(self.exit, &[at.into()]);
    }

    fn int(&mut self, value: i32) -> Value {
        self.builder.ins().iconst(I32, i64::from(value as u32))
    }

    fn reg(&mut self, reg: Reg) -> Value {
        self.read(Slot::Reg(reg))
    }

    fn float(&mut self, reg: Reg) -> Value {
        let bits = self.reg(reg);
        self.builder.ins().bitcast(F32, MemFlagsData::new(), bits)
    }

    fn read(&mut self, slot: Slot) -> Value {
        match (self.held.get(&slot), slot) {
            (Some(held), _) => self.builder.use_var(held.variable),
            (None, Slot::Reg(reg)) if self.passing.contains_key(&reg) => self.passing[&reg],
            (None, _) => self.load(slot),
        }
    }

    fn write(&mut self, slot: Slot, value: Value) {
        match (self.held.get_mut(&slot), slot) {
            (Some(held), _) => {
                held.written = true;
                self.builder.def_var(held.variable, value);
            }
            (None, Slot::Reg(reg)) => _ = self.passing.insert(reg, value),
            (None, _) => self.store(slot, value),
        }
    }

    fn load(&mut self, slot: Slot) -> Value {
        let address = self.address(slot);
        let ty = if matches!(slot, Slot::Fuel | Slot::Rng) { I64 } else { I32 };
        self.builder.ins().load(ty, MemFlagsData::trusted(), address, 0)
    }

    fn store(&mut self, slot: Slot, value: Value) {
        let address = self.address(slot);
        self.builder.ins().store(MemFlagsData::trusted(), value, address, 0);
    }

    /// Every access to a fixed slot comes through here, which makes the extent cover it.
    fn address(&mut self, slot: Slot) -> Value {
        let (base, index, end) = match slot {
            Slot::Fuel => return self.bases[2],
            Slot::Rng => return self.bases[3],
            Slot::Reg(reg) => (self.bases[0], usize::from(reg.0), &mut self.extent.registers),
            Slot::Cell(cell) => (self.bases[1], cell.index(), &mut self.extent.cells),
        };
        *end = (*end).max(index + 1);
        let offset = self.builder.ins().iconst(I64, index as i64 * 4);
        self.builder.ins().iadd(base, offset)
    }
}

fn conditions(cmp: Cmp) -> (IntCC, FloatCC) {
    match cmp {
        Cmp::Lt => (IntCC::SignedLessThan, FloatCC::LessThan),
        Cmp::Le => (IntCC::SignedLessThanOrEqual, FloatCC::LessThanOrEqual),
        Cmp::Eq => (IntCC::Equal, FloatCC::Equal),
        Cmp::Ne => (IntCC::NotEqual, FloatCC::NotEqual),
        Cmp::Ge => (IntCC::SignedGreaterThanOrEqual, FloatCC::GreaterThanOrEqual),
        Cmp::Gt => (IntCC::SignedGreaterThan, FloatCC::GreaterThan),
    }
}
