//! PK3, which is a zip archive.

use std::io::{self, Read};
use std::sync::Arc;

use zip::{CompressionMethod, ZipArchive};

use super::Listing;
use crate::diagnostic::{Diagnostic, Location, codes};
use crate::input::blob::{Blob, Cursor, Packed};
use crate::input::disk::too_deep;
use crate::input::entry::{Content, is_private, parts, split};
use crate::input::kind;
use crate::limits;

/// Folders in which the engine looks only for pictures and sounds.
const MEDIA_FOLDERS: [&str; 12] = [
    "colormaps",
    "flats",
    "fonts",
    "graphics",
    "hires",
    "music",
    "patches",
    "sounds",
    "sprites",
    "textures",
    "voices",
    "voxels",
];

pub(super) fn list(listing: &mut Listing) -> Result<(), Diagnostic> {
    let location = Location::file(&listing.tables.file);
    let damaged = |error| {
        Diagnostic::new(&codes::CORRUPT, location.clone(), format!("its directory cannot be read: {error}"))
    };
    let archive = ZipArchive::new(listing.tables.blob.cursor()).map_err(damaged)?;
    listing.tables.check_count(archive.len())?;
    // A clone holds no file open.
    let archive = Arc::new(archive.clone());
    for index in 0..archive.len() {
        let file = archive.by_index_data(index).map_err(damaged)?;
        let name = file.name().unwrap_or_else(|_| String::from_utf8_lossy(file.name_raw()));
        let parts: Vec<_> = parts(&name).collect();
        if file.is_dir() || file.is_symlink() || parts.is_empty() || parts.iter().any(|part| is_private(part))
        {
            continue;
        }
        if parts.len() > limits::FOLDER_DEPTH + 1 {
            listing.leave_out(too_deep(&format!("{}#{name}", listing.tables.file)));
            continue;
        }
        let place = parts.join("/");
        let name = split(&place).1.to_lowercase();
        let is_media = parts.len() > 1
            && MEDIA_FOLDERS.iter().any(|folder| folder.eq_ignore_ascii_case(parts[0]))
            && !name.ends_with(".txt")
            && !kind::is_named_like_dialog(&name);
        let blob = Blob::packed(Member { archive: archive.clone(), index }, file.size());
        let content = if is_media { Content::Inert } else { Content::Unknown };
        listing.push(place, blob, content).archived_bytes = file.compressed_size();
    }
    Ok(())
}

struct Member {
    archive: Arc<ZipArchive<Cursor>>,
    index: usize,
}

impl Packed for Member {
    fn unpack(&self, consume: &mut dyn FnMut(&mut dyn Read) -> io::Result<()>) -> io::Result<()> {
        let file = self.archive.by_index_data(self.index)?;
        // LZMA sets aside a window as large as the claimed size, even for the first bytes.
        if file.compression() == CompressionMethod::Lzma && file.size() > limits::FILE_BYTES {
            return Err(io::Error::other("it is too large for its method of compression"));
        }
        consume(&mut ZipArchive::clone(&self.archive).by_index(self.index)?)
    }
}
