//! The grammar of the declaration language.

use chumsky::input::MappedInput;
use chumsky::pratt::{infix, left, prefix};
use chumsky::prelude::*;

use super::lexer::{Token, tokens};
use super::syntax::{Block, Declaration, Expr, ExprKind, Kind, Operator, Param, Statement};
use crate::diagnostic::{Diagnostic, Source, codes, expected_found};
use crate::ir::{Arith, Attribute, Cmp, Symbol, Type, Value};
use crate::limits::{MODEL_NESTING, MODEL_OPERATORS};

type Tokens<'a> = MappedInput<'a, Token<'a>, SimpleSpan, &'a [(Token<'a>, SimpleSpan)]>;
type Extra<'a> = extra::Err<Rich<'a, Token<'a>>>;

const DECLARING: [&str; 6] = ["cell", "condition", "action", "function", "def", "const"];
const RESERVED: [&str; 8] = ["if", "then", "else", "let", "while", "return", "true", "false"];

/// Reads on after a faulty declaration.
pub(super) fn parse(source: &Source, diagnostics: &mut Vec<Diagnostic>) -> Vec<Declaration> {
    let tokens = tokens(&source.text);
    if let Some(span) = too_deep(&tokens) {
        let location = source.locate(span.into_range());
        diagnostics.push(Diagnostic::new(&codes::LIMIT, location, "this model is nested too deeply"));
        return Vec::new();
    }
    let end = source.text.trim_end().len();
    let (declarations, errors) =
        file().parse(tokens.split_token_span((end..end).into())).into_output_errors();
    diagnostics.extend(errors.iter().map(|error| {
        Diagnostic::new(
            &codes::SYNTAX,
            source.locate(error.span().into_range()),
            expected_found(error, "the end of the file"),
        )
    }));
    declarations.unwrap_or_default()
}

/// Keeps the parser, and every walk over its trees, within the stack.
fn too_deep(tokens: &[(Token<'_>, SimpleSpan)]) -> Option<SimpleSpan> {
    let (mut nesting, mut operators) = (0_usize, 0);
    tokens.iter().find_map(|(token, span)| {
        match token {
            Token::Mark("(" | "{") => nesting += 1,
            Token::Mark(")" | "}") => nesting = nesting.saturating_sub(1),
            Token::Mark("=" | "+=" | "-=" | ":") | Token::Word("return") => operators = 0,
            Token::Mark(",") => {}
            Token::Mark(_) | Token::Word("if") => operators += 1,
            _ => {}
        }
        (nesting > MODEL_NESTING || operators > MODEL_OPERATORS).then_some(*span)
    })
}

fn file<'a>() -> impl Parser<'a, Tokens<'a>, Vec<Declaration>, Extra<'a>> {
    let declaring = select! { Token::Word(word) if DECLARING.contains(&word) => () };
    let skip_to_next = any().then(any().and_is(declaring.then(name()).not()).repeated()).to(None);
    let declarations = declaration().map(Some).recover_with(via_parser(skip_to_next));
    declarations.repeated().collect::<Vec<_>>().map(|all| all.into_iter().flatten().collect())
}

fn declaration<'a>() -> impl Parser<'a, Tokens<'a>, Declaration, Extra<'a>> {
    let expr = expr();
    let word = select! { Token::Word(word) => Value::from(word) };
    let constant = word.or(integer().map(Value::Int)).or(literal().map(|(value, _)| value));
    let attribute = mark("@")
        .ignore_then(name())
        .then(list(constant))
        .map_with(|(name, args), extra| (Attribute { name, args }, extra.span().into_range()));

    let param = name()
        .then_ignore(mark(":"))
        .then(ty())
        .then(name().or(string()).delimited_by(mark("<"), mark(">")).or_not())
        .then(mark("=").ignore_then(expr.clone()).or_not())
        .map(|(((name, ty), detail), default)| Param { name, ty, detail, default });
    let head = name().map_with(|name, extra| (name, extra.span().into_range())).then(list(param)).boxed();

    let short = mark("=").ignore_then(expr.clone()).map(|value| {
        let span = value.span.clone();
        vec![Statement::Return(Some(value), span)]
    });
    let model = short.or(block(expr.clone())).boxed();
    let result = mark("->").ignore_then(ty());
    let call = |result| model.clone().or_not().map(move |model| Kind::Call { result, model });
    let range =
        keyword("in").ignore_then(integer().or_not()).then_ignore(mark("..")).then(integer().or_not());
    let cell = mark(":").ignore_then(ty()).then(range.or_not()).map(|(ty, range)| {
        let (low, high) = range.unwrap_or_default();
        Kind::Cell { ty, low, high }
    });
    let function = result
        .clone()
        .map(Some)
        .then(model.clone().or_not())
        .map(|(result, model)| Kind::Call { result, model });
    let helper = result.or_not().then(model.clone()).map(|(result, body)| Kind::Helper { result, body });
    let form = |word, kind: Boxed<'a, 'a, _, Kind, _>| keyword(word).ignore_then(head.clone()).then(kind);
    let forms = choice([
        form("action", call(None).boxed()),
        form("condition", call(Some(Type::Bool)).boxed()),
        form("function", function.boxed()),
        form("cell", cell.boxed()),
        form("def", helper.boxed()),
        form("const", mark("=").ignore_then(expr).map(Kind::Constant).boxed()),
    ]);
    // Looking ahead turns a half-read declaration into one error at the place where it goes wrong.
    let next = select! { Token::Mark("@") => (), Token::Word(word) if DECLARING.contains(&word) => () };
    attribute
        .repeated()
        .collect()
        .then(forms)
        .then_ignore(next.labelled("a declaration").or(end()).rewind())
        .map(|(attributes, (((name, span), params), kind))| Declaration {
            attributes,
            name,
            span,
            params,
            kind,
        })
}

fn block<'a>(
    expr: Boxed<'a, 'a, Tokens<'a>, Expr, Extra<'a>>,
) -> impl Parser<'a, Tokens<'a>, Block, Extra<'a>> + Clone {
    recursive(|block| {
        let arm = keyword("if").ignore_then(expr.clone()).then(block.clone());
        let assigning = select! {
            Token::Mark("=") => None,
            Token::Mark("+=") => Some(Arith::Add),
            Token::Mark("-=") => Some(Arith::Sub),
        };
        let statement = choice((
            keyword("let")
                .ignore_then(name())
                .then_ignore(mark("="))
                .then(expr.clone())
                .map(|(name, value)| Statement::Let(name, value)),
            arm.separated_by(keyword("else"))
                .at_least(1)
                .collect()
                .then(keyword("else").ignore_then(block.clone()).or_not())
                .map(|(arms, otherwise)| Statement::If { arms, otherwise: otherwise.unwrap_or_default() }),
            keyword("while")
                .ignore_then(expr.clone())
                .then(block)
                .map(|(test, body)| Statement::While(test, body)),
            keyword("return")
                .ignore_then(expr.clone().or_not())
                .map_with(|value, extra| Statement::Return(value, SimpleSpan::into_range(extra.span()))),
            keyword("report").map_with(|_, extra| Statement::Report(extra.span().into_range())),
            named(expr.clone()).then(assigning.then(expr).or_not()).map(
                |(target, assigned)| match assigned {
                    Some((op, value)) => Statement::Assign { target, op, value },
                    None => Statement::Run(target),
                },
            ),
        ));
        statement.labelled("a statement").repeated().collect().delimited_by(mark("{"), mark("}"))
    })
}

fn expr<'a>() -> Boxed<'a, 'a, Tokens<'a>, Expr, Extra<'a>> {
    recursive(|expr| {
        let choose = group((
            keyword("if").ignore_then(expr.clone()),
            keyword("then").ignore_then(expr.clone()),
            keyword("else").ignore_then(expr.clone()),
        ));
        let atom = choice((
            literal().map_with(|(value, ty), extra| at(extra.span(), ExprKind::Literal(value, ty))),
            named(expr.clone()),
            expr.delimited_by(mark("("), mark(")")),
            choose.map_with(|parts, extra| at(extra.span(), ExprKind::Choose(Box::new(parts.into())))),
        ));
        let binary = |level| {
            let operator = select! { Token::Mark(mark) => mark }
                .filter_map(move |mark| operator(mark).filter(|(own, _)| *own == level))
                .labelled("an operator");
            infix(left(level), operator, |lhs: Expr, (_, operator), rhs: Expr, _: &mut _| Expr {
                span: lhs.span.start..rhs.span.end,
                kind: ExprKind::Binary(operator, Box::new([lhs, rhs])),
            })
        };
        atom.labelled("an expression").pratt((
            prefix(10, mark("!"), |_, operand, extra| at(extra.span(), ExprKind::Not(Box::new(operand)))),
            prefix(10, mark("-"), |_, operand, extra| at(extra.span(), ExprKind::Negate(Box::new(operand)))),
            (1..=9).map(binary).collect::<Vec<_>>(),
        ))
    })
    .boxed()
}

/// A binary operator and how tightly it binds.
fn operator(mark: &str) -> Option<(u16, Operator)> {
    let arith =
        |level| Arith::ALL.iter().find(|op| op.name() == mark).map(|&op| (level, Operator::Arith(op)));
    match mark {
        "||" => Some((1, Operator::Or)),
        "&&" => Some((2, Operator::And)),
        "|" => arith(4),
        "^" => arith(5),
        "&" => arith(6),
        "<<" | ">>" => arith(7),
        "+" | "-" => arith(8),
        "*" | "/" | "%" => arith(9),
        _ => Cmp::ALL.iter().find(|cmp| cmp.name() == mark).map(|&cmp| (3, Operator::Compare(cmp))),
    }
}

fn at(span: SimpleSpan, kind: ExprKind) -> Expr {
    Expr { kind, span: span.into_range() }
}

fn named<'a>(
    expr: impl Parser<'a, Tokens<'a>, Expr, Extra<'a>> + Clone,
) -> impl Parser<'a, Tokens<'a>, Expr, Extra<'a>> + Clone {
    name().then(list(expr)).map_with(|(name, args), extra| at(extra.span(), ExprKind::Name(name, args)))
}

