//! The grammar.

use std::thread;

use chumsky::input::MappedInput;
use chumsky::inspector::RollbackState;
use chumsky::pratt::{infix, left};
use chumsky::prelude::*;

use super::lexer::{Token, float_value, hash, int_value, string_value};
use super::syntax::{Expr, Form, Function, Item, Loop, Name, Operator, Span, Statement, TypeName, Variable};
use super::{fault, too_deep};
use crate::diagnostic::{Diagnostic, Source, codes, expected_found};
use crate::ir::{Arith, Cmp, Value};
use crate::limits;
use crate::nwscript::code::{Binary, Unary};
use crate::nwscript::engine::Kind;

type Tokens<'a> = MappedInput<'a, Token<'a>, SimpleSpan, &'a [(Token<'a>, SimpleSpan)]>;
/// The state is how much deeper the code may be nested.
type Extra<'a> = extra::Full<Rich<'a, Token<'a>>, RollbackState<usize>, ()>;
type Rule<'a, T> = Boxed<'a, 'a, Tokens<'a>, T, Extra<'a>>;

/// The nesting that any thread has the stack for. A deeper file gets a thread of its own.
const SHALLOW: usize = 32;
const DEEP_STACK_BYTES: usize = 16 << 20;

pub(super) fn parse(source: &Source, tokens: &[(Token<'_>, SimpleSpan)]) -> Result<Vec<Item>, Diagnostic> {
    parse_within(SHALLOW, source, tokens).or_else(|fault| {
        if *fault.code != codes::LIMIT {
            return Err(fault);
        }
        thread::scope(|scope| {
            let deep = thread::Builder::new().stack_size(DEEP_STACK_BYTES);
            let deep = deep.spawn_scoped(scope, || parse_within(limits::SCRIPT_NESTING, source, tokens));
            deep.map_err(|_| fault)?.join().expect("the parser does not panic")
        })
    })
}

fn parse_within(
    depth: usize,
    source: &Source,
    tokens: &[(Token<'_>, SimpleSpan)],
) -> Result<Vec<Item>, Diagnostic> {
    let last = tokens.last().map_or((0..0).into(), |(_, span)| *span);
    let parsed = file().parse_with_state(tokens.split_token_span(last), &mut RollbackState(depth));
    parsed.into_result().map_err(|errors| {
        let message = expected_found(&errors[0], "the end of the file");
        let code = if message == too_deep() { &codes::LIMIT } else { &codes::SYNTAX };
        let SimpleSpan { start, end, .. } = *errors[0].span();
        fault(code, source, start.min(end)..end.max(start), message)
    })
}

fn file<'a>() -> Rule<'a, Vec<Item>> {
    let expr = expression();
    let variables = variables(expr.clone());
    let include =
        select! { Token::String(name) => name }.labelled("a name in quotes").map_with(|name, extra| {
            let name = string_value(name).to_lowercase();
            Item::Include(Name {
                text: name.strip_suffix(".nss").unwrap_or(&name).into(),
                span: range(extra.span()),
            })
        });
    let members = variables.clone().repeated().at_least(1).collect::<Vec<_>>();
    let structure = name()
        .then(members.delimited_by(mark("{"), mark("}")))
        .then_ignore(mark(";"))
        .map(|(name, members)| Item::Struct(name, members.into_iter().flatten().collect()));

    // One prototype among the routines of KotOR 2 leaves a parameter without a name.
    let param = group((type_name(), name().or_not(), mark("=").ignore_then(expr.clone()).or_not())).map(
        |(ty, name, value)| {
            let name = name.unwrap_or(Name { text: "".into(), span: ty.span.clone() });
            Variable { ty, name, value }
        },
    );
    let params = param.separated_by(mark(",")).collect().delimited_by(mark("("), mark(")"));
    let body = block(statement(expr, variables.clone())).map(Some).or(mark(";").map(|()| None));
    let function = group((type_name(), name(), params, body))
        .map(|(result, name, params, body)| Item::Function(Function { result, name, params, body }));

    let item = choice((
        mark("#include").ignore_then(include),
        mark("const").ignore_then(variables.clone()).map(Item::Constants),
        mark("struct").ignore_then(structure),
        function,
        variables.map(Item::Globals),
    ));
    let item = item.labelled("a declaration");
    let stray_semicolons = select! { Token::Mark(";") => () }.repeated();
    stray_semicolons.ignore_then(item.then_ignore(stray_semicolons).repeated().collect()).boxed()
}

/// `int a, b = 2;`
fn variables<'a>(expr: Rule<'a, Expr>) -> Rule<'a, Vec<Variable>> {
    let one = name().then(mark("=").ignore_then(expr).or_not());
    let all = type_name().then(one.separated_by(mark(",")).at_least(1).collect::<Vec<_>>());
    all.then_ignore(mark(";"))
        .map(|(ty, all)| {
            all.into_iter().map(|(name, value)| Variable { ty: ty.clone(), name, value }).collect()
        })
        .boxed()
}

fn statement<'a>(expr: Rule<'a, Expr>, variables: Rule<'a, Vec<Variable>>) -> Rule<'a, Statement> {
    let statement = recursive(|statement| {
        let statement: Rule<'a, Statement> = statement.boxed();
        let keyword = |word| mark(word).map_with(|(), extra| range(extra.span()));
        let test = expr.clone().delimited_by(mark("("), mark(")")).boxed();
        let guarded = |word| mark(word).ignore_then(test.clone()).then(statement.clone()).boxed();
        let until = |end| expr.clone().or_not().then_ignore(mark(end)).boxed();
        let repeat = |start, condition, step, tests_first, body| {
            Statement::Loop(Box::new(Loop { start, condition, step, tests_first, body }))
        };

        let arms = guarded("if").separated_by(mark("else")).at_least(1).collect();
        let otherwise =
            mark("else").ignore_then(mark("if").not()).ignore_then(statement.clone().map(Box::new));
        let compound = choice((
            block(statement.clone()).map(Statement::Block),
            arms.then(otherwise.or_not()).map(|(arms, otherwise)| Statement::If(arms, otherwise)),
            guarded("switch").map(|(value, body)| Statement::Switch(value, Box::new(body))),
            guarded("while").map(move |(test, body)| repeat(None, Some(test), None, true, body)),
            group((mark("do"), statement.clone(), mark("while"), test.clone(), mark(";")))
                .map(move |(_, body, _, test, _)| repeat(None, Some(test), None, false, body))
                .boxed(),
            group((mark("for"), mark("("), until(";"), until(";"), until(")"), statement.clone()))
                .map(move |(_, _, start, test, step, body)| repeat(start, test, step, true, body))
                .boxed(),
        ));
        let simple = choice((
            variables.map(Statement::Declare),
            until(";").map(|expr| expr.map_or(Statement::Block(Vec::new()), Statement::Evaluate)),
            keyword("return").then(until(";")).map(|(span, value)| Statement::Return(span, value)),
            keyword("break").then_ignore(mark(";")).map(Statement::Break),
            keyword("continue").then_ignore(mark(";")).map(Statement::Continue),
            group((keyword("case"), expr.clone(), mark(":")))
                .map(|(span, value, _)| Statement::Case(span, Some(value))),
            keyword("default").then_ignore(mark(":")).map(|span| Statement::Case(span, None)),
        ));
        nested(simple.boxed().or(compound).labelled("a statement").boxed())
    });
    statement.boxed()
}

fn block<'a>(statement: Rule<'a, Statement>) -> Rule<'a, Vec<Statement>> {
    statement.repeated().collect().delimited_by(mark("{"), mark("}")).boxed()
}

fn expression<'a>() -> Rule<'a, Expr> {
    let expr = recursive(|expr| {
        let expr: Rule<'a, Expr> = expr.boxed();
        let operator = |level| {
            let known = select! { Token::Mark(mark) => mark }
                .filter_map(move |mark| binary(mark).filter(|(own, _)| *own == level))
                .map_with(|(_, binary), extra| Operator { binary, span: range(extra.span()) });
            infix(left(level), known.labelled("an operator"), |lhs, operator, rhs, _: &mut _| {
                chain(lhs, operator, rhs)
            })
        };
        let operations = operand(expr.clone()).pratt((1..=10).map(operator).collect::<Vec<_>>()).boxed();

        let ways = group((mark("?").labelled("an operator"), expr.clone(), mark(":"), expr.clone()));
        let chosen = operations.then(ways.or_not()).map_with(|(test, ways), extra| match ways {
            Some((_, yes, _, no)) => at(extra.span(), Form::Choose(Box::new([test, yes, no]))),
            None => test,
        });
        let assignment = select! { Token::Mark(mark) => mark }
            .filter_map(|mark: &str| match mark.strip_suffix('=')? {
                "" => Some(None),
                operator => binary(operator).map(|(_, binary)| Some(binary)),
            })
            .map_with(|binary, extra| binary.map(|binary| Operator { binary, span: range(extra.span()) }))
            .labelled("an operator");
        let assigned = chosen.boxed().then(assignment.then(expr).or_not());
        let assigned = assigned.map_with(|(target, value), extra| match value {
            Some((operator, value)) => at(extra.span(), Form::Assign(operator, Box::new([target, value]))),
            None => target,
        });
        nested(assigned.boxed())
    });
    expr.boxed()
}

/// A value with its prefixes and suffixes.
fn operand<'a>(expr: Rule<'a, Expr>) -> Rule<'a, Expr> {
    let list = |open, close| {
        let open = mark(open).labelled("an operator");
        expr.clone().separated_by(mark(",")).collect::<Vec<_>>().delimited_by(open, mark(close))
    };
    let literal = select! {
        Token::Int(text) => Value::Int(int_value(text)),
        Token::Float(text) => float_value(text).into(),
        Token::String(text) => string_value(text).as_str().into(),
        Token::Hashed(text) => Value::Int(hash(&string_value(text))),
    };
    let named = name().then(list("(", ")").or_not()).map(|(name, args)| match args {
        Some(args) => Form::Call(name, args),
        None => Form::Name(name.text),
    });
    let atom = choice((named, literal.map(Form::Literal), list("[", "]").map(Form::Vector)))
        .map_with(|form, extra| at(extra.span(), form))
        .or(expr.clone().delimited_by(mark("("), mark(")")))
        .boxed();

    let members = mark(".").labelled("an operator").ignore_then(name()).repeated().collect::<Vec<_>>();
    let step = select! { Token::Mark("++") => 1, Token::Mark("--") => -1 }.labelled("an operator");
    let suffixed = group((atom, members, step.or_not())).map_with(|(mut value, members, step), extra| {
        if let Some(end) = members.last().map(|last| last.span.end) {
            value = Expr { span: value.span.start..end, form: Form::Members(Box::new(value), members) };
        }
        match step {
            Some(by) => at(extra.span(), Form::Step { target: Box::new(value), by, gives_old_value: true }),
            None => value,
        }
    });
    let operand = recursive(|operand| {
        let prefix = select! { Token::Mark(mark @ ("-" | "+" | "!" | "~" | "++" | "--")) => mark };
        let prefixed = prefix.then(nested(operand.boxed()));
        let prefixed =
            prefixed.map_with(|(mark, operand), extra| at(extra.span(), prefixed_by(mark, operand)));
        suffixed.boxed().or(prefixed).labelled("a value")
    });
    operand.boxed()
}

