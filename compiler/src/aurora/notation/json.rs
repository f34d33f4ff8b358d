//! The JSON grammar.

use std::borrow::Cow;

use chumsky::error::{Error, LabelError};
use chumsky::prelude::*;
use chumsky::util::MaybeRef;
use logos::{Lexer, Logos};

use super::{Bracket, Faults, Span, Tokens};
use crate::aurora::codes::{NONSTANDARD_JSON, REPEATED_FIELD};
use crate::diagnostic::Diagnostic;

pub(crate) struct Json<'a> {
    pub kind: JsonKind<'a>,
    /// Of an array or object, only its opening bracket.
    pub span: Span,
}

pub(crate) enum JsonKind<'a> {
    /// A number, `true`, `false` or `null`.
    Word(&'a str),
    String(Cow<'a, str>),
    Array(Vec<Json<'a>>),
    /// No two have the same key.
    Object(Vec<Member<'a>>),
}

pub(crate) struct Member<'a> {
    pub key: Cow<'a, str>,
    /// Of the key.
    pub span: Span,
    pub value: Json<'a>,
}

impl<'a> Json<'a> {
    pub(crate) fn members(&self) -> &[Member<'a>] {
        if let JsonKind::Object(members) = &self.kind { members } else { &[] }
    }

    pub(crate) fn get(&self, key: &str) -> Option<&Json<'a>> {
        self.members().iter().find(|member| member.key == key).map(|member| &member.value)
    }

    pub(crate) fn string(&self) -> Option<&str> {
        if let JsonKind::String(string) = &self.kind { Some(string) } else { None }
    }

    pub(crate) fn int(&self) -> Option<i64> {
        match self.kind {
            JsonKind::Word(word) => {
                word.trim_end_matches(".0").parse::<i128>().ok().map(|number| number as i64)
            }
            _ => None,
        }
    }

    pub(crate) fn float(&self) -> Option<f32> {
        if let JsonKind::Word(word) = self.kind { word.parse().ok() } else { None }
    }
}

pub(super) fn parse<'a>(text: &'a str, faults: &mut Faults<'_>) -> Option<Json<'a>> {
    let tokens = Tokens::new(text, Token::Invalid, faults)?;
    for (_, span) in tokens.kinds.iter().zip(&tokens.spans).filter(|(kind, _)| **kind == Token::Unterminated)
    {
        faults.add(
            *span,
            "this string does not end on its line",
            r#"close it with `"`; inside it, write `\"` and `\n`"#,
        );
    }
    faults.none().then_some(())?;
    tokens.check_nesting(|index| tokens.kinds[index].bracket(), faults)?;
    let (json, mut slips) = value(&tokens).parse(&tokens.kinds).into_output_errors();
    slips.sort_by_key(|slip| slip.token);
    for slip in slips {
        report(&slip, &tokens, faults);
    }
    json
}

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\n]+")]
enum Token {
    #[token("{")]
    OpenObject,
    #[token("}")]
    CloseObject,
    #[token("[")]
    OpenArray,
    #[token("]")]
    CloseArray,
    #[token(":")]
    Colon,
    #[token(",")]
    Comma,
    #[regex(r"[-+.0-9a-zA-Z_]+")]
    Word,
    #[token("\"", string)]
    String,
    Unterminated,
    Invalid,
}

fn string(lexer: &mut Lexer<'_, Token>) -> Token {
    let rest = lexer.remainder().as_bytes();
    let mut at = 0;
    let (length, token) = loop {
        at += memchr::memchr3(b'"', b'\\', b'\n', &rest[at..]).unwrap_or(rest.len() - at);
        match rest[at..] {
            [b'"', ..] => break (at + 1, Token::String),
            [b'\\', b'"' | b'\\', ..] => at += 2,
            [b'\\', ..] => at += 1,
            _ => break (at, Token::Unterminated),
        }
    };
    lexer.bump(length);
    token
}

impl Token {
    fn bracket(self) -> Option<Bracket<'static>> {
        match self {
            Token::OpenObject => Some(Bracket::Open("{")),
            Token::CloseObject => Some(Bracket::Close("{")),
            Token::OpenArray => Some(Bracket::Open("[")),
            Token::CloseArray => Some(Bracket::Close("[")),
            _ => None,
        }
    }
}

/// An error of the parser. It allocates nothing, since every alternative that is passed over makes one.
struct Slip {
    kind: SlipKind,
    token: usize,
}

enum SlipKind {
    Unexpected,
    MissingComma,
    TrailingComma,
    RepeatedKey,
}

impl<'t> Error<'t, &'t [Token]> for Slip {}

impl<'t, L> LabelError<'t, &'t [Token], L> for Slip {
    fn expected_found<E: IntoIterator<Item = L>>(
        _: E,
        _: Option<MaybeRef<'t, Token>>,
        span: SimpleSpan,
    ) -> Slip {
        Slip { kind: SlipKind::Unexpected, token: span.start }
    }
}

type Extra = extra::Err<Slip>;

