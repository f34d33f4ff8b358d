//! Reads a text file in whatever form it was saved.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

use super::guess::{self, Guess};
use super::page::{Charset, CodePage};
use super::{Decoder, uncertain};
use crate::diagnostic::{Diagnostic, Source};
use crate::input::Resource;
use crate::input::blob::too_large;
use crate::{Options, limits};

const DOS_END_OF_FILE: u8 = 0x1a;

/// A text file, and the form that it was saved in, for warnings about forms that an engine cannot read.
#[derive(Debug)]
pub(crate) struct TextFile {
    /// Without a byte-order mark, and with every line ending as LF.
    pub source: Source,
    pub utf16: bool,
    /// Its lines ended in a lone CR.
    pub bare_cr: bool,
}

/// `usual` is the code page to try first for text that is neither UTF-8 nor UTF-16.
pub(crate) fn read_text(
    resource: &Resource,
    usual: CodePage,
    options: &Options,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<TextFile, Diagnostic> {
    let bytes = read_bytes(resource)?;
    Ok(decode(resource, &bytes, options, diagnostics, |legacy| guess::among_all(legacy, usual)))
}

/// For a DOS-style format that has its own `rule` for the code page, and in which byte 0x1A ends the file.
pub(crate) fn read_text_with(
    resource: &Resource,
    options: &Options,
    diagnostics: &mut Vec<Diagnostic>,
    rule: impl FnOnce(&[u8]) -> CodePage,
) -> Result<TextFile, Diagnostic> {
    let bytes = read_bytes(resource)?;
    // In UTF-16 that byte may be half of any character.
    let end = memchr::memchr(DOS_END_OF_FILE, &bytes).filter(|_| utf16_order(&bytes).is_none());
    let bytes = &bytes[..end.unwrap_or(bytes.len())];
    Ok(decode(resource, bytes, options, diagnostics, |legacy| guess::confirm(legacy, rule(bytes))))
}

fn read_bytes(resource: &Resource) -> Result<std::sync::Arc<[u8]>, Diagnostic> {
    if resource.size() > limits::TEXT_BYTES {
        return Err(too_large(&resource.path, "a text file", resource.size(), limits::TEXT_BYTES));
    }
    resource.read()
}

fn decode(
    resource: &Resource,
    bytes: &[u8],
    options: &Options,
    diagnostics: &mut Vec<Diagnostic>,
    guess: impl FnOnce(&[&[u8]]) -> Guess,
) -> TextFile {
    let mark = Encoding::for_bom(bytes);
    let body = &bytes[mark.map_or(0, |(_, len)| len)..];
    // These formats are UTF-8 by definition, so `--encoding` is meant for the files around them.
    let is_modern = [".json", ".dlib"].iter().any(|ending| resource.name.ends_with(ending));
    let states_its_own = mark.is_some() || is_modern && str::from_utf8(body).is_ok();
    let named = Charset::named(options).filter(|_| !states_its_own);
    let named_utf16 = named.filter(|charset| charset.is_utf16() && body.contains(&0));
    let utf16 = utf16_order(bytes).map(Charset::Standard).or(named_utf16);
    let (text, doubt) = match utf16 {
        Some(charset) => {
            let doubt = (!charset.accepts(body)).then(|| format!("the text is {charset}, but is damaged"));
            (charset.decode(body), doubt)
        }
        None => decode_lines(body, named.filter(|charset| !charset.is_utf16()), guess),
    };
    diagnostics.extend(doubt.map(|message| uncertain(resource.path, message)));
    // A tool that adds a mark may not look for one that is there.
    let text = text.trim_start_matches('\u{feff}');
    let has_cr = text.contains('\r');
    let source = if has_cr {
        Source::new(resource.path, text.replace("\r\n", "\n").replace('\r', "\n"))
    } else {
        Source::new(resource.path, text)
    };
    TextFile { source, utf16: utf16.is_some(), bare_cr: has_cr && !text.contains('\n') }
}

fn decode_lines(
    bytes: &[u8],
    named: Option<Charset>,
    guess: impl FnOnce(&[&[u8]]) -> Guess,
) -> (Cow<'_, str>, Option<String>) {
    if let (None, Ok(text)) = (named, str::from_utf8(bytes)) {
        return (text.into(), None);
    }
    let lines = || bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r'));
    let (decoder, doubt) = Decoder::settle(lines(), named, guess);
    (lines().map(|line| decoder.decode(line)).collect::<String>().into(), doubt)
}

/// The text of a file's first bytes, if they are UTF-16.
pub(in crate::input) fn from_utf16(head: &[u8]) -> Option<String> {
    Some(utf16_order(head)?.decode_with_bom_removal(head).0.into_owned())
}

/// Goes by the byte-order mark, or else by the zeros that pad ASCII letters.
fn utf16_order(bytes: &[u8]) -> Option<&'static Encoding> {
    if let Some((encoding, _)) = Encoding::for_bom(bytes) {
        return (encoding != encoding_rs::UTF_8).then_some(encoding);
    }
    let units = &bytes.as_chunks::<2>().0[..(bytes.len() / 2).min(256)];
    let is_text = |read: fn([u8; 2]) -> u16| {
        let ascii = units.iter().filter(|&&unit| matches!(read(unit), 9 | 10 | 13 | 32..127)).count();
        ascii >= 2 && ascii * 4 > units.len() && !units[..units.len() - 1].contains(&[0, 0])
    };
    if is_text(u16::from_le_bytes) { Some(UTF_16LE) } else { is_text(u16::from_be_bytes).then_some(UTF_16BE) }
}
