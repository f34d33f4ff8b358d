//! What stops a command. It is a diagnostic like any other, so that every format can report it.

use std::fmt::Display;
use std::path::Path;

use dlgc_compiler::diagnostic::{Code, Diagnostic, Location, codes, nearest};

pub(crate) type Result<T = ()> = std::result::Result<T, Diagnostic>;

/// A wrong call, which ends with status 2.
pub(crate) fn usage(message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(&codes::USAGE, Location::default(), message)
}

/// A wrong call that names something unknown, with the nearest known name or else `help`.
pub(crate) fn unknown<S: AsRef<str>>(
    what: &str,
    name: &str,
    known: impl IntoIterator<Item = S>,
    help: &str,
) -> Diagnostic {
    let help = nearest(name, known).map_or(help.to_owned(), |it| format!("did you mean `{}`?", it.as_ref()));
    usage(format!("there is no {what} `{name}`")).with_help(help)
}

/// A failure that belongs to a file.
pub(crate) fn in_file(code: &'static Code, path: &Path, message: impl Display) -> Diagnostic {
    Diagnostic::new(code, Location::file(path.to_string_lossy()), message.to_string())
}

/// The code of this name.
pub(crate) fn code(name: &str) -> Result<&'static Code> {
    let all = codes::all();
    all.iter().copied().find(|code| code.name.eq_ignore_ascii_case(name)).ok_or_else(|| {
        unknown("diagnostic code", name, all.iter().map(|code| code.name), "`dlgc explain` lists the codes")
    })
}
