//! A DLG V1.0 file as plain data.

use std::ops::Range;

use crate::ir::Symbol;

/// The number of an entry in the talk table.
pub(super) type Strref = u32;

/// In a strref or an index: there is none.
pub(super) const NONE: u32 = u32::MAX;

/// The letters in a resource's name.
pub(super) const RESREF_LENGTH: usize = 8;

#[derive(Debug)]
pub(super) struct Dlg {
    /// `None` in the short header of the older games.
    pub flags: Option<u32>,
    pub states: Vec<State>,
    pub transitions: Vec<Transition>,
}

#[derive(Debug)]
pub(super) struct State {
    pub text: Strref,
    pub transitions: Range<usize>,
    /// Never empty.
    pub trigger: Option<Symbol>,
    /// The position of the trigger in its table.
    pub weight: u32,
}

#[derive(Debug)]
pub(super) struct Transition {
    pub flags: u32,
    pub text: Option<Strref>,
    pub journal: Option<Strref>,
    /// Never empty.
    pub trigger: Option<Symbol>,
    /// The flags promise a trigger, but its index is -1.
    pub lacks_trigger: bool,
    /// Never empty.
    pub actions: Option<Symbol>,
    /// `None` if it ends the talk.
    pub jump: Option<Jump>,
    /// The first state that lists it.
    pub state: Option<usize>,
}

impl Transition {
    pub(super) const HAS_TEXT: u32 = 1 << 0;
    pub(super) const HAS_TRIGGER: u32 = 1 << 1;
    pub(super) const HAS_ACTIONS: u32 = 1 << 2;
    pub(super) const ENDS_TALK: u32 = 1 << 3;
    pub(super) const HAS_JOURNAL: u32 = 1 << 4;
    pub(super) const INTERRUPT: u32 = 1 << 5;
    pub(super) const OPEN_QUEST: u32 = 1 << 6;
    pub(super) const FINISHED_QUEST: u32 = 1 << 8;
    pub(super) const IMMEDIATE: u32 = 1 << 9;
    pub(super) const CLEARS_QUEUE: u32 = 1 << 10;

    pub(super) fn has(&self, flags: u32) -> bool {
        self.flags & flags != 0
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Jump {
    /// In lower case.
    pub dialog: Symbol,
    pub state: u32,
}

/// A state or a transition, by its index in the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Part {
    State(usize),
    Transition(usize),
}

impl std::fmt::Display for Part {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Part::State(index) => write!(f, "S{index}"),
            Part::Transition(index) => write!(f, "T{index}"),
        }
    }
}

impl Dlg {
    /// The states that can start a talk, by weight.
    pub(super) fn starts(&self) -> Vec<usize> {
        let mut starts: Vec<_> =
            (0..self.states.len()).filter(|&at| self.states[at].trigger.is_some()).collect();
        starts.sort_by_key(|&at| self.states[at].weight);
        starts
    }

    /// Every use of trigger text, in the order of the file.
    pub(super) fn triggers(&self) -> impl Iterator<Item = (Part, Symbol)> {
        let states = self.states.iter().enumerate().map(|(at, it)| (Part::State(at), it.trigger));
        let transitions =
            self.transitions.iter().enumerate().map(|(at, it)| (Part::Transition(at), it.trigger));
        states.chain(transitions).filter_map(|(part, text)| Some((part, text?)))
    }

    /// Every use of action text, in the order of the file.
    pub(super) fn actions(&self) -> impl Iterator<Item = (Part, Symbol)> {
        self.transitions.iter().enumerate().filter_map(|(at, it)| Some((Part::Transition(at), it.actions?)))
    }

    /// Every line, reply and journal entry that has a strref.
    pub(super) fn strrefs(&self) -> impl Iterator<Item = (Part, Strref)> {
        let states = self.states.iter().enumerate().map(|(at, it)| (Part::State(at), it.text));
        let transitions = self.transitions.iter().enumerate().flat_map(|(at, it)| {
            [it.text, it.journal].into_iter().flatten().map(move |strref| (Part::Transition(at), strref))
        });
        states.chain(transitions).filter(|&(_, strref)| strref != NONE)
    }

    /// The transitions of a state, each with its index.
    pub(super) fn transitions_of(
        &self,
        state: usize,
    ) -> impl DoubleEndedIterator<Item = (usize, &Transition)> + Clone {
        self.states[state].transitions.clone().map(|at| (at, &self.transitions[at]))
    }
}
