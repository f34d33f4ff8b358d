//! Aurora's ERF, which is also called MOD, HAK, NWM and SAV, and KotOR's RIM.

use std::io::{self, Read};

use flate2::read::ZlibDecoder;
use ruzstd::decoding::StreamingDecoder;

use super::types::typed;
use super::{Listing, half_word, word};
use crate::diagnostic::Diagnostic;
use crate::input::blob::{Blob, Packed};

pub(super) fn recognises(head: &[u8]) -> bool {
    let Some((signature, rest)) = head.split_first_chunk::<8>() else { return false };
    let (kind, version) = signature.split_at(4);
    matches!(kind, b"ERF " | b"MOD " | b"HAK " | b"NWM " | b"SAV ")
        && matches!(version, b"V1.0" | b"V1.1" | b"E1.0")
        && !(signature == b"SAV V1.0" && is_infinity_save(rest))
}

/// That has the same signature, and then the length and name of its first file.
fn is_infinity_save(rest: &[u8]) -> bool {
    rest.get(4..8).is_none_or(|name| name.iter().all(u8::is_ascii_graphic))
}

pub(super) fn list(listing: &mut Listing) -> Result<(), Diagnostic> {
    let [_, version, _, _, count, _, keys, resources] = listing.tables.header()?;
    let (name_len, key_len, resource_len) = match &version.to_le_bytes() {
        b"V1.1" => (32, 40, 8),
        b"E1.0" => (16, 44, 16),
        _ => (16, 24, 8),
    };
    let keys = listing.tables.table(keys, count, key_len, "the key list")?;
    let resources = listing.tables.table(resources, count, resource_len, "the resource list")?;
    for (key, resource) in keys.chunks(key_len).zip(resources.chunks(resource_len)) {
        let Some((name, content)) = typed(&key[..name_len], half_word(key, name_len + 4)) else { continue };
        let (offset, len) = (word(resource, 0), word(resource, 4));
        if resource_len == 8 || word(resource, 8) == 0 {
            listing.push_range(name, offset, len, content);
        } else if let Some(packed) = listing.range(&name, offset, len, content) {
            let blob = Blob::packed(CompressedResource(packed), word(resource, 12).into());
            listing.push(name, blob, content).archived_bytes = len.into();
        }
    }
    Ok(())
}

pub(super) fn list_rim(listing: &mut Listing) -> Result<(), Diagnostic> {
    const HEADER_LEN: u32 = 120;
    let [_, _, _, count, offset] = listing.tables.header()?;
    let offset = if offset == 0 { HEADER_LEN } else { offset };
    for record in listing.tables.table(offset, count, 32, "the resource list")?.chunks(32) {
        if let Some((name, content)) = typed(&record[..16], half_word(record, 16)) {
            listing.push_range(name, word(record, 24), word(record, 28), content);
        }
    }
    Ok(())
}

/// `XRES`, a version, the method and the plain size, then the method's own header and its stream.
struct CompressedResource(Blob);

impl Packed for CompressedResource {
    fn unpack(&self, consume: &mut dyn FnMut(&mut dyn Read) -> io::Result<()>) -> io::Result<()> {
        let mut stream = self.0.cursor();
        let mut header = [0; 16];
        stream.read_exact(&mut header)?;
        if !header.starts_with(b"XRES") {
            return Err(io::Error::other("the data does not begin with `XRES`"));
        }
        match word(&header, 8) {
            0 => consume(&mut stream),
            1 => {
                stream.read_exact(&mut [0; 4])?;
                consume(&mut ZlibDecoder::new(stream))
            }
            2 => {
                stream.read_exact(&mut [0; 8])?;
                consume(&mut StreamingDecoder::new(stream).map_err(io::Error::other)?)
            }
            method => Err(io::Error::other(format!("compression method {method} is not known"))),
        }
    }
}
