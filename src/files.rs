//! Reads and writes the files that flags name.

use std::io::{self, Read, Write};
use std::path::Path;

use dlgc_compiler::diagnostic::codes;

use crate::failure::{self, Result};

/// Far above any pack, save or settings file, and a stop for a file that never ends.
const LARGEST: u64 = 1 << 30;

pub(crate) fn read(path: &Path) -> Result<Vec<u8>> {
    let unreadable = |error| failure::in_file(&codes::USAGE, path, format_args!("cannot read it: {error}"));
    let too_large = || failure::in_file(&codes::LIMIT, path, "the file is larger than 1 GiB");
    let file = std::fs::File::open(path).map_err(unreadable)?;
    let size = file.metadata().map_err(unreadable)?.len();
    if size > LARGEST {
        return Err(too_large());
    }
    let mut bytes = Vec::with_capacity(size as usize);
    file.take(LARGEST + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > LARGEST { Err(too_large()) } else { Ok(bytes) }
}

/// Reads UTF-8, or the UTF-16 that Windows shells write, which a byte-order mark tells.
pub(crate) fn read_text(path: &Path) -> Result<String> {
    let bytes = read(path)?;
    match encoding_rs::UTF_8.decode(&bytes) {
        (text, _, false) => Ok(text.replace("\r\n", "\n").replace('\r', "\n")),
        _ => {
            Err(failure::in_file(&codes::CORRUPT, path, "the text is not UTF-8")
                .with_help("save it as UTF-8"))
        }
    }
}

/// In lower case.
pub(crate) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Writes the whole file or nothing: a reader, or a crash, finds either the old contents or the new.
pub(crate) fn write(path: &Path, bytes: &[u8]) -> Result {
    replace(path, bytes)
        .map_err(|error| failure::in_file(&codes::UNWRITABLE, path, format_args!("cannot write it: {error}")))
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let existing = path.metadata().ok();
    if existing.as_ref().is_some_and(|it| !it.is_file()) {
        // A rename would put a file in the place of a pipe or a device.
        return std::fs::write(path, bytes);
    }
    // Through a link, it is the target that is replaced.
    let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().unwrap_or(&path);
    std::fs::create_dir_all(folder)?;
    // Created as any other file, since a temporary file would be private to its owner.
    let mut file =
        tempfile::Builder::new().prefix(".dlgc").make_in(folder, |it| std::fs::File::create_new(it))?;
    file.write_all(bytes)?;
    if let Some(existing) = existing {
        file.as_file().set_permissions(existing.permissions())?;
    }
    file.as_file().sync_all()?;
    file.persist(&path).map(drop).map_err(|error| error.error)
}
