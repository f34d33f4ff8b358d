//! Words a parser's error as a sentence.

use std::fmt::Display;

use chumsky::error::{Rich, RichPattern, RichReason};

/// Such as ``expected an operator or `)`, found `,` ``. `end` names the end of the parser's input.
pub(crate) fn expected_found<T: Display, S>(error: &Rich<'_, T, S>, end: &str) -> String {
    if let RichReason::Custom(message) = error.reason() {
        return message.clone();
    }
    let found = error.found().map_or(end.to_owned(), |token| format!("`{token}`"));
    let mut expected = Vec::new();
    for pattern in error.expected() {
        let words = match pattern {
            RichPattern::Token(token) => format!("`{}`", **token),
            RichPattern::Label(label) => label.to_string(),
            RichPattern::EndOfInput => end.to_owned(),
            _ => continue,
        };
        if !expected.contains(&words) {
            expected.push(words);
        }
    }
    match expected.split_last() {
        None => format!("did not expect {found} here"),
        Some((only, [])) => format!("expected {only}, found {found}"),
        Some((last, others)) => format!("expected {} or {last}, found {found}", others.join(", ")),
    }
}
