//! The short way for code that its front end has written tidily: its calls are replaced by their expansions,
//! and what nothing leads to is dropped.

use smallvec::SmallVec;

use super::expansions::{ANY_ACTOR, Expansion, Expansions};
use super::pools::Pools;
use crate::Options;
use crate::ir::{Callee, Function, Inst, Invocation, Label, Model, Reg, Type, Value};

/// Holds one function after another, so that its buffers are allocated once.
#[derive(Default)]
pub(super) struct Spliced {
    pub body: Vec<Inst>,
    /// For each instruction, whether it is the last to read the values in its registers.
    pub reads_last: Vec<bool>,
    /// For each label, whether anything jumps to it.
    used: Vec<bool>,
}

/// Whether only the optimiser can deal with the function.
pub(super) fn needs_optimiser(function: &Function) -> bool {
    let varies = |call: &Invocation| {
        call.args
            .iter()
            .chain([&call.actor])
            .any(|it| matches!(it, Value::Reg(_) | Value::Text(_) | Value::Node(_)))
    };
    function.body.iter().any(|inst| match inst {
        Inst::Invoke { call, dst } => dst.is_some() || varies(call),
        Inst::Test { call, .. } => varies(call),
        Inst::Call { callee, .. } => !matches!(callee, Callee::Foreign(..)),
        _ => false,
    })
}

impl Spliced {
    /// Gives the function without its body, and with the registers and labels that its calls add.
    pub(super) fn fill(
        &mut self,
        source: &Function,
        expansions: &Expansions,
        options: &Options,
        pools: &mut Pools,
    ) -> Function {
        let mut function = Function {
            registers: source.registers.clone(),
            results: source.results.clone(),
            body: Vec::new(),
            ..*source
        };
        self.body.clear();
        self.reads_last.clear();
        self.used.clear();
        self.used.resize(function.labels as usize, false);
        let (own_registers, mut reached) = (function.registers.len(), true);
        let mut insts = source.body.iter();
        while let Some(inst) = insts.next() {
            let (call, jump) = match inst {
                &Inst::Label(label) => {
                    if self.used[label.0 as usize] {
                        self.bind(label);
                        reached = true;
                    }
                    continue;
                }
                _ if !reached => continue,
                Inst::Invoke { call, .. } if matches!(call.definition.model, Model::Event) => {
                    self.push(Inst::Host(call.clone()), true);
                    continue;
                }
                Inst::Invoke { call, .. } => (call, None),
                Inst::Test { call, if_true, if_false } => match insts.as_slice() {
                    [Inst::Label(next), ..] if next == if_true => (call, Some((false, *if_false))),
                    _ => (call, Some((true, *if_true))),
                },
                _ => {
                    reached = inst.falls_through();
                    self.push(inst.clone(), true);
                    continue;
                }
            };
            let expansion = expansions.of(call, jump.map(|(answer, _)| answer), options);
            for definition in &expansion.imports {
                pools.import(definition);
            }
            let registers = borrow_registers(&mut function.registers, own_registers, &expansion.registers);
            self.insert(&expansion, call.actor, &registers, jump.map(|(_, target)| target));
            reached = expansion.body.last().is_none_or(Inst::falls_through);
        }
        function.labels = self.used.len() as u32;
        function
    }

    fn insert(&mut self, expansion: &Expansion, actor: Value, registers: &[Reg], target: Option<Label>) {
        let first_label = self.used.len() as u32;
        self.used.resize((first_label + expansion.labels) as usize, false);
        let label = |own: Label| {
            target.filter(|_| expansion.exits.contains(&own)).unwrap_or(Label(first_label + own.0))
        };
        for (inst, &reads_last) in expansion.body.iter().zip(&expansion.reads_last) {
            let mut inst = if let Inst::Label(own) = inst { Inst::Label(label(*own)) } else { inst.clone() };
            inst.targets_mut().for_each(|own| *own = label(*own));
            inst.writes_mut().iter_mut().for_each(|reg| *reg = registers[reg.0 as usize]);
            inst.visit_reads(|value| {
                if let Value::Reg(reg) = value {
                    *reg = registers[reg.0 as usize];
                }
            });
            if let Some(call) = inst.invocation_mut().filter(|call| call.actor == ANY_ACTOR) {
                call.actor = actor;
            }
            self.push(inst, reads_last);
        }
    }

    fn push(&mut self, inst: Inst, reads_last: bool) {
        inst.targets().for_each(|label| self.used[label.0 as usize] = true);
        self.body.push(inst);
        self.reads_last.push(reads_last);
    }

    fn bind(&mut self, label: Label) {
        if self.body.pop_if(|last| matches!(last, Inst::Jump(target) if *target == label)).is_some() {
            self.reads_last.pop();
        }
        self.push(Inst::Label(label), true);
    }
}

/// No value lives from one expansion to the next, so all share the registers past the function's own.
fn borrow_registers(types: &mut Vec<Type>, own: usize, wanted: &[Type]) -> SmallVec<[Reg; 8]> {
    let mut borrowed = SmallVec::new();
    for &ty in wanted {
        let free = (own..types.len()).find(|&at| types[at] == ty && !borrowed.contains(&Reg(at as u32)));
        borrowed.push(Reg(free.unwrap_or_else(|| {
            types.push(ty);
            types.len() - 1
        }) as u32));
    }
    borrowed
}
