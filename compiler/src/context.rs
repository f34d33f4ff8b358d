//! What a front end is given, and what it gives back.

use std::sync::Arc;

use crate::backend::Unit;
use crate::diagnostic::Diagnostic;
use crate::input::Catalog;
use crate::library::Library;
use crate::{Game, Options};

pub(crate) struct Context<'a> {
    pub options: &'a Options,
    pub catalog: &'a Catalog,
    /// The user's own declarations, which win over a game's built-in ones.
    pub user_library: Arc<Library>,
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
