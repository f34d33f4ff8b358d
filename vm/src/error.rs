//! What can go wrong once a pack is loaded.

use std::fmt;

use crate::Type;
use crate::bytecode::{Addr, NodeId};

/// A request that a session refused. It has changed nothing.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No dialog has this name or path.
    #[error("the pack has no dialog `{0}`")]
    UnknownDialog(String),
    /// Several dialogs have this name or path.
    #[error("several dialogs match `{0}`: name one by its path")]
    AmbiguousDialog(String),
    /// The pack has no text in this language.
    #[error("the pack has no text in the language `{0}`")]
    UnknownLanguage(String),
    /// The talk is not at a menu.
    #[error("the talk is not at a menu")]
    NoMenu,
    /// The menu is shorter than the index.
    #[error("there is no choice at index {index} in a menu of {choices}")]
    NoSuchChoice {
        /// The index asked for, from 0.
        index: usize,
        /// The length of the menu.
        choices: usize,
    },
    /// No call is waiting for an answer.
    #[error("no call is waiting for an answer")]
    NoPendingCall,
    /// The talk is not paused, is already being aborted, or is in a game that does not allow it.
    #[error("the talk cannot be aborted here")]
    CannotAbort,
    /// A value does not suit its cell, or an answer its call.
    #[error("`{name}` takes a value of type {expected}")]
    WrongType {
        /// The cell or the import.
        name: String,
        /// The type that it takes.
        expected: Type,
    },
    /// The cell is the compiler's working memory.
    #[error("the cell `{0}` is private to the pack")]
    PrivateCell(String),
    /// A dialog, cell, node or text came from another pack.
    #[error("the handle belongs to another pack")]
    OtherPack,
    /// The session holds as many strings or cells as it may.
    #[error("the session holds too many strings or cells")]
    Full,
}

/// What kind of [`Fault`] stopped a talk.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FaultKind {
    /// The step budget ran out before the next menu.
    Budget,
    /// A division by zero.
    DivisionByZero,
    /// An index outside its row of cells.
    Index,
    /// The dialog reached something that its engine treats as an error.
    Script,
    /// Calls, choices, strings or cells passed one of the VM's limits.
    Limit,
    /// An answer from the game, or a cell found by its keys, has the wrong type.
    Type,
}

/// A run-time error in a dialog. The talk is over, and the cells keep what was written so far.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault(pub(crate) Box<FaultDetails>);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct FaultDetails {
    pub cause: Cause,
    pub dialog: String,
    pub node: Option<(NodeId, String)>,
    pub at: Addr,
}

/// A fault that has no place yet.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Cause {
    kind: FaultKind,
    message: Box<str>,
}

impl Cause {
    #[cold]
    pub(crate) fn new(kind: FaultKind, message: impl fmt::Display) -> Cause {
        Cause { kind, message: message.to_string().into() }
    }

    pub(crate) fn limit(what: &str, limit: usize) -> Cause {
        Cause::new(FaultKind::Limit, format_args!("more than {limit} {what}"))
    }
}

impl From<Error> for Cause {
    fn from(error: Error) -> Cause {
        Cause::new(if error == Error::Full { FaultKind::Limit } else { FaultKind::Type }, error)
    }
}

impl Fault {
    /// What kind of fault it is.
    pub fn kind(&self) -> FaultKind {
        self.0.cause.kind
    }

    /// What went wrong, without the place.
    pub fn cause(&self) -> &str {
        &self.0.cause.message
    }

    /// The name of the dialog.
    pub fn dialog(&self) -> &str {
        &self.0.dialog
    }

    /// The name of the node whose code was running, or else of the one shown or taken last.
    pub fn node(&self) -> Option<&str> {
        self.0.node.as_ref().map(|(_, name)| name.as_str())
    }

    #[doc(hidden)]
    pub fn node_id(&self) -> Option<NodeId> {
        self.0.node.as_ref().map(|(id, _)| *id)
    }

    #[doc(hidden)]
    pub fn address(&self) -> Addr {
        self.0.at
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} at {} of dialog `{}`", self.cause(), self.node().unwrap_or("the start"), self.dialog())
    }
}

impl std::error::Error for Fault {}
