//! Tells what a file is, from its name and its first bytes.

use super::archive::Kind;
use super::encoding;
use super::entry::{Content, extension, stem};
use crate::Format;

/// Tells a family's dialogs by their lower-case name and first bytes (all of them, or at least 4 KiB).
type Recogniser = fn(&str, &[u8]) -> bool;

const FORMATS: [(Format, Recogniser); 4] = [
    (Format::Infinity, crate::infinity::recognises),
    (Format::Aurora, crate::aurora::recognises),
    (Format::Usdf, crate::usdf::recognises),
    (Format::Wuerstelstand, crate::wuerstelstand::recognises),
];

/// What the name alone settles for a file in a folder or an archive, so that it need not be opened.
pub(super) fn by_name(name: &str) -> Content {
    match extension(name) {
        "2da" | "dlib" | "ids" | "ifo" | "jrl" | "ncs" | "nss" | "tlk" | "zs" | "zsc" => Content::Support,
        "acm" | "are" | "bam" | "bcs" | "bik" | "bmp" | "bmu" | "cre" | "dds" | "dll" | "eff" | "exe"
        | "flac" | "gic" | "gif" | "git" | "gr2" | "itm" | "jpeg" | "jpg" | "kvx" | "lip" | "md3" | "mdb"
        | "mdl" | "mdx" | "mid" | "mos" | "mp3" | "mve" | "obj" | "ogg" | "plt" | "png" | "pvrz" | "spl"
        | "sto" | "tga" | "tis" | "tpc" | "trx" | "utc" | "utd" | "uti" | "utp" | "vvc" | "wav" | "wbm"
        | "wed" | "wok" => Content::Inert,
        _ => Content::Unknown,
    }
}

pub(super) fn by_content(name: &str, head: &[u8]) -> Content {
    let recognise = |head: &[u8]| FORMATS.iter().find(|(_, recognises)| recognises(name, head));
    match head.first_chunk().unwrap_or(&[0; 8]) {
        b"KEY V1  " => Content::Key,
        b"BIFFV1  " | b"BIF V1.0" | b"BIFCV1.0" => Content::Bif,
        _ if let Some(kind) = Kind::of(head) => Content::Archive(kind),
        _ => match encoding::from_utf16(head)
            .and_then(|text| recognise(text.as_bytes()))
            .or_else(|| recognise(head))
        {
            Some(&(format, _)) => Content::Dialog(format),
            None if is_support(name) || head.starts_with(b"TLK ") => Content::Support,
            None => Content::Unknown,
        },
    }
}

/// Whether dialogs may draw on a file of this name.
pub(super) fn is_support(name: &str) -> bool {
    let name = name.strip_suffix(".json").or(name.strip_suffix(".xml")).unwrap_or(name);
    by_name(name) == Content::Support || is_doom_support(name)
}

fn is_doom_support(name: &str) -> bool {
    let lump = |word: &str| {
        word.starts_with("language") || matches!(word, "mapinfo" | "zmapinfo" | "decorate" | "zscript")
    };
    lump(stem(name)) || lump(extension(name))
}

pub(super) fn is_named_like_dialog(name: &str) -> bool {
    [".dlg", ".dlg.json", ".dlg.xml"].iter().any(|ending| name.ends_with(ending))
}

/// Leaves out extensions that other programs use as much: `.mod`, `.sav`, `.key` and `.zip`.
pub(super) fn is_named_like_archive(name: &str) -> bool {
    name == "chitin.key"
        || matches!(extension(name), "erf" | "hak" | "ipk3" | "nwm" | "pk3" | "pk7" | "rim" | "wad")
}

pub(super) fn may_be_archive(name: &str) -> bool {
    is_named_like_archive(name) || matches!(extension(name), "bif" | "cbf" | "key" | "mod" | "zip")
}

/// What a file that is no dialog seems to be, if its bytes give a hint.
pub(super) fn describe(name: &str, head: &[u8]) -> Option<String> {
    const SIGNATURES: &[(&[u8], &str)] = &[
        (b"TLK ", "a talk table"),
        (b"NCS V1.0", "a compiled NWScript"),
        (b"SAV V1.0", "an Infinity Engine saved game"),
        (b"7z\xbc\xaf", "a 7-Zip archive, which must be unpacked first"),
        (b"Rar!", "a RAR archive, which must be unpacked first"),
        (b"\x1f\x8b", "a gzip archive, which must be unpacked first"),
        (b"version https://git-lfs", "a Git LFS pointer, whose file `git lfs pull` fetches"),
        (b"\x89PNG", "a PNG picture"),
        (b"\xff\xd8\xff", "a JPEG picture"),
        (b"RIFF", "a sound or video"),
        (b"OggS", "a sound or video"),
        (b"%PDF", "a PDF document"),
        (b"MZ", "a program"),
        (b"\x7fELF", "a program"),
    ];
    if let Some((_, what)) = SIGNATURES.iter().find(|(signature, _)| head.starts_with(signature)) {
        return Some((*what).to_owned());
    }
    if extension(name) == "dpk" {
        return Some("a compiled pack, which cannot be mixed with other inputs".to_owned());
    }
    bioware_signature(head).map(|signature| format!("a BioWare file of type `{signature}`")).or_else(|| {
        let text = encoding::from_utf16(head).unwrap_or_else(|| String::from_utf8_lossy(head).into_owned());
        describe_text(name, text.trim_start_matches('\u{feff}').trim_start()).map(str::to_owned)
    })
}

/// Such as `CRE V1.0` or `UTC V3.2`.
fn bioware_signature(head: &[u8]) -> Option<&str> {
    let signature = str::from_utf8(head.get(..8)?).ok()?;
    let plain = signature.bytes().all(|byte| matches!(byte, b'A'..=b'Z' | b'0'..=b'9' | b' ' | b'.'));
    (plain && head[4] == b'V' && head[5].is_ascii_digit()).then(|| signature.trim_end())
}

fn describe_text(name: &str, text: &str) -> Option<&'static str> {
    let is_control = |c: char| c.is_ascii_control() && !c.is_whitespace() && !matches!(c, '\x1a'..='\x1c');
    Some(match extension(name) {
        _ if text.is_empty() || text.contains(is_control) => return None,
        "ids" => "an IDS file",
        "nss" => "NWScript source",
        "dlib" => "a library of declarations, for `--lib`",
        "d" | "tra" | "tp2" => "WeiDU source, which WeiDU must compile first",
        "bat" | "cmd" => "a Windows batch file",
        _ if name.ends_with(".tlk.json") => "a talk table",
        _ if name.contains("language") => "a LANGUAGE lump",
        _ if text.starts_with(['{', '[']) => "JSON of another kind",
        _ if text.starts_with('<') => "XML or HTML of another kind",
        _ => "plain text",
    })
}
