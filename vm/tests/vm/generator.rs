//! Makes valid programs at random, and plays any pack at random.

use dlgc_vm::bytecode::*;
use dlgc_vm::{Program, Session, Step, Type};

use crate::assembler::*;
use crate::transcript::{describe, state};

/// A linear congruential generator.
pub(crate) struct Dice(pub u64);

impl Dice {
    pub(crate) fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }

    pub(crate) fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    pub(crate) fn number(&mut self) -> i32 {
        if self.below(6) == 0 {
            self.pick(&[i32::MIN, i32::MAX, -1, 32, 1 << 20])
        } else {
            self.below(9) as i32 - 1
        }
    }
}

/// Plays so many pauses, and gives all that can be seen of them and of the cells afterwards.
pub(crate) fn wander(program: &Program, seed: u64, pauses: usize, budget: u32) -> Vec<String> {
    let (mut session, mut dice, mut seen) = (Session::new(program, seed), Dice(seed), Vec::new());
    session.set_budget(budget);
    let dialogs: Vec<_> = program.pack().dialogs().collect();
    for _ in 0..if dialogs.is_empty() { 0 } else { pauses } {
        let step = session.step(&mut ());
        seen.push(describe(&step));
        match step {
            Ok(Step::Menu(menu)) => {
                let index = dice.below(menu.len());
                if dice.below(10) > 0 || session.abort().is_err() {
                    session.choose(index).unwrap();
                }
            }
            Ok(Step::End(_)) => session.start_as(dice.pick(&dialogs), dice.pick(&["", "guard"])).unwrap(),
            Err(fault) => seen.extend([format!("{fault} {}", fault.address()), state(&session)]),
            Ok(_) => {}
        }
    }
    seen.push(state(&session));
    seen
}

/// Five ints, then two floats and a string.
const REGISTERS: [Type; 8] =
    [Type::Int, Type::Int, Type::Int, Type::Int, Type::Int, Type::Float, Type::Float, Type::String];
const STRING: Reg = Reg(7);

struct Generator {
    asm: Assembler,
    dice: Dice,
    ints: Vec<CellId>,
    float: CellId,
    volatile: CellId,
    table: TableId,
    family: FamilyId,
    passages: Vec<FunctionId>,
    routine: FunctionId,
    /// A routine with no result, to defer.
    action: FunctionId,
    lines: Vec<NodeId>,
    choices: Vec<NodeId>,
}

pub(crate) fn generate(seed: u64) -> Image {
    let mut asm = Assembler::new();
    let family = asm.family("own", &[Type::Object, Type::Int], Type::Int, CellKind::World);
    let ints: Vec<_> = (0..6).map(|key| asm.member(family, &format!("hale/own.{key}"))).collect();
    let passages = vec![START, asm.declare(), asm.declare(), asm.declare()];
    let kinds = [NodeKind::Choice, NodeKind::Step, NodeKind::Choice, NodeKind::Choice];
    let name = |passage: &FunctionId| format!("N{}", passage.0);
    let mut generator = Generator {
        dice: Dice(seed),
        float: asm.cell("mood", Type::Float),
        volatile: asm.cell_of_kind("script.x", Type::Int, CellKind::Volatile),
        table: asm.table(&[ints[2], ints[0], ints[2], ints[1]]),
        routine: asm.routine(2, &[Type::Int]),
        action: asm.routine(1, &[]),
        lines: passages.iter().map(|then| asm.line(&name(then), *then)).collect(),
        choices: passages
            .iter()
            .zip(kinds)
            .map(|(then, kind)| asm.node(kind, "C", &name(then), *then))
            .collect(),
        family,
        ints,
        passages: passages.clone(),
        asm,
    };
    for function in passages.iter().copied().chain([generator.routine, generator.action]) {
        let body = generator.body(function);
        generator.asm.define(function, &REGISTERS, &body);
    }
    generator.asm.image.dialogs[0].abort = Some(passages[3]);
    generator.asm.finish()
}

impl Generator {
    fn body(&mut self, function: FunctionId) -> Vec<Op> {
        let mut body = Vec::new();
        if self.passages.contains(&function) {
            body.extend((0..5).map(|reg| Op::Load { dst: Reg(reg), cell: self.cell() }));
            body.push(Op::Load { dst: Reg(5), cell: self.float });
            body.push(Op::Const {
                dst: Reg(6),
                value: self.dice.pick(&[1.5, -0.0, f32::INFINITY]).to_bits() as i32,
            });
            body.push(Op::ConstStr { dst: STRING, string: self.asm.str("7") });
        }
        let last = body.len() + 4 + self.dice.below(30);
        while body.len() < last {
            let ahead = Addr((body.len() + 1 + self.dice.below((last - body.len()).min(8))) as u32);
            let op = match self.dice.below(20) {
                0..=10 => self.arithmetic(),
                11..=13 => self.cell_access(),
                14..=17 => self.control(body.len(), ahead),
                _ => self.slow(function),
            };
            body.push(op);
        }
        body.push(self.last(function));
        body
    }

