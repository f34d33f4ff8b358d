//! Doom's WAD. A lump in a map's range lies in a folder named after the map.

use super::{Listing, flat_name, word};
use crate::diagnostic::Diagnostic;
use crate::input::entry::{Content, join};

/// Tells an archive from a text that begins with the word `IWAD`, as a readme may.
pub(super) fn recognises(head: &[u8]) -> bool {
    head.get(7).is_none_or(|&byte| !byte.is_ascii_graphic() && byte != b' ') || head.contains(&0)
}

/// The lumps that follow the marker of a binary map.
const MAP_LUMPS: [&str; 12] = [
    "THINGS", "LINEDEFS", "SIDEDEFS", "VERTEXES", "SEGS", "SSECTORS", "NODES", "SECTORS", "REJECT",
    "BLOCKMAP", "BEHAVIOR", "SCRIPTS",
];

pub(super) fn list(listing: &mut Listing) -> Result<(), Diagnostic> {
    let [_, count, offset] = listing.tables.header()?;
    let directory = listing.tables.table(offset, count, 16, "the directory")?;
    let names: Vec<_> = directory.chunks(16).map(|record| flat_name(&record[8..])).collect();
    let mut map = "";
    let mut in_namespace = false;
    for (index, (name, record)) in names.iter().zip(directory.chunks(16)).enumerate() {
        let upper = name.to_ascii_uppercase();
        let next = names.get(index + 1).map(|next| next.to_ascii_uppercase());
        let is_marker = matches!(next.as_deref(), Some("TEXTMAP" | "THINGS"));
        let is_geometry =
            MAP_LUMPS.contains(&upper.as_str()) || matches!(&*upper, "TEXTMAP" | "ZNODES" | "ENDMAP");
        // Pictures and sounds lie between markers such as S_START and S_END.
        in_namespace = upper.ends_with("_START") || in_namespace && !upper.ends_with("_END") && !is_marker;
        if is_marker {
            map = "";
        }
        if !name.is_empty() {
            let is_inert = in_namespace || is_marker || is_geometry;
            let content = if is_inert { Content::Inert } else { Content::Unknown };
            listing.push_range(join(map, name), word(record, 0), word(record, 4), content);
        }
        if next.as_deref() == Some("TEXTMAP") {
            map = name;
        } else if upper == "ENDMAP" {
            map = "";
        }
    }
    Ok(())
}
