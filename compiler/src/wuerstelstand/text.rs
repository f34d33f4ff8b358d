//! Tells a script from other text, and decodes it.

use super::lexer::{Command, command};
use crate::Options;
use crate::diagnostic::{Diagnostic, Source};
use crate::input::{CodePage, Resource, read_text_with};

/// `äöüÄÖÜß§` in the two code pages.
const LATIN_LETTERS: [u8; 8] = [0xE4, 0xF6, 0xFC, 0xC4, 0xD6, 0xDC, 0xDF, 0xA7];
const DOS_LETTERS: [u8; 8] = [0x84, 0x94, 0x81, 0x8E, 0x99, 0x9A, 0xE1, 0xF5];

const DOS_END_OF_FILE: char = '\x1a';
/// Where code page 437 has its `§`.
const DOS_SECTION_SIGN: char = '\x15';

/// Words that begin the lines of the other kind of `.bat` file.
const BATCH_WORDS: [&str; 12] =
    ["@", "echo", "rem", "set", "goto", "if ", "call", "cd ", "pause", "exit", "for ", "::"];

/// A script has no signature, so its lines vote. One with its usual extension may be mostly faulty.
pub(crate) fn recognises(name: &str, head: &[u8]) -> bool {
    // What is left of a command without its umlauts is the same in every encoding, UTF-16 included.
    let ascii =
        head.iter().filter(|byte| matches!(byte, 1..0x80)).map(|byte| char::from(byte.to_ascii_lowercase()));
    let text: String = ascii.take(4096).take_while(|&letter| letter != DOS_END_OF_FILE).collect();
    let (mut speech, mut commands, mut batch, mut others, mut comments) = (0, 0, 0, 0, 0);
    for line in text.split(['\r', '\n']).filter(|line| !line.is_empty()) {
        match command(line) {
            (word, Some(Command::Speak(_))) if line[word.len()..].starts_with(':') => speech += 1,
            (_, Some(_)) | ("men" | "lschen", _) => commands += 1,
            _ if BATCH_WORDS.iter().any(|word| line.starts_with(word)) => batch += 1,
            _ if line.starts_with([';', '*']) || line.starts_with("//") => comments += 1,
            _ if line.starts_with([' ', '\t', ':']) => {}
            _ => others += 1,
        }
    }
    if name.ends_with(".bat") {
        speech + commands > batch || (comments > 0 && batch + others == 0)
    } else {
        speech > 0 && commands > 0 && speech + commands > 4 * (batch + others)
    }
}

pub(super) fn read(
    resource: &Resource,
    options: &Options,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Source, Diagnostic> {
    let source = read_text_with(resource, options, diagnostics, code_page)?.source;
    let text = source.text.split(DOS_END_OF_FILE).next().unwrap_or_default();
    Ok(Source::new(source.file, text.replace(DOS_SECTION_SIGN, "§")))
}

fn code_page(bytes: &[u8]) -> CodePage {
    let count = |letters: [u8; 8]| bytes.iter().filter(|byte| letters.contains(byte)).count();
    if count(LATIN_LETTERS) > count(DOS_LETTERS) { CodePage::WESTERN } else { CodePage::DOS_WESTERN }
}
