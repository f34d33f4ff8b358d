//! Lists the members of archives, reading only their directories.

mod bif;
mod erf;
mod key;
mod link;
mod types;
mod wad;
mod zip;

use std::sync::Arc;

pub(super) use link::link_keys;
use rustc_hash::FxHashMap;

use super::Reader;
use super::blob::Blob;
use super::entry::{Content, Entry, Role};
use super::scan::HEAD_BYTES;
use crate::diagnostic::{Diagnostic, Location, codes};
use crate::limits;

/// An archive that names its own members.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Erf,
    Rim,
    Wad,
    Zip,
}

impl Kind {
    pub(super) fn of(head: &[u8]) -> Option<Kind> {
        match head.first_chunk()? {
            b"IWAD" | b"PWAD" if wad::recognises(head) => Some(Kind::Wad),
            b"PK\x03\x04" | b"PK\x05\x06" => Some(Kind::Zip),
            b"RIM " if head.starts_with(b"RIM V1.0") => Some(Kind::Rim),
            _ => erf::recognises(head).then_some(Kind::Erf),
        }
    }
}

/// Fills in the members. What is returned concerns single members, which are left out.
pub(super) fn list(entry: &mut Entry, kind: Kind) -> Result<Vec<Diagnostic>, Diagnostic> {
    let mut listing = Listing::new(entry);
    match kind {
        Kind::Erf => erf::list(&mut listing)?,
        Kind::Rim => erf::list_rim(&mut listing)?,
        Kind::Wad => wad::list(&mut listing)?,
        Kind::Zip => zip::list(&mut listing)?,
    }
    Ok(listing.finish(entry))
}

/// Unpacks an archive that is itself compressed for the time of `work`, and then keeps only what is of use.
pub(super) fn with_plain_bytes<T>(
    entry: &mut Entry,
    work: impl FnOnce(&mut Entry) -> Result<T, Diagnostic>,
) -> Result<T, Diagnostic> {
    let original = entry.blob.clone();
    if original.is_packed() {
        entry.blob = Blob::memory(original.read(&entry.shown)?);
    }
    let result = work(entry);
    if result.is_err() {
        entry.members.clear();
    }
    if original.is_packed() {
        let copy = std::mem::replace(&mut entry.blob, original);
        for member in &mut entry.members {
            let Some(packed) = member.blob.rebased(&copy, &entry.blob) else { continue };
            member.blob =
                if is_used(member) { Blob::memory(member.blob.read(&member.shown)?) } else { packed };
        }
    }
    result
}

fn is_used(member: &Entry) -> bool {
    !matches!(member.content, Content::Inert | Content::Unknown)
}

/// Refuses a directory that names the same bytes over and over.
pub(super) fn check_overlap(entry: &Entry) -> Result<(), Diagnostic> {
    let to_be_read = |member: &Entry| match member.content {
        Content::Inert => 0,
        Content::Unknown => member.archived_bytes.min(HEAD_BYTES),
        _ => member.archived_bytes,
    };
    let total = entry.members.iter().map(to_be_read).fold(0, u64::saturating_add);
    let size = entry.blob.len();
    if total <= size.saturating_mul(limits::OVERLAP_FACTOR).saturating_add(limits::OVERLAP_BYTES) {
        return Ok(());
    }
    let message = format!("its entries overlap: they claim {total} bytes, but the archive has {size}");
    Err(Diagnostic::new(&codes::LIMIT, entry.location(), message))
}

/// A file with tables in it, of which only the parts asked for are read.
struct Tables {
    file: String,
    blob: Blob,
}

impl Tables {
    fn of(entry: &Entry) -> Tables {
        Tables { file: entry.shown.clone(), blob: entry.blob.clone() }
    }

    fn corrupt(&self, offset: u64, message: String) -> Diagnostic {
        Diagnostic::new(&codes::CORRUPT, Location::file(&self.file).with_offset(offset), message)
    }

    fn range(&self, offset: u64, len: u64, field: &str) -> Result<Blob, Diagnostic> {
        // Writers leave any offset beside a length of 0.
        self.blob.slice(if len == 0 { 0 } else { offset }, len).ok_or_else(|| {
            let size = self.blob.len();
            self.corrupt(
                offset,
                format!("{field} needs {len} bytes at offset {offset}, but the file has {size}"),
            )
        })
    }

