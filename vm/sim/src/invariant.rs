//! Conditions over cells, as a user writes them.

use std::fmt;

use dlgc_vm::Session;
use dlgc_vm::bytecode::{Arith, Cmp};

use crate::program::Program;
use crate::term::Term;

const DEEPEST: usize = 64;
const MOST_TOKENS: usize = 512;

/// A condition over int and bool cells, such as `global.paid == 0 || gold < 100`.
///
/// From loosest to tightest, the operators are `->` (implies), `||`, `&&`, the comparisons, `+` and `-`, `*`,
/// and the prefixes `!` and `-`. A name with other signs than `_ . / : #` goes in double quotes.
#[derive(Clone, Debug, PartialEq)]
pub struct Invariant {
    text: String,
    expression: Expression,
}

/// Why a text is no invariant.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct InvariantError(String);

#[derive(Clone, Debug, PartialEq)]
enum Expression {
    Number(i32),
    Cell(String),
    Binary(&'static str, Box<[Expression; 2]>),
}

/// By rising precedence, and within a level the longer first.
const OPERATORS: [&[&str]; 6] =
    [&["->"], &["||"], &["&&"], &["==", "!=", "<=", ">=", "<", ">"], &["+", "-"], &["*"]];

impl Invariant {
    /// `resolve` gives the full name of an int or bool cell, or says why there is none.
    pub fn parse(
        text: &str,
        mut resolve: impl FnMut(&str) -> Result<String, String>,
    ) -> Result<Invariant, InvariantError> {
        let mut parser = Parser { rest: text.trim(), resolve: &mut resolve, tokens: 0 };
        let expression = parser.binary(0, 0).map_err(InvariantError)?;
        if !parser.rest.is_empty() {
            return Err(InvariantError(parser.expected("an operator")));
        }
        Ok(Invariant { text: text.trim().to_owned(), expression })
    }

    /// A cell that no dialog can name stays 0.
    pub(crate) fn term(&self, program: &Program<'_>) -> Term {
        self.expression.term(program)
    }

    /// `term` is this invariant's.
    pub(crate) fn holds(&self, program: &Program<'_>, term: &Term, session: &Session) -> bool {
        term.evaluate(program, &|cell| session.get(program.name_of(cell)?)?.as_int()) != Some(0)
    }
}

impl fmt::Display for Invariant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl Expression {
    fn term(&self, program: &Program<'_>) -> Term {
        let (operator, [lhs, rhs]) = match self {
            Expression::Number(number) => return Term::Const(*number),
            Expression::Cell(name) => return program.cell_named(name).unwrap_or(Term::ZERO),
            Expression::Binary(operator, operands) => {
                (*operator, operands.each_ref().map(|it| it.term(program)))
            }
        };
        let is = |cmp, term| Term::compare(cmp, term, Term::ZERO);
        match operator {
            "->" => Term::arith(Arith::Or, is(Cmp::Eq, lhs), is(Cmp::Ne, rhs)),
            "||" => Term::arith(Arith::Or, is(Cmp::Ne, lhs), is(Cmp::Ne, rhs)),
            "&&" => Term::arith(Arith::And, is(Cmp::Ne, lhs), is(Cmp::Ne, rhs)),
            "+" => Term::arith(Arith::Add, lhs, rhs),
            "-" => Term::arith(Arith::Sub, lhs, rhs),
            "*" => Term::arith(Arith::Mul, lhs, rhs),
            _ => Term::compare(
                *Cmp::ALL.iter().find(|cmp| cmp.name() == operator).expect("the rest compare"),
                lhs,
                rhs,
            ),
        }
    }
}

struct Parser<'a> {
    rest: &'a str,
    resolve: &'a mut dyn FnMut(&str) -> Result<String, String>,
    tokens: usize,
}

impl Parser<'_> {
    fn binary(&mut self, level: usize, depth: usize) -> Result<Expression, String> {
        let Some(operators) = OPERATORS.get(level) else { return self.operand(depth) };
        let mut lhs = self.binary(level + 1, depth)?;
        while let Some(operator) =
            operators.iter().find(|&&it| (it != "-" || !self.rest.starts_with("->")) && self.eat(it))
        {
            // An implication groups to the right.
            let rhs = if level == 0 { self.binary(0, depth + 1)? } else { self.binary(level + 1, depth)? };
            lhs = Expression::Binary(operator, Box::new([lhs, rhs]));
        }
        Ok(lhs)
    }

    fn operand(&mut self, depth: usize) -> Result<Expression, String> {
        self.tokens += 1;
        if depth > DEEPEST || self.tokens > MOST_TOKENS {
            return Err("it is too long or too deeply nested".into());
        }
        for (prefix, operator) in [("!", "=="), ("-", "-")] {
            if self.eat(prefix) {
                return Ok(Expression::Binary(
                    operator,
                    Box::new([Expression::Number(0), self.operand(depth + 1)?]),
                ));
            }
        }
        if self.eat("(") {
            let inner = self.binary(0, depth + 1)?;
            return if self.eat(")") { Ok(inner) } else { Err(self.expected("`)`")) };
        }
        let is_name = |c: char| c.is_alphanumeric() || "_./:#".contains(c);
        let (word, rest) = match self.rest.strip_prefix('"') {
            Some(quoted) => quoted.split_once('"').ok_or("a quote is not closed")?,
            None => self.rest.split_at(self.rest.find(|c| !is_name(c)).unwrap_or(self.rest.len())),
        };
        let operand = match word {
            "" => return Err(self.expected("a cell or a number")),
            "true" | "false" => Expression::Number((word == "true").into()),
            _ if word.bytes().all(|byte| byte.is_ascii_digit()) => {
                Expression::Number(word.parse().map_err(|_| format!("{word} is too large for 32 bits"))?)
            }
            _ => Expression::Cell((self.resolve)(word)?),
        };
        self.rest = rest.trim_start();
        Ok(operand)
    }

    fn eat(&mut self, token: &str) -> bool {
        self.rest.strip_prefix(token).map(|rest| self.rest = rest.trim_start()).is_some()
    }

    fn expected(&self, what: &str) -> String {
        match self.rest {
            "" => format!("expected {what} at the end"),
            rest => format!("expected {what} before `{rest}`"),
        }
    }
}
