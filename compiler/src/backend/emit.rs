//! Chooses the instructions for an optimised function, fusing the common sequences.

use std::ops::Range;

use dlgc_vm::bytecode::{self, Addr, Op, Operand};
use smallvec::SmallVec;

use super::optimise::Optimised;
use super::pools::Pools;
use super::registers;
use crate::ir::{
    Arith, CellKind, Function, FunctionKind, Inst, Label, NodeId, Origin, Place, Reg, Symbol, Type, Value,
};

/// Leaves room for the registers that hold constants.
const MOST_REGISTERS: usize = u16::MAX as usize - 32;

/// Bytecode whose ids are those of `pools`, and whose addresses count from the start of their function.
#[derive(Default)]
pub(super) struct Code {
    pub functions: Vec<Emitted>,
    pub ops: Vec<Op>,
    pub origins: Vec<(Addr, Origin)>,
    pub pools: Pools,
}

/// A function without its body. A game has hundreds of thousands, so it is kept small.
pub(super) struct Emitted {
    pub kind: FunctionKind,
    pub name: Symbol,
    pub node: Option<NodeId>,
    pub registers: Box<[Type]>,
    pub params: u16,
    pub results: Box<[Type]>,
    ops: Range<u32>,
    origins: Range<u32>,
    /// It needs more registers than the VM has, and only faults.
    pub too_large: bool,
}

impl Emitted {
    pub(super) fn ops(&self) -> Range<usize> {
        self.ops.start as usize..self.ops.end as usize
    }

    pub(super) fn origins(&self) -> Range<usize> {
        self.origins.start as usize..self.origins.end as usize
    }
}

impl Code {
    /// It waits for the linker beside the code of every other dialog.
    pub(super) fn shrink(mut self) -> Code {
        // Copies, since an allocator need not take back the end of a block.
        (self.ops, self.origins) = (self.ops.clone(), self.origins.clone());
        self.pools.callees = self.pools.callees.clone();
        self
    }

    pub(super) fn emit(&mut self, mut optimised: Optimised) {
        registers::allocate(&mut optimised);
        let Optimised { mut function, liveness } = optimised;
        let body = std::mem::take(&mut function.body);
        self.emit_as_it_is(function, &body, &liveness.reads_last);
    }

    /// `reads_last` tells for each instruction whether it is the last to read the values in its registers.
    pub(super) fn emit_as_it_is(&mut self, mut function: Function, body: &[Inst], reads_last: &[bool]) {
        let too_large = function.registers.len() > MOST_REGISTERS;
        let fault = too_large.then(|| [Inst::Fault("this code was too large to compile".into())]);
        let body = fault.as_ref().map_or(body, |fault| fault);
        if too_large {
            function.registers.truncate(function.params);
        }
        let (first_op, first_origin) = (self.ops.len(), self.origins.len());
        let mut emitter = Emitter {
            code: self,
            first_op,
            first_origin,
            first_spare: function.registers.len(),
            labels: SmallVec::from_elem(Addr(0), function.labels as usize),
            types: &mut function.registers,
            spare_in_use: None,
        };
        let mut position = 0;
        while position < body.len() {
            emitter.spare_in_use = None;
            position += emitter.fused(&body[position..], &reads_last[position..]).unwrap_or_else(|| {
                emitter.plain(&body[position]);
                1
            });
        }
        emitter.resolve_labels();
        self.functions.push(Emitted {
            kind: function.kind,
            name: function.name,
            node: function.node,
            registers: function.registers.into(),
            params: function.params as u16,
            results: function.results.into(),
            ops: first_op as u32..self.ops.len() as u32,
            origins: first_origin as u32..self.origins.len() as u32,
            too_large,
        });
    }
}

struct Emitter<'a> {
    code: &'a mut Code,
    first_op: usize,
    first_origin: usize,
    labels: SmallVec<[Addr; 32]>,
    types: &'a mut Vec<Type>,
    /// Registers from here on hold constants for one instruction.
    first_spare: usize,
    spare_in_use: Option<usize>,
}

fn reg(reg: Reg) -> bytecode::Reg {
    bytecode::Reg(reg.0 as u16)
}

/// Stands for the label until `resolve_labels`.
fn addr(label: Label) -> Addr {
    Addr(label.0)
}

