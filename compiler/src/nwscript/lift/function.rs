//! Runs instructions on a stack of constants and registers, and writes what is left to do.

use std::cmp::Reverse;

use super::survey::{Outer, Routine, Survey};
use super::{Header, Input, Lifter, Result, Timing, refuse};
use crate::ir::{Arith, Builder, Cmp, FunctionId, Inst, Reg, Symbol, Type, Value};
use crate::limits;
use crate::nwscript::code::{Op, Span};

/// `OBJECT_SELF`, in every function.
pub(super) const ACTOR: Value = Value::Reg(Reg(0));

/// What one cell of the stack holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Slot {
    /// `Bool` for an int that is 0 or 1.
    pub ty: Type,
    pub value: Value,
    /// Whether it is non-zero, if that is known.
    pub truth: Option<bool>,
}

impl Slot {
    pub(super) fn new(ty: Type, value: impl Into<Value>) -> Slot {
        let value = value.into();
        Slot { ty, value, truth: if let Value::Int(number) = value { Some(number != 0) } else { None } }
    }

    /// Its type as the script knows it.
    pub(super) fn kind(self) -> Type {
        if self.ty == Type::Bool { Type::Int } else { self.ty }
    }

    pub(super) fn is_truth_value(self) -> bool {
        self.ty == Type::Bool || matches!(self.value, Value::Int(0 | 1))
    }

