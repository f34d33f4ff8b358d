//! The tokens of USDF, which the engine's other text lumps share.

use chumsky::prelude::{Parser, any};
use logos::{Lexer, Logos};

use super::codes::IGNORED_LUMP;
use super::findings::Findings;
use super::syntax::Span;
use crate::diagnostic::{Diagnostic, Location, Source, codes};
use crate::limits;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(extras = NextQuote)]
#[logos(skip r"[ \t\r\n\x0b\x0c]+")]
#[logos(skip(r"(//|#region|#endregion)[^\n]*", allow_greedy = true))]
pub(super) enum Kind {
    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Word,
    #[regex("(0[xX][0-9A-Fa-f]+|[0-9]+)[uUlL]?[uUlL]?")]
    Int,
    #[regex(r"([0-9]+\.[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?[fF]?|[0-9]+[eE][+-]?[0-9]+[fF]?")]
    Float,
    #[token("\"", string)]
    String,
    /// A string that lacks its closing quote, as far as the end of its line.
    OpenString,
    #[token("/*", comment)]
    Comment,
    /// A comment that runs to the end of the text.
    OpenComment,
    #[token("=")]
    Equals,
    #[token(";")]
    Semicolon,
    #[token("{")]
    Open,
    #[token("}")]
    Close,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token(":")]
    Colon,
    #[token(",")]
    Comma,
    #[regex("[+-]")]
    Sign,
    /// What a web page or a word processor puts for a space.
    #[regex("[\u{a0}\u{3000}]+")]
    HardSpace,
    Other,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub span: Span,
}

impl Token {
    /// Its text, without the quotes of a string.
    pub(super) fn text(self, source: &str) -> &str {
        let text = &source[self.span.range()];
        match self.kind {
            Kind::String => &text[1..text.len() - 1],
            Kind::OpenString => text[1..].trim_end_matches(';'),
            _ => text,
        }
    }
}

/// Any text has tokens. The last one may be an open comment.
pub(super) fn tokens(text: &str) -> impl Iterator<Item = Token> {
    with_hard_spaces(text).filter(|token| token.kind != Kind::HardSpace)
}

fn with_hard_spaces(text: &str) -> impl Iterator<Item = Token> {
    Kind::lexer(text.strip_suffix('\0').unwrap_or(text))
        .spanned()
        .map(|(kind, range)| Token { kind: kind.unwrap_or(Kind::Other), span: Span::of(range) })
        .filter(|token| token.kind != Kind::Comment)
}

pub(super) fn all_tokens(source: &Source, findings: &mut Findings) -> Result<Vec<Token>, Diagnostic> {
    let mut tokens: Vec<_> = with_hard_spaces(&source.text).take(limits::LUMP_TOKENS + 1).collect();
    if tokens.len() > limits::LUMP_TOKENS {
        let message = format!("the lump has more than {} tokens", limits::LUMP_TOKENS);
        return Err(Diagnostic::new(&codes::LIMIT, Location::file(source.file), message));
    }
    if let Some(first) = tokens.iter().find(|token| token.kind == Kind::HardSpace) {
        findings.push(
            Diagnostic::new(&IGNORED_LUMP, source.locate(first.span.range()), "this is not a plain space")
                .with_engine("GZDoom stops reading the lump here")
                .with_help("replace every no-break or wide space outside the strings"),
        );
        tokens.retain(|token| token.kind != Kind::HardSpace);
    }
    Ok(tokens)
}

pub(super) fn token<'t>(kind: Kind) -> impl Parser<'t, &'t [Token], Token> + Copy {
    any().filter(move |token: &Token| token.kind == kind)
}

/// This word or sign, in any letter case.
pub(super) fn word<'t>(source: &'t str, word: &'t str) -> impl Parser<'t, &'t [Token], Token> + Copy {
    any().filter(move |token: &Token| source[token.span.range()].eq_ignore_ascii_case(word))
}

/// The quote found last, so that many open strings do not each search the rest of the text.
#[derive(Default)]
pub(super) struct NextQuote(usize);

