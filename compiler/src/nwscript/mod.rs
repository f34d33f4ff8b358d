//! Compiles the scripts that Aurora dialogs name.

mod arguments;
mod codes;

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

pub(crate) use arguments::Arguments;
pub(crate) use codes::CODES;

use crate::Game;
use crate::context::Context;
use crate::diagnostic::{Diagnostic, Location, Severity};
use crate::input::ResourceId;
use crate::ir::{Builder, CellKind, Definition, Effect, Family, Label, Model, Param, Symbol, Type, Value};

/// A dialog's use of a script.
pub(crate) struct ScriptUse<'a> {
    /// In lower case, and not empty.
    pub name: Symbol,
    pub arguments: Arguments<'a>,
    pub game: Game,
    pub dialog: ResourceId,
    /// `OBJECT_SELF`.
    pub owner: Symbol,
    pub locate: &'a dyn Fn() -> Location,
}

/// The scripts of one compilation, each compiled once, on first use, from any thread.
pub(crate) struct Scripts<'a> {
    context: &'a Context<'a>,
    /// The first use of each absent script.
    absent: Mutex<BTreeMap<Symbol, (ResourceId, Location)>>,
}

impl<'a> Scripts<'a> {
    pub(crate) fn new(context: &'a Context<'a>) -> Scripts<'a> {
        Scripts { context, absent: Mutex::default() }
    }

    /// Runs a condition. Jumps to `target` if its answer is `wanted`, and else goes on.
    pub(crate) fn branch_on(
        &self,
        code: &mut Builder,
        script: &ScriptUse<'_>,
        wanted: bool,
        target: Label,
        _diagnostics: &mut Vec<Diagnostic>,
    ) {
        let (definition, args) = self.resolve(script, Some(Type::Bool));
        if definition.result.is_some_and(|ty| ty.shares_words_with(Type::Int)) {
            return code.branch_on(&definition, script.owner, &args, wanted, target);
        }
        code.invoke(&definition, script.owner, &args);
        if !wanted {
            code.jump(target);
        }
    }

    /// Runs an action.
    pub(crate) fn run(&self, code: &mut Builder, script: &ScriptUse<'_>, _diagnostics: &mut Vec<Diagnostic>) {
        let (definition, args) = self.resolve(script, None);
        code.invoke(&definition, script.owner, &args);
    }

    /// What was found in the scripts themselves, in an order that does not depend on threads.
    pub(crate) fn finish(self) -> Vec<Diagnostic> {
        let absent = self.absent.into_inner().expect("no thread panicked");
        let note = |(name, (dialog, location))| {
            let message = format!("script `{name}` is not among the inputs, so it stays a host call");
            let note = Diagnostic::new(&codes::ABSENT_SCRIPT, location, message);
            match self.context.catalog.install(dialog) {
                Some(_) => note.with_severity(Severity::Warning),
                None => note.with_help("add its folder with `--include`, or describe it with `--lib`"),
            }
        };
        absent.into_iter().map(note).collect()
    }

    fn resolve(&self, script: &ScriptUse<'_>, result: Option<Type>) -> (Arc<Definition>, Vec<Value>) {
        if let Some(definition) = self.context.user_library.definition(&script.name) {
            return (definition.clone(), script.arguments.fitted_to(&definition.params));
        }
        if self.context.options.scripts == crate::Scripts::Compile {
            let mut absent = self.absent.lock().expect("no thread panicked");
            if absent.get(&script.name).is_none_or(|(dialog, _)| script.dialog < *dialog) {
                absent.insert(script.name, (script.dialog, (script.locate)()));
            }
        }
        let args = script.arguments.values();
        (Arc::new(host_call(script.name, &args, result)), args)
    }
}

fn host_call(name: Symbol, args: &[Value], result: Option<Type>) -> Definition {
    let types: Vec<Type> = args.iter().copied().map(arguments::type_of).collect();
    let params = types.iter().map(|&ty| Param::new("parameter", ty)).collect();
    let definition = Definition::unmodelled(&name, params, result);
    if result.is_none() {
        return Definition { effect: Effect::Opaque, ..definition };
    }
    let keyed = args.iter().zip(&types).any(|(&value, &ty)| value != Value::default_of(ty));
    let keys = if keyed { &types[..] } else { &[] };
    let answer = Family::new(&format!("script.{name}"), keys, Type::Bool, CellKind::Volatile);
    Definition { model: Model::Answer(Arc::new(answer)), ..definition }
}