/// Items in parentheses, which may be left out when there are none.
fn list<'a, T>(
    item: impl Parser<'a, Tokens<'a>, T, Extra<'a>> + Clone,
) -> impl Parser<'a, Tokens<'a>, Vec<T>, Extra<'a>> + Clone {
    let items = item.separated_by(mark(",")).allow_trailing().collect();
    items.delimited_by(mark("("), mark(")")).or_not().map(Option::unwrap_or_default)
}

fn literal<'a>() -> impl Parser<'a, Tokens<'a>, (Value, Type), Extra<'a>> + Clone {
    let plain = select! {
        Token::Int(number) => (number.into(), Type::Int),
        Token::Float(number) => (number.into(), Type::Float),
        Token::Word(word @ ("true" | "false")) => ((word == "true").into(), Type::Bool),
    };
    plain.or(string().map(|text| (text.into(), Type::String)))
}

fn string<'a>() -> impl Parser<'a, Tokens<'a>, Symbol, Extra<'a>> + Clone {
    select! { Token::Str(quoted) => {
        let mut characters = quoted[1..quoted.len() - 1].chars();
        let unescaped = std::iter::from_fn(|| match characters.next()? {
            '\\' => characters.next().map(|escaped| if escaped == 'n' { '\n' } else { escaped }),
            plain => Some(plain),
        });
        unescaped.collect::<String>().as_str().into()
    } }
}

