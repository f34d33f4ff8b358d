//! The grammar of lines and of expressions.

use chumsky::input::MappedInput;
use chumsky::pratt::{infix, left, prefix, right};
use chumsky::prelude::*;

use super::lexer::{COMMANDS, Command, Token, command, fold, tokens};
use super::syntax::{Entry, Expr, ExprKind, Kind, LISTS, Line, Name, Operator, REGISTERS, Script, Span};
use crate::diagnostic::{Diagnostic, Source, codes, expected_found, nearest};
use crate::ir::{Arith, Cmp};
use crate::limits::{EXPRESSION_NESTING, EXPRESSION_TOKENS};

const BLANKS: [char; 2] = [' ', '\t'];

/// Reports each faulty line, and reads on.
pub(super) fn parse(source: &Source, diagnostics: &mut Vec<Diagnostic>) -> Script {
    let reader = Reader { source };
    let mut script = Script::default();
    for (text, number) in source.text.lines().zip(1..) {
        let (indent, trimmed) = (text.len() - text.trim_start_matches(' ').len(), text.trim_matches(BLANKS));
        if let Some(Line { span, kind: Kind::Speech { text: said, column, .. }, .. }) =
            script.lines.last_mut()
            && indent == *column
            && !said.is_empty()
            && text[indent..].starts_with(|letter| letter != '\t')
        {
            said.extend([" ", trimmed]);
            span.end = reader.span(trimmed).end;
            continue;
        }
        let kind = reader.line(text).unwrap_or_else(|error| {
            diagnostics.push(error);
            Kind::Faulty
        });
        if let Kind::Label(name) = &kind {
            script.labels.entry(name.folded).or_insert(script.lines.len());
        }
        script.lines.push(Line { number, span: reader.span(trimmed), kind });
    }
    script
}

/// Every `&str` that it is given is a part of the source's text.
struct Reader<'a> {
    source: &'a Source,
}

impl Reader<'_> {
    fn line(&self, text: &str) -> Result<Kind, Diagnostic> {
        let trimmed = text.trim_matches(BLANKS);
        Ok(match text.chars().next() {
            _ if trimmed.is_empty() => Kind::Empty,
            Some(' ' | '\t') => {
                let would_run = self.line(trimmed).is_ok_and(|kind| !matches!(kind, Kind::Comment));
                Kind::Indented { would_run }
            }
            Some(';' | '*') => Kind::Comment,
            _ if text.starts_with("//") => Kind::Comment,
            Some(':') => Kind::Label(self.name(&text[1..], trimmed)?),
            _ => self.command(trimmed)?,
        })
    }

    fn command(&self, line: &str) -> Result<Kind, Diagnostic> {
        let (word, Some(command)) = command(line) else {
            let word = line.split([' ', '\t', ':']).next().unwrap_or(line);
            let known = nearest(word, COMMANDS.map(|(name, _)| name));
            let unknown = self.error(word, format!("`{word}` is no command"));
            return Err(unknown.with_help("begin a comment with `//`").with_suggestion(known));
        };
        let rest = &line[word.len()..];
        let argument = rest.trim_matches(BLANKS);
        Ok(match command {
            Command::Speak(speaker) => {
                let no_colon = || self.error(word, format!("expected `:` right after `{word}`"));
                let text = rest.strip_prefix(':').ok_or_else(no_colon)?.trim_start_matches(BLANKS);
                Kind::Speech {
                    speaker,
                    text: text.to_owned(),
                    column: line.chars().count() - text.chars().count(),
                }
            }
            Command::Jump => Kind::Jump(self.name(argument, word)?),
            Command::If => Kind::If(self.expr(argument, word)?),
            Command::Compute => Kind::Compute(self.expr(argument, word)?),
            Command::Event => Kind::Event(self.expr(argument, word)?),
            Command::Picture => Kind::Picture(self.expr(argument, word)?),
            Command::Topic | Command::Option => {
                Kind::Add(self.entry(argument, line, command == Command::Option)?)
            }
            Command::Select => match argument.parse() {
                Ok(list @ 0..LISTS) if !argument.starts_with('+') => Kind::Select(list),
                _ => return Err(self.error(line, "a list is 0, 1 or 2, written as a plain number")),
            },
            Command::Delete if argument == "*" => Kind::Delete(None),
            Command::Delete => Kind::Delete(Some(self.name(argument, word)?)),
            Command::Menu | Command::End if !argument.is_empty() => {
                let surplus = self.error(argument, format!("nothing may follow `{word}`"));
                return Err(surplus.with_help("a comment needs a line of its own"));
            }
            Command::Menu => Kind::Menu,
            Command::End => Kind::End,
        })
    }

    fn entry(&self, argument: &str, line: &str, alt: bool) -> Result<Entry, Diagnostic> {
        let no_comma = || self.error(line, "expected a label, a comma and the text of the entry");
        let (name, text) = argument.split_once(',').ok_or_else(no_comma)?;
        let target = self.name(name, line)?;
        let text = text.trim_matches(BLANKS);
        let unmarked = text.strip_prefix('§').map(|rest| rest.trim_matches(BLANKS));
        match unmarked.unwrap_or(text) {
            "" => Err(self.error(line, "the entry has no text")),
            text => Ok(Entry { target, text: text.to_owned(), alt, marked: unmarked.is_some() }),
        }
    }

    /// `owner` is what to point at if the name is missing.
    fn name(&self, text: &str, owner: &str) -> Result<Name, Diagnostic> {
        match text.trim_matches(BLANKS) {
            "" => Err(self.error(owner, "expected the name of a label")),
            name => Ok(Name {
                folded: name.chars().map(fold).collect::<String>().as_str().into(),
                span: self.span(name),
            }),
        }
    }

    fn expr(&self, text: &str, word: &str) -> Result<Expr, Diagnostic> {
        if text.is_empty() {
            return Err(self.error(word, format!("expected an expression after `{word}`")));
        }
        let span = self.span(text);
        let tokens = tokens(text, span.start);
        if tokens.len() > EXPRESSION_TOKENS || nesting(&tokens) > EXPRESSION_NESTING {
            return Err(Diagnostic::new(
                &codes::LIMIT,
                self.source.locate(span),
                "this expression is too long or too deep",
            ));
        }
        let parsed = expression().parse(tokens.split_token_span((span.end..span.end).into()));
        parsed.into_result().map_err(|errors| {
            let reason = expected_found(&errors[0], "the end of the line");
            Diagnostic::new(&codes::SYNTAX, self.source.locate(errors[0].span().into_range()), reason)
        })
    }

    fn span(&self, part: &str) -> Span {
        let start = part.as_ptr().addr() - self.source.text.as_ptr().addr();
        start..start + part.len()
    }

    fn error(&self, part: &str, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(&codes::SYNTAX, self.source.locate(self.span(part)), message)
    }
}