fn prefixed_by(mark: &str, operand: Expr) -> Form {
    let step = |by, target| Form::Step { target: Box::new(target), by, gives_old_value: false };
    match (mark, &operand.form) {
        ("-", &Form::Literal(Value::Int(number))) => Form::Literal(number.wrapping_neg().into()),
        ("-", &Form::Literal(Value::Float(bits))) => Form::Literal((-f32::from_bits(bits)).into()),
        ("-", _) => Form::Unary(Unary::Negate, Box::new(operand)),
        ("!", _) => Form::Unary(Unary::Not, Box::new(operand)),
        ("~", _) => Form::Unary(Unary::Complement, Box::new(operand)),
        ("++", _) => step(1, operand),
        ("--", _) => step(-1, operand),
        _ => operand.form,
    }
}

fn chain(lhs: Expr, operator: Operator, rhs: Expr) -> Expr {
    let span = lhs.span.start..rhs.span.end;
    let (first, mut rest) = match lhs.form {
        Form::Chain(first, rest) => (first, rest),
        _ => (Box::new(lhs), Vec::new()),
    };
    rest.push((operator, rhs));
    Expr { form: Form::Chain(first, rest), span }
}

/// A binary operator and how tightly it binds.
fn binary(mark: &str) -> Option<(u16, Binary)> {
    Some(match mark {
        "||" => (1, Binary::Either),
        "&&" => (2, Binary::Both),
        "|" => (3, Binary::Arith(Arith::Or)),
        "^" => (4, Binary::Arith(Arith::Xor)),
        "&" => (5, Binary::Arith(Arith::And)),
        "==" => (6, Binary::Compare(Cmp::Eq)),
        "!=" => (6, Binary::Compare(Cmp::Ne)),
        "<" => (7, Binary::Compare(Cmp::Lt)),
        "<=" => (7, Binary::Compare(Cmp::Le)),
        ">" => (7, Binary::Compare(Cmp::Gt)),
        ">=" => (7, Binary::Compare(Cmp::Ge)),
        "<<" => (8, Binary::Arith(Arith::Shl)),
        ">>" => (8, Binary::ShiftMagnitude),
        ">>>" => (8, Binary::Arith(Arith::Shr)),
        "+" => (9, Binary::Arith(Arith::Add)),
        "-" => (9, Binary::Arith(Arith::Sub)),
        "*" => (10, Binary::Arith(Arith::Mul)),
        "/" => (10, Binary::Arith(Arith::Div)),
        "%" => (10, Binary::Arith(Arith::Rem)),
        _ => return None,
    })
}

