//! What the instructions on registers, cells and calls do to a run.

use std::sync::Arc;

use dlgc_vm::bytecode::{
    Addr, Arg, Arith, CellId, CellKind, Cmp, Effect, FloatArith, FunctionId, ListId, Op, Reg, SiteId, TableId,
};
use smallvec::smallvec;

use super::context::Frame;
use super::unfold::{Run, Unfolder, spare_number};
use super::{Action, Goal};
use crate::limits;
use crate::term::{Operands, Operator, Temp, TempKind, Term};
use crate::values::Values;

impl<'a> Unfolder<'a> {
    /// Follows a run until it arrives somewhere.
    pub(super) fn run(&mut self, mut run: Run) {
        while let Some(next) = self.browse(run).and_then(|run| self.execute(run)) {
            run = next;
            run.context.frame().at += 1;
        }
    }

    /// Gives the run back if it simply goes on with the next instruction.
    fn execute(&mut self, mut run: Run) -> Option<Run> {
        let frame = run.context.frame();
        let (dst, term) = match self.program.image.code[frame.at] {
            Op::Const { dst, value } => (dst, Term::Const(value)),
            Op::ConstStr { dst, string } => (dst, arg(frame, Arg::Str(string))),
            Op::ConstText { dst, text } => (dst, arg(frame, Arg::Text(text))),
            Op::ConstNode { dst, node } => (dst, arg(frame, Arg::Node(node))),
            Op::Move { dst, src } => (dst, frame.get(src)),
            Op::Arith { op, dst, lhs, rhs } => {
                let operands = smallvec![frame.get(lhs), frame.get(rhs)];
                return self.calculate(run, Operator::Arith(op), dst, operands);
            }
            Op::ArithImm { op, dst, lhs, rhs } => {
                let operands = smallvec![frame.get(lhs), Term::Const(rhs)];
                return self.calculate(run, Operator::Arith(op), dst, operands);
            }
            Op::FloatArith { op, dst, lhs, rhs } => {
                let operands = smallvec![frame.get(lhs), frame.get(rhs)];
                return self.calculate(run, Operator::FloatArith(op), dst, operands);
            }
            Op::Compare { cmp, dst, lhs, rhs } => (dst, Term::compare(cmp, frame.get(lhs), frame.get(rhs))),
            Op::CompareImm { cmp, dst, lhs, rhs } => {
                (dst, Term::compare(cmp, frame.get(lhs), Term::Const(rhs)))
            }
            Op::FloatCompare { cmp, dst, lhs, rhs } => (
                dst,
                self.program.apply(Operator::FloatCompare(cmp), smallvec![frame.get(lhs), frame.get(rhs)]),
            ),
            Op::Builtin { builtin, dst, args } => {
                (dst, self.program.apply(Operator::Builtin(builtin), self.args(frame, args)))
            }
            Op::Roll { dst, low, high } => return self.roll(run, dst, low, high),
            Op::Load { dst, cell } => (dst, run.context.read(self.program, cell)),
            Op::Ask { dst, cell } => (dst, self.load(&mut run, Term::Cell(cell))),
            Op::LoadKeyed { dst, family, keys } => {
                let member = self.program.apply(Operator::Member(family), self.args(frame, keys));
                (dst, self.load(&mut run, member))
            }
            op => return self.execute_statement(run, op),
        };
        Some(self.define(run, dst, term))
    }

    fn execute_statement(&mut self, mut run: Run, op: Op) -> Option<Run> {
        let frame = run.context.frame();
        let (target, value) = match op {
            Op::Store { cell, src } => (Term::Cell(cell), frame.get(src)),
            Op::SetCell { cell, value } if self.program.is_flag(cell) => {
                run.context.set_flag(cell, value);
                return Some(run);
            }
            Op::SetCell { cell, value } => (Term::Cell(cell), Term::Const(value)),
            Op::AddCell { cell, value } => {
                (Term::Cell(cell), Term::arith(Arith::Add, Term::Cell(cell), Term::Const(value)))
            }
            Op::StoreKeyed { family, keys, src } => {
                (self.program.apply(Operator::Member(family), self.args(frame, keys)), frame.get(src))
            }
            Op::Host { site } | Op::Hook { site, .. } | Op::HookBranch { site, .. } => {
                return Some(self.call_host(run, site));
            }
            Op::Defer { tag, function, args } => {
                let args = self.args(frame, args).into_vec();
                self.defer(&mut run, tag, function, args);
                return Some(run);
            }
            Op::Cancel { tag } => {
                self.cancel(&mut run, tag);
                return Some(run);
            }
            Op::Enlist { .. } | Op::Delist { .. } | Op::Arrange { .. } => return Some(run),
            _ => {
                self.transfer(run, op);
                return None;
            }
        };
        self.store(&mut run, target, value);
        Some(run)
    }

