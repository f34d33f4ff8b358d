//! The KEY file of an Infinity or Aurora game, which names the members of its BIF archives.

use super::types::{of_type, typed};
use super::{Tables, half_word, word};
use crate::diagnostic::Diagnostic;
use crate::input::Reader;
use crate::input::blob::Blob;
use crate::input::entry::{Content, Entry, parts};
use crate::{Format, Game};

pub(super) struct Key {
    pub format: Format,
    pub game: Option<Game>,
    pub bifs: Vec<Bif>,
}

pub(super) struct Bif {
    /// Below the game's folder, with `/`.
    pub path: String,
    pub resources: Vec<KeyResource>,
}

pub(super) struct KeyResource {
    pub name: String,
    pub content: Content,
    /// Its number in the BIF.
    pub number: u32,
    /// Its position in the KEY. Of two with one name, the later counts.
    pub position: u32,
}

/// More than any system allows, and little enough that shared names cannot multiply.
const MAX_PATH_LEN: usize = 260;
/// A locator has 12 bits for the BIF.
const MAX_BIFS: u32 = 1 << 12;

pub(super) fn read(entry: &Entry) -> Result<Key, Diagnostic> {
    let tables = Tables::of(entry);
    let [_, _, bif_count, count, bif_table, resource_table] = tables.header()?;
    let tables = Tables { blob: Blob::memory(entry.blob.read(&entry.shown)?), ..tables };
    // Both engines use one signature, but Aurora's header has 64 bytes and Infinity's 24.
    let is_aurora = (bif_count == 0 || bif_table >= 64) && resource_table >= 64;
    let (format, name_len, number_mask) =
        if is_aurora { (Format::Aurora, 16, 0xf_ffff) } else { (Format::Infinity, 8, 0x3fff) };

    let records = tables.table(bif_table, bif_count, 12, "the BIF table")?;
    let bifs = records.chunks(12).take(MAX_BIFS as usize).map(|record| read_bif(&tables, record));
    let mut bifs = bifs.collect::<Result<Vec<_>, _>>()?;
    let records = tables.table(resource_table, count, name_len + 6, "the resource table")?;
    // GemRB's own games have a KEY that lists loose files, and no BIF.
    for (position, record) in (0..).zip(records.chunks(name_len + 6)).filter(|_| bif_count > 0) {
        let Some((name, content)) = typed(&record[..name_len], half_word(record, name_len)) else { continue };
        let locator = word(record, name_len + 2);
        let Some(bif) = bifs.get_mut(locator as usize >> 20) else {
            let offset = u64::from(resource_table) + u64::from(position) * record.len() as u64;
            let message =
                format!("`{name}` lies in BIF {}, but the KEY lists only {bif_count}", locator >> 20);
            return Err(tables.corrupt(offset, message));
        };
        bif.resources.push(KeyResource { name, content, number: locator & number_mask, position });
    }
    let game = if is_aurora { None } else { infinity_game(&records) };
    Ok(Key { format, game, bifs })
}

fn read_bif(tables: &Tables, record: &[u8]) -> Result<Bif, Diagnostic> {
    let len = usize::from(half_word(record, 8)).min(MAX_PATH_LEN);
    let path = tables.bytes(word(record, 4).into(), len as u64, "the name of a BIF")?;
    // The Macintosh releases put a colon between folders.
    let path = String::from_utf8_lossy(Reader::until_nul(&path)).replace(':', "/");
    Ok(Bif { path: parts(&path).collect::<Vec<_>>().join("/"), resources: Vec::new() })
}

/// Goes by a resource that each game has and none of those after it.
fn infinity_game(records: &[u8]) -> Option<Game> {
    const LUA: u16 = 0x409;
    const PVRZ: u16 = 0x404;
    const MARKS: [(&str, &str, Game); 5] = [
        ("dmorte", "dlg", Game::Pst),
        ("classmsk", "ids", Game::Iwd2),
        ("aerie", "dlg", Game::Bg2),
        ("dhroth", "dlg", Game::Iwd),
        ("gorion", "dlg", Game::Bg1),
    ];
    let resources =
        || records.chunks(14).map(|record| (Reader::until_nul(&record[..8]), half_word(record, 8)));
    if resources().any(|(_, number)| matches!(number, LUA | PVRZ)) {
        return Some(Game::Ee);
    }
    let has = |name: &str, extension: &str| {
        resources().any(|(it, number)| {
            it.eq_ignore_ascii_case(name.as_bytes()) && of_type(number).is_some_and(|(it, _)| it == extension)
        })
    };
    MARKS.iter().find(|(name, extension, _)| has(name, extension)).map(|&(.., game)| game)
}
