//! What a run has read and compared since the player's last move.

use dlgc_vm::bytecode::{Addr, CellId, Cmp, NodeId};

/// A longer stretch is a loop, of which the start says enough.
const MOST_COMPARISONS: usize = 4096;

#[derive(Default)]
pub(crate) struct Trace {
    pub reads: Vec<Read>,
    pub comparisons: Vec<Comparison>,
    /// The choice that was taken, if any, and how many nodes had been passed by then.
    pub origin: Option<NodeId>,
    pub passed: usize,
    /// Reads and comparisons of the whole run.
    pub work: usize,
    /// Some stretch has used up the VM's budget.
    pub ran_out: bool,
}

#[derive(Clone, PartialEq)]
pub(crate) enum Read {
    Slot(CellId),
    Spelt(String),
    Roll { value: i32, low: i32, high: i32 },
}

pub(crate) struct Comparison {
    pub at: Addr,
    pub cmp: Cmp,
    pub lhs: i32,
    pub rhs: i32,
    /// How many reads came before it, and how many nodes.
    pub reads: usize,
    pub passed: usize,
}

impl Trace {
    pub(crate) fn restart(&mut self, origin: Option<NodeId>, passed: usize) {
        self.reads.clear();
        self.comparisons.clear();
        (self.origin, self.passed) = (origin, passed);
    }

    pub(crate) fn read(&mut self, read: impl FnOnce() -> Read) {
        self.work += 1;
        if self.comparisons.len() < MOST_COMPARISONS && self.reads.len() < 4 * MOST_COMPARISONS {
            self.reads.push(read());
        }
    }

    pub(crate) fn compared(&mut self, at: Addr, cmp: Cmp, lhs: i32, rhs: i32, passed: usize) {
        self.work += 1;
        if self.comparisons.len() < MOST_COMPARISONS {
            self.comparisons.push(Comparison { at, cmp, lhs, rhs, reads: self.reads.len(), passed });
        }
    }
}

impl Comparison {
    pub(crate) fn holds(&self) -> bool {
        self.cmp.holds(self.lhs, self.rhs)
    }

    /// The least changes to either side that give the other outcome.
    pub(crate) fn shifts(&self) -> impl Iterator<Item = i32> {
        let near = |word: i32| [word, word.wrapping_add(1), word.wrapping_sub(1)].into_iter();
        let lhs = near(self.rhs).find(|&lhs| self.cmp.holds(lhs, self.rhs) != self.holds());
        let rhs = near(self.lhs).find(|&rhs| self.cmp.holds(self.lhs, rhs) != self.holds());
        lhs.map(|it| it.wrapping_sub(self.lhs)).into_iter().chain(rhs.map(|it| it.wrapping_sub(self.rhs)))
    }
}
