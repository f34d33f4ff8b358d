//! Splits trigger and action text into tokens.

use std::ops::Range;

use logos::Logos;

use super::syntax::Slip;
use crate::limits::CALL_DEPTH;

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\x0b\x0c\x1a\u{a0}\u{feff}]+")]
#[logos(skip(r"//[^\r\n]*", allow_greedy = true))]
pub(super) enum Token {
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token(",")]
    Comma,
    #[token(".")]
    Dot,
    #[token("!")]
    Not,
    #[token("|")]
    Bar,
    #[regex(r"[-+@]?([0-9]+|0[xX][0-9a-fA-F]+)", priority = 3)]
    Number,
    #[regex(r"[A-Za-z0-9_#][A-Za-z0-9_#'-]*")]
    Word,
    #[regex(r#""[^"\r\n]*""#)]
    String,
    #[regex(r#""[^"\r\n]*"#, allow_greedy = true)]
    OpenString,
    #[regex(r"[\r\n]+")]
    Newline,
    #[token("/*", close_comment)]
    Comment,
    /// Comes before a call that starts a line, so that a fault in one call does not spread to the next.
    Break,
    Stray,
}

fn close_comment(lexer: &mut logos::Lexer<'_, Token>) {
    let rest = lexer.remainder();
    lexer.bump(rest.find("*/").map_or(rest.len(), |at| at + 2));
}

pub(super) type Spanned = (Token, Range<usize>);

/// Gives no `Newline` or `Comment`, and leaves out the calls that nest too deep for the parser.
pub(super) fn lex(text: &str, slips: &mut Vec<(Slip, Range<usize>)>) -> Vec<Spanned> {
    let mut tokens: Vec<Spanned> = Vec::with_capacity(text.len() / 3);
    // The token that starts the line, and the one that starts the outermost call.
    let (mut line_start, mut call_start) = (0, 0);
    let (mut depth, mut too_deep) = (0usize, false);
    for (token, span) in Token::lexer(text).spanned() {
        let token = token.unwrap_or(Token::Stray);
        let at = tokens.len();
        let head = match token {
            Token::Not if at == line_start => Some(at),
            Token::Open if at == line_start + 1 && tokens[line_start].0 == Token::Word => Some(line_start),
            _ => None,
        };
        if let Some(head) = head.filter(|&head| head > 0 && tokens[head - 1].0 != Token::Comma && !too_deep) {
            let end = tokens[head - 1].1.end;
            tokens.insert(head, (Token::Break, end..end));
            depth = 0;
        }
        match token {
            Token::Newline => (line_start, too_deep) = (at, false),
            _ if too_deep => {}
            Token::Comment => slips.push((Slip::BlockComment, span)),
            Token::Open if depth == CALL_DEPTH => {
                slips.push((Slip::TooDeep, tokens[call_start].1.clone()));
                let negated = call_start > 0 && tokens[call_start - 1].0 == Token::Not;
                tokens.truncate(call_start - usize::from(negated));
                (depth, too_deep) = (0, true);
            }
            _ => {
                if token == Token::Open && depth == 0 {
                    call_start = tokens.len().saturating_sub(1);
                }
                depth = (depth + usize::from(token == Token::Open))
                    .saturating_sub(usize::from(token == Token::Close));
                tokens.push((token, span));
            }
        }
    }
    tokens
}
