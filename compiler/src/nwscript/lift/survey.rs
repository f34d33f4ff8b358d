//! Finds the subroutines, the stack depth in them, and the cells that they share with their callers.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::{Fuel, Request, Result, refuse};
use crate::ir::{Arith, Value};
use crate::limits;
use crate::nwscript::arguments::Convention;
use crate::nwscript::code::{Base, Binary, Op, Span};
use crate::nwscript::engine::Special;

pub(super) struct Survey {
    pub routines: Vec<Routine>,
    /// By their first instruction.
    pub starts: FxHashMap<usize, usize>,
    /// For each instruction, whether a jump leads to it.
    pub joins: Vec<bool>,
    /// The globals that change after they are set up.
    pub mutable: BTreeSet<Outer>,
    /// The constant delays of `DelayCommand`, rising.
    pub delays: Vec<f32>,
    /// The call whose arguments are the script's parameters, though no instruction pushes them.
    pub parameter_call: Option<usize>,
}

/// A cell outside a routine's own frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Outer {
    /// Of the script, from 0.
    Parameter(u32),
    /// From 1 for the last one. They sort as they lie on the stack.
    Global(Reverse<u32>),
    /// From 1 for the one on top when the routine is called.
    Stack(u32),
}

impl Outer {
    pub(super) fn below(base: Base, depth: u32) -> Outer {
        match base {
            Base::Top => Outer::Stack(depth),
            Base::Globals => Outer::Global(Reverse(depth)),
        }
    }
}

#[derive(Default)]
pub(super) struct Routine {
    pub start: usize,
    pub is_closure: bool,
    /// How many of the caller's cells it drops, if it ever returns.
    pub popped: Option<u32>,
    /// The deepest of the caller's cells that it touches or drops.
    pub reach: u32,
    /// All that it reads or writes, also through its calls.
    pub inputs: BTreeSet<Outer>,
    pub writes: BTreeSet<Outer>,
    /// The depth at which it makes its stack the globals.
    pub anchor: Option<i32>,
    /// It may stop the script.
    pub can_fail: bool,
    /// It may change a cell of the world.
    pub stores: bool,
    calls: Vec<Site>,
    callers: Vec<usize>,
}

#[derive(Clone, Copy)]
struct Site {
    at: usize,
    callee: usize,
    depth: i32,
}

impl Survey {
    pub(super) const ROOT: usize = 0;

    pub(super) fn of(request: &Request<'_>, fuel: &mut Fuel) -> Result<Survey> {
        let length = request.program.ops.len();
        let positional = request.signature.convention == Convention::Positional;
        let survey = Survey {
            routines: Vec::new(),
            starts: FxHashMap::default(),
            joins: vec![false; length + 1],
            mutable: BTreeSet::new(),
            delays: Vec::new(),
            parameter_call: request.program.entry_call.filter(|_| positional),
        };
        let mut walk =
            Walk { request, survey, seen: vec![None; length], work: Vec::new(), suspended: Vec::new() };
        walk.routine_at(0, false)?;
        while let Some(place) = walk.work.pop() {
            walk.visit(place, fuel)?;
        }
        let mut survey = walk.survey;
        survey.delays.sort_by(f32::total_cmp);
        survey.delays.dedup();
        survey.spread(fuel)?;
        Ok(survey)
    }

    /// Where a cell of the callee's lies for the call at `at`: a depth below the top, or another outer cell.
    pub(super) fn at_call(&self, at: usize, callee: usize, outer: Outer) -> Outer {
        let unpushed = self.routines[callee].popped.filter(|_| self.parameter_call == Some(at)).unwrap_or(0);
        match outer {
            Outer::Stack(depth) if depth <= unpushed => Outer::Parameter(depth - 1),
            Outer::Stack(depth) => Outer::Stack(depth - unpushed),
            _ => outer,
        }
    }

