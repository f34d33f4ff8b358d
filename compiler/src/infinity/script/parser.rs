//! Parses trigger and action text.
//!
//! The grammar takes any tokens: what does not fit becomes a part of the tree that marks the fault. So a call
//! never fails once its `(` is read, and nothing is parsed twice.

use std::ops::Range;

use chumsky::input::ValueInput;
use chumsky::prelude::*;

use super::lexer::{Token, lex};
use super::syntax::{CallText, Close, Parsed, Statement, Term, TermKind};
use crate::ir::Symbol;

pub(in crate::infinity) fn parse(text: Symbol) -> Parsed {
    let (text, mut slips) = (text.as_str(), Vec::new());
    let tokens = lex(text, &mut slips);
    let input = tokens.as_slice().map(text.len()..text.len(), |(token, span)| (token, span));
    let statements = statements(text).parse(input).into_output().unwrap_or_default();
    Parsed { text, statements, slips }
}

fn statements<'a, I>(text: &'static str) -> impl Parser<'a, I, Vec<Statement>>
where
    I: ValueInput<'a, Token = Token, Span = Range<usize>>,
{
    let call = recursive(move |call| {
        let simple = move |token, span: Range<usize>| {
            let spelt = &text[span.clone()];
            let kind = match token {
                Token::Number => TermKind::Number(spelt),
                Token::Word => TermKind::Word(spelt),
                Token::String => TermKind::String(&spelt[1..spelt.len() - 1]),
                _ => TermKind::OpenString(spelt[1..].trim_end_matches([')', ' ', '\t'])),
            };
            Term { kind, span }
        };
        let value = one_of([Token::Number, Token::Word]).map_with(move |token, it| simple(token, it.span()));
        let string =
            one_of([Token::String, Token::OpenString]).map_with(move |token, it| simple(token, it.span()));
        let fields = value
            .separated_by(just(Token::Dot))
            .collect::<Vec<_>>()
            .delimited_by(just(Token::OpenBracket), just(Token::CloseBracket));
        let union = value
            .then(just(Token::Bar).ignore_then(value).repeated().collect::<Vec<_>>())
            // An original game has `13.` for a number.
            .then_ignore(just(Token::Dot).or_not())
            .map_with(|(first, mut rest), it| {
                if rest.is_empty() {
                    return first;
                }
                rest.insert(0, first);
                Term { kind: TermKind::Union(rest), span: it.span() }
            });
        let term = choice((
            string,
            call.map(|call: CallText| Term { span: call.span.clone(), kind: TermKind::Call(Box::new(call)) }),
            union,
            fields.map_with(|fields, it| Term { kind: TermKind::Fields(fields), span: it.span() }),
        ))
        .then(fields.or_not())
        .map_with(|(term, region), it| match region {
            Some(region) => Term { kind: TermKind::InRegion(Box::new(term), region), span: it.span() },
            None => term,
        });
        let skipped = recursive(|skipped| {
            let nested = just(Token::Open).then(skipped.or_not()).then(just(Token::Close).or_not()).ignored();
            nested.or(none_of([Token::Close, Token::Break]).ignored()).repeated().at_least(1)
        });
        let close = choice((
            just(Token::Close).to(Close::Properly),
            skipped.to_span().then_ignore(just(Token::Close).or_not()).map(Close::Unreadable),
            empty().to(Close::Missing),
        ));
        just(Token::Not)
            .or_not()
            .then(just(Token::Word).to_span())
            .then_ignore(just(Token::Open))
            .then(term.separated_by(just(Token::Comma)).collect())
            .then(close)
            .map_with(move |(((not, name_span), args), close): (((_, Range<usize>), _), _), it| CallText {
                negated: Option::is_some(&not),
                name: &text[name_span.clone()],
                name_span,
                args,
                close,
                span: it.span(),
            })
    });
    let head = just(Token::Not).or_not().then(just(Token::Word)).then(just(Token::Open));
    let stray = none_of([Token::Break]).and_is(head.not()).repeated().at_least(1).to_span();
    let statement = call.map(Statement::Call).or(stray.map(Statement::Stray));
    statement.padded_by(just(Token::Break).repeated()).repeated().collect()
}
