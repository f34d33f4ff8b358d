//! What to simulate, and within which bounds.

use std::time::Duration;

use dlgc_vm::bytecode::{DialogId, NodeId};

use crate::Invariant;

/// Which worlds a talk can start in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum World {
    /// Each cell may hold any value of its type and range.
    #[default]
    Any,
    /// The cells that dialogs write start at their defaults and change only by talking.
    Fresh,
}

/// What [`simulate`](crate::simulate) is to do.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Which worlds a talk can start in.
    pub world: World,
    /// Cells that start with a value, as `Session::set_parsed` takes it, and that the host never changes.
    pub pins: Vec<(String, String)>,
    /// The dialogs to report on, or all if it is empty. Talks start anywhere in any case.
    pub dialogs: Vec<DialogId>,
    /// Looks only for this node, and for a short way to it.
    pub target: Option<NodeId>,
    /// What should hold at every line, menu and end.
    pub invariants: Vec<Invariant>,
    /// Multiplies the bounds on the steps of each search and of each dialog.
    pub effort: u32,
    /// The bytes that the graph of all branches may take. The default is 1 GiB, and 8 KiB for each node.
    pub memory: Option<usize>,
    /// No search starts later than this. With it, the report may differ from run to run.
    pub time_limit: Option<Duration>,
    /// Keeps the witnesses of reached nodes. They are found and replayed in any case.
    pub witnesses: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            world: World::Any,
            pins: Vec::new(),
            dialogs: Vec::new(),
            target: None,
            invariants: Vec::new(),
            effort: 1,
            memory: None,
            time_limit: None,
            witnesses: true,
        }
    }
}
