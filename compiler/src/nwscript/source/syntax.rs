//! A source file as a tree. Runs of operators and of `else if` are lists, so that the tree stays shallow.

use crate::ir::{Symbol, Value};
use crate::nwscript::code::{Binary, Unary};
use crate::nwscript::engine::Kind;

pub(super) type Span = std::ops::Range<usize>;

#[derive(Clone)]
pub(super) struct Name {
    pub text: Symbol,
    pub span: Span,
}

pub(super) enum Item {
    /// In lower case, without an extension.
    Include(Name),
    Struct(Name, Vec<Variable>),
    Constants(Vec<Variable>),
    Globals(Vec<Variable>),
    Function(Function),
}

#[derive(Clone)]
pub(super) struct TypeName {
    pub kind: Kind,
    pub span: Span,
}

/// A variable, a constant, a member, or a parameter with its default.
pub(super) struct Variable {
    pub ty: TypeName,
    pub name: Name,
    pub value: Option<Expr>,
}

pub(super) struct Function {
    pub result: TypeName,
    pub name: Name,
    pub params: Vec<Variable>,
    /// A prototype has none.
    pub body: Option<Vec<Statement>>,
}

pub(super) enum Statement {
    Block(Vec<Statement>),
    Declare(Vec<Variable>),
    Evaluate(Expr),
    If(Vec<(Expr, Statement)>, Option<Box<Statement>>),
    Loop(Box<Loop>),
    Switch(Expr, Box<Statement>),
    /// With no value, `default`.
    Case(Span, Option<Expr>),
    Break(Span),
    Continue(Span),
    Return(Span, Option<Expr>),
}

/// A `for`, a `while` or a `do`.
pub(super) struct Loop {
    pub start: Option<Expr>,
    pub condition: Option<Expr>,
    pub step: Option<Expr>,
    pub tests_first: bool,
    pub body: Statement,
}

pub(super) struct Expr {
    pub form: Form,
    pub span: Span,
}

pub(super) enum Form {
    Literal(Value),
    Vector(Vec<Expr>),
    Name(Symbol),
    Call(Name, Vec<Expr>),
    Members(Box<Expr>, Vec<Name>),
    Unary(Unary, Box<Expr>),
    /// `++` or `--`.
    Step {
        target: Box<Expr>,
        by: i32,
        gives_old_value: bool,
    },
    /// Each operator takes the result so far as its left operand.
    Chain(Box<Expr>, Vec<(Operator, Expr)>),
    Choose(Box<[Expr; 3]>),
    Assign(Option<Operator>, Box<[Expr; 2]>),
}

#[derive(Clone)]
pub(super) struct Operator {
    pub binary: Binary,
    pub span: Span,
}
