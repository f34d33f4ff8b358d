//! A script as it is written.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::ir::{Arith, Cmp, Symbol};

pub(super) type Span = Range<usize>;

pub(super) const LISTS: usize = 3;
pub(super) const FIRST_LIST: usize = 1;
pub(super) const REGISTERS: Range<i32> = 0..256;

#[derive(Debug, Default)]
pub(super) struct Script {
    /// Speech is one line with its continuations.
    pub lines: Vec<Line>,
    /// The position of the first label of each name.
    pub labels: FxHashMap<Symbol, usize>,
}

impl Script {
    pub(super) fn has_errors(&self) -> bool {
        self.lines.iter().any(|line| matches!(line.kind, Kind::Faulty))
    }

    /// The position of the line after the label.
    pub(super) fn target(&self, name: &Name) -> Option<usize> {
        self.labels.get(&name.folded).map(|label| label + 1)
    }
}

#[derive(Debug)]
pub(super) struct Line {
    pub number: u32,
    pub span: Span,
    pub kind: Kind,
}

#[derive(Debug)]
pub(super) enum Kind {
    Empty,
    Comment,
    /// A comment by its indent alone, and whether it would otherwise be a command or label.
    Indented {
        would_run: bool,
    },
    /// Its error has been reported.
    Faulty,
    Label(Name),
    Speech {
        speaker: &'static str,
        text: String,
        column: usize,
    },
    Jump(Name),
    If(Expr),
    Compute(Expr),
    Add(Entry),
    Select(usize),
    /// `None` stands for `*`.
    Delete(Option<Name>),
    Menu,
    Event(Expr),
    Picture(Expr),
    End,
}

#[derive(Clone, Debug)]
pub(super) struct Name {
    pub folded: Symbol,
    pub span: Span,
}

#[derive(Debug)]
pub(super) struct Entry {
    pub target: Name,
    pub text: String,
    /// It is added by `Alt`.
    pub alt: bool,
    /// Its text began with `§`.
    pub marked: bool,
}

impl Entry {
    /// An option leaves its list at the next menu, and a topic only when it is chosen.
    pub(super) fn is_option(&self) -> bool {
        self.alt || self.marked
    }
}

#[derive(Clone, Debug)]
pub(super) struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(super) enum ExprKind {
    Number(i32),
    Group(Box<Expr>),
    Register(Box<Expr>),
    Negate(Box<Expr>),
    Binary(Operator, Box<[Expr; 2]>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Operator {
    Roll,
    Arith(Arith),
    Compare(Cmp),
    And,
    Or,
    Assign,
}

impl Expr {
    /// Shows `visit` this expression and each inside it.
    pub(super) fn walk(&self, visit: &mut impl FnMut(&Expr)) {
        visit(self);
        match &self.kind {
            ExprKind::Number(_) => {}
            ExprKind::Group(inner) | ExprKind::Register(inner) | ExprKind::Negate(inner) => inner.walk(visit),
            ExprKind::Binary(_, sides) => sides.iter().for_each(|side| side.walk(visit)),
        }
    }

    /// The index of the register that it assigns.
    pub(super) fn assigned(&self) -> Option<&Expr> {
        match &self.kind {
            ExprKind::Binary(Operator::Assign, sides) if let ExprKind::Register(index) = &sides[0].kind => {
                Some(index)
            }
            _ => None,
        }
    }

    /// Its value, if it is plain arithmetic on numbers.
    pub(super) fn constant(&self) -> Option<i32> {
        match &self.kind {
            ExprKind::Number(number) => Some(*number),
            ExprKind::Group(inner) => inner.constant(),
            ExprKind::Negate(inner) => Some(inner.constant()?.wrapping_neg()),
            ExprKind::Binary(Operator::Arith(op), sides) => {
                op.apply(sides[0].constant()?, sides[1].constant()?)
            }
            ExprKind::Binary(Operator::Compare(cmp), sides) => {
                Some(cmp.holds(sides[0].constant()?, sides[1].constant()?).into())
            }
            _ => None,
        }
    }
}

impl Kind {
    pub(super) fn expr(&self) -> Option<&Expr> {
        match self {
            Kind::If(expr) | Kind::Compute(expr) | Kind::Event(expr) | Kind::Picture(expr) => Some(expr),
            _ => None,
        }
    }
}
