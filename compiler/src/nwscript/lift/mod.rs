//! Turns stack code into functions over typed registers.
//!
//! Compiled scripts have one stack depth at each instruction. A [`survey`] finds it, and what each
//! subroutine touches outside its own frame. Those cells become parameters and results, so a script needs
//! no memory for its globals, and a closure captures them like any local.

mod action;
mod flow;
mod function;
mod operator;
mod survey;

use std::collections::VecDeque;
use std::sync::Arc;

use self::function::Slot;
use self::survey::{Outer, Survey};
use super::arguments::Signature;
use super::code::{Op, Program};
use super::engine::{Engine, Special};
use crate::ir::{Definition, Function, FunctionId, Symbol, Type, Value};
use crate::limits;

/// A script as the game calls it. The first function takes the actor and the arguments.
pub(super) struct Lifted {
    pub functions: Vec<Function>,
    /// It may queue closures, which its caller must run.
    pub defers: bool,
    /// It leaves an int, as a condition must.
    pub answers: bool,
}

/// A script that `ExecuteScript` can run directly.
#[derive(Clone)]
pub(super) struct Executed {
    pub definition: Arc<Definition>,
    pub defers: bool,
}

pub(super) struct Request<'a> {
    pub program: &'a Program,
    pub engine: &'a Engine,
    pub signature: &'a Signature,
    pub execute: &'a dyn Fn(Symbol) -> Option<Executed>,
}

/// Why code cannot be lifted, and at which instruction.
pub(super) struct Refusal {
    pub at: usize,
    pub reason: String,
}

type Result<T> = std::result::Result<T, Refusal>;

fn refuse<T>(at: usize, reason: impl Into<String>) -> Result<T> {
    Err(Refusal { at, reason: reason.into() })
}

pub(super) fn lift(request: &Request<'_>) -> Result<Lifted> {
    let mut fuel = Fuel(limits::SCRIPT_WORK);
    let survey = Survey::of(request, &mut fuel)?;
    let mut lifter = Lifter {
        request,
        survey: &survey,
        headers: vec![None; survey.routines.len()],
        waiting: VecDeque::new(),
        declared: 0,
        fuel,
        defers: false,
        answers: true,
    };
    let parameter = |outer: &Outer| match *outer {
        Outer::Parameter(number) => Ok(match request.signature.types.get(number as usize) {
            Some(&ty) => Input::Passed(ty),
            None => Input::Fixed(Slot::new(Type::Int, 0)),
        }),
        Outer::Global(_) => refuse(0, "it uses global variables before they are set up"),
        Outer::Stack(_) => refuse(0, "it reaches below the bottom of the stack"),
    };
    let inputs = survey.routines[Survey::ROOT].inputs.iter().map(parameter).collect::<Result<_>>()?;
    lifter.declare(Survey::ROOT, inputs, None);

    let mut functions = Vec::new();
    while let Some(routine) = lifter.waiting.pop_front() {
        functions.push(flow::lift_routine(&mut lifter, routine)?);
    }
    Ok(Lifted { functions, defers: lifter.defers, answers: lifter.answers })
}

/// The scripts that a program names outright in `ExecuteScript`, unless it may give them parameters.
pub(super) fn executed_scripts(program: &Program, engine: &Engine) -> Vec<Symbol> {
    let special = |op: &Op| match *op {
        Op::Action { routine, .. } => engine.routine(routine)?.special,
        _ => None,
    };
    let mut names = Vec::new();
    for pair in program.ops.windows(2) {
        match (pair[0], special(&pair[1])) {
            (_, Some(Special::SetNamedParameter)) => return Vec::new(),
            (Op::Push(_, Value::Str(name)), Some(Special::Execute)) => names.push(name),
            _ => {}
        }
    }
    names.sort_unstable();
    names.dedup();
    names
}

struct Lifter<'a> {
    request: &'a Request<'a>,
    survey: &'a Survey,
    /// For each routine that lifted code calls so far.
    headers: Vec<Option<Header>>,
    /// In the order of their ids.
    waiting: VecDeque<usize>,
    declared: u32,
    fuel: Fuel,
    defers: bool,
    answers: bool,
}

/// How a routine is called: with the actor, a closure's turn if it waits, and then the passed inputs.
/// The first call decides the types.
#[derive(Clone)]
struct Header {
    id: FunctionId,
    inputs: Vec<Input>,
    timing: Option<Timing>,
}

#[derive(Clone, Copy)]
enum Input {
    Passed(Type),
    /// A constant in every call, like most globals.
    Fixed(Slot),
}

/// When a closure runs.
#[derive(Clone, Copy, PartialEq)]
enum Timing {
    AfterScript,
    Delayed,
}

impl Lifter<'_> {
    fn declare(&mut self, routine: usize, inputs: Vec<Input>, timing: Option<Timing>) {
        self.headers[routine] = Some(Header { id: FunctionId(self.declared), inputs, timing });
        self.declared += 1;
        self.waiting.push_back(routine);
    }
}

/// Bounds the work on one script, which could else grow with the square of its size.
struct Fuel(usize);

impl Fuel {
    fn spend(&mut self, amount: usize, at: usize) -> Result<()> {
        match self.0.checked_sub(amount + 1) {
            Some(left) => self.0 = left,
            None => return refuse(at, format!("it takes over {} steps to compile", limits::SCRIPT_WORK)),
        }
        Ok(())
    }
}
