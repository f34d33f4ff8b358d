//! Makes a host call of each routine.

use std::sync::Arc;

use super::traits::{self, Trait};
use super::{Kind, Routine};
use crate::ir::{
    Builder, Builtin, Callee, CellKind, Definition, Effect, Family, FunctionId, Inst, Invocation, Model,
    Module, Param, Reg, Type, Value,
};

/// A vector is three floats. A vector result takes three calls, with the axis as one more argument.
pub(in crate::nwscript) struct Import {
    pub definition: Arc<Definition>,
    /// Its model may write a cell.
    pub stores: bool,
}

impl Import {
    pub(super) fn new(routine: &Routine, declared: Option<&Arc<Definition>>) -> Import {
        let definition = declared.cloned().unwrap_or_else(|| Arc::new(undeclared(routine)));
        Import { stores: declared.is_some() && stores(&definition), definition }
    }
}

fn undeclared(routine: &Routine) -> Definition {
    let mut types: Vec<Type> = routine.params.iter().flat_map(|param| param.kind.cells()).copied().collect();
    if routine.result == Kind::Vector {
        types.push(Type::Int);
    }
    let result = routine.result.cells().first().copied();
    let params = types.iter().map(|&ty| Param::new("argument", ty)).collect();
    let mut definition = Definition::unmodelled(&routine.name, params, result);

    let answers = |personal: bool, kind, ty| {
        let actor = (personal || types.is_empty()).then_some(Type::Object);
        let keys: Vec<Type> = actor.into_iter().chain(types.iter().copied()).collect();
        Arc::new(Family::new(&routine.name.to_ascii_lowercase(), &keys, ty, kind))
    };
    let list = traits::of(&routine.name);
    (definition.model, definition.effect) = match (list, result) {
        (Some(Trait::Query), Some(ty)) => {
            (Model::Answer(answers(false, CellKind::Unknown, ty)), Effect::None)
        }
        (Some(Trait::Personal), Some(ty)) => {
            (Model::Answer(answers(true, CellKind::Unknown, ty)), Effect::None)
        }
        (Some(Trait::Volatile), Some(ty)) => (Model::Answer(volatile(routine, ty)), Effect::None),
        (Some(Trait::Maker), Some(Type::String)) => (model(&definition, spell), Effect::None),
        _ => {
            let effect = match list {
                Some(Trait::Opaque) => Effect::Opaque,
                Some(Trait::Quiet) => Effect::None,
                _ => Effect::Unknowns,
            };
            let report = |ty| {
                model(&definition, |code, event| {
                    let args = (1..=event.params.len() as u32).map(|param| Reg(param).into()).collect();
                    let definition = Arc::new(Definition { model: Model::Event, effect, ..event.clone() });
                    code.push(Inst::Host(Box::new(Invocation { definition, actor: Reg(0).into(), args })));
                    code.load(volatile(routine, ty).place(&[]))
                })
            };
            (result.map_or(Model::Event, report), effect)
        }
    };
    Definition { reward: list == Some(Trait::Reward), ..definition }
}

/// It needs no keys, as no two of its answers are tied to each other.
fn volatile(routine: &Routine, ty: Type) -> Arc<Family> {
    Arc::new(Family::new(&routine.name.to_ascii_lowercase(), &[], ty, CellKind::Volatile))
}

fn model(definition: &Definition, result: impl FnOnce(&mut Builder, &Definition) -> Value) -> Model {
    let params: Vec<Type> =
        [Type::Object].into_iter().chain(definition.params.iter().map(|it| it.ty)).collect();
    let mut code = Builder::routine("model", None, &params, definition.result.as_slice());
    let result = result(&mut code, definition);
    code.push(Inst::Return([result].into()));
    Model::Routine(Arc::new(Module { name: definition.name, functions: vec![code.finish()] }), FunctionId(0))
}

/// Gives the call as text: `EffectHeal(5)`.
fn spell(code: &mut Builder, definition: &Definition) -> Value {
    let mut text = Value::from(format!("{}(", definition.name).as_str());
    for (param, number) in definition.params.iter().zip(1..) {
        if number > 1 {
            text = code.builtin(Builtin::Concat, &[text, ", ".into()]);
        }
        let argument = match param.ty {
            Type::Int => code.builtin(Builtin::IntToString, &[Reg(number).into()]),
            Type::Float => code.builtin(Builtin::FloatToString, &[Reg(number).into(), 0.into(), 2.into()]),
            _ => Reg(number).into(),
        };
        text = code.builtin(Builtin::Concat, &[text, argument]);
    }
    code.builtin(Builtin::Concat, &[text, ")".into()])
}

/// Takes a call of another definition or library to store, rather than following it.
fn stores(definition: &Definition) -> bool {
    let Model::Routine(module, entry) = &definition.model else { return false };
    let (mut seen, mut work) = (vec![false; module.functions.len()], vec![*entry]);
    while let Some(function) = work.pop() {
        if std::mem::replace(&mut seen[function.index()], true) {
            continue;
        }
        for inst in &module.functions[function.index()].body {
            match inst {
                Inst::Call { callee: Callee::Local(id), .. } => work.push(*id),
                Inst::Store { .. } => return true,
                Inst::Call { .. } | Inst::Invoke { .. }
                    if definition.result.is_none() || definition.reward =>
                {
                    return true;
                }
                _ => {}
            }
        }
    }
    false
}