fn value<'t, 'a: 't>(tokens: &'t Tokens<'a, Token>) -> impl Parser<'t, &'t [Token], Json<'a>, Extra> {
    let token = |kind: Token| just::<_, &[Token], Extra>(kind).to_span().map(|span: SimpleSpan| span.start);
    let contents = |index: usize| unescape(&tokens.slice(index)[1..tokens.slice(index).len() - 1]);
    let json = |index: usize, kind| Json { kind, span: tokens.spans[index] };
    recursive(move |value| {
        let member = token(Token::String).then_ignore(just(Token::Colon)).then(value.clone());
        let members = separated(member, Token::CloseObject).validate(move |members: Vec<_>, _, emitter| {
            let mut members: Vec<_> =
                members.into_iter().map(|(key, value)| (contents(key), key, value)).collect();
            // The last of a repeated key wins, as in the tools that pack modules.
            members.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.cmp(&a.1)));
            members.dedup_by(|earlier, later| {
                let repeated = earlier.0 == later.0;
                if repeated {
                    emitter.emit(Slip { kind: SlipKind::RepeatedKey, token: earlier.1 });
                }
                repeated
            });
            members.sort_by_key(|member| member.1);
            members
                .into_iter()
                .map(|(key, index, value)| Member { key, span: tokens.spans[index], value })
                .collect()
        });
        let object = token(Token::OpenObject).then(members.map(JsonKind::Object));
        let array = token(Token::OpenArray).then(separated(value, Token::CloseArray).map(JsonKind::Array));
        let skip = |open, close, others| {
            let skipped = nested_delimiters(open, close, [others], |span: SimpleSpan| span.start);
            via_parser(skipped.map(|index| (index, JsonKind::Word("null"))))
        };
        let (braces, squares) =
            ((Token::OpenObject, Token::CloseObject), (Token::OpenArray, Token::CloseArray));
        choice((
            token(Token::String).map(move |index| (index, JsonKind::String(contents(index)))),
            token(Token::Word).map(|index| (index, JsonKind::Word(tokens.slice(index)))),
            object.recover_with(skip(braces.0, braces.1, squares)),
            array.recover_with(skip(squares.0, squares.1, braces)),
        ))
        .map(move |(index, kind)| json(index, kind))
    })
}

/// Items with commas between them, and then the closing bracket.
fn separated<'t, T>(
    item: impl Parser<'t, &'t [Token], T, Extra> + Clone,
    close: Token,
) -> impl Parser<'t, &'t [Token], Vec<T>, Extra> + Clone {
    let comma =
        just(Token::Comma).or_not().then(any().rewind()).validate(move |(comma, next), extra, emitter| {
            let span: SimpleSpan = extra.span();
            let starts_value = matches!(next, Token::String | Token::OpenObject | Token::OpenArray);
            match comma {
                Some(_) if next == close => {
                    emitter.emit(Slip { kind: SlipKind::TrailingComma, token: span.start })
                }
                None if starts_value => {
                    emitter.emit(Slip { kind: SlipKind::MissingComma, token: span.start - 1 })
                }
                _ => {}
            }
        });
    let bare_word_next = just(Token::Word).not();
    item.then_ignore(bare_word_next).then_ignore(comma).repeated().collect().then_ignore(just(close))
}

fn report(slip: &Slip, tokens: &Tokens<'_, Token>, faults: &mut Faults<'_>) {
    let span = tokens.span(slip.token);
    match slip.kind {
        SlipKind::Unexpected => {
            let before = slip.token.checked_sub(1).and_then(|index| tokens.kinds.get(index));
            let (message, help) = match (before, tokens.kinds.get(slip.token)) {
                (Some(Token::String), Some(Token::Word | Token::Invalid)) => (
                    "unexpected text after a string",
                    r#"put `:` after a key, and write a quote in a string as `\"`"#,
                ),
                (Some(Token::Colon), _) => ("expected a value", "put text between double quotes"),
                _ => (
                    "this does not belong here",
                    r#"an object holds `"key": value` pairs with commas between them"#,
                ),
            };
            faults.add(span, message, help);
        }
        SlipKind::MissingComma => faults.add(span, "a comma is missing after this", "add `,`"),
        SlipKind::TrailingComma => faults.warn(span, |location| {
            Diagnostic::new(&NONSTANDARD_JSON, location, "a comma follows the last item")
                .with_engine("strict JSON readers refuse the file")
                .with_help("remove the comma")
        }),
        SlipKind::RepeatedKey => faults.warn(span, |location| {
            Diagnostic::new(
                &REPEATED_FIELD,
                location,
                format!("the key {} comes again later", tokens.slice(slip.token)),
            )
            .with_engine("the tools that pack a module keep only the last")
            .with_help("remove one of them")
        }),
    }
}

/// An escape that JSON does not have stands for itself.
fn unescape(mut rest: &str) -> Cow<'_, str> {
    if !rest.contains('\\') {
        return Cow::Borrowed(rest);
    }
    let mut units = Vec::with_capacity(rest.len());
    while let Some((plain, escape)) = rest.split_once('\\') {
        units.extend(plain.encode_utf16());
        let code = escape.get(1..5).and_then(|digits| u16::from_str_radix(digits, 16).ok());
        let (unit, length) = match (escape.bytes().next(), code) {
            (Some(b'u'), Some(code)) => (code, 5),
            (Some(b'n'), _) => (0x0a, 1),
            (Some(b'r'), _) => (0x0d, 1),
            (Some(b't'), _) => (0x09, 1),
            (Some(b'b'), _) => (0x08, 1),
            (Some(b'f'), _) => (0x0c, 1),
            (Some(byte @ (b'"' | b'\\' | b'/')), _) => (byte.into(), 1),
            _ => (b'\\'.into(), 0),
        };
        units.push(unit);
        rest = &escape[length..];
    }
    units.extend(rest.encode_utf16());
    Cow::Owned(String::from_utf16_lossy(&units))
}
