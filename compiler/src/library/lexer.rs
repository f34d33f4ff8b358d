//! The tokens of the declaration language.

use std::fmt;

use chumsky::span::SimpleSpan;
use logos::Logos;

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"\s+")]
#[logos(skip(r"//[^\n]*", allow_greedy = true))]
pub(super) enum Token<'a> {
    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Word(&'a str),
    /// Up to 32 bits, so that masks and the most negative int can be written.
    #[regex("[0-9]+", |lexer| lexer.slice().parse::<u32>().ok().map(u32::cast_signed))]
    #[regex("0[xX][0-9a-fA-F]+", |lexer| u32::from_str_radix(&lexer.slice()[2..], 16).ok().map(u32::cast_signed))]
    Int(i32),
    #[regex(r"[0-9]+\.[0-9]+", |lexer| lexer.slice().parse::<f32>().ok())]
    Float(f32),
    /// With its quotes.
    #[regex(r#""([^"\\\n]|\\.)*""#)]
    Str(&'a str),
    #[regex(r"[-+*/%<>=!&|^@(){},:]|[-+<>=!]=|&&|\|\||<<|>>|->|\.\.")]
    Mark(&'a str),
    Stray(&'a str),
}

pub(super) fn tokens(text: &str) -> Vec<(Token<'_>, SimpleSpan)> {
    let spanned = Token::lexer(text).spanned();
    spanned.map(|(token, span)| (token.unwrap_or(Token::Stray(&text[span.clone()])), span.into())).collect()
}

impl fmt::Display for Token<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Token::Word(text) | Token::Str(text) | Token::Mark(text) | Token::Stray(text) => {
                f.write_str(text)
            }
            Token::Int(number) => number.fmt(f),
            Token::Float(number) => number.fmt(f),
        }
    }
}
