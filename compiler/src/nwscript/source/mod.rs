//! Compiles NWScript source to the stack machine's code.
//!
//! Where the games' compilers are stricter than the meaning requires, as on the order of declarations, this
//! one is not, so that it takes the sources of any of them.

mod describe;
mod emit;
mod lexer;
mod parser;
mod syntax;

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashSet;

pub(super) use self::describe::describe;
pub(super) use self::emit::compile;
use self::syntax::Item;
use super::findings::Failure;
use crate::diagnostic::{Code, Diagnostic, Severity, Source, codes};
use crate::ir::Symbol;
use crate::limits;

/// A script or an include, parsed once for all scripts that use it.
pub(super) struct File {
    source: Source,
    items: Vec<Item>,
}

pub(super) fn parse(source: Source) -> Result<File, Diagnostic> {
    let items = parser::parse(&source, &lexer::tokens(&source)?)?;
    Ok(File { source, items })
}

/// Gives `None` for a name that is not among the inputs.
type Include<'a> = &'a dyn Fn(Symbol) -> Option<Result<Arc<File>, Failure>>;

/// All the files of a script, once each, and each after those that it includes.
pub(super) fn with_includes(script: Arc<File>, include: Include<'_>) -> Result<Vec<Arc<File>>, Failure> {
    let mut seen = FxHashSet::from_iter([script.source.file]);
    let (mut files, mut open) = (Vec::new(), vec![(script, 0)]);
    while let Some((file, done)) = open.pop() {
        let next = file.items.iter().enumerate().skip(done).find_map(|(index, item)| match item {
            Item::Include(name) => Some((index, name.clone())),
            _ => None,
        });
        let Some((index, name)) = next else {
            files.push(file);
            continue;
        };
        let place = || file.source.locate(name.span.clone());
        let included = include(name.text).ok_or_else(|| Failure::of_include(name.text, place()))??;
        if seen.len() > limits::SCRIPT_FILES {
            return Err(Failure::of_many_includes(place()));
        }
        open.push((file, index + 1));
        if seen.insert(included.source.file) {
            open.push((included, 0));
        }
    }
    Ok(files)
}

/// Only a passed limit is an error: the dialog is of use with the script left to the host.
fn fault(code: &'static Code, source: &Source, span: Range<usize>, message: impl Into<String>) -> Diagnostic {
    let severity = if *code == codes::LIMIT { Severity::Error } else { Severity::Warning };
    Diagnostic::new(code, source.locate(span), message).with_severity(severity)
}

fn too_deep() -> String {
    format!("the code is nested more than {} deep", limits::SCRIPT_NESTING)
}