    /// Whether running one routine can lead to running another.
    pub(super) fn leads(&self, from: usize, to: usize, fuel: &mut Fuel) -> Result<bool> {
        let (mut seen, mut work) = (BTreeSet::from([from]), vec![from]);
        while let Some(routine) = work.pop() {
            let Routine { calls, start, .. } = &self.routines[routine];
            fuel.spend(calls.len(), *start)?;
            work.extend(calls.iter().map(|site| site.callee).filter(|&callee| seen.insert(callee)));
        }
        Ok(seen.contains(&to))
    }

    /// Makes what a callee touches part of what its callers touch.
    fn spread(&mut self, fuel: &mut Fuel) -> Result<()> {
        let mut work: BTreeSet<usize> = (0..self.routines.len()).collect();
        while let Some(caller) = work.pop_last() {
            let extent = |it: &Routine| (it.inputs.len(), it.writes.len(), it.can_fail, it.stores);
            let before = extent(&self.routines[caller]);
            for index in 0..self.routines[caller].calls.len() {
                let Site { at, callee, depth } = self.routines[caller].calls[index];
                let Routine { inputs, writes, is_closure, can_fail, stores, .. } = &self.routines[callee];
                fuel.spend(inputs.len(), at)?;
                // A closure works on copies, and after the script.
                let touched: Vec<_> = inputs
                    .iter()
                    .map(|&outer| (self.at_call(at, callee, outer), !is_closure && writes.contains(&outer)))
                    .collect();
                let (can_fail, stores) = (*can_fail && !is_closure, *stores);
                let routine = &mut self.routines[caller];
                routine.can_fail |= can_fail;
                routine.stores |= stores;
                for (outer, written) in touched {
                    routine.touch(outer, depth, written, at)?;
                }
            }
            if before != extent(&self.routines[caller]) {
                fuel.spend(self.routines[caller].callers.len(), 0)?;
                work.extend(&self.routines[caller].callers);
            }
        }
        let globals = self.routines.iter().flat_map(|routine| &routine.writes);
        self.mutable = globals.filter(|outer| matches!(outer, Outer::Global(_))).copied().collect();
        Ok(())
    }
}

impl Routine {
    /// The inputs whose new values the caller gets.
    pub(super) fn outputs(&self) -> impl Iterator<Item = Outer> {
        self.writes.iter().copied().filter(|outer| match *outer {
            _ if self.is_closure => false,
            Outer::Stack(depth) => self.popped.is_some_and(|popped| depth > popped),
            Outer::Global(_) => true,
            Outer::Parameter(_) => false,
        })
    }

    /// Notes the use of a cell, where a stack cell counts from a top that is `depth` above the entry.
    fn touch(&mut self, outer: Outer, depth: i32, written: bool, at: usize) -> Result<()> {
        let below_entry = |below: u32, top: i32| i64::from(below) - i64::from(top);
        let below = match (outer, self.anchor) {
            (Outer::Stack(below), _) => Some(below_entry(below, depth)),
            (Outer::Global(Reverse(below)), Some(anchor)) => Some(below_entry(below, anchor)),
            _ => None,
        };
        let outer = match below {
            Some(..=0) => return Ok(()),
            Some(below) => {
                self.reach = self.reach.max(within_stack(below, at)? as u32);
                Outer::Stack(below as u32)
            }
            None => outer,
        };
        self.inputs.insert(outer);
        if written {
            self.writes.insert(outer);
        }
        Ok(())
    }
}

fn within_stack(depth: i64, at: usize) -> Result<i32> {
    if depth.unsigned_abs() > limits::SCRIPT_STACK as u64 {
        return refuse(at, format!("it needs a stack of over {} cells", limits::SCRIPT_STACK));
    }
    Ok(depth as i32)
}

/// An instruction, with the stack's depth above what it was at its routine's entry.
#[derive(Clone, Copy, PartialEq)]
struct Place {
    at: usize,
    routine: usize,
    depth: i32,
}

struct Walk<'a> {
    request: &'a Request<'a>,
    survey: Survey,
    seen: Vec<Option<Place>>,
    work: Vec<Place>,
    /// For each routine, the calls that wait to learn how many cells it drops.
    suspended: Vec<Vec<Place>>,
}

