//! The classic form of LANGUAGE: `[enu default]`, then `LABEL = "text";`.

use std::sync::Arc;

use chumsky::IterParser;
use chumsky::prelude::{Parser, any, choice, group};

use super::{DEFAULT, Entry, GLOBAL, tables};
use crate::diagnostic::{Diagnostic, Severity, Source, codes};
use crate::usdf::findings::{Findings, brief};
use crate::usdf::lexer::{Escapes, Kind, Token, all_tokens, token, unescape, word};
use crate::usdf::syntax::Span;

enum Statement {
    Header(Vec<Token>),
    Entry { game: Option<Token>, label: Span, pieces: Vec<Token>, ended: bool },
    Junk(Token),
}

pub(super) fn read(source: &Source, findings: &mut Findings) -> Result<Vec<Entry>, Diagnostic> {
    let (mut tokens, text) = (all_tokens(source, findings)?, &*source.text);
    tokens.pop_if(|token| token.kind == Kind::OpenComment);
    let statements = statement(text).repeated().collect::<Vec<_>>().parse(&tokens).into_output();
    let mut report = |span: Span, message: String, help: &str| {
        findings.push(
            Diagnostic::new(&codes::SYNTAX, source.locate(span.range()), message)
                .with_severity(Severity::Warning)
                .with_engine("GZDoom stops reading the LANGUAGE lump with an error")
                .with_help(help),
        );
    };
    let (mut entries, mut current, mut after_junk) = (Vec::new(), None, false);
    for statement in statements.unwrap_or_default() {
        let follows_junk = std::mem::replace(&mut after_junk, matches!(statement, Statement::Junk(_)));
        match statement {
            Statement::Header(codes) => {
                let is_code = |code: &str| {
                    matches!(code.len(), 2 | 3) || code == GLOBAL || code.eq_ignore_ascii_case(DEFAULT)
                };
                for code in codes.iter().filter(|code| !is_code(code.text(text))) {
                    let message = format!("`{}` is no language code", brief(code.text(text)));
                    report(code.span, message, "write two or three letters, `default` or `*`");
                }
                current = Some(tables(codes.iter().map(|code| code.text(text)).filter(|code| is_code(code))));
            }
            Statement::Entry { game, label, pieces, ended } => {
                let tables = current.get_or_insert_with(|| {
                    report(
                        label,
                        "this entry comes before any language".to_owned(),
                        "begin the lump with `[default]`",
                    );
                    tables([DEFAULT].into_iter())
                });
                let is_broken = |piece: &&Token| {
                    piece.kind == Kind::OpenString || piece.text(text).replace("\\\n", "").contains('\n')
                };
                if let Some(piece) = pieces.iter().find(is_broken) {
                    let help = "close it on its line, and write a line break as `\\n`";
                    report(piece.span, "this string runs past the end of its line".to_owned(), help);
                } else if let Some(last) = pieces.last().filter(|_| !ended) {
                    report(last.span, "expected `;` after this text".to_owned(), "add the `;`");
                    after_junk = true;
                }
                let joined: String =
                    pieces.iter().map(|it| unescape(it.text(text), Escapes::Language)).collect();
                entries.push(Entry {
                    label: text[label.range()].into(),
                    tables: Arc::clone(tables),
                    text: Some(joined.into()),
                    other_game: game.is_some_and(|game| !game.text(text).eq_ignore_ascii_case("strife")),
                });
            }
            Statement::Junk(_) if follows_junk => {}
            Statement::Junk(token) => {
                let message = format!(
                    "expected an entry, found `{}`",
                    brief(token.text(text).lines().next().unwrap_or_default())
                );
                report(token.span, message, "write `LABEL = \"text\";`, or begin a comment with `//`");
            }
        }
    }
    Ok(entries)
}

fn statement<'t>(text: &'t str) -> impl Parser<'t, &'t [Token], Statement> {
    let one_of = |kinds: &'static [Kind]| any().filter(move |token: &Token| kinds.contains(&token.kind));
    let codes = one_of(&[Kind::Word, Kind::Int, Kind::Other]).repeated().collect();
    let header = codes.delimited_by(token(Kind::OpenBracket), token(Kind::CloseBracket));

    let game = token(Kind::Word)
        .delimited_by(group((word(text, "$"), word(text, "ifgame"), word(text, "("))), word(text, ")"));
    // A label such as `1ST_KEY` or `E1M1-B` is several tokens with no space between them.
    let part =
        one_of(&[Kind::Word, Kind::Int, Kind::Float, Kind::Sign, Kind::Other]).map(|token: Token| token.span);
    let label = part.foldl(part.repeated().at_most(8), Span::to);
    let label = label.filter(move |label: &Span| !text[label.range()].contains(char::is_whitespace));
    let pieces = one_of(&[Kind::String, Kind::OpenString]).repeated().at_least(1).collect();
    let entry = group((game.or_not(), label, token(Kind::Equals), pieces, token(Kind::Semicolon).or_not()));

    choice((
        header.map(Statement::Header),
        entry.map(|(game, label, _, pieces, end)| Statement::Entry {
            game,
            label,
            pieces,
            ended: end.is_some(),
        }),
        any().map(Statement::Junk),
    ))
}