/// Bounds the recursion through a rule.
fn nested<'a, T: 'a>(rule: Rule<'a, T>) -> Rule<'a, T> {
    let count = |by: isize| {
        custom::<_, Tokens<'a>, (), Extra<'a>>(move |input| {
            if let Some(room) = input.state().0.checked_add_signed(by) {
                input.state().0 = room;
                return Ok(());
            }
            let start = input.cursor();
            input.next();
            Err(Rich::custom(input.span_since(&start), too_deep()))
        })
    };
    rule.delimited_by(count(-1), count(1)).boxed()
}

fn type_name<'a>() -> Rule<'a, TypeName> {
    let structure = mark("struct").ignore_then(name()).map(|name| Kind::Struct(name.text));
    let kind = name().map(|name| Kind::named(name.text)).or(structure);
    kind.map_with(|kind, extra| TypeName { kind, span: range(extra.span()) }).labelled("a type").boxed()
}

fn name<'a>() -> impl Parser<'a, Tokens<'a>, Name, Extra<'a>> + Copy {
    let name = select! { Token::Name(text) = extra => Name { text: text.into(), span: range(extra.span()) } };
    name.labelled("a name")
}

fn mark<'a>(text: &'static str) -> impl Parser<'a, Tokens<'a>, (), Extra<'a>> + Copy {
    just(Token::Mark(text)).ignored()
}

fn at(span: SimpleSpan, form: Form) -> Expr {
    Expr { form, span: range(span) }
}

fn range(span: SimpleSpan) -> Span {
    span.into_range()
}
