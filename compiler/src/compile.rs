//! The whole pipeline: inputs, front ends, linker.

use std::collections::BTreeMap;
use std::sync::Arc;

use dlgc_vm::bytecode::Image;
use rayon::prelude::*;

use crate::amend::amend;
use crate::context::{Context, Output};
use crate::diagnostic::{Diagnostic, Severity};
use crate::input::{Catalog, Inputs, ResourceId};
use crate::library::Library;
use crate::{Format, Game, Options, aurora, backend, infinity, usdf, wuerstelstand};

type FrontEnd = fn(&Context<'_>, &[ResourceId]) -> Output;

const FRONT_ENDS: [(Format, FrontEnd); 4] = [
    (Format::Infinity, infinity::compile),
    (Format::Aurora, aurora::compile),
    (Format::Usdf, usdf::compile),
    (Format::Wuerstelstand, wuerstelstand::compile),
];

/// Compiles every dialog among the inputs, on rayon's current thread pool.
///
/// A file that cannot be used costs a diagnostic, and the others are still compiled.
pub fn compile(inputs: &Inputs, options: &Options) -> Compilation {
    let (catalog, mut diagnostics) = Catalog::open(inputs, options);
    let user_library = Arc::new(Library::of_user(&catalog, options, &mut diagnostics));
    let context = Context { options, catalog: &catalog, user_library };
    let mut output: Output = FRONT_ENDS
        .par_iter()
        .map(|(format, front_end)| match catalog.dialogs(*format) {
            [] => Output::default(),
            files => front_end(&context, files),
        })
        .collect();
    diagnostics.append(&mut output.diagnostics);
    let stored_path = |path| if options.paths_as_given { path } else { catalog.stored_path(path) };
    let mut image = backend::link(output.units, options, &stored_path, &mut diagnostics);
    diagnostics.append(&mut amend(&mut image, options));
    diagnostics.sort_by(|a, b| (&a.location.file, a.location.line).cmp(&(&b.location.file, b.location.line)));

    let mut guesses = BTreeMap::new();
    for game in output.guesses {
        *guesses.entry(game).or_default() += 1;
    }
    Compilation { image, diagnostics, guesses: guesses.into_iter().collect() }
}

/// The dialogs that compiled, and what was found on the way.
#[derive(Debug)]
pub struct Compilation {
    image: Image,
    diagnostics: Vec<Diagnostic>,
    guesses: Vec<(Game, usize)>,
}

impl Compilation {
    /// The findings, by file and line.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Whether some input could not be used.
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error)
    }

    /// The pack of the dialogs that compiled, for `dlgc_vm::Pack::load`.
    pub fn to_bytes(&self) -> Vec<u8> {
        self.image.to_bytes()
    }

    /// The games that were guessed, each with its number of dialogs.
    pub fn guessed_games(&self) -> &[(Game, usize)] {
        &self.guesses
    }

    #[doc(hidden)]
    pub fn image(&self) -> &Image {
        &self.image
    }

    #[doc(hidden)]
    pub fn into_parts(self) -> (Image, Vec<Diagnostic>) {
        (self.image, self.diagnostics)
    }
}