impl Emitter<'_> {
    /// Emits one instruction for several, and gives their number.
    fn fused(&mut self, insts: &[Inst], reads_last: &[bool]) -> Option<usize> {
        let [Inst::Load { dst, place: Place::Cell(loaded) }, second, rest @ ..] = insts else { return None };
        if loaded.family.kind == CellKind::Volatile || !reads_last[1] {
            return None;
        }
        let (op, count) = match *second {
            Inst::Branch { cmp, lhs, rhs, target } if lhs == Value::Reg(*dst) => {
                let (rhs, cell) = (rhs.word()?, self.code.pools.cell(loaded));
                let mut marks =
                    rest.iter().skip(1).take_while(|inst| matches!(inst, Inst::Label(_) | Inst::Origin(_)));
                match rest.first() {
                    Some(&Inst::Offer(choice))
                        if marks.any(|it| matches!(it, Inst::Label(at) if *at == target)) =>
                    {
                        (Op::OfferIf { cmp: cmp.negated(), cell, rhs, choice }, 3)
                    }
                    _ => (Op::BranchCell { cmp, cell, rhs, target: addr(target) }, 2),
                }
            }
            Inst::Arith { op: op @ (Arith::Add | Arith::Sub), dst: sum, lhs, rhs: Value::Int(step) }
                if lhs == Value::Reg(*dst) =>
            {
                let Some(Inst::Store { place: Place::Cell(stored), src }) = rest.first() else { return None };
                if stored.name != loaded.name || *src != Value::Reg(sum) || !reads_last[2] {
                    return None;
                }
                (Op::AddCell { cell: self.code.pools.cell(loaded), value: op.apply(0, step)? }, 3)
            }
            _ => return None,
        };
        self.code.ops.push(op);
        Some(count)
    }

    fn plain(&mut self, inst: &Inst) {
        let op = match *inst {
            Inst::Label(label) => return self.labels[label.0 as usize] = self.here(),
            Inst::Origin(origin) => return self.note(origin),
            Inst::Move { dst, src } if src == Value::Reg(dst) => return,
            Inst::Move { dst, src } => self.copy(reg(dst), src),
            Inst::Arith { op, dst, lhs, rhs: Value::Int(rhs) } => {
                Op::ArithImm { op, dst: reg(dst), lhs: self.in_reg(lhs), rhs }
            }
            Inst::Arith { op, dst, lhs, rhs } => {
                Op::Arith { op, dst: reg(dst), lhs: self.in_reg(lhs), rhs: self.in_reg(rhs) }
            }
            Inst::FloatArith { op, dst, lhs, rhs } => {
                Op::FloatArith { op, dst: reg(dst), lhs: self.in_reg(lhs), rhs: self.in_reg(rhs) }
            }
            Inst::Compare { cmp, dst, lhs, rhs } => {
                match (lhs.ty(self.types), rhs.word(), reg(dst), self.in_reg(lhs)) {
                    (Type::Float, _, dst, lhs) => Op::FloatCompare { cmp, dst, lhs, rhs: self.in_reg(rhs) },
                    (_, Some(rhs), dst, lhs) => Op::CompareImm { cmp, dst, lhs, rhs },
                    (_, None, dst, lhs) => Op::Compare { cmp, dst, lhs, rhs: self.in_reg(rhs) },
                }
            }
            Inst::Builtin { builtin, dst, ref args } => {
                Op::Builtin { builtin, dst: reg(dst), args: self.list(args) }
            }
            Inst::Roll { dst, low, high } => {
                Op::Roll { dst: reg(dst), low: self.in_reg(low), high: self.in_reg(high) }
            }
            Inst::Load { dst, ref place } => self.load(reg(dst), place),
            Inst::Store { ref place, src } => self.store(place, src),

            Inst::Jump(target) => Op::Jump { target: addr(target) },
            Inst::Branch { cmp, lhs, rhs, target } => match (rhs.word(), self.in_reg(lhs), addr(target)) {
                (Some(rhs), lhs, target) => Op::BranchImm { cmp, lhs, rhs, target },
                (None, lhs, target) => Op::Branch { cmp, lhs, rhs: self.in_reg(rhs), target },
            },
            Inst::Call { ref callee, ref args, ref results } => Op::Call {
                function: self.code.pools.callee(callee),
                args: self.list(args),
                results: self.code.pools.list(results.iter().map(|&result| result.into())),
            },
            Inst::Return(ref values) => Op::Return { values: self.list(values) },
            Inst::Defer { tag, ref callee, ref args } => Op::Defer {
                tag: self.code.pools.string(tag),
                function: self.code.pools.callee(callee),
                args: self.list(args),
            },
            Inst::Cancel(tag) => Op::Cancel { tag: self.code.pools.string(tag) },
            Inst::RunDeferred => Op::RunDeferred,
            Inst::Fault(message) => Op::Fault { message: self.code.pools.string(message) },

            Inst::Invoke { .. } | Inst::Test { .. } => unreachable!("the optimiser expands every invocation"),
            Inst::Host(ref call) => Op::Host { site: self.code.pools.site(call) },
            Inst::Hook { ref call, dst, skip } => Op::Hook {
                site: self.code.pools.site(call),
                dst: reg(dst.unwrap_or(Reg(0))),
                skip: addr(skip),
            },
            Inst::HookBranch { ref call, if_true, if_false } => Op::HookBranch {
                site: self.code.pools.site(call),
                if_true: addr(if_true),
                if_false: addr(if_false),
            },

            Inst::Say(line) => Op::Say { line },
            Inst::Offer(choice) => Op::Offer { choice },
            Inst::Menu => Op::Menu,
            Inst::Mark(node) => Op::Mark { node },
            Inst::Goto(ref callee) => Op::Goto { passage: self.code.pools.callee(callee) },
            Inst::End(ending) => Op::End { ending },
            Inst::Enlist(list, choice) => Op::Enlist { list, choice },
            Inst::Delist(list, choice) => Op::Delist { list, choice },
            Inst::Arrange(list) => Op::Arrange { list },
        };
        self.code.ops.push(op);
    }

    fn load(&mut self, dst: bytecode::Reg, place: &Place) -> Op {
        let pools = &mut self.code.pools;
        match place {
            Place::Cell(cell) if cell.family.kind == CellKind::Volatile => {
                Op::Ask { dst, cell: pools.cell(cell) }
            }
            Place::Cell(cell) => Op::Load { dst, cell: pools.cell(cell) },
            Place::Keyed(family, keys) => {
                Op::LoadKeyed { dst, family: pools.family(family), keys: self.list(keys) }
            }
            Place::Indexed(cells, index) => {
                Op::LoadIndexed { dst, table: pools.table(cells), index: self.in_reg(*index) }
            }
        }
    }

    fn store(&mut self, place: &Place, src: Value) -> Op {
        if let (Place::Cell(cell), Some(value)) = (place, src.word()) {
            return Op::SetCell { cell: self.code.pools.cell(cell), value };
        }
        let src = self.in_reg_of(if src == Value::Int(0) { place.ty() } else { src.ty(self.types) }, src);
        let pools = &mut self.code.pools;
        match place {
            Place::Cell(cell) => Op::Store { cell: pools.cell(cell), src },
            Place::Keyed(family, keys) => {
                Op::StoreKeyed { family: pools.family(family), keys: self.list(keys), src }
            }
            Place::Indexed(cells, index) => {
                Op::StoreIndexed { table: pools.table(cells), index: self.in_reg(*index), src }
            }
        }
    }

    fn copy(&mut self, dst: bytecode::Reg, src: Value) -> Op {
        match src {
            Value::Reg(src) => Op::Move { dst, src: reg(src) },
            Value::Int(value) => Op::Const { dst, value },
            Value::Float(bits) => Op::Const { dst, value: bits as i32 },
            Value::Str(string) => Op::ConstStr { dst, string: self.code.pools.string(string) },
            Value::Text(text) => Op::ConstText { dst, text },
            Value::Node(node) => Op::ConstNode { dst, node },
        }
    }

    fn in_reg(&mut self, value: Value) -> bytecode::Reg {
        self.in_reg_of(value.ty(self.types), value)
    }

    /// Puts a constant into a spare register.
    fn in_reg_of(&mut self, ty: Type, value: Value) -> bytecode::Reg {
        if let Value::Reg(held) = value {
            return reg(held);
        }
        let mut spares = self.first_spare..self.types.len();
        let spare = spares.find(|&spare| self.types[spare] == ty && Some(spare) != self.spare_in_use);
        let spare = spare.unwrap_or_else(|| {
            self.types.push(ty);
            self.types.len() - 1
        });
        self.spare_in_use = Some(spare);
        let dst = bytecode::Reg(spare as u16);
        let op = self.copy(dst, value);
        self.code.ops.push(op);
        dst
    }

    fn list(&mut self, values: &[Value]) -> bytecode::ListId {
        self.code.pools.list(values.iter().copied())
    }

    fn here(&self) -> Addr {
        Addr((self.code.ops.len() - self.first_op) as u32)
    }

    fn note(&mut self, origin: Origin) {
        let here = self.here();
        match self.code.origins[self.first_origin..].last_mut() {
            Some((at, earlier)) if *at == here || *earlier == origin => *earlier = origin,
            _ => self.code.origins.push((here, origin)),
        }
    }

    /// Only `Jump` may go backward, so any other way back goes through a jump at the function's end.
    fn resolve_labels(&mut self) {
        if self.labels.is_empty() {
            return;
        }
        for position in 0..self.here().index() {
            let mut op = self.code.ops[self.first_op + position];
            let may_go_back = matches!(op, Op::Jump { .. });
            op.visit_operands(|operand| {
                let Operand::Addr(target) = operand else { return };
                *target = self.labels[target.index()];
                if target.index() <= position && !may_go_back {
                    let back = Op::Jump { target: std::mem::replace(target, self.here()) };
                    self.code.ops.push(back);
                }
            });
            self.code.ops[self.first_op + position] = op;
        }
    }
}
