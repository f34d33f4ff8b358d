//! What a front end is given, and what it gives back.

use std::sync::Arc;

use crate::backend::Unit;
use crate::diagnostic::{Diagnostic, Location, codes};
use crate::input::{Catalog, Role};
use crate::ir::Definition;
use crate::library::Library;
use crate::{Game, Options};

pub(crate) struct Context<'a> {
    pub options: &'a Options,
    pub catalog: &'a Catalog,
    /// The user's own declarations, which win over a game's built-in ones.
    pub user_library: Arc<Library>,
}

impl Context<'_> {
    /// A call that a family's engine makes by itself: the user's if its signature fits, else the library's.
    pub(crate) fn engine_call(
        &self,
        library: &Library,
        name: &str,
        family: &str,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Arc<Definition> {
        let built_in = library.definition(name).expect("the engine's calls are built in");
        let signature = |it: &Definition| (Vec::from_iter(it.params.iter().map(|param| param.ty)), it.result);
        let Some(own) = self.user_library.definition(name) else { return built_in.clone() };
        if signature(own) == signature(built_in) {
            return own.clone();
        }
        let file = self.catalog.all().iter().rfind(|it| it.role == Role::Library).map(|it| it.path);
        let params: Vec<_> = built_in.params.iter().map(|it| format!("{}: {}", it.name, it.ty)).collect();
        let message = format!("your `{name}` does not have the signature that {family} dialogs call it with");
        let help =
            format!("declare it as `{name}({})`; until then the built-in one is used", params.join(", "));
        let location = Location::file(file.unwrap_or_default());
        diagnostics.push(Diagnostic::new(&codes::TYPE_MISMATCH, location, message).with_help(help));
        built_in.clone()
    }
}

/// Collects from a parallel iterator, in that iterator's order.
#[derive(Default)]
pub(crate) struct Output {
    pub units: Vec<Unit>,
    pub diagnostics: Vec<Diagnostic>,
    /// The game taken for each dialog, where the user named none.
    pub guesses: Vec<Game>,
}

impl Output {
    pub(crate) fn merge(mut self, mut later: Output) -> Output {
        self.units.append(&mut later.units);
        self.diagnostics.append(&mut later.diagnostics);
        self.guesses.append(&mut later.guesses);
        self
    }
}

impl From<Diagnostic> for Output {
    fn from(diagnostic: Diagnostic) -> Output {
        Output { diagnostics: vec![diagnostic], ..Output::default() }
    }
}

impl rayon::iter::FromParallelIterator<Output> for Output {
    fn from_par_iter<I: rayon::iter::IntoParallelIterator<Item = Output>>(outputs: I) -> Output {
        use rayon::iter::ParallelIterator;
        outputs.into_par_iter().reduce(Output::default, Output::merge)
    }
}
