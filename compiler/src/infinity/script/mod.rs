//! Trigger and action text: parsed, checked against a game's signatures and bound to the calls' meanings.
//!
//! Each distinct text goes through here once, so nothing in the result depends on who speaks.

mod arguments;
mod calls;
mod lexer;
mod names;
mod parser;
mod resolve;
mod syntax;

use std::ops::Range;
use std::sync::Arc;

pub(super) use parser::parse;
pub(super) use resolve::{actions, triggers};
use smallvec::SmallVec;
pub(super) use syntax::Parsed;

use self::syntax::TermKind;
use super::game::{CallKind, Evidence};
use super::syntax::Strref;
use crate::diagnostic::Diagnostic;
use crate::ir::{Cmp, Definition, Symbol, Value};

/// A fault in a text, and the bytes to underline. Its diagnostic has no place yet.
pub(super) type Finding = (Range<usize>, Diagnostic);

#[derive(Debug, Default)]
pub(super) struct Triggers {
    /// The text on one line.
    pub source: Symbol,
    /// All must hold, and one holds if any of its tests does.
    pub groups: Vec<SmallVec<[Test; 1]>>,
    /// The author switched it off with `False()`.
    pub disabled: bool,
    /// The ranges that `RandomNum` is asked for.
    pub dice: Vec<i32>,
    pub findings: Vec<Finding>,
}

#[derive(Debug)]
pub(super) struct Test {
    pub call: Call,
    pub negated: bool,
    /// Must hold first, whatever `negated` says: that the object to run the trigger as exists.
    pub guard: Option<Box<Call>>,
}

impl Test {
    pub(super) fn is_constant(&self, truth: bool) -> bool {
        self.guard.is_none()
            && self.call.definition.name == if self.negated == truth { "False" } else { "True" }
    }

    /// What it asks of its variable, if it only compares one with a number.
    pub(super) fn comparison(&self) -> Option<(Cmp, i32)> {
        let Some(Plain::Compares(cmp, number)) = self.call.plain else { return None };
        Some((if self.negated { cmp.negated() } else { cmp }, number))
    }
}

impl Triggers {
    pub(super) fn tests(&self) -> impl Iterator<Item = &Test> {
        self.groups.iter().flatten()
    }

    pub(super) fn always_hold(&self) -> bool {
        self.groups.iter().all(|group| group.iter().any(|test| test.is_constant(true)))
    }

    /// The tests that must each hold.
    pub(super) fn required(&self) -> impl Iterator<Item = &Test> {
        self.groups.iter().filter(|group| group.len() == 1).flatten().filter(|test| test.guard.is_none())
    }
}

#[derive(Debug, Default)]
pub(super) struct Actions {
    /// The text on one line.
    pub source: Symbol,
    pub actions: Vec<Action>,
    pub findings: Vec<Finding>,
}

#[derive(Debug)]
pub(super) struct Action {
    pub call: Call,
    /// The object in whose queue it waits for the end of the talk; `None` if it runs at once.
    pub queue: Option<Actor>,
}

/// Who runs a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Actor {
    Speaker,
    Other(Symbol),
}

impl Actor {
    /// Names ignore case, and that of a speaker is in lower case.
    pub(super) fn queue_name(self, speaker: Symbol) -> Symbol {
        match self {
            Actor::Speaker => speaker,
            Actor::Other(name) => name.to_lowercase().as_str().into(),
        }
    }
}

#[derive(Debug)]
pub(super) struct Call {
    pub definition: Arc<Definition>,
    pub actor: Actor,
    /// One for each parameter of the definition.
    pub args: SmallVec<[Arg; 3]>,
    pub variables: SmallVec<[Variable; 1]>,
    /// What it does with its one variable, if that is all that it does.
    pub plain: Option<Plain>,
    pub span: Range<usize>,
}

impl Call {
    pub(super) fn strrefs(&self) -> impl Iterator<Item = Strref> {
        self.args.iter().filter_map(|arg| if let Arg::Text(strref) = arg { Some(*strref) } else { None })
    }

    /// Whether both have the same first variable, when one speaker makes them.
    pub(super) fn is_on_variable_of(&self, other: &Call) -> bool {
        let (Some(own), Some(theirs)) = (self.variables.first(), other.variables.first()) else {
            return false;
        };
        own.is(theirs) && (!own.is_local() || self.actor == other.actor)
    }

    pub(super) fn asks_the_same_as(&self, other: &Call) -> bool {
        (self.definition.name, self.actor, &self.args) == (other.definition.name, other.actor, &other.args)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Arg {
    Constant(Value),
    /// Whoever runs the call.
    Myself,
    Text(Strref),
    /// The random number of the tick.
    Dice,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Plain {
    Compares(Cmp, i32),
    Assigns(i32),
    Adds(i32),
}

#[derive(Clone, Debug)]
pub(super) struct Variable {
    /// In capitals.
    pub scope: Symbol,
    /// In lower case.
    pub name: Symbol,
    pub written: bool,
    /// The string that names it.
    pub span: Range<usize>,
}

impl Variable {
    pub(super) fn is(&self, other: &Variable) -> bool {
        (self.scope, self.name) == (other.scope, other.name)
    }

    pub(super) fn is_local(&self) -> bool {
        self.scope == "LOCALS"
    }
}

impl Parsed {
    /// Notes what the text shows of its game.
    pub(super) fn add_evidence(&self, kind: CallKind, evidence: &mut Evidence) {
        for call in self.calls() {
            let inner =
                call.inner().filter(|_| call.is("ActionOverride") || call.is("TriggerOverride")).last();
            for call in [call].into_iter().chain(inner) {
                evidence.calls.insert((kind, call.name, call.args.len()));
                let mut args = call.args.iter();
                evidence.kaputz |= args.any(|term| matches!(term.kind, TermKind::String("KAPUTZ")));
            }
        }
    }
}
