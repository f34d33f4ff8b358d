//! Lets the simulator watch and steer a run.

use crate::bytecode::{Addr, CellId, Cmp, NodeId, SiteId};
use crate::world::Cells;

/// Is told what [`Session::step_observed`](crate::Session::step_observed) does, in order.
pub trait Observer {
    /// False only for the observer of a plain `step`, which keeps to the inner loop.
    const WATCHES: bool = true;

    /// A line is said, a choice offered or a node marked.
    fn passed(&mut self, _node: NodeId) {}

    /// A lone step, already passed when it was offered, is taken with no pause.
    fn took(&mut self, _step: NodeId) {}

    /// Gives the outcome of a roll between two ordered bounds. The generator has drawn `drawn`.
    fn roll(&mut self, _at: Addr, _low: i32, _high: i32, drawn: i32) -> i32 {
        drawn
    }

    /// A volatile cell is about to be read. It has no id if it has no slot.
    fn ask(&mut self, _at: Addr, _name: &str, _cell: Option<CellId>, _cells: &mut Cells<'_>) {}

    /// A cell that has a slot is read.
    fn read(&mut self, _cell: CellId) {}

    /// A cell is read by its computed name.
    fn read_spelt(&mut self, _name: &str) {}

    /// Two words are compared, for a branch, an offer or a result.
    fn compared(&mut self, _at: Addr, _cmp: Cmp, _lhs: i32, _rhs: i32) {}

    /// An unbound import has its effect, before its model or event. It is told whatever the `Effect` is.
    fn effect(&mut self, _at: Addr, _site: SiteId, _cells: &mut Cells<'_>) {}
}

pub(crate) struct Unobserved;

impl Observer for Unobserved {
    const WATCHES: bool = false;
}
