//! The front end for the scripts of the game Würstelstand.

mod check;
mod codes;
mod edges;
mod flow;
mod lexer;
mod lists;
mod lower;
mod parser;
mod registers;
mod syntax;
mod text;

use rayon::prelude::*;

pub(crate) use self::codes::CODES;
pub(crate) use self::text::recognises;
use crate::backend::Unit;
use crate::context::{Context, Output};
use crate::diagnostic::Diagnostic;
use crate::input::{Resource, ResourceId};

pub(crate) fn compile(context: &Context<'_>, files: &[ResourceId]) -> Output {
    let compile_one = |&id: &ResourceId| {
        let (resource, mut diagnostics) = (context.catalog.get(id), Vec::new());
        let unit = compile_script(context, resource, &mut diagnostics);
        for diagnostic in &mut diagnostics {
            diagnostic.location.dialog = Some(resource.stem().to_string());
        }
        Output { units: unit.into_iter().collect(), diagnostics, ..Output::default() }
    };
    files.par_iter().map(compile_one).collect()
}

fn compile_script(
    context: &Context<'_>,
    resource: &Resource,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Unit> {
    let source =
        text::read(resource, context.options, diagnostics).map_err(|error| diagnostics.push(error)).ok()?;
    let script = parser::parse(&source, diagnostics);
    check::lines(&script, &source, context.options.dialect, diagnostics);
    if script.has_errors() {
        return None;
    }
    let flow = flow::analyse(&script, context.options.dialect);
    check::end(&script, &flow, &source, diagnostics);
    Some(Unit::new(lower::dialog(context, resource, &source, &script, &flow), context.options))
}
