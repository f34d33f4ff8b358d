//! The steps that lead to a node or a finding.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

/// How to get somewhere from a new game. Play goes on from the last step to the next menu or the end.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Witness {
    /// In the order in which they happen.
    pub steps: Vec<Step>,
}

/// One thing that the player, the dice or the host does.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "type", rename_all = "lowercase")]
#[non_exhaustive]
pub enum Step {
    /// A cell holds a value when the next talk starts.
    Set {
        /// Its full name.
        cell: String,
        /// What it holds.
        value: Literal,
    },
    /// A talk starts.
    Talk {
        /// The dialog's name.
        dialog: String,
        /// Its file, if other dialogs have the same name.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        file: Option<String>,
    },
    /// The player takes a choice, or a text-less step is taken.
    Choose {
        /// The node's name, such as `T12`.
        node: String,
    },
    /// The next roll.
    Roll {
        /// What it gives.
        value: i32,
    },
    /// The next answer of a condition that may answer differently each time. Its last answer before a move
    /// of the player's stands for any later ones.
    Answer {
        /// The cell that stands for the condition.
        cell: String,
        /// The answer.
        value: Literal,
    },
    /// The host changes cells during a call that the simulator cannot see into.
    Host {
        /// The call's name.
        call: String,
        /// Which call of that name it is since the last choice, from 1.
        #[serde(default = "first", skip_serializing_if = "is_first")]
        nth: u32,
        /// The new values.
        writes: BTreeMap<String, Literal>,
    },
    /// The player breaks off the talk.
    Abort {
        /// The line that is being shown, or none for the next menu.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        line: Option<String>,
        /// Which showing of that line it is since the last choice, from 1.
        #[serde(default = "first", skip_serializing_if = "is_first")]
        nth: u32,
    },
}

fn first() -> u32 {
    1
}

fn is_first(nth: &u32) -> bool {
    *nth == first()
}

impl Step {
    /// Whether it is the player's doing. The steps between two such belong to one stretch of code.
    pub(crate) fn is_move(&self) -> bool {
        matches!(self, Step::Talk { .. } | Step::Choose { .. } | Step::Abort { .. })
    }
}

/// The value of a cell.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Literal {
    /// An int, or a bool as 0 or 1.
    Int(i32),
    /// A float.
    Float(f32),
    /// A string, or the name of an object.
    String(String),
}

impl fmt::Display for Literal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Literal::Int(number) => write!(f, "{number}"),
            Literal::Float(number) => write!(f, "{number:?}"),
            Literal::String(string) => write!(f, "{string:?}"),
        }
    }
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Step::Set { cell, value } => write!(f, "with {cell} = {value}"),
            Step::Talk { dialog, .. } => write!(f, "talk to {dialog}"),
            Step::Choose { node } => write!(f, "choose {node}"),
            Step::Roll { value } => write!(f, "roll {value}"),
            Step::Answer { cell, value } => write!(f, "{cell} answers {value}"),
            Step::Host { call, writes, .. } => {
                write!(f, "{call} sets")?;
                let separators = [""].into_iter().chain(std::iter::repeat(" and"));
                writes
                    .iter()
                    .zip(separators)
                    .try_for_each(|((cell, value), and)| write!(f, "{and} {cell} = {value}"))
            }
            Step::Abort { line: Some(line), .. } => write!(f, "break off at {line}"),
            Step::Abort { line: None, .. } => write!(f, "break off at the menu"),
        }
    }
}

/// One line: `with gold = 10, talk to guard, choose T0`.
impl fmt::Display for Witness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let separators = [""].into_iter().chain(std::iter::repeat(", "));
        self.steps.iter().zip(separators).try_for_each(|(step, comma)| write!(f, "{comma}{step}"))
    }
}