    /// The instructions after which a run may go on elsewhere, or in several ways.
    fn transfer(&mut self, mut run: Run, op: Op) {
        let frame = run.context.frame();
        let (condition, target) = match op {
            Op::Branch { cmp, lhs, rhs, target } => {
                (Term::compare(cmp, frame.get(lhs), frame.get(rhs)), target)
            }
            Op::BranchImm { cmp, lhs, rhs, target } => {
                (Term::compare(cmp, frame.get(lhs), Term::Const(rhs)), target)
            }
            Op::BranchCell { cmp, cell, rhs, target } => {
                (Term::compare(cmp, run.context.read(self.program, cell), Term::Const(rhs)), target)
            }
            Op::Jump { target } => return self.jump(Some(run), target.index()),
            Op::LoadIndexed { dst, table, index } => {
                return self
                    .index(run, table, index, |_, run, cell| run.context.frame().set(dst, Term::Cell(cell)));
            }
            Op::StoreIndexed { table, index, src } => {
                let value = frame.get(src);
                return self.index(run, table, index, |this, run, cell| {
                    this.store(run, Term::Cell(cell), value.clone())
                });
            }
            Op::Call { function, args, results } => {
                let args = self.args(frame, args).into_vec();
                self.results(results).for_each(|reg| frame.set(reg, Term::ZERO));
                return self.call(run, function, args);
            }
            Op::Return { values } => {
                let values = self.args(frame, values);
                run.context.frames.pop();
                self.resume(&mut run, |_, _, at| values[at].clone());
                return self.arrive(run);
            }
            Op::RunDeferred => return self.run_deferred(run),
            Op::Fault { .. } => return self.fault(Some(run)),
            _ => return self.talk(run, op),
        };
        let [holds, fails] = self.split(&run, &condition);
        self.go_on(fails);
        self.jump(holds, target.index());
    }

    fn define(&mut self, mut run: Run, dst: Reg, mut term: Term) -> Run {
        if term.size() > limits::HELD_TERM {
            let copy = Temp::any(TempKind::Held, spare_number(&mut run, &[]));
            self.act(&mut run, Action::Assign(copy.clone(), std::mem::replace(&mut term, copy)));
        }
        run.context.frame().set(dst, term);
        run
    }

    fn calculate(&mut self, mut run: Run, operator: Operator, dst: Reg, operands: Operands) -> Option<Run> {
        let zeros = match operator {
            Operator::Arith(Arith::Div | Arith::Rem) => Values::one(0),
            Operator::FloatArith(FloatArith::Div) => Values::one(0).union(&Values::one(i32::MIN)),
            _ => Values::default(),
        };
        if !zeros.is_empty() {
            let faulty = self.assume(&run, &operands[1], zeros.clone());
            self.fault(faulty);
            run = self.assume(&run, &operands[1], zeros.complement())?;
        }
        Some(self.define(run, dst, self.program.apply(operator, operands)))
    }

    fn roll(&mut self, mut run: Run, dst: Reg, low: Reg, high: Reg) -> Option<Run> {
        let frame = run.context.frame();
        let [least, most] =
            [Arith::Min, Arith::Max].map(|op| Term::arith(op, frame.get(low), frame.get(high)));
        let rolled = held(&mut run, &least.widest_image().union(&most.widest_image()));
        self.act(&mut run, Action::Roll(rolled.clone()));
        for (cmp, bound) in [(Cmp::Ge, least), (Cmp::Le, most)] {
            run = self.assume(&run, &Term::compare(cmp, rolled.clone(), bound), Values::one(1))?;
        }
        Some(self.define(run, dst, rolled))
    }

    fn args(&self, frame: &Frame, list: ListId) -> Operands {
        self.program.image.lists[list.index()].iter().map(|&it| arg(frame, it)).collect()
    }

