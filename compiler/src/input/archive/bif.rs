//! The BIF archives of Infinity and Aurora games: plain, compressed whole (`.cbf`) or in blocks (BIFC).

use std::io::{self, Read};

use flate2::read::ZlibDecoder;
use rustc_hash::FxHashMap;

use super::key::KeyResource;
use super::types::typed;
use super::{Listing, Tables, check_overlap, half_word, is_used, with_plain_bytes, word};
use crate::diagnostic::Diagnostic;
use crate::input::blob::{Blob, Cursor, Packed};
use crate::input::entry::Entry;
use crate::input::scan::Budget;

const RECORD_LEN: usize = 16;

/// Fills in the members, under the names that a KEY gives them or else under their numbers.
pub(super) fn list(
    entry: &mut Entry,
    names: Option<&[KeyResource]>,
    budget: &Budget,
) -> Result<Vec<Diagnostic>, Diagnostic> {
    entry.blob = plain(&Tables::of(entry))?;
    let is_packed = entry.blob.is_packed();
    let tables = Tables::of(entry);
    let [signature, _, count, _, offset] = tables.header()?;
    if signature.to_le_bytes() != *b"BIFF" {
        return Err(tables.corrupt(0, "does not hold a BIF archive".to_owned()));
    }
    if is_packed && !budget.spend(u64::from(offset) + u64::from(count) * RECORD_LEN as u64) {
        return Ok(Vec::new());
    }
    let table = tables.table(offset, count, RECORD_LEN, "the file table")?;
    let fill = |entry: &mut Entry| {
        let mut listing = Listing::new(entry);
        match names {
            Some(names) => list_named(&mut listing, &table, names),
            None => list_numbered(&mut listing, &table),
        }
        let diagnostics = listing.finish(entry);
        check_overlap(entry).inspect_err(|_| entry.members.clear())?;
        Ok(diagnostics)
    };
    let diagnostics = fill(entry)?;
    // Most compressed archives hold only areas, and are unpacked no further than their table.
    if is_packed && entry.members.iter().any(is_used) && budget.spend(entry.blob.len()) {
        entry.members.clear();
        return with_plain_bytes(entry, fill);
    }
    Ok(diagnostics)
}

fn list_named(listing: &mut Listing, table: &[u8], names: &[KeyResource]) {
    let by_number: FxHashMap<_, _> =
        table.chunks(RECORD_LEN).map(|record| (word(record, 0) & 0x3fff, record)).collect();
    for KeyResource { name, content, number, position } in names {
        // An Infinity locator has 14 bits for the number. Aurora's has more, but its tables are in order.
        let in_order = table.chunks(RECORD_LEN).nth(*number as usize);
        let record = in_order.filter(|record| word(record, 0) & 0x3fff == number & 0x3fff);
        match record.or(by_number.get(number).copied()).or(in_order) {
            Some(record) => {
                if let Some(member) =
                    listing.push_range(name.clone(), word(record, 4), word(record, 8), *content)
                {
                    member.priority = *position;
                }
            }
            None => {
                let message = format!("has no file {number}, which the KEY lists as `{name}`");
                listing.leave_out(listing.tables.corrupt(8, message));
            }
        }
    }
}

fn list_numbered(listing: &mut Listing, table: &[u8]) {
    for (number, record) in table.chunks(RECORD_LEN).enumerate() {
        if let Some((name, content)) = typed(number.to_string().as_bytes(), half_word(record, 12)) {
            listing.push_range(name, word(record, 4), word(record, 8), content);
        }
    }
}

/// The plain archive that a file is or holds.
fn plain(tables: &Tables) -> Result<Blob, Diagnostic> {
    let [signature, _, third] = tables.header()?;
    match &signature.to_le_bytes() {
        b"BIF " => {
            let sizes_at = 12 + u64::from(third);
            let sizes = tables.bytes(sizes_at, 8, "the header")?;
            let stream = tables.range(sizes_at + 8, word(&sizes, 4).into(), "the compressed data")?;
            Ok(Blob::packed(Whole(stream), word(&sizes, 0).into()))
        }
        b"BIFC" => Ok(Blob::packed(Blocks(tables.blob.clone()), third.into())),
        _ => Ok(tables.blob.clone()),
    }
}

struct Whole(Blob);

impl Packed for Whole {
    fn unpack(&self, consume: &mut dyn FnMut(&mut dyn Read) -> io::Result<()>) -> io::Result<()> {
        consume(&mut ZlibDecoder::new(self.0.cursor()))
    }
}

struct Blocks(Blob);

impl Packed for Blocks {
    fn unpack(&self, consume: &mut dyn FnMut(&mut dyn Read) -> io::Result<()>) -> io::Result<()> {
        let mut file = self.0.cursor();
        file.read_exact(&mut [0; 12])?;
        consume(&mut BlockReader { block: ZlibDecoder::new(file.take(0)), is_open: false })
    }
}

/// Each block is its plain size, its packed size and a zlib stream.
struct BlockReader {
    block: ZlibDecoder<io::Take<Cursor>>,
    is_open: bool,
}

impl Read for BlockReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = if self.is_open { self.block.read(buffer)? } else { 0 };
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            io::copy(self.block.get_mut(), &mut io::sink())?;
            let mut file = self.block.get_ref().get_ref().clone();
            let mut sizes = [0; 8];
            match file.read_exact(&mut sizes) {
                Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => return Ok(0),
                other => other?,
            }
            self.block.reset(file.take(word(&sizes, 4).into()));
            self.is_open = true;
        }
    }
}
