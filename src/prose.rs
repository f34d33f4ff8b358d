//! Dialog text as people should read it outside its game.

use std::borrow::Cow;

use dlgc_compiler::diagnostic::printable;

/// Starts a colour code, which goes on with one character or with `[name]`.
const COLOR: char = '\x1c';

/// The text without the colour codes that a game would obey.
pub(crate) fn without_colors(text: &str) -> Cow<'_, str> {
    let Some((start, coded)) = text.split_once(COLOR) else { return text.into() };
    let parts = coded.split(COLOR).map(|part| match part.strip_prefix('[') {
        Some(named) => named.split_once(']').map_or("", |(_, rest)| rest),
        None => &part[part.chars().next().map_or(0, char::len_utf8)..],
    });
    [start].into_iter().chain(parts).collect::<String>().into()
}

/// The words of the text, printable and one space apart.
pub(crate) fn one_line(text: &str) -> String {
    without_colors(text).split_whitespace().map(printable).collect::<Vec<_>>().join(" ")
}
