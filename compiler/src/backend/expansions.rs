//! What calls with constant arguments come to, worked out once for all the dialogs of a game.

use std::sync::{Arc, PoisonError, RwLock};

use rustc_hash::FxHashMap;

use super::optimise::{Optimised, Scope, optimise};
use super::pools::Pools;
use super::registers;
use crate::Options;
use crate::ir::{Builder, Definition, Inst, Invocation, Label, Model, Reg, Type, Value, Values};

/// Stands for the actor in an expansion that serves any.
pub(super) const ANY_ACTOR: Value = Value::Int(0);
/// Instructions that no model holds, which mark the two ways out of a call while it is optimised.
const GOES_ON: Inst = Inst::Menu;
const JUMPS: Inst = Inst::RunDeferred;

/// The optimised code of one call, which goes on at its end.
pub(super) struct Expansion {
    pub body: Vec<Inst>,
    pub reads_last: Vec<bool>,
    pub registers: Vec<Type>,
    pub labels: u32,
    /// The labels that stand for the caller's target.
    pub exits: Vec<Label>,
    /// The sealed calls that were folded into it.
    pub imports: Vec<Arc<Definition>>,
}

#[derive(PartialEq, Eq, Hash)]
struct Key {
    definition: usize,
    actor: Option<Value>,
    args: Values,
    jumps_if: Option<bool>,
}

/// It must not outlive the definitions, since it knows them by their addresses.
#[derive(Default)]
pub(crate) struct Expansions {
    /// `None` where the code depends on the actor, and the key has none.
    known: RwLock<FxHashMap<Key, Option<Arc<Expansion>>>>,
}

impl Expansions {
    /// For a condition, `jumps_if` is the answer on which it jumps.
    pub(super) fn of(&self, call: &Invocation, jumps_if: Option<bool>, options: &Options) -> Arc<Expansion> {
        let find = |actor| {
            let key = Key {
                definition: Arc::as_ptr(&call.definition).addr(),
                actor,
                args: call.args.clone(),
                jumps_if,
            };
            if let Some(known) = self.known.read().unwrap_or_else(PoisonError::into_inner).get(&key) {
                return known.clone();
            }
            let expansion = expand(call, actor, jumps_if, options).map(Arc::new);
            self.known.write().unwrap_or_else(PoisonError::into_inner).insert(key, expansion.clone());
            expansion
        };
        let for_any = (!matches!(call.definition.model, Model::Answer(_))).then(|| find(None)).flatten();
        for_any.or_else(|| find(Some(call.actor))).expect("code for one actor needs no other")
    }
}

fn expand(
    call: &Invocation,
    actor: Option<Value>,
    jumps_if: Option<bool>,
    options: &Options,
) -> Option<Expansion> {
    const ACTOR: Value = Value::Reg(Reg(0));
    let mut code = Builder::routine("", None, &[Type::Object], &[]);
    let exit = code.label();
    match jumps_if {
        Some(wanted) => code.branch_on(&call.definition, actor.unwrap_or(ACTOR), &call.args, wanted, exit),
        None => drop(code.invoke(&call.definition, actor.unwrap_or(ACTOR), &call.args)),
    }
    [GOES_ON, Inst::Label(exit), JUMPS, Inst::Return([].into())].into_iter().for_each(|inst| code.push(inst));
    let mut pools = Pools::default();
    let mut optimised =
        optimise(&code.finish(), Scope::Dialog { functions: &[], nodes: &[] }, options, &mut pools);

    let mut needs_actor = false;
    for inst in &mut optimised.function.body {
        if let Some(call) = inst.invocation_mut().filter(|call| call.actor == ACTOR) {
            call.actor = ANY_ACTOR;
        }
        inst.visit_reads(|value| needs_actor |= *value == ACTOR);
    }
    if needs_actor {
        return None;
    }
    optimised.function.params = 0;
    optimised.liveness.at_label.values_mut().for_each(|live| live.retain(|reg| *reg != Reg(0)));
    registers::allocate(&mut optimised);

    let Optimised { mut function, liveness } = optimised;
    let marked = |body: &[Inst], mark: Inst| {
        body.iter().position(|it| std::mem::discriminant(it) == std::mem::discriminant(&mark))
    };
    let (goes_on, jumps) = (marked(&function.body, GOES_ON), marked(&function.body, JUMPS));
    let tail = function.body.split_off(goes_on.or(jumps).unwrap_or(function.body.len()));
    let mut exits: Vec<_> =
        tail.iter().filter_map(|it| if let Inst::Label(label) = it { Some(*label) } else { None }).collect();
    let mut reads_last = liveness.reads_last[..function.body.len()].to_vec();
    if goes_on.is_none() && jumps.is_some() {
        let exit = Label(function.labels);
        function.labels += 1;
        function.body.push(Inst::Jump(exit));
        reads_last.push(true);
        exits.push(exit);
    }
    Some(Expansion {
        body: function.body,
        reads_last,
        registers: function.registers,
        labels: function.labels,
        exits,
        imports: pools.imports.into_values().collect(),
    })
}
