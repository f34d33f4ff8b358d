//! Parses a text lump into a flat list of statements. Each slip costs one message and no other statement.

use chumsky::IterParser;
use chumsky::prelude::{Parser, any, choice, end, group};

use super::codes::OPEN_COMMENT;
use super::findings::{Findings, brief};
use super::keys::BlockKind;
use super::lexer::{Kind, Token, all_tokens, token};
use super::syntax::Span;
use crate::diagnostic::{Diagnostic, Source, codes};

/// What the engine does at a syntax error.
pub(super) const STOPS: &str = "GZDoom stops reading the lump here, and loses the conversations from here on";

#[derive(Clone, Copy, Debug)]
pub(super) enum Statement {
    Entry(Entry),
    /// A block's name, or its brace if it has none.
    Open(Token),
    Close(Span),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub key: Token,
    /// `None` after a syntax error.
    pub value: Option<Literal>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Literal {
    pub token: Token,
    /// Where its sign is, or else its token.
    pub start: u32,
}

impl Literal {
    pub(super) fn span(self) -> Span {
        Span { start: self.start, end: self.token.span.end }
    }
}

#[derive(Clone, Copy, Debug)]
enum Slip {
    OpenString,
    NoSemicolon,
    NoEquals,
    NoBrace,
    NoValue,
    NoName,
    AfterValue,
    BeforeBrace,
    StraySemicolon,
    Junk,
}

type Parsed = (Option<Statement>, Option<(Slip, Span)>);

pub(super) fn parse(source: &Source, findings: &mut Findings) -> Result<Vec<Statement>, Diagnostic> {
    let mut tokens = all_tokens(source, findings)?;
    if let Some(comment) = tokens.pop_if(|token| token.kind == Kind::OpenComment) {
        let start = comment.span.start as usize;
        findings.push(
            Diagnostic::new(&OPEN_COMMENT, source.locate(start..start + 2), "this comment is never closed")
                .with_engine("GZDoom drops the rest of the lump without a message")
                .with_help("end it with `*/`"),
        );
    }
    let statements = statement(&source.text).repeated().collect::<Vec<_>>();
    let parsed = statements.parse(&tokens).into_output().expect("every token begins a statement or a slip");
    let mut after_junk = false;
    let report = |(statement, slip): Parsed| {
        let is_junk = matches!(slip, Some((Slip::Junk, _)));
        if let Some((slip, span)) = slip.filter(|_| !(is_junk && after_junk)) {
            findings.push(describe(slip, span, source));
        }
        after_junk = is_junk;
        statement
    };
    Ok(parsed.into_iter().filter_map(report).collect())
}

fn statement<'t>(text: &'t str) -> impl Parser<'t, &'t [Token], Parsed> {
    let one_of = |kinds: &'static [Kind]| any().filter(move |token: &Token| kinds.contains(&token.kind));
    let (equals, semicolon, open) = (token(Kind::Equals), token(Kind::Semicolon), token(Kind::Open));
    let key = one_of(&[Kind::Word, Kind::String]);
    let block_name = token(Kind::Word).filter(|name| BlockKind::named(name.text(text)) != BlockKind::Unknown);

    let next_statement = key.then(one_of(&[Kind::Equals, Kind::Open]));
    let boundary = choice((next_statement.ignored(), token(Kind::Close).ignored(), end())).rewind().boxed();
    let junk_token =
        any().and_is(one_of(&[Kind::Semicolon, Kind::Open]).not()).and_is(boundary.clone().not());
    let junk_span = junk_token.map(|token: Token| token.span);
    let junk = junk_span.clone().foldl(junk_span.repeated(), Span::to).boxed();

    let number = token(Kind::Sign).or_not().then(one_of(&[Kind::Int, Kind::Float]));
    let value = choice((
        one_of(&[Kind::String, Kind::Word]).map(|token| Literal { token, start: token.span.start }),
        number.map(|(sign, token)| Literal { token, start: sign.unwrap_or(token).span.start }),
    ))
    .boxed();
    let after_equals = choice((
        value.clone().then_ignore(semicolon).map(|value| (Some(value), None)),
        token(Kind::OpenString).then_ignore(semicolon.or_not()).map(|token| {
            (Some(Literal { token, start: token.span.start }), Some((Slip::OpenString, token.span)))
        }),
        value
            .clone()
            .and_is(next_statement.not())
            .then_ignore(boundary.clone())
            .map(|value| (Some(value), Some((Slip::NoSemicolon, value.span())))),
        group((value.clone().and_is(next_statement.not()), junk.clone(), semicolon.or_not()))
            .map(|(value, junk, _)| (Some(value), Some((Slip::AfterValue, junk)))),
        junk.clone().then_ignore(semicolon.or_not()).map(|junk| (None, Some((Slip::NoValue, junk)))),
    ))
    .boxed();

    let entry = |key, value, slip| (Some(Statement::Entry(Entry { key, value })), slip);
    let opening = |name, slip| (Some(Statement::Open(name)), slip);
    let regular = choice((
        group((key, equals, after_equals)).map(move |(key, _, (value, slip))| entry(key, value, slip)),
        key.then_ignore(open).map(move |name| opening(name, None)),
        token(Kind::Close).map(|close| (Some(Statement::Close(close.span)), None)),
    ));
    let before_brace = junk.clone().or(semicolon.map(|token| token.span));
    let slips = choice((
        group((key, equals, open))
            .map(move |(name, it, _)| opening(name, Some((Slip::BeforeBrace, it.span)))),
        group((key, equals, semicolon.or_not()))
            .map(move |(key, equals, _)| entry(key, None, Some((Slip::NoValue, key.span.to(equals.span))))),
        block_name.then_ignore(boundary).map(move |name| opening(name, Some((Slip::NoBrace, name.span)))),
        group((block_name, before_brace, open))
            .map(move |(name, junk, _)| opening(name, Some((Slip::BeforeBrace, junk)))),
        group((token(Kind::Word), token(Kind::Colon).or_not(), value, semicolon))
            .map(move |(key, _, value, _)| entry(key, Some(value), Some((Slip::NoEquals, key.span)))),
        group((junk.clone().or_not(), open))
            .map(move |(junk, open)| opening(open, Some((Slip::NoName, junk.unwrap_or(open.span))))),
        junk.then_ignore(semicolon.repeated()).map(|junk| (None, Some((Slip::Junk, junk)))),
        semicolon.then_ignore(semicolon.repeated()).map(|it| (None, Some((Slip::StraySemicolon, it.span)))),
    ));
    regular.or(slips.boxed())
}