    fn arithmetic(&mut self) -> Op {
        let (dst, lhs, rhs, number) = (self.int(), self.int(), self.int(), self.dice.number());
        let (op, cmp) = (self.dice.pick(Arith::ALL), self.dice.pick(Cmp::ALL));
        let [float, other] = [0; 2].map(|_| self.dice.pick(&[Reg(5), Reg(6)]));
        match self.dice.below(12) {
            0 => Op::Const { dst, value: number },
            1 => Op::Move { dst, src: lhs },
            2 | 3 => Op::Arith { op, dst, lhs, rhs },
            4..=6 => Op::ArithImm { op, dst, lhs, rhs: number },
            7 => self
                .dice
                .pick(&[Op::Compare { cmp, dst, lhs, rhs }, Op::CompareImm { cmp, dst, lhs, rhs: number }]),
            8 => Op::FloatArith { op: self.dice.pick(FloatArith::ALL), dst: Reg(5), lhs: float, rhs: other },
            9 => Op::FloatCompare { cmp, dst, lhs: float, rhs: other },
            _ => Op::Roll { dst, low: lhs, high: rhs },
        }
    }

    fn cell_access(&mut self) -> Op {
        let (reg, index, cell, value) = (self.int(), self.int(), self.cell(), self.dice.number());
        self.dice.pick(&[
            Op::Load { dst: reg, cell },
            Op::Ask { dst: reg, cell: self.volatile },
            Op::Store { cell, src: reg },
            Op::Store { cell, src: index },
            Op::Store { cell: self.float, src: Reg(5) },
            Op::SetCell { cell, value },
            Op::AddCell { cell, value },
            Op::LoadIndexed { dst: reg, table: self.table, index },
            Op::StoreIndexed { table: self.table, index, src: reg },
        ])
    }

    fn control(&mut self, at: usize, target: Addr) -> Op {
        let (cmp, lhs, rhs) = (self.dice.pick(Cmp::ALL), self.int(), self.dice.number());
        match self.dice.below(8) {
            0 => Op::Jump { target: Addr(self.dice.below(at + 1) as u32) },
            1 => Op::Jump { target },
            2 => Op::Branch { cmp, lhs, rhs: self.int(), target },
            3 => Op::BranchImm { cmp, lhs, rhs, target },
            4 => Op::BranchCell { cmp, cell: self.cell(), rhs, target },
            5 => Op::Hook { site: self.site(Some(Type::Int)), dst: lhs, skip: target },
            6 => Op::HookBranch {
                site: self.site(Some(Type::Int)),
                if_true: target,
                if_false: Addr(at as u32 + 1),
            },
            _ => Op::OfferIf { cmp, cell: self.cell(), rhs, choice: self.dice.pick(&self.choices) },
        }
    }

    fn slow(&mut self, function: FunctionId) -> Op {
        let (reg, other, choice) = (self.int(), self.int(), self.dice.pick(&self.choices));
        let (one, tag) = (self.asm.regs(&[reg]), self.asm.str(self.dice.pick(&["a", "b"])));
        let hale = Arg::Str(self.asm.str("hale"));
        let (family, keys) = (self.family, self.asm.list(&[hale, Arg::Reg(other)]));
        match self.dice.below(10) {
            0 | 1 => Op::Host { site: self.site(None) },
            2 => Op::Call { function: self.routine, args: self.asm.regs(&[reg, other]), results: one },
            3 => Op::Builtin { builtin: Builtin::IntToString, dst: STRING, args: one },
            4 => Op::Builtin { builtin: Builtin::Length, dst: reg, args: self.asm.regs(&[STRING]) },
            5 => self
                .dice
                .pick(&[Op::LoadKeyed { dst: reg, family, keys }, Op::StoreKeyed { family, keys, src: reg }]),
            6 => self.dice.pick(&[
                Op::Defer { tag, function: self.action, args: one },
                Op::Cancel { tag },
                Op::RunDeferred,
            ]),
            7 => self.dice.pick(&[
                Op::Enlist { list: 1, choice },
                Op::Delist { list: 1, choice },
                Op::Arrange { list: 1 },
            ]),
            8 if self.passages.contains(&function) => Op::Menu,
            _ => self.dice.pick(&[Op::Offer { choice }, Op::Mark { node: choice }]),
        }
    }

    fn last(&mut self, function: FunctionId) -> Op {
        if !self.passages.contains(&function) {
            let results = if function == self.routine { vec![self.int()] } else { Vec::new() };
            return Op::Return { values: self.asm.regs(&results) };
        }
        match self.dice.below(8) {
            0 => END,
            1..=3 => Op::Say { line: self.dice.pick(&self.lines) },
            _ => Op::Goto { passage: self.dice.pick(&self.passages) },
        }
    }

    /// Calls `Bound`, which a test may bind, or `Free`.
    fn site(&mut self, result: Option<Type>) -> SiteId {
        let name = if result.is_some() { self.dice.pick(&["Bound", "Free"]) } else { "Free" };
        let arg = Arg::Reg(self.int());
        self.asm.site(name, &[(Type::Int, arg)], result)
    }

    fn int(&mut self) -> Reg {
        Reg(self.dice.below(5) as u16)
    }

    fn cell(&mut self) -> CellId {
        self.dice.pick(&self.ints)
    }
}
