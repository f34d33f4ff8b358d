//! One forward walk over a function that inlines its calls and folds what their arguments make constant.
//!
//! How large a callee is shows only after folding, so each is inlined on trial and taken back if it is not
//! small.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Scope;
use super::facts::{Fact, Facts};
use super::fold;
use crate::Options;
use crate::backend::pools::Pools;
use crate::ir::{
    Callee, Cmp, Effect, Function, FunctionId, Inst, Invocation, Label, Model, Node, Origin, Reg, Type,
    Value, Values,
};

/// The most working instructions that a model or script may leave in its caller. It is worth more than a
/// dialog's own routine, since it is the constant arguments that turn its keyed cells into slots.
const SHARED_SIZE: usize = 64;
const LOCAL_SIZE: usize = 12;
/// The most instructions that one trial may walk, with all that it inlines in turn.
const TRIAL_STEPS: usize = 4096;
const DEEPEST: usize = 12;

pub(super) fn expand(source: &Function, scope: Scope<'_>, options: &Options, pools: &mut Pools) -> Function {
    let mut walk = Walk {
        options,
        pools,
        nodes: if let Scope::Dialog { nodes, .. } = scope { nodes } else { &[] },
        out: Function {
            registers: source.registers.clone(),
            results: source.results.clone(),
            body: Vec::with_capacity(source.body.len() * 2),
            ..*source
        },
        facts: Some(Facts::default()),
        ahead: FxHashMap::default(),
        origin: None,
        open: SmallVec::new(),
        size: 0,
        steps_left: 0,
        in_loop: false,
    };
    let frame = Frame {
        scope,
        first_reg: 0,
        first_label: 0,
        bound: SmallVec::new(),
        exit: None,
        size_limit: usize::MAX,
    };
    walk.body(source, &Shape::of(source), &frame);
    walk.out
}

struct Walk<'a> {
    options: &'a Options,
    pools: &'a mut Pools,
    nodes: &'a [Node],
    out: Function,
    /// `None` where no path leads.
    facts: Option<Facts>,
    /// What holds on the jumps to labels that are still to come.
    ahead: FxHashMap<Label, Facts>,
    origin: Option<Origin>,
    /// The functions being inlined, outermost first.
    open: SmallVec<[*const Function; 4]>,
    size: usize,
    steps_left: usize,
    in_loop: bool,
}

/// How one function's registers, labels and returns appear in the output.
struct Frame<'a> {
    scope: Scope<'a>,
    first_reg: u32,
    first_label: u32,
    /// The arguments of the parameters that it never assigns.
    bound: SmallVec<[Option<Value>; 6]>,
    exit: Option<Exit<'a>>,
    size_limit: usize,
}

#[derive(Clone, Copy)]
enum Exit<'a> {
    Assign { results: &'a [Reg], done: Label },
    Branch { if_true: Label, if_false: Label },
}

/// The loops of a function and where it assigns its registers.
struct Shape {
    /// For each label, whether a jump comes back to it.
    heads_loop: SmallVec<[bool; 32]>,
    /// For each register, the position after its last assignment.
    assigned_until: SmallVec<[u32; 32]>,
}

impl Shape {
    fn of(function: &Function) -> Shape {
        let mut heads_loop = SmallVec::from_elem(false, function.labels as usize);
        let mut passed: SmallVec<[bool; 32]> = heads_loop.clone();
        let mut assigned_until = SmallVec::from_elem(0, function.registers.len());
        for (position, inst) in function.body.iter().enumerate() {
            if let Inst::Label(label) = inst {
                passed[label.0 as usize] = true;
            }
            inst.targets().for_each(|label| heads_loop[label.0 as usize] |= passed[label.0 as usize]);
            inst.writes().iter().for_each(|reg| assigned_until[reg.0 as usize] = position as u32 + 1);
        }
        Shape { heads_loop, assigned_until }
    }
}