impl Walk<'_> {
    fn visit(&mut self, place: Place, fuel: &mut Fuel) -> Result<()> {
        let Place { at, routine, depth } = place;
        let ops = &self.request.program.ops;
        let Some(&op) = ops.get(at) else { return refuse(at - 1, "the code runs past its end") };
        match self.seen[at].replace(place) {
            Some(earlier) if earlier == place => return Ok(()),
            Some(earlier) if earlier.routine != routine => return refuse(at, "two subroutines share code"),
            Some(_) => return refuse(at, "the depth of the stack depends on the way taken"),
            None => {}
        }
        let (taken, given) = match op {
            Op::Push(..) | Op::PushActor => (0, 1),
            Op::Read(span) => self.touch(place, span, false, fuel).map(|()| (0, span.cells))?,
            Op::Write(span) => self.touch(place, span, true, fuel).map(|()| (span.cells, span.cells))?,
            Op::Step(span, _) => self.touch(place, span, true, fuel).map(|()| (0, 0))?,
            Op::Drop(cells) => return self.go_on(place, -i64::from(cells)),
            Op::Keep { of, start, cells } if start + cells <= of => (of, cells),
            Op::Keep { .. } => return refuse(at, "a member lies outside its struct"),
            Op::Unary(_) => (1, 1),
            Op::Binary(operator, sizes) => {
                let constant_divisor = !self.survey.joins[at]
                    && matches!(self.before(at), Some(Op::Push(_, value)) if !is_zero(value));
                let divides = matches!(operator, Binary::Arith(Arith::Div | Arith::Rem));
                self.survey.routines[routine].can_fail |= divides && !constant_divisor;
                (sizes[0] + sizes[1], operator.result_cells(sizes))
            }
            Op::Action { routine, args } => self.action(place, routine, args.into())?,
            Op::Jump(target) => {
                self.jump(place, target, depth);
                return Ok(());
            }
            Op::JumpIf(_, target) => {
                self.jump(place, target, depth - 1);
                (1, 0)
            }
            Op::Call(target) => {
                let callee = self.call(place, target, false)?;
                self.suspended[callee].push(place);
                return self.resume(callee);
            }
            Op::Closure(target) => self.call(place, target, true).map(|_| (0, 0))?,
            Op::Return => return self.leave(place),
            Op::AnchorGlobals if self.survey.routines.iter().any(|routine| routine.anchor.is_some()) => {
                return refuse(at, "it sets up its global variables twice");
            }
            Op::AnchorGlobals => {
                self.survey.routines[routine].anchor = Some(depth);
                (0, 1)
            }
            Op::Nothing => (0, 0),
        };
        // Computing with the caller's cells in place counts as changing them.
        if i64::from(taken) > i64::from(depth) {
            self.touch(place, Span { base: Base::Top, depth: taken, cells: taken }, true, fuel)?;
        }
        let top = Place {
            depth: within_stack(i64::from(depth) - i64::from(taken) + i64::from(given), at)?,
            ..place
        };
        if i64::from(given) > i64::from(top.depth) {
            self.touch(top, Span { base: Base::Top, depth: given, cells: given }, true, fuel)?;
        }
        fuel.spend(given as usize, at)?;
        self.go_on(top, 0)
    }

    /// Gives how many cells it takes and gives.
    fn action(&mut self, place: Place, number: u16, args: usize) -> Result<(u32, u32)> {
        let Request { engine, signature, .. } = self.request;
        let Some(action) = engine.routine(number) else {
            return refuse(place.at, format!("it calls routine {number}, which this game does not have"));
        };
        let Some(params) = action.params.get(..args) else {
            let (name, most) = (action.name, action.params.len());
            return refuse(
                place.at,
                format!("it gives {args} arguments to `{name}`, which takes {most} in this game"),
            );
        };
        let before = self.before(place.at);
        let routine = &mut self.survey.routines[place.routine];
        let reads_parameters = match (action.special, signature.convention) {
            (Some(Special::NamedParameter), Convention::Named) => true,
            (
                Some(Special::NumberedParameter | Special::StringParameter | Special::Execute),
                Convention::Numbered,
            ) => true,
            (Some(Special::LongJump), _) => return refuse(place.at, "it calls `LongJmp`"),
            _ => false,
        };
        if reads_parameters {
            routine.inputs.extend((0..signature.types.len() as u32).map(Outer::Parameter));
        }
        routine.can_fail |= action.special == Some(Special::Abort);
        routine.stores |= action.special == Some(Special::Execute) || engine.import(number).stores;
        if let (Some(Special::Delay), Some(Op::Push(_, Value::Float(delay)))) = (action.special, before) {
            self.survey.delays.push(f32::from_bits(delay));
        }
        let taken: usize = params.iter().map(|param| param.kind.cells().len()).sum();
        Ok((taken as u32, action.result.cells().len() as u32))
    }

    fn before(&self, at: usize) -> Option<Op> {
        at.checked_sub(1).map(|before| self.request.program.ops[before])
    }

    fn touch(&mut self, place: Place, span: Span, written: bool, fuel: &mut Fuel) -> Result<()> {
        if span.cells > span.depth {
            return refuse(place.at, "it reaches above the top of the stack");
        }
        fuel.spend(span.cells as usize, place.at)?;
        for below in span.depth - span.cells + 1..=span.depth {
            let outer = Outer::below(span.base, below);
            self.survey.routines[place.routine].touch(outer, place.depth, written, place.at)?;
        }
        Ok(())
    }

    fn go_on(&mut self, place: Place, change: i64) -> Result<()> {
        let depth = within_stack(i64::from(place.depth) + change, place.at)?;
        let routine = &mut self.survey.routines[place.routine];
        routine.reach = routine.reach.max((-depth).max(0) as u32);
        self.work.push(Place { at: place.at + 1, depth, ..place });
        Ok(())
    }

    fn jump(&mut self, place: Place, target: usize, depth: i32) {
        self.survey.joins[target] = true;
        if self.request.program.ops.get(target) == Some(&super::flow::EITHER) {
            self.survey.joins[target + 1] = true;
        }
        self.work.push(Place { at: target, depth, ..place });
    }

    fn call(&mut self, place: Place, target: usize, is_closure: bool) -> Result<usize> {
        let callee = self.routine_at(target, is_closure)?;
        if callee == Survey::ROOT {
            return refuse(place.at, "it calls its own start");
        }
        self.survey.routines[callee].callers.push(place.routine);
        self.survey.routines[place.routine].calls.push(Site { at: place.at, callee, depth: place.depth });
        Ok(callee)
    }

    fn routine_at(&mut self, start: usize, is_closure: bool) -> Result<usize> {
        let routines = &mut self.survey.routines;
        let routine = *self.survey.starts.entry(start).or_insert(routines.len());
        if routine == routines.len() {
            routines.push(Routine { start, is_closure, ..Routine::default() });
            self.suspended.push(Vec::new());
            self.work.push(Place { at: start, routine, depth: 0 });
        } else if is_closure || routines[routine].is_closure {
            return refuse(start, "a closure shares its code");
        }
        Ok(routine)
    }

    fn leave(&mut self, place: Place) -> Result<()> {
        let routine = &mut self.survey.routines[place.routine];
        if place.routine == Survey::ROOT || routine.is_closure {
            return Ok(());
        }
        match u32::try_from(-place.depth) {
            Ok(popped) if *routine.popped.get_or_insert(popped) == popped => self.resume(place.routine),
            _ => refuse(place.at, "a subroutine leaves the stack unbalanced"),
        }
    }

    fn resume(&mut self, callee: usize) -> Result<()> {
        let Some(popped) = self.survey.routines[callee].popped else { return Ok(()) };
        for call in std::mem::take(&mut self.suspended[callee]) {
            let dropped = if self.survey.parameter_call == Some(call.at) { 0 } else { popped };
            self.go_on(call, -i64::from(dropped))?;
        }
        Ok(())
    }
}

pub(super) fn is_zero(value: Value) -> bool {
    match value {
        Value::Float(bits) => f32::from_bits(bits) == 0.0,
        _ => value == Value::Int(0),
    }
}