fn string(lexer: &mut Lexer<'_, Kind>) -> Kind {
    let (text, start) = (lexer.source(), lexer.span().end);
    if lexer.extras.0 < start {
        // The engine takes `\"` for an inner quote even where the backslash is itself escaped.
        let mut quotes = text[start..].match_indices('"').map(|(at, _)| start + at);
        lexer.extras.0 = quotes.find(|&at| text.as_bytes()[at - 1] != b'\\').unwrap_or(text.len());
    }
    let end = lexer.extras.0;
    let first_line = text[start..end].split('\n').next().unwrap_or_default();
    // A string may span lines. It was not meant to if it stops at the quote that opens another value.
    let runaway = || {
        let next = text[end + 1..].bytes().take(64).find(|byte| !byte.is_ascii_whitespace());
        let previous = text[..end].bytes().rev().take(64).find(|byte| !byte.is_ascii_whitespace());
        next != Some(b';') && (previous == Some(b'=') || first_line.trim_end().ends_with(';'))
    };
    if end == text.len() || (start + first_line.len() < end && runaway()) {
        lexer.bump(first_line.trim_end().len());
        return Kind::OpenString;
    }
    lexer.bump(end + 1 - start);
    Kind::String
}

fn comment(lexer: &mut Lexer<'_, Kind>) -> Kind {
    let end = lexer.remainder().find("*/");
    lexer.bump(end.map_or(lexer.remainder().len(), |at| at + 2));
    if end.is_some() { Kind::Comment } else { Kind::OpenComment }
}

/// The digits of an integer and their base.
pub(super) fn digits(literal: &str) -> (&str, u32) {
    let literal = literal.trim_end_matches(['u', 'U', 'l', 'L']);
    match literal.as_bytes() {
        [b'0', b'x' | b'X', ..] => (&literal[2..], 16),
        [b'0', _, ..] => (&literal[1..], 8),
        _ => (literal, 10),
    }
}

/// Reads as far as the digits fit the base, and wraps to 32 bits.
pub(super) fn integer(literal: &str) -> i32 {
    let (digits, base) = digits(literal);
    let digits = digits.chars().map_while(|digit| digit.to_digit(base));
    digits.fold(0_u32, |number, digit| number.wrapping_mul(base).wrapping_add(digit)) as i32
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Escapes {
    Usdf,
    /// Without the bell, its like, and octal numbers.
    Language,
}

/// The engine's strings end at a NUL. An escaped byte that is no part of a UTF-8 character is Latin-1.
pub(super) fn unescape(raw: &str, escapes: Escapes) -> String {
    let mut bytes = Vec::with_capacity(raw.len());
    let mut rest = raw.bytes().peekable();
    while let Some(byte) = rest.next() {
        let Some(escaped) = rest.next_if(|_| byte == b'\\') else {
            bytes.push(byte);
            continue;
        };
        let mut number = |first: u8, base: u8| {
            let digits = std::iter::from_fn(|| rest.next_if(|&it| char::from(it).is_digit(base.into())));
            let digits = digits.take(2).filter_map(|digit| char::from(digit).to_digit(16));
            digits.fold(first, |number, digit| number.wrapping_mul(base).wrapping_add(digit as u8))
        };
        bytes.push(match (escaped, escapes) {
            (b'\n', _) => continue,
            (b'n', _) => b'\n',
            (b'r', _) => b'\r',
            (b't', _) => b'\t',
            (b'c', _) => 0x1c,
            (b'x', _) | (b'X', Escapes::Usdf) => number(0, 16),
            (b'a', Escapes::Usdf) => 0x07,
            (b'b', Escapes::Usdf) => 0x08,
            (b'v', Escapes::Usdf) => 0x0b,
            (b'f', Escapes::Usdf) => 0x0c,
            (b'0'..=b'7', Escapes::Usdf) => number(escaped - b'0', 8),
            _ => escaped,
        });
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in crate::input::Reader::until_nul(&bytes).utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().copied().map(char::from));
    }
    text
}
