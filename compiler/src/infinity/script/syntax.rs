//! Trigger and action text as written, before any name has a meaning.

use std::ops::Range;

use crate::ir::Symbol;

/// A whole text. Words borrow from it, since it is interned.
#[derive(Debug)]
pub(in crate::infinity) struct Parsed {
    pub(super) text: &'static str,
    pub(super) statements: Vec<Statement>,
    /// What the lexer passed over.
    pub(super) slips: Vec<(Slip, Range<usize>)>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Slip {
    BlockComment,
    TooDeep,
}

#[derive(Clone, Debug)]
pub(super) enum Statement {
    Call(CallText),
    /// Tokens that start no call.
    Stray(Range<usize>),
}

#[derive(Clone, Debug)]
pub(super) struct CallText {
    pub negated: bool,
    pub name: &'static str,
    pub name_span: Range<usize>,
    pub args: Vec<Term>,
    pub close: Close,
    pub span: Range<usize>,
}

/// How a list of arguments ends.
#[derive(Clone, Debug)]
pub(super) enum Close {
    Properly,
    /// The text or the line ends first.
    Missing,
    /// At tokens that fit nowhere, which are skipped.
    Unreadable(Range<usize>),
}

#[derive(Clone, Debug)]
pub(super) struct Term {
    pub kind: TermKind,
    pub span: Range<usize>,
}

#[derive(Clone, Debug)]
pub(super) enum TermKind {
    Number(&'static str),
    Word(&'static str),
    /// Without its quotes.
    String(&'static str),
    /// One with no closing quote, to the end of the line.
    OpenString(&'static str),
    /// Numbers and words with `|` between them.
    Union(Vec<Term>),
    /// Numbers and words in brackets: a point, or an object by its traits.
    Fields(Vec<Term>),
    Call(Box<CallText>),
    /// An object and the part of the area to look for it in.
    InRegion(Box<Term>, Vec<Term>),
}

impl Parsed {
    /// The calls, with a space between them and no comments.
    pub(super) fn on_one_line(&self) -> Symbol {
        let mut line = String::with_capacity(self.text.len());
        for call in self.calls() {
            line.extend([if line.is_empty() { "" } else { " " }, &self.text[call.span.clone()]]);
        }
        if line.bytes().any(|byte| byte == b'\n' || byte == b'\r') {
            line = line.split_whitespace().collect::<Vec<_>>().join(" ");
        }
        line.as_str().into()
    }

    pub(super) fn calls(&self) -> impl Iterator<Item = &CallText> {
        self.statements.iter().filter_map(|statement| match statement {
            Statement::Call(call) => Some(call),
            Statement::Stray(_) => None,
        })
    }
}

impl CallText {
    pub(super) fn is(&self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name)
    }

    /// The calls among its arguments.
    pub(super) fn inner(&self) -> impl Iterator<Item = &CallText> {
        self.args.iter().filter_map(|term| match &term.kind {
            TermKind::Call(call) => Some(&**call),
            TermKind::InRegion(object, _) => match &object.kind {
                TermKind::Call(call) => Some(&**call),
                _ => None,
            },
            _ => None,
        })
    }
}
