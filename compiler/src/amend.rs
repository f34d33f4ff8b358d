//! What is added to a linked image: the identities of a previous build, and translations.

use std::path::Path;

use dlgc_vm::Pack;
use dlgc_vm::bytecode::{Image, carry_identities};

use crate::diagnostic::{Diagnostic, Location, codes};
use crate::{Options, input, translation};

/// Applies [`Options::previous`] and [`Options::translations`], also to an image that was read from a pack.
pub fn amend(image: &mut Image, options: &Options) -> Vec<Diagnostic> {
    let mut diagnostics = Vec::new();
    if let Some(path) = &options.previous {
        diagnostics.extend(follow(path, image).err());
    }
    for path in &options.translations {
        let outcome =
            load(image).and_then(|pack| translation::import(path, &pack, image, options, &mut diagnostics));
        diagnostics.extend(outcome.err());
    }
    diagnostics
}

fn follow(previous: &Path, image: &mut Image) -> Result<(), Diagnostic> {
    let file = input::loose(previous)?;
    let old = Pack::load(file.read()?)
        .map_err(|error| Diagnostic::new(&codes::CORRUPT, Location::file(file.path), error.to_string()))?;
    image.identities = carry_identities(&old, &load(image)?);
    Ok(())
}

/// The pack of a compiled image.
pub fn load(image: &Image) -> Result<Pack, Diagnostic> {
    Pack::load(image.to_bytes()).map_err(|error| {
        Diagnostic::new(&codes::LIMIT, Location::default(), format!("the VM refuses the result: {error}"))
    })
}