    fn bytes(&self, offset: u64, len: u64, field: &str) -> Result<Arc<[u8]>, Diagnostic> {
        self.range(offset, len, field)?.read(&self.file)
    }

    /// The first `WORDS` words of the file.
    fn header<const WORDS: usize>(&self) -> Result<[u32; WORDS], Diagnostic> {
        let bytes = self.bytes(0, 4 * WORDS as u64, "the header")?;
        Ok(std::array::from_fn(|index| word(&bytes, 4 * index)))
    }

    fn table(&self, offset: u32, count: u32, record: usize, field: &str) -> Result<Arc<[u8]>, Diagnostic> {
        let table = self.range(offset.into(), u64::from(count) * record as u64, field)?;
        self.check_count(count as usize)?;
        table.read(&self.file)
    }

    fn check_count(&self, count: usize) -> Result<(), Diagnostic> {
        if count <= limits::ARCHIVE_ENTRIES {
            return Ok(());
        }
        let message = format!("has {count} entries, but the limit is {}", limits::ARCHIVE_ENTRIES);
        Err(Diagnostic::new(&codes::LIMIT, Location::file(&self.file), message))
    }
}

/// The members of one archive, as they are found.
struct Listing {
    tables: Tables,
    role: Role,
    members: Vec<Entry>,
    uses: FxHashMap<String, u32>,
    /// The first member that had to be left out, and the number of all such.
    damage: Option<(Diagnostic, usize)>,
}

impl Listing {
    fn new(archive: &Entry) -> Listing {
        Listing {
            tables: Tables::of(archive),
            role: archive.role,
            members: Vec::new(),
            uses: FxHashMap::default(),
            damage: None,
        }
    }

    fn push(&mut self, place: String, blob: Blob, content: Content) -> &mut Entry {
        let mut shown = [&self.tables.file, "#", &place].concat();
        let uses = self.uses.entry(place.clone()).and_modify(|uses| *uses += 1).or_insert(1);
        if *uses > 1 {
            shown = format!("{shown}~{uses}");
        }
        let (archived_bytes, priority) = (blob.len(), self.members.len() as u32);
        self.members.push_mut(Entry {
            content,
            archived_bytes,
            priority,
            ..Entry::new(place, shown, self.role, blob)
        })
    }

    /// Adds a member that is stored as it is.
    fn push_range(&mut self, place: String, offset: u32, len: u32, content: Content) -> Option<&mut Entry> {
        let blob = self.range(&place, offset, len, content)?;
        Some(self.push(place, blob, content))
    }

    fn range(&mut self, place: &str, offset: u32, len: u32, content: Content) -> Option<Blob> {
        let blob = self.tables.blob.slice(if len == 0 { 0 } else { offset.into() }, len.into());
        if blob.is_none() && content != Content::Inert {
            let fault = self.tables.range(offset.into(), len.into(), &format!("`{place}`")).err()?;
            self.leave_out(fault);
        }
        blob
    }

    fn leave_out(&mut self, fault: Diagnostic) {
        self.damage.get_or_insert((fault, 0)).1 += 1;
    }

    fn finish(self, archive: &mut Entry) -> Vec<Diagnostic> {
        archive.members = self.members;
        let Some((mut first, count)) = self.damage else { return Vec::new() };
        if count > 1 {
            first.message += &format!(" (the first of {count} such entries)");
        }
        vec![first]
    }
}

fn word(record: &[u8], offset: usize) -> u32 {
    u32::from_le_bytes(std::array::from_fn(|byte| record[offset + byte]))
}

fn half_word(record: &[u8], offset: usize) -> u16 {
    u16::from_le_bytes([record[offset], record[offset + 1]])
}

/// A NUL-padded name in a flat archive, where a slash does not make a folder.
fn flat_name(field: &[u8]) -> String {
    let name = encoding_rs::WINDOWS_1252.decode_without_bom_handling(Reader::until_nul(field)).0;
    name.replace(['/', '\\'], "^")
}
