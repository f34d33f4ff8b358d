//! The declaration language as it is written.

use std::ops::Range;

use crate::ir::{Arith, Attribute, Cmp, Symbol, Type, Value};

pub(super) type Span = Range<usize>;

#[derive(Clone, Debug)]
pub(super) struct Declaration {
    pub attributes: Vec<(Attribute, Span)>,
    pub name: Symbol,
    pub span: Span,
    pub params: Vec<Param>,
    pub kind: Kind,
}

#[derive(Clone, Debug)]
pub(super) enum Kind {
    Cell { ty: Type, low: Option<i32>, high: Option<i32> },
    Call { result: Option<Type>, model: Option<Block> },
    Helper { result: Option<Type>, body: Block },
    Constant(Expr),
}

#[derive(Clone, Debug)]
pub(super) struct Param {
    pub name: Symbol,
    pub ty: Type,
    pub detail: Option<Symbol>,
    pub default: Option<Expr>,
}

pub(super) type Block = Vec<Statement>;

#[derive(Clone, Debug)]
pub(super) enum Statement {
    Let(Symbol, Expr),
    Assign { target: Expr, op: Option<Arith>, value: Expr },
    If { arms: Vec<(Expr, Block)>, otherwise: Block },
    While(Expr, Block),
    Return(Option<Expr>, Span),
    Report(Span),
    Run(Expr),
}

#[derive(Clone, Debug)]
pub(super) struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(super) enum ExprKind {
    Literal(Value, Type),
    /// A variable, constant, cell or call, with any arguments.
    Name(Symbol, Vec<Expr>),
    Not(Box<Expr>),
    Negate(Box<Expr>),
    Binary(Operator, Box<[Expr; 2]>),
    /// A condition and the values for when it holds and when it does not.
    Choose(Box<[Expr; 3]>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Operator {
    Or,
    And,
    Compare(Cmp),
    Arith(Arith),
}
