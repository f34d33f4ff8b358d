//! Triggers and actions as calls of their definitions.

use std::sync::Arc;

use super::Lowering;
use crate::infinity::script::{Actor, Arg, Call, Plain, Test, Triggers, Variable};
use crate::ir::{Arith, Builder, Cmp, Inst, Label, Place, Symbol, Type, Value, Values};

/// Rolls the one number that serves all these triggers, in the smallest range that is fair to each.
pub(super) fn roll_for<'a>(code: &mut Builder, triggers: impl Iterator<Item = &'a Triggers>) -> Value {
    let mut ranges = triggers.flat_map(|triggers| &triggers.dice).filter(|&&range| range > 1);
    let multiple = ranges.try_fold(1, |all: i32, &range| all.checked_mul(range / common_divisor(all, range)));
    match multiple.unwrap_or(i32::MAX) {
        1 => 0.into(),
        outcomes => roll(code, outcomes - 1),
    }
}

fn roll(code: &mut Builder, highest: i32) -> Value {
    // The first int register is the temporary one, and the roll must outlast its values.
    code.temporary(Type::Int);
    code.roll(0, highest)
}

fn common_divisor(a: i32, b: i32) -> i32 {
    if b == 0 { a } else { common_divisor(b, a % b) }
}

pub(super) fn branch_on_cell(code: &mut Builder, place: Place, cmp: Cmp, number: i32, target: Label) {
    let dst = code.temporary(place.ty());
    code.push(Inst::Load { dst, place });
    code.branch(cmp, dst, number, target);
}

pub(super) fn update_cell(code: &mut Builder, place: Place, steps: &[(Arith, i32)]) {
    let dst = code.temporary(Type::Int);
    code.push(Inst::Load { dst, place: place.clone() });
    for &(op, number) in steps {
        code.push(Inst::Arith { op, dst, lhs: dst.into(), rhs: number.into() });
    }
    code.store(place, dst);
}

impl Lowering<'_> {
    /// Jumps to `fail` unless the triggers hold.
    pub(super) fn test(&mut self, code: &mut Builder, triggers: &Triggers, dice: Value, fail: Label) {
        if !triggers.groups.is_empty() {
            code.push(Inst::Origin(self.origin(Some(triggers.source))));
        }
        for group in &triggers.groups {
            let Some((last, others)) = group.split_last() else { return code.jump(fail) };
            let holds = code.label();
            for test in others {
                let next = code.label();
                self.guard(code, test, next);
                self.ask(code, &test.call, dice, !test.negated, holds);
                code.bind(next);
            }
            self.guard(code, last, fail);
            self.ask(code, &last.call, dice, last.negated, fail);
            code.bind(holds);
        }
    }

    fn guard(&mut self, code: &mut Builder, test: &Test, fail: Label) {
        if let Some(guard) = &test.guard {
            self.ask(code, guard, 0.into(), false, fail);
        }
    }

    /// Jumps to `target` if the answer is `wanted`.
    fn ask(&mut self, code: &mut Builder, call: &Call, dice: Value, wanted: bool, target: Label) {
        if let Some((Plain::Compares(cmp, number), place)) = self.plain(call) {
            branch_on_cell(code, place, if wanted { cmp } else { cmp.negated() }, number, target);
        } else {
            let (actor, args) = self.operands(call, dice);
            code.branch_on(&call.definition, actor, &args, wanted, target);
        }
    }

    pub(super) fn run(&mut self, code: &mut Builder, call: &Call) {
        match self.plain(call) {
            Some((Plain::Assigns(number), place)) => code.store(place, number),
            Some((Plain::Adds(step), place)) => update_cell(code, place, &[(Arith::Add, step)]),
            _ => {
                let dice = if call.args.contains(&Arg::Dice) { roll(code, i32::MAX) } else { 0.into() };
                let (actor, args) = self.operands(call, dice);
                code.invoke(&call.definition, actor, &args);
            }
        }
    }

    /// A third of all calls only test or set a variable. They get what their models would fold to, at once.
    fn plain(&mut self, call: &Call) -> Option<(Plain, Place)> {
        let plain = call.plain.filter(|_| self.options.seals(&call.definition))?;
        if !self.dialog.folded.iter().any(|known| Arc::ptr_eq(known, &call.definition)) {
            self.dialog.folded.push(call.definition.clone());
        }
        let Variable { scope, name, .. } = call.variables[0];
        let owner = self.actor(call);
        let place = self.variables.entry((scope, name, call.variables[0].is_local().then_some(owner)));
        let place = place.or_insert_with(|| {
            let (family, keys): (_, &[Value]) = match scope.as_str() {
                "GLOBAL" => ("global", &[name.into()]),
                "LOCALS" => ("locals", &[owner.into(), name.into()]),
                "MYAREA" => ("myarea", &[name.into()]),
                _ => ("area", &[scope.into(), name.into()]),
            };
            self.talk.family(family).place(keys)
        });
        Some((plain, place.clone()))
    }

    fn actor(&self, call: &Call) -> Symbol {
        match call.actor {
            Actor::Speaker => self.dialog.speaker,
            Actor::Other(name) => name,
        }
    }

    fn operands(&mut self, call: &Call, dice: Value) -> (Value, Values) {
        let actor = Value::from(self.actor(call));
        let args = call.args.iter().map(|arg| match *arg {
            Arg::Constant(value) => value,
            Arg::Myself => actor,
            Arg::Text(strref) => self.journal_text(strref).into(),
            Arg::Dice => dice,
        });
        (actor, args.collect())
    }
}