impl Walk<'_> {
    /// Gives false when a trial is over its limits.
    fn body(&mut self, function: &Function, shape: &Shape, frame: &Frame<'_>) -> bool {
        for (position, inst) in function.body.iter().enumerate() {
            if frame.exit.is_some() {
                if self.steps_left == 0 || self.size > frame.size_limit {
                    return false;
                }
                self.steps_left -= 1;
            }
            match inst {
                Inst::Label(label) if shape.heads_loop[label.0 as usize] => {
                    self.enter_loop(frame.label(*label), position, shape, frame);
                }
                Inst::Label(label) => self.bind(frame.label(*label)),
                _ if self.facts.is_some() => self.step(inst, frame),
                _ => {}
            }
        }
        true
    }

    fn step(&mut self, inst: &Inst, frame: &Frame<'_>) {
        match inst {
            Inst::Invoke { call, dst } => {
                let (dst, done) = (dst.map(|reg| frame.reg(reg)), self.label());
                self.invoke(call, frame, Exit::Assign { results: dst.as_slice(), done });
                self.bind(done);
            }
            Inst::Test { call, if_true, if_false } => {
                self.invoke(
                    call,
                    frame,
                    Exit::Branch { if_true: frame.label(*if_true), if_false: frame.label(*if_false) },
                );
            }
            Inst::Call { callee, args, results } => {
                let args = self.values(args, frame);
                let results: SmallVec<[Reg; 4]> = results.iter().map(|&reg| frame.reg(reg)).collect();
                let done = self.label();
                let exit = Exit::Assign { results: &results, done };
                match callee {
                    Callee::Local(id) => self.call(frame.scope, *id, &args, exit),
                    Callee::Shared(module, id) => self.call(Scope::Module(module), *id, &args, exit),
                    Callee::Foreign(..) => {
                        self.put(Inst::Call {
                            callee: callee.clone(),
                            args: args[..].into(),
                            results: results[..].into(),
                        });
                    }
                }
                self.bind(done);
            }
            Inst::Return(values) if let Some(exit) = frame.exit => {
                self.leave(&self.values(values, frame), exit)
            }
            _ => {
                let mut inst = inst.clone();
                inst.visit_reads(|value| *value = self.value(*value, frame));
                inst.writes_mut().iter_mut().for_each(|reg| *reg = frame.reg(*reg));
                inst.targets_mut().for_each(|label| *label = frame.label(*label));
                if let Inst::Defer { callee, .. } = &mut inst
                    && let Callee::Local(id) = *callee
                {
                    *callee = frame.scope.callee(id);
                }
                self.put(inst);
            }
        }
    }

    /// Puts a hook for the host, and after it what the call means when it is unbound.
    fn invoke(&mut self, call: &Invocation, frame: &Frame<'_>, exit: Exit<'_>) {
        let definition = &call.definition;
        let mut args: SmallVec<[Value; 8]> = SmallVec::new();
        args.extend([&call.actor].into_iter().chain(&call.args).map(|&value| self.value(value, frame)));
        let site = || {
            Box::new(Invocation { definition: definition.clone(), actor: args[0], args: args[1..].into() })
        };
        if matches!(definition.model, Model::Event) {
            self.put(Inst::Host(site()));
            return self.leave(definition.result.map(Value::default_of).as_slice(), exit);
        }
        // The simulator needs to see an effect or a reward even where no host can bind the call.
        if self.options.seals(definition) && definition.effect == Effect::None && !definition.reward {
            self.pools.import(definition);
        } else {
            let hook = match exit {
                Exit::Assign { results, done } => {
                    let dst = results.first().copied().or_else(|| definition.result.map(|ty| self.reg(ty)));
                    Inst::Hook { call: site(), dst, skip: done }
                }
                Exit::Branch { if_true, if_false } => Inst::HookBranch { call: site(), if_true, if_false },
            };
            self.put(hook);
        }
        match &definition.model {
            Model::Routine(module, id) => self.call(Scope::Module(module), *id, &args, exit),
            Model::Answer(family) => {
                let dst = self.reg(family.ty);
                self.put(Inst::Load { dst, place: family.place(&args[args.len() - family.keys.len()..]) });
                self.leave(&[dst.into()], exit);
            }
            Model::Event => {}
        }
    }

    fn call(&mut self, scope: Scope<'_>, id: FunctionId, args: &[Value], exit: Exit<'_>) {
        let function = scope.function(id);
        if self.try_inline(scope, function, args, exit) {
            return;
        }
        let results: Box<[Reg]> = function.results.iter().map(|&ty| self.reg(ty)).collect();
        let values: Values = results.iter().map(|&reg| reg.into()).collect();
        self.put(Inst::Call { callee: scope.callee(id), args: args.into(), results });
        self.leave(&values, exit);
    }

    fn try_inline(&mut self, scope: Scope<'_>, function: &Function, args: &[Value], exit: Exit<'_>) -> bool {
        if self.open.is_empty() {
            self.steps_left = TRIAL_STEPS;
        }
        let recurs = self.open.contains(&std::ptr::from_ref(function));
        if recurs || self.open.len() == DEEPEST || function.body.len() > self.steps_left {
            return false;
        }
        let (facts, length, size, origin, in_loop) =
            (self.facts.clone(), self.out.body.len(), self.size, self.origin, self.in_loop);
        let shape = Shape::of(function);
        let frame = Frame {
            scope,
            first_reg: self.out.registers.len() as u32,
            first_label: self.out.labels,
            bound: args
                .iter()
                .zip(&shape.assigned_until)
                .map(|(&arg, &until)| (until == 0).then_some(arg))
                .collect(),
            exit: Some(exit),
            size_limit: size + if matches!(scope, Scope::Module(_)) { SHARED_SIZE } else { LOCAL_SIZE },
        };
        self.out.registers.extend(&function.registers);
        self.out.labels += function.labels;
        for (index, &ty) in function.registers.iter().enumerate() {
            let dst = frame.reg(Reg(index as u32));
            match args.get(index) {
                Some(&src) if frame.bound[index].is_none() => self.put(Inst::Move { dst, src }),
                // Outside a loop the register is fresh, and gets its default at the function's entry.
                None if in_loop => self.out.body.push(Inst::Move { dst, src: Value::default_of(ty) }),
                _ => {}
            }
        }

        self.open.push(function);
        let fits = self.body(function, &shape, &frame);
        self.open.pop();
        self.in_loop = in_loop;
        if !fits {
            // Jumps out of the trial stay noted in `ahead`, which can only cost a fact.
            self.ahead.retain(|label, _| label.0 < frame.first_label);
            self.out.body.truncate(length);
            self.out.registers.truncate(frame.first_reg as usize);
            self.out.labels = frame.first_label;
            self.ahead.values_mut().for_each(|facts| facts.forget(|reg| reg.0 >= frame.first_reg));
            (self.facts, self.size) = (facts, size);
        } else if let Some(origin) = origin.filter(|origin| Some(*origin) != self.origin) {
            self.out.body.push(Inst::Origin(origin));
        }
        self.origin = origin;
        fits
    }

    /// Hands a callee's results to its caller.
    fn leave(&mut self, values: &[Value], exit: Exit<'_>) {
        match exit {
            Exit::Assign { results, done } => {
                // A result register may also be an argument that a later value still names.
                let mut values = Values::from(values);
                for value in values.iter_mut().skip(1) {
                    if let Value::Reg(held) = *value
                        && results.contains(&held)
                    {
                        let dst = self.reg(value.ty(&self.out.registers));
                        self.put(Inst::Move { dst, src: std::mem::replace(value, dst.into()) });
                    }
                }
                for (&dst, src) in results.iter().zip(values) {
                    self.put(Inst::Move { dst, src });
                }
                self.put(Inst::Jump(done));
            }
            Exit::Branch { if_true, if_false } => {
                self.put(Inst::Branch { cmp: Cmp::Eq, lhs: values[0], rhs: Value::Int(0), target: if_false });
                self.put(Inst::Jump(if_true));
            }
        }
    }

    fn put(&mut self, inst: Inst) {
        let Some(facts) = &mut self.facts else { return };
        let Some(inst) = fold::fold(inst, facts, &self.out.registers, self.nodes) else { return };
        for &written in inst.writes() {
            facts.forget(|reg| reg == written);
        }
        if let Some(fact) = fold::fact(&inst, &self.out.registers) {
            facts.learn(inst.writes()[0], fact);
        }
        for &target in inst.targets() {
            match self.ahead.entry(target) {
                Entry::Occupied(mut earlier) => earlier.get_mut().meet(facts),
                Entry::Vacant(first) => drop(first.insert(facts.clone())),
            }
        }
        match inst {
            Inst::Origin(origin) => self.origin = Some(origin),
            Inst::Move { .. } | Inst::Compare { .. } | Inst::Jump(_) | Inst::Branch { .. } => {}
            _ => self.size += 1,
        }
        if !inst.falls_through() {
            self.facts = None;
        }
        self.out.body.push(inst);
    }

    fn bind(&mut self, label: Label) {
        let Some(jumped) = self.ahead.remove(&label) else { return };
        if let Some(facts) = &mut self.facts {
            facts.meet(&jumped);
        } else {
            self.facts = Some(jumped);
        }
        while matches!(self.out.body.last(), Some(Inst::Jump(target)) if *target == label) {
            self.out.body.pop();
        }
        self.out.body.push(Inst::Label(label));
    }

    /// Keeps what holds on every way to a label that later code jumps back to. Those ways start here or at
    /// a jump past here, and may pass any assignment from here on.
    fn enter_loop(&mut self, label: Label, position: usize, shape: &Shape, frame: &Frame<'_>) {
        let mut entries =
            self.ahead.iter().filter(|(target, _)| target.0 >= frame.first_label).map(|(_, facts)| facts);
        let Some(mut facts) = self.facts.take().or_else(|| entries.next().cloned()) else { return };
        for other in entries {
            if facts.is_empty() {
                break;
            }
            facts.meet(other);
        }
        facts.forget(|reg| match reg.0.checked_sub(frame.first_reg) {
            Some(own) => {
                shape.assigned_until.get(own as usize).is_none_or(|&until| until as usize > position)
            }
            None => false,
        });
        self.facts = Some(facts);
        self.in_loop = true;
        self.out.body.push(Inst::Label(label));
    }

    fn value(&self, value: Value, frame: &Frame<'_>) -> Value {
        let Value::Reg(reg) = value else { return value };
        if let Some(&Some(argument)) = frame.bound.get(reg.0 as usize) {
            return argument;
        }
        match self.facts.as_ref().and_then(|facts| facts.about(frame.reg(reg))) {
            Some(Fact::Is(known)) => known,
            _ => frame.reg(reg).into(),
        }
    }

    fn values(&self, values: &[Value], frame: &Frame<'_>) -> Values {
        values.iter().map(|&value| self.value(value, frame)).collect()
    }

    fn reg(&mut self, ty: Type) -> Reg {
        self.out.registers.push(ty);
        Reg(self.out.registers.len() as u32 - 1)
    }

    fn label(&mut self) -> Label {
        self.out.labels += 1;
        Label(self.out.labels - 1)
    }
}

impl Frame<'_> {
    fn reg(&self, reg: Reg) -> Reg {
        Reg(self.first_reg + reg.0)
    }

    fn label(&self, label: Label) -> Label {
        Label(self.first_label + label.0)
    }
}
