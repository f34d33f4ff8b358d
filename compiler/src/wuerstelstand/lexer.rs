//! The words that begin a line, and the tokens of an expression.

use std::fmt;

use chumsky::span::SimpleSpan;
use logos::Logos;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Command {
    Speak(&'static str),
    Jump,
    If,
    Compute,
    Topic,
    Option,
    Select,
    Delete,
    Menu,
    Event,
    Picture,
    End,
}

pub(super) const COMMANDS: [(&str, Command); 17] = [
    ("Leni", Command::Speak("Leni")),
    ("Kunde", Command::Speak("Kunde")),
    ("Tel", Command::Speak("Telefon")),
    ("Telefon", Command::Speak("Telefon")),
    ("Sprung", Command::Jump),
    ("Wenn", Command::If),
    ("Rechne", Command::Compute),
    ("Neu", Command::Topic),
    ("Alt", Command::Option),
    ("Liste", Command::Select),
    ("Löschen", Command::Delete),
    ("Loeschen", Command::Delete),
    ("Menü", Command::Menu),
    ("Menue", Command::Menu),
    ("Aktion", Command::Event),
    ("Bild", Command::Picture),
    ("Ende", Command::End),
];

/// The line's leading run of letters, and the command of that name.
pub(super) fn command(line: &str) -> (&str, Option<Command>) {
    let word = &line[..line.find(|letter: char| !letter.is_alphabetic()).unwrap_or(line.len())];
    let known = COMMANDS.iter().find(|(name, _)| name.chars().map(fold).eq(word.chars().map(fold)));
    (word, known.map(|(_, command)| *command))
}

/// Only A to Z and the umlauts have a letter case.
pub(super) fn fold(letter: char) -> char {
    match letter {
        'Ä' => 'ä',
        'Ö' => 'ö',
        'Ü' => 'ü',
        _ => letter.to_ascii_lowercase(),
    }
}

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t]+")]
pub(super) enum Token<'a> {
    #[regex("[0-9]+")]
    Digits(&'a str),
    #[regex(r"[-+*/%=<>&|:()\[\]]|<=|>=|<>")]
    #[regex("[Zz]", |_| "Z")]
    Mark(&'a str),
    Stray(&'a str),
}

/// `start` is the offset of `text` in its file.
pub(super) fn tokens(text: &str, start: usize) -> Vec<(Token<'_>, SimpleSpan)> {
    let spanned = Token::lexer(text).spanned();
    spanned
        .map(|(token, at)| {
            (token.unwrap_or(Token::Stray(&text[at.clone()])), (start + at.start..start + at.end).into())
        })
        .collect()
}

impl fmt::Display for Token<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Token::Digits(text) | Token::Mark(text) | Token::Stray(text)) = self;
        f.write_str(text)
    }
}
