//! As much of the XML grammar as xoreos-tools and text editors write: no DTD and no namespaces.

use std::borrow::Cow;

use base64::Engine;
use chumsky::prelude::*;
use logos::{Lexer, Logos};

use super::{Bracket, Faults, Span, Tokens};

pub(crate) struct Element<'a> {
    pub name: &'a str,
    attributes: &'a str,
    /// Empty if it has children.
    pub text: Cow<'a, str>,
    pub children: Vec<Element<'a>>,
    /// Of the opening tag.
    pub span: Span,
}

impl<'a> Element<'a> {
    fn new(tag: &'a str, span: Span, contents: Vec<Content<'a>>) -> Element<'a> {
        let (name, attributes) = split_tag(tag);
        let mut element = Element { name, attributes, text: Cow::Borrowed(""), children: Vec::new(), span };
        let is_leaf = contents.iter().all(|content| matches!(content, Content::Text(_)));
        for content in contents {
            match content {
                Content::Text(text) if is_leaf => element.text += text,
                Content::Text(_) => {}
                Content::Element(child) => element.children.push(child),
            }
        }
        element
    }

    pub(crate) fn attribute(&self, wanted: &str) -> Option<Cow<'a, str>> {
        let mut tokens = Attribute::lexer(self.attributes).flatten();
        tokens.find(|token| *token == Attribute::Name(wanted))?;
        match tokens.next()? {
            Attribute::Value(quoted) => Some(unescape(&quoted[1..quoted.len() - 1])),
            Attribute::Name(_) => None,
        }
    }

    /// The text, which the tools write in Base64 if they cannot decode it.
    pub(crate) fn content(&self) -> Option<String> {
        if self.attribute("base64").is_none_or(|flag| flag != "true") {
            return Some(self.text.to_string());
        }
        let digits: String = self.text.split_whitespace().collect();
        let bytes = base64::engine::general_purpose::STANDARD.decode(digits).ok()?;
        Some(encoding_rs::WINDOWS_1252.decode_without_bom_handling(&bytes).0.into_owned())
    }
}

pub(super) fn parse<'a>(text: &'a str, faults: &mut Faults<'_>) -> Option<Element<'a>> {
    let tokens = Tokens::new(text, Token::Invalid, faults)?;
    for (_, span) in tokens.kinds.iter().zip(&tokens.spans).filter(|(kind, _)| **kind == Token::Invalid) {
        faults.add(*span, "this is not a whole tag", "close it with `>`; in text, write `<` as `&lt;`");
    }
    faults.none().then_some(())?;
    let bracket = |index| match tokens.kinds[index] {
        Token::Open => Some(Bracket::Open(split_tag(tokens.slice(index)).0)),
        Token::Close => Some(Bracket::Close(split_tag(tokens.slice(index)).0)),
        _ => None,
    };
    tokens.check_nesting(bracket, faults)?;
    let (root, errors) = document(&tokens).parse(&tokens.kinds).into_output_errors();
    for error in errors {
        faults.add(
            tokens.span(error.span().start),
            "expected exactly one outermost element",
            "export the file again",
        );
    }
    root
}

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
enum Token {
    #[regex(r"<[A-Za-z_][^<>]*>", |lexer| if lexer.slice().ends_with("/>") { Token::Empty } else { Token::Open })]
    Open,
    Empty,
    #[regex(r"</[^<>]*>")]
    Close,
    #[token("<?", |lexer| through(lexer, "?>", Token::Comment))]
    #[token("<!--", |lexer| through(lexer, "-->", Token::Comment))]
    Comment,
    #[token("<![CDATA[", |lexer| through(lexer, "]]>", Token::Raw))]
    Raw,
    #[regex(r"[^<]", text)]
    Text,
    Invalid,
}

fn through(lexer: &mut Lexer<'_, Token>, end: &str, token: Token) -> Token {
    let found = lexer.remainder().find(end);
    lexer.bump(found.map_or(lexer.remainder().len(), |at| at + end.len()));
    if found.is_some() { token } else { Token::Invalid }
}

fn text(lexer: &mut Lexer<'_, Token>) {
    lexer.bump(lexer.remainder().find('<').unwrap_or(lexer.remainder().len()));
}

#[derive(Logos, Clone, Copy, PartialEq)]
#[logos(skip r"[ \t\n=]+")]
enum Attribute<'a> {
    #[regex(r"[-A-Za-z0-9_:]+")]
    Name(&'a str),
    #[regex(r#""[^"]*"|'[^']*'"#)]
    Value(&'a str),
}

enum Content<'a> {
    Text(Cow<'a, str>),
    Element(Element<'a>),
}

type Extra = extra::Err<Cheap>;

fn document<'t, 'a: 't>(tokens: &'t Tokens<'a, Token>) -> impl Parser<'t, &'t [Token], Element<'a>, Extra> {
    let token = |kind: Token| just::<_, &[Token], Extra>(kind).to_span().map(|span: SimpleSpan| span.start);
    let raw = |index| tokens.slice(index).trim_start_matches("<![CDATA[").trim_end_matches("]]>");
    let element = recursive(move |element| {
        let content = choice((
            token(Token::Text).map(|index| Content::Text(unescape(tokens.slice(index)))),
            element.map(Content::Element),
            token(Token::Raw).map(move |index| Content::Text(raw(index).into())),
            token(Token::Comment).map(|_| Content::Text("".into())),
        ));
        let full = token(Token::Open).then(content.repeated().collect()).then_ignore(just(Token::Close));
        full.or(token(Token::Empty).map(|index| (index, Vec::new())))
            .map(|(index, contents)| Element::new(tokens.slice(index), tokens.spans[index], contents))
    });
    element.padded_by(one_of([Token::Text, Token::Comment]).repeated())
}

/// A tag's name, and the rest of it.
fn split_tag(tag: &str) -> (&str, &str) {
    let inside = tag.trim_start_matches(['<', '/']).trim_end_matches(['>', '/']);
    inside.split_once(char::is_whitespace).unwrap_or((inside, ""))
}

/// An `&` that starts no known entity stands for itself.
fn unescape(text: &str) -> Cow<'_, str> {
    let mut parts = text.split('&');
    let mut plain = Cow::Borrowed(parts.next().unwrap_or_default());
    for part in parts {
        let known = part.split_once(';').and_then(|(name, rest)| Some((entity(name)?, rest)));
        let (first, rest) = known.unwrap_or(('&', part));
        plain.to_mut().push(first);
        plain.to_mut().push_str(rest);
    }
    plain
}

fn entity(name: &str) -> Option<char> {
    match name {
        "lt" => Some('<'),
        "gt" => Some('>'),
        "amp" => Some('&'),
        "quot" => Some('"'),
        "apos" => Some('\''),
        _ => char::from_u32(match name.strip_prefix("#x") {
            Some(digits) => u32::from_str_radix(digits, 16).ok()?,
            None => name.strip_prefix('#')?.parse().ok()?,
        }),
    }
}
