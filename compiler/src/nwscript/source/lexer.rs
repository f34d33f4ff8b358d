//! The tokens of a source file, and the values of its literals.

use std::fmt;

use chumsky::span::SimpleSpan;
use encoding_rs::WINDOWS_1252;
use logos::{Lexer, Logos};
use twox_hash::XxHash32;

use super::fault;
use crate::diagnostic::{Diagnostic, Source, codes};
use crate::limits;

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
pub(super) enum Token<'a> {
    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Name(&'a str),
    #[regex("[0-9]+|0[xX][0-9a-fA-F]*|0[bB][01]+|0[oO][0-7]+")]
    Int(&'a str),
    #[regex(r"([0-9]+\.[0-9]*|\.[0-9]+)f?|[0-9]+f")]
    Float(&'a str),
    /// With its quotes, and the `r` of a raw string.
    #[token("\"", quoted)]
    #[regex("[rR]\"", raw)]
    String(&'a str),
    #[regex("[hH]\"", quoted)]
    Hashed(&'a str),
    /// A keyword, an operator or punctuation. The names of types are plain names, as games differ in them.
    #[regex("if|else|while|do|for|switch|case|default|break|continue|return|struct|const", priority = 10)]
    #[regex(r"[(){}\[\],;.?:~]|([-+*/%&|^!=<>]|<<|>>|>>>)=?|\+\+|--|&&|\|\||#include")]
    Mark(&'a str),
    #[regex(r"[ \t\r\n]+")]
    #[token("/*", |lexer| skip_past(lexer, "*/"))]
    #[regex("//|#define|#pragma", |lexer| skip_past(lexer, "\n"))]
    Blank,
}

pub(super) fn tokens(source: &Source) -> Result<Vec<(Token<'_>, SimpleSpan)>, Diagnostic> {
    let mut tokens = Vec::new();
    for (token, span) in Token::lexer(&source.text).spanned() {
        match token {
            Ok(Token::Blank) => {}
            _ if tokens.len() == limits::SCRIPT_TOKENS => {
                let message = format!("the file has more than {} tokens", limits::SCRIPT_TOKENS);
                return Err(fault(&codes::LIMIT, source, span, message));
            }
            Ok(token) => tokens.push((token, span.into())),
            Err(()) if source.text[span.clone()].ends_with('"') => {
                return Err(fault(&codes::SYNTAX, source, span, "this string has no closing quote"));
            }
            // The games' compilers pass over a character that starts no token.
            Err(()) => {}
        }
    }
    Ok(tokens)
}

fn skip_past<'a>(lexer: &mut Lexer<'a, Token<'a>>, end: &str) {
    let rest = lexer.remainder();
    lexer.bump(rest.find(end).map_or(rest.len(), |at| at + end.len()));
}

fn quoted<'a>(lexer: &mut Lexer<'a, Token<'a>>) -> Option<&'a str> {
    let mut escaped = false;
    let line = || lexer.remainder().bytes().take_while(|&byte| byte != b'\n');
    let end = line().position(|byte| {
        let closes = byte == b'"' && !escaped;
        escaped = byte == b'\\' && !escaped;
        closes
    });
    // The older compilers know no `\"`, so that a string may end in a backslash.
    let end = end.or_else(|| line().position(|byte| byte == b'"'))?;
    lexer.bump(end + 1);
    Some(lexer.slice())
}

fn raw<'a>(lexer: &mut Lexer<'a, Token<'a>>) -> Option<&'a str> {
    loop {
        lexer.bump(lexer.remainder().find('"')? + 1);
        if !lexer.remainder().starts_with('"') {
            return Some(lexer.slice());
        }
        lexer.bump(1);
    }
}

/// A number that is too large wraps.
pub(super) fn int_value(literal: &str) -> i32 {
    let (radix, digits) = match literal.as_bytes().get(1) {
        Some(b'x' | b'X') => (16, &literal[2..]),
        Some(b'o' | b'O') => (8, &literal[2..]),
        Some(b'b' | b'B') => (2, &literal[2..]),
        _ => (10, literal),
    };
    let digits = digits.chars().filter_map(|digit| digit.to_digit(radix));
    digits.fold(0_u32, |sum, digit| sum.wrapping_mul(radix).wrapping_add(digit)) as i32
}

pub(super) fn float_value(literal: &str) -> f32 {
    literal.trim_end_matches('f').parse().expect("the token is a decimal number")
}

pub(super) fn string_value(literal: &str) -> String {
    let (prefix, mut rest) = literal[..literal.len() - 1].split_once('"').expect("the token has two quotes");
    if prefix.eq_ignore_ascii_case("r") {
        return rest.replace("\"\"", "\"");
    }
    let mut value = String::new();
    while let Some((plain, escape)) = rest.split_once('\\') {
        value.push_str(plain);
        let hex = escape.strip_prefix('x').and_then(|hex| u8::from_str_radix(hex.get(..2)?, 16).ok());
        let taken = match (hex, escape.chars().next()) {
            (Some(byte), _) => {
                value.push_str(&WINDOWS_1252.decode_without_bom_handling(&[byte]).0);
                3
            }
            (_, Some(letter @ ('n' | '"' | '\\'))) => {
                value.push(if letter == 'n' { '\n' } else { letter });
                1
            }
            _ => 0,
        };
        rest = &escape[taken..];
    }
    value + rest
}

/// The value of `h"text"`, which is 0 for the empty string.
pub(super) fn hash(text: &str) -> i32 {
    (XxHash32::oneshot(0, &WINDOWS_1252.encode(text).0) ^ XxHash32::oneshot(0, &[])) as i32
}

impl fmt::Display for Token<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        use Token::{Blank, Float, Hashed, Int, Mark, Name, String};
        match self {
            Name(text) | Int(text) | Float(text) | String(text) | Hashed(text) | Mark(text) => {
                write!(f, "{text:.40}")
            }
            Blank => Ok(()),
        }
    }
}
