//! Calls of the engine's routines.

use super::function::{ACTOR, Closure, Slot, Writer};
use super::survey::Outer;
use super::{Result, Timing, refuse};
use crate::ir::{Arith, Cmp, Definition, FunctionId, Inst, Param, Reg, Type, Value};
use crate::nwscript::arguments::Convention;
use crate::nwscript::code::Op;
use crate::nwscript::engine::{Kind, Routine, Special};

/// Delays beyond so many different ones count as equal.
const MOST_DELAYS: usize = 32;
/// Leaves time between two delays for a command that queues another, such as an assigned action.
const TURNS_PER_DELAY: usize = 2;

impl Writer<'_, '_> {
    /// Gives whether the next instruction can run.
    pub(super) fn action(&mut self, number: u16, given: usize) -> Result<bool> {
        let routine = self.lifter.request.engine.routine(number).expect("the survey checked the number");
        let args = self.arguments(routine, given)?;
        let first = |ty| args.first().filter(|arg| arg.ty == ty).map(|arg| arg.value);
        let handled = match (routine.special, routine.result) {
            (Some(Special::Assign), Kind::Void) => self.defer(first(Type::Object).unwrap_or(ACTOR), None)?,
            (Some(Special::Delay), Kind::Void) => self.defer(ACTOR, first(Type::Float))?,
            (Some(Special::Do), Kind::Void) => self.defer(ACTOR, None)?,
            (Some(Special::Execute), Kind::Void) => self.execute(&args)?,
            (Some(Special::NamedParameter), Kind::String) => {
                let parameters = self.parameters(Convention::Named)?;
                let pairs = parameters.as_chunks().0.iter().map(|[key, value]| (key.value, value.value));
                self.select(first(Type::String), pairs, Type::String)
            }
            (Some(Special::NumberedParameter), Kind::Int) => {
                let numbers = self.parameters(Convention::Numbered)?.into_iter().take(5).map(|it| it.value);
                self.select(first(Type::Int), (1..).map(Value::Int).zip(numbers), Type::Int)
            }
            (Some(Special::StringParameter), Kind::String) => {
                let string = self.parameters(Convention::Numbered)?.pop().map_or("".into(), |it| it.value);
                self.frame.cells.push(Slot::new(Type::String, string));
                true
            }
            (Some(Special::Abort), _) => {
                self.stop();
                return Ok(false);
            }
            _ => false,
        };
        if !handled {
            self.invoke(number, routine, args);
        }
        Ok(true)
    }

    /// The cells of all the routine's parameters. Routines gained optional ones after scripts were compiled.
    fn arguments(&mut self, routine: &Routine, given: usize) -> Result<Vec<Slot>> {
        let mut args = Vec::new();
        for (index, param) in routine.params.iter().enumerate() {
            let types = param.kind.cells();
            let pushed = if index < given { self.pop_many(types.len()) } else { Vec::new() };
            for (cell, &ty) in types.iter().enumerate() {
                let value = match (pushed.get(cell), param.default.as_ref().and_then(|ops| ops.get(cell))) {
                    (Some(&slot), _) => self.expect(slot, ty).or_else(|_| {
                        let (name, number, found) = (routine.name, index + 1, slot.kind());
                        refuse(
                            self.at,
                            format!("argument {number} of `{name}` has the type {found}, not {ty}"),
                        )
                    })?,
                    (None, Some(&Op::Push(pushed, value))) if pushed == ty => value,
                    (None, Some(Op::PushActor)) if ty == Type::Object => ACTOR,
                    (None, _) => Value::default_of(ty),
                };
                args.push(Slot::new(ty, value));
            }
        }
        Ok(args)
    }

    /// A declaration may take fewer arguments than there are, or more.
    fn fit(&mut self, definition: &Definition, args: &[Slot]) -> Vec<Value> {
        let fit = |(index, param): (usize, &Param)| match args.get(index) {
            Some(&arg) if param.ty == Type::Bool && arg.ty == Type::Int => self.truth(arg),
            Some(arg) if arg.ty.shares_words_with(param.ty) => arg.value,
            _ => param.default.unwrap_or(Value::default_of(param.ty)),
        };
        definition.params.iter().enumerate().map(fit).collect()
    }

    fn invoke(&mut self, number: u16, routine: &Routine, mut args: Vec<Slot>) {
        let definition = &self.lifter.request.engine.import(number).definition;
        let given = args.len();
        for axis in 0..routine.result.cells().len().max(1) {
            if routine.result == Kind::Vector {
                args.truncate(given);
                args.push(Slot::new(Type::Int, axis as i32));
            }
            let values = self.fit(definition, &args);
            let result = self.code.invoke(definition, ACTOR, &values);
            if let Some(&ty) = routine.result.cells().get(axis) {
                let fitting = result.filter(|_| definition.result.is_some_and(|it| it.shares_words_with(ty)));
                self.frame.cells.push(Slot::new(ty, fitting.unwrap_or(Value::default_of(ty))));
            }
        }
    }

