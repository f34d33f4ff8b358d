//! The engine's language numbers, and the encodings that go with them.

use std::borrow::Cow;

use crate::Options;
use crate::diagnostic::Diagnostic;
use crate::input::{CodePage, Decoder};
use crate::ir::Symbol;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Language(pub u32);

/// Number, tag, name and code page.
const LANGUAGES: [(u32, &str, &str, u16); 10] = [
    (0, "en", "English", 1252),
    (1, "fr", "French", 1252),
    (2, "de", "German", 1252),
    (3, "it", "Italian", 1252),
    (4, "es", "Spanish", 1252),
    (5, "pl", "Polish", 1250),
    (128, "ko", "Korean", 949),
    (130, "zh_CN", "Simplified Chinese", 936),
    (129, "zh_TW", "Traditional Chinese", 950),
    (131, "ja", "Japanese", 932),
];

impl Language {
    pub(super) const ENGLISH: Language = Language(0);

    pub(super) fn of_substring(id: u32) -> Language {
        Language(id / 2)
    }

    /// Takes `de`, `de_DE` or `de-AT` alike.
    pub(super) fn from_tag(tag: &str) -> Option<Language> {
        let tag = tag.replace('-', "_");
        let primary = |tag: &str| tag.split('_').next().unwrap_or_default().to_ascii_lowercase();
        let exact = LANGUAGES.iter().find(|row| row.1.eq_ignore_ascii_case(&tag));
        exact
            .or_else(|| LANGUAGES.iter().find(|row| primary(row.1) == primary(&tag)))
            .map(|row| Language(row.0))
    }

    pub(super) fn tag(self) -> Symbol {
        self.row().map_or_else(|| format!("x-{}", self.0).as_str().into(), |row| row.1.into())
    }

    pub(super) fn name(self) -> Cow<'static, str> {
        self.row().map_or_else(|| format!("language {}", self.0).into(), |row| row.2.into())
    }

    pub(super) fn code_page(self) -> CodePage {
        self.row().map_or(CodePage::WESTERN, |row| CodePage(row.3))
    }

    fn row(self) -> Option<&'static (u32, &'static str, &'static str, u16)> {
        LANGUAGES.iter().find(|row| row.0 == self.0)
    }
}

/// Decodes text around its colour tokens, `<c` and three raw bytes and `>`, which belong to no encoding.
pub(super) struct Charset(Decoder);

impl Charset {
    pub(super) fn choose<'a>(
        file: Symbol,
        strings: impl IntoIterator<Item = &'a [u8]>,
        usual: CodePage,
        options: &Options,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Charset {
        let words: Vec<_> = strings.into_iter().flat_map(pieces).map(|(words, _)| words).collect();
        Charset(Decoder::choose(file, words, usual, options, diagnostics))
    }

    /// A colour's bytes come out as in code page 1252, which is how the JSON form has them.
    pub(super) fn decode<'a>(&self, bytes: &'a [u8]) -> Cow<'a, str> {
        if bytes.is_ascii() {
            return String::from_utf8_lossy(bytes);
        }
        pieces(bytes).fold(Cow::Borrowed(""), |text, (words, colour)| {
            text + self.0.decode(words) + encoding_rs::WINDOWS_1252.decode_without_bom_handling(colour).0
        })
    }
}

/// Stretches of words, each with the colour token that follows it, if any.
fn pieces(mut rest: &[u8]) -> impl Iterator<Item = (&[u8], &[u8])> {
    const TOKEN: usize = 6;
    std::iter::from_fn(move || {
        let is_colour = |at: &usize| matches!(rest[*at..], [_, b'c', _, _, _, b'>', ..]);
        let (words, after) =
            rest.split_at(memchr::memchr_iter(b'<', rest).find(is_colour).unwrap_or(rest.len()));
        let colour;
        (colour, rest) = after.split_at(after.len().min(TOKEN));
        (words.len() + colour.len() > 0).then_some((words, colour))
    })
}