fn describe(slip: Slip, span: Span, source: &Source) -> Diagnostic {
    // Junk may run over many lines.
    let found = source.text[span.range()].lines().next().unwrap_or_default();
    let location = source.locate(span.start as usize..span.start as usize + found.len());
    let (message, help) = match slip {
        Slip::OpenString if found.contains(r#"\\""#) => (
            "this string is never closed".to_owned(),
            r#"the engine takes `\"` for an inner quote even after `\\`: write a final backslash as `\x5c`"#,
        ),
        Slip::OpenString => ("this string is never closed".to_owned(), "end it with `\"`"),
        Slip::NoSemicolon => ("expected `;` after this value".to_owned(), "add the `;`"),
        Slip::NoEquals => (format!("expected `=` after `{}`", brief(found)), "write `key = value;`"),
        Slip::NoBrace => (format!("expected `{{` after `{found}`"), "add the `{`"),
        Slip::NoValue if found.ends_with('=') => ("the value is missing".to_owned(), "write `key = value;`"),
        Slip::NoValue => (
            format!("expected a value, found `{}`", brief(found)),
            "write a number, a string in straight double quotes, `true` or `false`",
        ),
        Slip::NoName => ("this block has no proper name".to_owned(), "write one word before the `{`"),
        Slip::AfterValue if found.starts_with('"') => {
            ("expected `;`, found another string".to_owned(), "join the two strings into one")
        }
        Slip::AfterValue => (
            format!("expected `;`, found `{}`", brief(found)),
            r#"a value is one token, so text needs quotes and a quote inside it is written `\"`"#,
        ),
        Slip::BeforeBrace => (format!("expected `{{`, found `{}`", brief(found)), "remove it"),
        Slip::StraySemicolon => ("this `;` ends no value".to_owned(), "remove it"),
        Slip::Junk => (
            format!("expected a key or a block, found `{}`", brief(found)),
            "write `key = value;` or `name { ... }`, or begin a comment with `//`",
        ),
    };
    Diagnostic::new(&codes::SYNTAX, location, message).with_engine(STOPS).with_help(help)
}
