//! Compiles the scripts that Aurora dialogs name.
//!
//! A compiled file and a source both become [`code`] for the game's stack machine, which [`lift`] turns into
//! IR. A script that is absent or cannot be compiled stays one host call.

mod arguments;
mod binary;
mod code;
mod codes;
mod engine;
mod files;
mod findings;
mod lift;
mod memo;
mod script;
mod source;

use std::sync::Arc;

pub(crate) use arguments::Arguments;
pub(crate) use codes::CODES;

use self::arguments::Signature;
use self::files::Files;
use self::findings::Failure;
use self::memo::Memo;
use self::script::Script;
use crate::context::Context;
use crate::diagnostic::{Diagnostic, Location};
use crate::input::{Resource, ResourceId};
use crate::ir::{Builder, Definition, Label, Symbol, Type, Value};
use crate::{Game, limits};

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
    files: Files<'a>,
    compiled: Memo<(ResourceId, Game, Signature), Result<Script, Failure>>,
}

/// A dialog or a script that runs a script.
struct Caller<'a> {
    file: ResourceId,
    game: Game,
    locate: &'a dyn Fn() -> Location,
}

impl<'a> Scripts<'a> {
    pub(crate) fn new(context: &'a Context<'a>) -> Scripts<'a> {
        Scripts { context, files: Files::new(context), compiled: Memo::default() }
    }

    /// Runs a condition. Jumps to `target` if its answer is `wanted`, and else goes on.
    pub(crate) fn branch_on(&self, code: &mut Builder, script: &ScriptUse<'_>, wanted: bool, target: Label) {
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
    pub(crate) fn run(&self, code: &mut Builder, script: &ScriptUse<'_>) {
        let (definition, args) = self.resolve(script, None);
        code.invoke(&definition, script.owner, &args);
    }

    /// What was found about the scripts, in an order that does not depend on threads.
    pub(crate) fn finish(self) -> Vec<Diagnostic> {
        self.files.findings.into_diagnostics()
    }

    fn resolve(&self, script: &ScriptUse<'_>, result: Option<Type>) -> (Arc<Definition>, Vec<Value>) {
        if let Some(definition) = self.context.user_library.definition(&script.name) {
            return (definition.clone(), script.arguments.fitted_to(&definition.params));
        }
        let (args, signature) = (script.arguments.values(), script.arguments.signature(result));
        let caller = Caller { file: script.dialog, game: script.game, locate: script.locate };
        let definition = match self.script(script.name, &signature, &caller) {
            Some(compiled) => compiled.whole,
            None => script::host_call(script.name, &signature, &args),
        };
        (definition, args)
    }

    /// Gives `None`, and notes why, if the script is left to the host.
    fn script(&self, name: Symbol, signature: &Signature, caller: &Caller<'_>) -> Option<Script> {
        if self.context.options.scripts == crate::Scripts::Host {
            return None;
        }
        let findings = &self.files.findings;
        let Some(file) = self.files.script(caller.file, name) else {
            findings.absent(name, caller, self.context.catalog.install(caller.file).is_some());
            return None;
        };
        let key = (file.id, caller.game, signature.clone());
        let compiled = self.compiled.get(key, || self.compile(name, file, caller.game, signature));
        let script = compiled.map_err(|failure| findings.uncompiled(name, caller, &failure)).ok()?;
        if signature.result.is_some() && !script.answers {
            findings.answerless(name, caller);
        }
        Some(script)
    }

    fn compile(
        &self,
        name: Symbol,
        file: &Resource,
        game: Game,
        signature: &Signature,
    ) -> Result<Script, Failure> {
        let (program, engine) = (self.files.program(file, game)?, self.files.engine(file, game));
        let caller = Caller { file: file.id, game, locate: &|| Location::file(file.path) };
        let named = lift::executed_scripts(&program, &engine);
        let execute =
            |name| named.contains(&name).then(|| self.execute(name, &signature.passed_on(), &caller));
        let request = lift::Request { program: &program, engine: &engine, signature, execute: &execute };
        match lift::lift(&request) {
            Ok(lifted) => Ok(Script::new(name, signature, lifted)),
            Err(refusal) => {
                Err(Failure::of_code(refusal.reason, program.locate(file.path, refusal.at), game))
            }
        }
    }

    /// What `ExecuteScript` with a constant name comes to.
    fn execute(&self, name: Symbol, signature: &Signature, caller: &Caller<'_>) -> lift::Executed {
        let name = Symbol::from(name.to_lowercase().as_str());
        if let Some(definition) = self.context.user_library.definition(&name) {
            return lift::Executed { definition: definition.clone(), defers: false };
        }
        let compiled = if self.nests_too_deeply(name, caller) {
            self.files.findings.uncompiled(name, caller, &Failure::of_nesting());
            None
        } else {
            self.script(name, signature, caller)
        };
        compiled.map_or_else(
            || lift::Executed { definition: script::host_call(name, signature, &[]), defers: false },
            |script| script.nested,
        )
    }

    /// Whether the script starts a chain of `ExecuteScript` that is longer than the engine allows, or a
    /// circle. Leaving those to the host is also what keeps compiling one script from waiting for itself.
    fn nests_too_deeply(&self, name: Symbol, caller: &Caller<'_>) -> bool {
        let executed_by = |file: &'a Resource| {
            let engine = self.files.engine(file, caller.game);
            let program = self.files.program(file, caller.game).ok();
            let names =
                program.into_iter().flat_map(move |program| lift::executed_scripts(&program, &engine));
            names.filter_map(|name| self.files.script(file.id, name))
        };
        let mut level = Vec::from_iter(self.files.script(caller.file, name));
        for _ in 0..limits::SCRIPT_EXECUTE_DEPTH {
            level = level.into_iter().flat_map(executed_by).collect();
            level.sort_by_key(|file| file.id);
            level.dedup_by_key(|file| file.id);
        }
        !level.is_empty()
    }
}
