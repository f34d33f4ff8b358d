//! `play --load`.

use std::path::Path;

use dlgc_compiler::diagnostic::{Diagnostic, Location, codes};
use dlgc_vm::{Resumption, Session};

use crate::failure::{self, Result};
use crate::files;
use crate::report::Report;

/// Tells whether the save has a talk to go on with, if only to its end.
pub(super) fn load(session: &mut Session, path: &Path, report: &mut Report) -> Result<bool> {
    let loaded =
        session.load(&files::read(path)?).map_err(|error| failure::in_file(&codes::CORRUPT, path, error))?;
    let finding = |code, message| Diagnostic::new(code, Location::file(path.to_string_lossy()), message);
    report.add(loaded.reset_cells.iter().map(|name| {
        finding(
            &codes::RESET_CELL,
            format!("the cell `{name}` does not fit the pack, and is back at its default"),
        )
    }));
    if loaded.talk == Resumption::Lost {
        let message = "the place of the saved talk is not in the pack: the cells are kept, and the talk ends";
        report.add([finding(&codes::LOST_PLACE, message.to_owned())]);
        report.status(message.to_owned());
    }
    report.field("resumed", &(loaded.talk == Resumption::Resumed));
    Ok(loaded.talk != Resumption::NoTalk)
}
