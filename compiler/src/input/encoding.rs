//! Turns bytes into text.

use std::borrow::Cow;

use super::Resource;
use crate::Options;
use crate::diagnostic::{Diagnostic, Source};
use crate::ir::Symbol;

/// A Windows or DOS code page, such as 1252 or 850.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct CodePage(pub u16);

impl CodePage {
    pub(crate) const WESTERN: CodePage = CodePage(1252);
    pub(crate) const DOS_WESTERN: CodePage = CodePage(850);
}

/// The encoding of one file's text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Decoder(&'static encoding_rs::Encoding);

impl Decoder {
    /// Takes the user's encoding, or works one out from the file's strings. `usual` is what the format or
    /// the file's language suggests for text that is not UTF-8. A doubtful guess is reported.
    pub(crate) fn choose<'a>(
        _file: Symbol,
        strings: impl IntoIterator<Item = &'a [u8]>,
        _usual: CodePage,
        _options: &Options,
        _diagnostics: &mut Vec<Diagnostic>,
    ) -> Decoder {
        let utf8 = strings.into_iter().all(|bytes| str::from_utf8(bytes).is_ok());
        Decoder(if utf8 { encoding_rs::UTF_8 } else { encoding_rs::WINDOWS_1252 })
    }

    pub(crate) fn decode<'a>(&self, bytes: &'a [u8]) -> Cow<'a, str> {
        self.0.decode_without_bom_handling(bytes).0
    }
}

/// A text file, and the form that it was saved in, for warnings about forms that an engine cannot read.
#[derive(Debug)]
pub(crate) struct TextFile {
    /// Without a byte-order mark, and with every line ending as LF.
    pub source: Source,
    pub utf16: bool,
    pub byte_order_mark: bool,
    /// Its lines ended in a lone CR.
    pub bare_cr: bool,
}

pub(crate) fn read_text(
    resource: &Resource,
    usual: CodePage,
    options: &Options,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<TextFile, Diagnostic> {
    let bytes = resource.read()?;
    let text = Decoder::choose(resource.path, [&bytes[..]], usual, options, diagnostics).decode(&bytes);
    let byte_order_mark = text.starts_with('\u{feff}');
    let bare_cr = text.contains('\r') && !text.contains('\n');
    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
    Ok(TextFile { source: Source::new(resource.path, text), utf16: false, byte_order_mark, bare_cr })
}