    fn results(&self, list: ListId) -> impl Iterator<Item = Reg> + use<'a> {
        let args = self.program.image.lists[list.index()].iter();
        args.filter_map(|arg| if let Arg::Reg(reg) = arg { Some(*reg) } else { None })
    }

    fn load(&mut self, run: &mut Run, cell: Term) -> Term {
        if self.program.kind_of(&cell) != Some(CellKind::Volatile) {
            return cell;
        }
        let answer = held(run, &self.program.range_of(&cell));
        self.act(run, Action::Ask(answer.clone(), cell));
        answer
    }

    fn store(&mut self, run: &mut Run, target: Term, value: Term) {
        if self.program.family_of(&target).is_some_and(|family| self.program.is_relevant(family)) {
            self.prune(run);
            self.assign(run, target, value);
        }
    }

    /// Drops the registers that nothing after this instruction reads.
    fn prune(&self, run: &mut Run) {
        let frame = run.context.frame();
        frame.prune(self.program, frame.at + 1);
    }

    /// Goes on with a run for each cell that the index may pick.
    fn index(
        &mut self,
        mut run: Run,
        table: TableId,
        index: Reg,
        access: impl Fn(&mut Self, &mut Run, CellId),
    ) {
        let cells = &self.program.image.tables[table.index()];
        let index = run.context.frame().get(index);
        let stray = self.assume(&run, &index, Values::between(0, cells.len() as i64 - 1).complement());
        self.fault(stray);
        for (at, &cell) in (0..).zip(cells) {
            if let Some(mut run) = self.assume(&run, &index, Values::one(at)) {
                access(self, &mut run, cell);
                self.go_on(Some(run));
            }
        }
    }

    fn call_host(&mut self, mut run: Run, site: SiteId) -> Run {
        let (program, import) = (self.program, self.program.import(site));
        if import.effect != Effect::None || import.reward {
            self.prune(&mut run);
            self.preserve(&mut run, &[], |leaf| program.is_changed_by(leaf, import.effect));
            self.act(&mut run, Action::Call(site));
        }
        run
    }

    pub(super) fn jump(&mut self, run: Option<Run>, target: usize) {
        if let Some(mut run) = run {
            run.context.frame().at = target;
            self.arrive(run);
        }
    }

    /// Arrives at the next instruction.
    pub(super) fn go_on(&mut self, mut run: Option<Run>) {
        let next = run.as_mut().map_or(0, |run| run.context.frame().at + 1);
        self.jump(run, next);
    }

    fn fault(&mut self, run: Option<Run>) {
        if let Some(mut run) = run {
            let at = Addr(run.context.frame().at as u32);
            self.stop(run, |_, dialog| Some(Goal::Fault(dialog, at)));
        }
    }

    pub(super) fn call(&mut self, mut run: Run, function: FunctionId, args: Vec<Term>) {
        self.prune(&mut run);
        let mut frame = Frame::new(self.program, function);
        frame.registers = (0..).map(Reg).zip(args).collect();
        run.context.frames.push(frame);
        let depth = run.context.frames.len() - 1;
        if depth > limits::CALL_DEPTH || self.too_large.contains(&function) {
            if self.program.traits(function).offers {
                return self.escape(run);
            }
            self.leave_out_call(&mut run, depth);
        }
        self.arrive(run);
    }

    /// Goes on in the caller, with the results that `result` gives by their positions.
    fn resume(&mut self, run: &mut Run, mut result: impl FnMut(&mut Self, &mut Run, usize) -> Term) {
        // `RunDeferred` runs again, for the next call in the queue.
        if let Op::Call { results, .. } = self.program.image.code[run.context.frame().at] {
            for (position, reg) in self.results(results).enumerate() {
                let term = result(self, run, position);
                run.context.frame().set(reg, term);
            }
            run.context.frame().at += 1;
        }
    }

    /// Returns at once from the call at this depth, which may have done and may give anything it can.
    pub(super) fn leave_out_call(&mut self, run: &mut Run, depth: usize) {
        let (program, function) = (self.program, run.context.frames[depth].function);
        run.context.frames.truncate(depth);
        if program.traits(function).defers {
            self.forget_queue(run);
        }
        self.blur(run, Some(function));
        self.resume(run, |unfolder, run, _| {
            let result = held(run, &Values::all());
            unfolder.act(run, Action::Guess(result.clone()));
            result
        });
    }

    /// Stands in for a routine, or with `None` for any deferred calls.
    pub(super) fn blur(&mut self, run: &mut Run, function: Option<FunctionId>) {
        let program = self.program;
        let reach = self.blurs.entry(function).or_insert_with(|| {
            let reach =
                program.reach(function.map_or_else(|| program.deferred(self.dialogs), |it| vec![it]), false);
            self.piece.unseen.extend(&reach.nodes);
            let sets_flag = reach.cells.iter().any(|&cell| program.is_flag(cell));
            (Arc::new(reach), sets_flag)
        });
        let (reach, sets_flag) = reach.clone();
        if sets_flag {
            self.escape(run.clone());
        }
        self.preserve(run, &[], |leaf| program.is_written_by(leaf, &reach));
        self.act(run, Action::Blur(reach));
    }
}

/// A temporary that the run does not hold yet, for one of these values.
fn held(run: &mut Run, values: &Values) -> Term {
    let (low, high) = values.bounds().unwrap_or_default();
    Term::Temp(Temp {
        kind: TempKind::Held,
        number: spare_number(run, &[]),
        low: low as i32,
        high: high as i32,
    })
}

fn arg(frame: &Frame, arg: Arg) -> Term {
    Term::Const(match arg {
        Arg::Reg(reg) => return frame.get(reg),
        Arg::Imm(value) => value,
        Arg::Str(string) => string.0 as i32,
        Arg::Text(text) => text.0 as i32,
        Arg::Node(node) => node.0 as i32 + 1,
    })
}
