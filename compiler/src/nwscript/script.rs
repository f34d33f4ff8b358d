//! A script as an import of the pack, which a host may bind by its name.

use std::sync::Arc;

use super::arguments::Signature;
use super::lift::{Executed, Lifted};
use crate::ir::{
    Builder, CellKind, Definition, Effect, Family, FunctionId, Inst, Model, Module, Param, Reg, Symbol, Type,
    Value,
};

/// A script whose code is the model of its import.
#[derive(Clone)]
pub(super) struct Script {
    /// For a dialog: the script, and then the commands that it has queued.
    pub whole: Arc<Definition>,
    /// For another script, which leaves the queue to its own end.
    pub nested: Executed,
    /// It gives an int, as a condition must.
    pub answers: bool,
}

impl Script {
    pub(super) fn new(name: Symbol, signature: &Signature, lifted: Lifted) -> Script {
        let Lifted { mut functions, defers, answers } = lifted;
        let (start, mut whole) = (FunctionId(0), FunctionId(0));
        if defers {
            whole = FunctionId(functions.len() as u32);
            functions.push(then_run_queue(start, signature).finish());
        }
        let module = Arc::new(Module { name, functions });
        let definition = |entry| {
            let model = Model::Routine(module.clone(), entry);
            Arc::new(Definition { model, effect: Effect::None, ..import(name, signature) })
        };
        Script {
            whole: definition(whole),
            nested: Executed { definition: definition(start), defers },
            answers,
        }
    }
}

fn then_run_queue(start: FunctionId, signature: &Signature) -> Builder {
    let params = [&[Type::Object], &signature.types[..]].concat();
    let mut code = Builder::routine("#whole", None, &params, signature.result.as_slice());
    let args: Vec<Value> = (0..params.len() as u32).map(|param| Reg(param).into()).collect();
    let results = code.call(start, &args, signature.result.as_slice());
    code.push(Inst::RunDeferred);
    code.push(Inst::Return(results.into()));
    code
}

/// A script that is left to the host. Its arguments are keys of a condition's answer, unless all are empty.
pub(super) fn host_call(name: Symbol, signature: &Signature, args: &[Value]) -> Arc<Definition> {
    let definition = import(name, signature);
    if signature.result.is_none() {
        return Arc::new(Definition { effect: Effect::Opaque, ..definition });
    }
    let keyed = args.iter().zip(&signature.types).any(|(&value, &ty)| value != Value::default_of(ty));
    let keys = if keyed { &signature.types[..] } else { &[] };
    let answer = Family::new(&format!("script.{name}"), keys, Type::Bool, CellKind::Volatile);
    Arc::new(Definition { model: Model::Answer(Arc::new(answer)), ..definition })
}

fn import(name: Symbol, signature: &Signature) -> Definition {
    let params = signature.types.iter().map(|&ty| Param::new("parameter", ty)).collect();
    Definition::unmodelled(&name, params, signature.result)
}