/// How deep the parser may recurse: at brackets, assignments and runs of signs.
fn nesting(tokens: &[(Token<'_>, SimpleSpan)]) -> usize {
    let (mut open, mut signs) = (0_usize, 0);
    let depths = tokens.iter().map(|(token, _)| {
        match token {
            Token::Mark("-") => signs += 1,
            Token::Mark("(" | "[" | ":") => open += 1 + std::mem::take(&mut signs),
            Token::Mark(")" | "]") => open = open.saturating_sub(1),
            _ => signs = 0,
        }
        open + signs
    });
    depths.max().unwrap_or(0)
}

type Tokens<'a> = MappedInput<'a, Token<'a>, SimpleSpan, &'a [(Token<'a>, SimpleSpan)]>;

fn expression<'a>() -> impl Parser<'a, Tokens<'a>, Expr, extra::Err<Rich<'a, Token<'a>>>> {
    let mark = |text| just(Token::Mark(text));
    let at = |span: SimpleSpan, kind| Expr { kind, span: span.into_range() };
    let tree = recursive(move |expr| {
        let number = select! { Token::Digits(digits) => digits }.validate(|digits: &str, extra, errors| {
            ExprKind::Number(digits.parse().unwrap_or_else(|_| {
                errors.emit(Rich::custom(extra.span(), "the largest number is 2147483647"));
                1
            }))
        });
        let within = |open, close| expr.clone().delimited_by(mark(open), mark(close)).map(Box::new);
        let atom =
            choice((number, within("(", ")").map(ExprKind::Group), within("[", "]").map(ExprKind::Register)));
        let binary = |level| {
            let operator = select! { Token::Mark(mark) => mark }
                .filter_map(move |mark| operator(mark).filter(|(own, _)| *own == level))
                .labelled("an operator");
            let grouping = if level == 1 { right(level) } else { left(level) };
            infix(grouping, operator, |lhs: Expr, (_, operator), rhs: Expr, _: &mut _| Expr {
                span: lhs.span.start..rhs.span.end,
                kind: ExprKind::Binary(operator, Box::new([lhs, rhs])),
            })
        };
        atom.map_with(move |kind, extra| at(extra.span(), kind)).labelled("a value").pratt((
            prefix(8, mark("-"), move |_, operand, extra| {
                at(extra.span(), ExprKind::Negate(Box::new(operand)))
            }),
            (1..=7).map(binary).collect::<Vec<_>>(),
        ))
    });
    tree.validate(|expr: Expr, _, errors| {
        expr.walk(&mut |part| {
            if let Some((wrong, reason)) = misuse(part) {
                errors.emit(Rich::custom(wrong.span.clone().into(), reason));
            }
        });
        expr
    })
}

/// A binary operator and how tightly it binds.
fn operator(mark: &str) -> Option<(u16, Operator)> {
    Some(match mark {
        ":" => (1, Operator::Assign),
        "|" => (2, Operator::Or),
        "&" => (3, Operator::And),
        "=" => (4, Operator::Compare(Cmp::Eq)),
        "<" => (4, Operator::Compare(Cmp::Lt)),
        ">" => (4, Operator::Compare(Cmp::Gt)),
        "<=" => (4, Operator::Compare(Cmp::Le)),
        ">=" => (4, Operator::Compare(Cmp::Ge)),
        "<>" => (4, Operator::Compare(Cmp::Ne)),
        "+" => (5, Operator::Arith(Arith::Add)),
        "-" => (5, Operator::Arith(Arith::Sub)),
        "*" => (6, Operator::Arith(Arith::Mul)),
        "/" => (6, Operator::Arith(Arith::Div)),
        "%" => (6, Operator::Arith(Arith::Rem)),
        "Z" => (7, Operator::Roll),
        _ => return None,
    })
}

/// What is well formed but can never run.
fn misuse(expr: &Expr) -> Option<(&Expr, &'static str)> {
    match &expr.kind {
        ExprKind::Register(index) if matches!(index.kind, ExprKind::Number(n) if !REGISTERS.contains(&n)) => {
            Some((index, "the registers are numbered from 0 to 255"))
        }
        ExprKind::Binary(Operator::Arith(Arith::Div | Arith::Rem), sides)
            if matches!(sides[1].kind, ExprKind::Number(0)) =>
        {
            Some((&sides[1], "division by zero"))
        }
        ExprKind::Binary(Operator::Assign, sides) if expr.assigned().is_none() => {
            Some((&sides[0], "only a register, such as `[100]`, can stand left of `:`"))
        }
        _ => None,
    }
}
