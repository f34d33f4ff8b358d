//! What a pack tells people about its sources. Nothing here changes how it runs.

use super::ids::{Addr, DialogId, NodeId, StrId};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct DebugInfo {
    /// Where each node is written, in the order of the nodes.
    pub nodes: Vec<Origin>,
    /// Where code comes from, by rising address. An entry holds until the next one or its function's end.
    pub code: Vec<(Addr, Origin)>,
    /// The links as the sources have them. Those that leave one node are in the order that the engine tries them.
    pub edges: Vec<Edge>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Origin {
    pub file: StrId,
    /// From 1, or 0 in a binary file.
    pub line: u32,
    /// The condition, or the actions of a node, as the source spells them.
    pub source: StrId,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Edge {
    /// The dialog whose source holds the link.
    pub dialog: DialogId,
    /// `None` for the start of a talk.
    pub from: Option<NodeId>,
    pub to: NodeId,
    /// As the source spells it; empty if there is none.
    pub condition: StrId,
    /// The author switched the link off on purpose.
    pub disabled: bool,
}