fn integer<'a>() -> impl Parser<'a, Tokens<'a>, i32, Extra<'a>> + Clone {
    let digits = select! { Token::Int(number) => number }.labelled("a number");
    mark("-")
        .or_not()
        .then(digits)
        .map(|(sign, number)| if sign.is_some() { number.wrapping_neg() } else { number })
}

fn ty<'a>() -> impl Parser<'a, Tokens<'a>, Type, Extra<'a>> + Clone {
    select! {
        Token::Word("int") => Type::Int,
        Token::Word("bool") => Type::Bool,
        Token::Word("float") => Type::Float,
        Token::Word("string") => Type::String,
        Token::Word("object") => Type::Object,
        Token::Word("text") => Type::Text,
    }
    .labelled("a type")
}

fn name<'a>() -> impl Parser<'a, Tokens<'a>, Symbol, Extra<'a>> + Clone {
    select! { Token::Word(word) if !RESERVED.contains(&word) => Symbol::from(word) }.labelled("a name")
}

fn keyword<'a>(word: &'static str) -> impl Parser<'a, Tokens<'a>, Token<'a>, Extra<'a>> + Clone {
    just(Token::Word(word))
}

fn mark<'a>(text: &'static str) -> impl Parser<'a, Tokens<'a>, Token<'a>, Extra<'a>> + Clone {
    just(Token::Mark(text))
}