    /// The script's parameters, if it gets them in this way.
    fn parameters(&self, convention: Convention) -> Result<Vec<Slot>> {
        let signature = self.lifter.request.signature;
        let count = if signature.convention == convention { signature.types.len() as u32 } else { 0 };
        (0..count).map(|number| self.read(Outer::Parameter(number))).collect()
    }

    /// Pushes the value of the first pair with this key, or the default.
    fn select(&mut self, key: Option<Value>, pairs: impl Iterator<Item = (Value, Value)>, ty: Type) -> bool {
        let Some(key) = key else { return false };
        let (result, done) = (self.code.reg(ty), self.code.label());
        for (candidate, value) in pairs {
            self.code.assign(result, value);
            self.code.branch(Cmp::Eq, key, candidate, done);
        }
        self.code.assign(result, Value::default_of(ty));
        self.code.bind(done);
        self.frame.cells.push(Slot::new(ty, result));
        true
    }

    /// Gives false if the script is not known here.
    fn execute(&mut self, args: &[Slot]) -> Result<bool> {
        let [Slot { value: Value::Str(name), .. }, rest @ ..] = args else { return Ok(false) };
        let Some(script) = (self.lifter.request.execute)(*name) else { return Ok(false) };
        let target = rest.first().filter(|arg| arg.ty == Type::Object).map_or(ACTOR, |arg| arg.value);
        let (parameters, done) = (self.parameters(Convention::Numbered)?, self.code.label());
        let args = self.fit(&script.definition, &parameters);
        self.code.branch(Cmp::Eq, target, "", done);
        self.code.invoke(&script.definition, target, &args);
        self.code.bind(done);
        self.lifter.defers |= script.defers;
        Ok(true)
    }

    /// Queues the closure. Gives false for one that queues itself again, since that is a timer, which runs
    /// beside the talk and not within it.
    fn defer(&mut self, actor: Value, delay: Option<Value>) -> Result<bool> {
        let Some(Closure { routine, captured }) = self.frame.closure.take() else {
            return refuse(self.at, "a command has no closure to run");
        };
        let survey = self.lifter.survey;
        if survey.leads(routine, self.index, &mut self.lifter.fuel)? {
            return Ok(false);
        }
        let turn = delay.map(|delay| match delay {
            Value::Float(bits) if f32::from_bits(bits) <= 0.0 => 0,
            Value::Float(bits) => 1 + survey.delays.partition_point(|&other| other < f32::from_bits(bits)),
            _ => 1 + survey.delays.len(),
        });
        let timing = if turn.is_some() { Timing::Delayed } else { Timing::AfterScript };
        let (id, passed) = self.pass(routine, &captured, Some(timing))?;
        let turn = turn.map(|turn| Value::Int((turn.min(MOST_DELAYS) * TURNS_PER_DELAY) as i32));
        self.queue(id, [actor].into_iter().chain(turn).chain(passed).collect());
        self.lifter.defers = true;
        Ok(true)
    }

    /// Writes what comes before a closure's own code.
    pub(super) fn begin_closure(&mut self, id: FunctionId, timing: Timing, params: usize, stores: bool) {
        let (skip, run) = (self.code.label(), self.code.label());
        self.code.branch(Cmp::Eq, ACTOR, "", skip);
        if timing == Timing::Delayed {
            // It goes to the back of the queue for each shorter delay, so that it runs after those.
            let (turn, due) = (Reg(1), self.code.label());
            self.code.branch(Cmp::Le, turn, 0, due);
            let mut args: Box<[Value]> = (0..params as u32).map(|param| Reg(param).into()).collect();
            args[1] = self.code.arith(Arith::Sub, turn, 1);
            self.queue(id, args);
            self.code.jump(skip);
            self.code.bind(due);
            if stores {
                let models = self.lifter.request.engine.models();
                let pending = models.family("command_pending").expect("`world.dlib` declares it");
                let pending = self.code.load(pending.place(&[]));
                self.code.branch(Cmp::Ne, pending, 0, skip);
            }
        }
        self.code.jump(run);
        self.code.bind(skip);
        self.stop();
        self.code.bind(run);
    }

    fn queue(&mut self, id: FunctionId, args: Box<[Value]>) {
        self.code.push(Inst::Defer { tag: "script".into(), callee: id.into(), args });
    }
}