    /// Its value, as a constant if its truth tells it.
    pub(super) fn sharpened(self) -> Value {
        match self.truth {
            Some(truth) if !truth || self.ty == Type::Bool => truth.into(),
            _ => self.value,
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct Frame {
    /// The parameters and globals that the routine uses, the caller's cells that it reaches, then its own.
    pub cells: Vec<Slot>,
    pub closure: Option<Closure>,
}

impl Frame {
    /// Notes the outcome of a test in the copy that `&&` and `||` keep on top.
    pub(super) fn learn(&mut self, condition: Value, truth: bool) {
        if let Some(top) = self.cells.last_mut().filter(|top| top.value == condition) {
            top.truth = Some(truth);
        }
    }
}

#[derive(Clone, PartialEq)]
pub(super) struct Closure {
    pub routine: usize,
    pub captured: Vec<Slot>,
}

pub(super) struct Writer<'a, 'b> {
    pub lifter: &'a mut Lifter<'b>,
    pub code: Builder,
    pub frame: Frame,
    /// The instruction in hand.
    pub at: usize,
    pub index: usize,
    routine: &'b Routine,
    /// The parameters and globals at the bottom of the frame.
    named: Vec<Outer>,
    results: Vec<Type>,
}

impl<'a, 'b> Writer<'a, 'b> {
    pub(super) fn new(lifter: &'a mut Lifter<'b>, index: usize) -> Result<Self> {
        let routine = &lifter.survey.routines[index];
        let header = lifter.headers[index].clone().expect("a routine is declared before it is lifted");
        let signature = lifter.request.signature;
        let named: Vec<Outer> =
            routine.inputs.iter().copied().filter(|it| !matches!(it, Outer::Stack(_))).collect();
        let mut cells = vec![Slot::new(Type::Int, 0); named.len() + routine.reach as usize];
        lifter.fuel.spend(cells.len(), routine.start)?;
        let position = |outer| entry_position(&named, routine, outer);

        let mut params = vec![Type::Object];
        params.extend((header.timing == Some(Timing::Delayed)).then_some(Type::Int));
        params.extend(signature.types.iter().filter(|_| index == Survey::ROOT));
        for (&outer, &input) in routine.inputs.iter().zip(&header.inputs) {
            cells[position(outer)] = match (input, outer) {
                (Input::Fixed(slot), _) => slot,
                (Input::Passed(ty), Outer::Parameter(number)) if index == Survey::ROOT => {
                    Slot::new(ty, Reg(1 + number))
                }
                (Input::Passed(ty), _) => {
                    params.push(ty);
                    Slot::new(ty, Reg(params.len() as u32 - 1))
                }
            };
        }
        let results: Vec<Type> = if index == Survey::ROOT {
            signature.result.into_iter().collect()
        } else {
            let failed = (routine.can_fail && !routine.is_closure).then_some(Type::Bool);
            routine.outputs().map(|outer| cells[position(outer)].kind()).chain(failed).collect()
        };
        if params.len().max(results.len()) > limits::SCRIPT_SHARED_CELLS {
            let most = limits::SCRIPT_SHARED_CELLS;
            return refuse(
                routine.start,
                format!("a subroutine shares over {most} variables with its caller"),
            );
        }

        let code = Builder::routine(name(lifter, routine, header.id), None, &params, &results);
        let frame = Frame { cells, closure: None };
        let mut writer = Writer { lifter, code, frame, at: routine.start, index, routine, named, results };
        if let Some(timing) = header.timing {
            writer.begin_closure(header.id, timing, params.len(), routine.stores);
        }
        Ok(writer)
    }

    /// Does anything but a jump. Gives whether the next instruction can run.
    pub(super) fn step(&mut self, op: Op) -> Result<bool> {
        self.lifter.fuel.spend(0, self.at)?;
        let top = self.frame.cells.len();
        match op {
            Op::Push(ty, value) => self.frame.cells.push(Slot::new(ty, value)),
            Op::PushActor => self.frame.cells.push(Slot::new(Type::Object, ACTOR)),
            Op::AnchorGlobals => self.frame.cells.push(Slot::new(Type::Int, 0)),
            Op::Read(span) => {
                let start = self.start_of(span)?;
                self.frame.cells.extend_from_within(start..start + span.cells as usize);
            }
            Op::Write(span) => {
                let start = self.start_of(span)?;
                self.frame.cells.copy_within(top - span.cells as usize.., start);
            }
            Op::Step(span, by) => {
                let position = self.start_of(span)?;
                let number = self.expect(self.frame.cells[position], Type::Int)?;
                self.frame.cells[position] = Slot::new(Type::Int, self.arith(Arith::Add, number, by.into()));
            }
            Op::Drop(cells) => self.frame.cells.truncate(top - cells as usize),
            Op::Keep { of, start, cells } => {
                let all = self.pop_many(of as usize);
                self.frame.cells.extend(&all[start as usize..][..cells as usize]);
            }
            Op::Unary(operator) => self.unary(operator)?,
            Op::Binary(operator, sizes) => self.binary(operator, sizes)?,
            Op::Action { routine, args } => return self.action(routine, args.into()),
            Op::Call(target) => return self.call(self.lifter.survey.starts[&target]),
            Op::Closure(target) => {
                let routine = self.lifter.survey.starts[&target];
                self.frame.closure = Some(Closure { routine, captured: self.inputs_of(routine)? });
            }
            Op::Return => return self.leave().map(|()| false),
            Op::Nothing | Op::Jump(_) | Op::JumpIf(..) => {}
        }
        Ok(true)
    }

    fn call(&mut self, callee: usize) -> Result<bool> {
        let (survey, at) = (self.lifter.survey, self.at);
        let routine = &survey.routines[callee];
        let inputs = self.inputs_of(callee)?;
        let (id, passed) = self.pass(callee, &inputs, None)?;
        let positions = routine.outputs().map(|outer| self.position(survey.at_call(at, callee, outer)));
        let positions = positions.collect::<Result<Vec<_>>>()?;
        let mut types: Vec<Type> =
            positions.iter().map(|&position| self.frame.cells[position].kind()).collect();
        types.extend(routine.can_fail.then_some(Type::Bool));

        let results = self.code.call(id, &[&[ACTOR], &passed[..]].concat(), &types);
        for ((&position, &ty), &value) in positions.iter().zip(&types).zip(&results) {
            self.frame.cells[position] = Slot::new(ty, value);
        }
        let Some(popped) = routine.popped else {
            // It returns only by failing.
            self.stop();
            return Ok(false);
        };
        if let Some(&failed) = results.get(positions.len()) {
            let went_well = self.code.label();
            self.code.branch(Cmp::Eq, failed, 0, went_well);
            self.stop();
            self.code.bind(went_well);
        }
        if survey.parameter_call != Some(at) {
            self.pop_many(popped as usize);
        }
        Ok(true)
    }

    fn inputs_of(&mut self, callee: usize) -> Result<Vec<Slot>> {
        let survey = self.lifter.survey;
        let inputs = &survey.routines[callee].inputs;
        self.lifter.fuel.spend(inputs.len(), self.at)?;
        inputs.iter().map(|&outer| self.read(survey.at_call(self.at, callee, outer))).collect()
    }

    /// Gives the callee's id, and those of the inputs that it takes as arguments.
    pub(super) fn pass(
        &mut self,
        callee: usize,
        inputs: &[Slot],
        timing: Option<Timing>,
    ) -> Result<(FunctionId, Vec<Value>)> {
        let survey = self.lifter.survey;
        if self.lifter.headers[callee].is_none() {
            let input = |(&outer, &slot): (&Outer, &Slot)| {
                let steady = match survey.at_call(self.at, callee, outer) {
                    Outer::Stack(_) => false,
                    outer => !survey.mutable.contains(&outer),
                };
                let constant = !matches!(slot.value, Value::Reg(_));
                if steady && constant { Input::Fixed(slot) } else { Input::Passed(slot.kind()) }
            };
            let inputs = survey.routines[callee].inputs.iter().zip(inputs).map(input).collect();
            self.lifter.declare(callee, inputs, timing);
        }
        let Some(Header { id, inputs: expected, timing: first }) = &self.lifter.headers[callee] else {
            unreachable!("it was just declared");
        };
        if *first != timing {
            return refuse(self.at, "a closure is used twice");
        }
        let mut passed = Vec::new();
        for (&input, &slot) in expected.iter().zip(inputs) {
            match input {
                Input::Passed(ty) => passed.push(self.expect(slot, ty)?),
                Input::Fixed(fixed) if fixed.value == slot.value => {}
                Input::Fixed(_) => return refuse(self.at, "it uses a global variable before that is set up"),
            }
        }
        Ok((*id, passed))
    }

    fn leave(&mut self) -> Result<()> {
        let mut values = Vec::new();
        if self.index == Survey::ROOT {
            let own = &self.frame.cells[self.named.len().min(self.frame.cells.len())..];
            let answer = own.last().copied().filter(|slot| slot.kind() == Type::Int);
            self.lifter.answers &= answer.is_some();
            if !self.results.is_empty() {
                values.push(answer.map_or(false.into(), |answer| self.truth(answer)));
            }
        } else {
            for (outer, &ty) in self.routine.outputs().zip(&self.results) {
                values.push(
                    self.expect(self.frame.cells[entry_position(&self.named, self.routine, outer)], ty)?,
                );
            }
            values.resize(self.results.len(), false.into());
        }
        self.code.push(Inst::Return(values.into()));
        Ok(())
    }

    /// Ends the script early, as after an error. A condition is then false.
    pub(super) fn stop(&mut self) {
        let mut values: Vec<Value> = self.results.iter().copied().map(Value::default_of).collect();
        if let Some(failed) =
            values.last_mut().filter(|_| self.index != Survey::ROOT && self.routine.can_fail)
        {
            *failed = true.into();
        }
        self.code.push(Inst::Return(values.into()));
    }

    pub(super) fn read(&self, outer: Outer) -> Result<Slot> {
        Ok(self.frame.cells[self.position(outer)?])
    }

    fn start_of(&self, span: Span) -> Result<usize> {
        if span.cells == 0 {
            return Ok(0);
        }
        self.position(Outer::below(span.base, span.depth - span.cells + 1))?;
        self.position(Outer::below(span.base, span.depth))
    }

    /// Where a cell lies in the frame. A stack cell counts from the top.
    fn position(&self, outer: Outer) -> Result<usize> {
        let position = match (outer, self.routine.anchor) {
            (Outer::Stack(depth), _) => self.frame.cells.len().checked_sub(depth as usize),
            (Outer::Global(Reverse(depth)), Some(anchor)) => {
                entry_position(&self.named, self.routine, Outer::Stack(0))
                    .checked_add_signed(anchor as isize - depth as isize)
            }
            _ => self.named.binary_search(&outer).ok(),
        };
        match position.filter(|&position| position < self.frame.cells.len()) {
            Some(position) => Ok(position),
            None => refuse(self.at, "it uses a global variable before that is set up"),
        }
    }

    pub(super) fn pop(&mut self) -> Slot {
        self.frame.cells.pop().expect("the frame holds all that the survey saw taken")
    }

    /// The one that was on top comes last.
    pub(super) fn pop_many(&mut self, count: usize) -> Vec<Slot> {
        self.frame.cells.split_off(self.frame.cells.len() - count)
    }

    /// A plain 0 passes for any type's default, since a parameter that a dialog leaves out has no type.
    pub(super) fn expect(&self, slot: Slot, ty: Type) -> Result<Value> {
        match slot.value {
            value if slot.kind() == ty => Ok(value),
            Value::Int(0) => Ok(Value::default_of(ty)),
            _ => refuse(self.at, format!("it uses a value of type {} as one of type {ty}", slot.kind())),
        }
    }
}

/// Where a cell lies in a routine's frame, if a stack cell counts from the top at its entry.
fn entry_position(named: &[Outer], routine: &Routine, outer: Outer) -> usize {
    match outer {
        Outer::Stack(depth) => named.len() + (routine.reach - depth) as usize,
        _ => named.partition_point(|&other| other < outer),
    }
}

fn name(lifter: &Lifter<'_>, routine: &Routine, id: FunctionId) -> Symbol {
    match lifter.request.program.names.get(&routine.start) {
        Some(&name) => name,
        None if id == FunctionId(0) => "#start".into(),
        None => format!("#{}{}", if routine.is_closure { "closure" } else { "sub" }, id.0).as_str().into(),
    }
}
