//! Turns bytes into text.

mod fit;
mod guess;
mod page;
mod text;

use std::borrow::Cow;

pub(crate) use page::CodePage;
pub use page::{UnknownEncoding, check_encoding};
pub(super) use text::from_utf16;
pub(crate) use text::{read_text, read_text_with};

use self::guess::Guess;
use self::page::Charset;
use super::codes::UNCERTAIN_ENCODING;
use crate::Options;
use crate::diagnostic::{Diagnostic, Location};
use crate::ir::Symbol;

/// The encoding of one file's text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Decoder {
    charset: Charset,
    /// Strings that look like UTF-8 are read as such, and only the others in `charset`.
    prefers_utf8: bool,
}

impl Decoder {
    /// Takes the user's encoding, or works one out from the file's strings. `usual` is what the format or
    /// the file's language suggests for text that is not UTF-8. A doubtful guess is reported.
    pub(crate) fn choose<'a>(
        file: Symbol,
        strings: impl IntoIterator<Item = &'a [u8]>,
        usual: CodePage,
        options: &Options,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Decoder {
        let named = Charset::named(options).filter(|charset| !charset.is_utf16());
        let (decoder, doubt) = Decoder::settle(strings, named, |legacy| guess::among_all(legacy, usual));
        diagnostics.extend(doubt.map(|message| uncertain(file, message)));
        decoder
    }

    /// For text whose code page is known.
    pub(crate) fn exactly(page: CodePage) -> Decoder {
        Decoder { charset: page.into(), prefers_utf8: false }
    }

    /// Gives the decoder, and what is doubtful about it. `guess` is shown the strings that are not UTF-8.
    fn settle<'a>(
        strings: impl IntoIterator<Item = &'a [u8]>,
        named: Option<Charset>,
        guess: impl FnOnce(&[&[u8]]) -> Guess,
    ) -> (Decoder, Option<String>) {
        let strings: Vec<_> = strings.into_iter().filter(|bytes| !bytes.is_ascii()).collect();
        let is_utf8 = strings.iter().all(|bytes| str::from_utf8(bytes).is_ok());
        if let Some(charset) = named {
            let doubt = if is_utf8 && !strings.is_empty() && charset != Charset::UTF_8 {
                Some(format!("the text looks like UTF-8, but was read as {charset}, as asked"))
            } else {
                let fails = strings.iter().any(|bytes| !charset.accepts(bytes));
                fails.then(|| format!("the text was read as {charset}, as asked, but is not valid in it"))
            };
            return (Decoder { charset, prefers_utf8: false }, doubt);
        }
        if is_utf8 {
            return (Decoder { prefers_utf8: true, ..Decoder::exactly(CodePage::WESTERN) }, None);
        }
        let (modern, legacy): (Vec<_>, Vec<_>) = strings.iter().partition(|bytes| looks_like_utf8(bytes));
        let Guess { charset, is_sure } = guess(&legacy);
        // In scripts other than Latin, a short string now and then looks like UTF-8 by chance.
        let by_chance = if charset.is_latin() { 0 } else { strings.len() / 4 };
        let prefers_utf8 = modern.len() > by_chance;
        let doubt = if prefers_utf8 {
            Some(format!("the text mixes UTF-8 with other bytes, which were read as {charset}"))
        } else {
            (!is_sure).then(|| format!("the text does not state its encoding, and {charset} was assumed"))
        };
        (Decoder { charset, prefers_utf8 }, doubt)
    }

    pub(crate) fn decode<'a>(&self, bytes: &'a [u8]) -> Cow<'a, str> {
        if !self.prefers_utf8 {
            return self.charset.decode(bytes);
        }
        match str::from_utf8(bytes) {
            Ok(text) => Cow::Borrowed(text),
            Err(_) if looks_like_utf8(bytes) => {
                let pieces =
                    bytes.utf8_chunks().flat_map(|it| [it.valid().into(), self.charset.decode(it.invalid())]);
                pieces.collect::<String>().into()
            }
            Err(_) => self.charset.decode(bytes),
        }
    }
}

/// Whether more of a string's bytes beyond ASCII make UTF-8 characters than do not.
fn looks_like_utf8(bytes: &[u8]) -> bool {
    let balance = |chunk: std::str::Utf8Chunk<'_>| {
        chunk.valid().chars().filter(|letter| !letter.is_ascii()).count() as i64
            - chunk.invalid().len() as i64
    };
    bytes.utf8_chunks().map(balance).sum::<i64>() > 0
}

fn uncertain(file: Symbol, message: String) -> Diagnostic {
    Diagnostic::new(&UNCERTAIN_ENCODING, Location::file(file), message)
        .with_help("if the text is garbled, name its encoding with `--encoding`")
}
