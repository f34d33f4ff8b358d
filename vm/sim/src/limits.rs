//! What bounds the simulator's time and memory. `docs/simulator.md` lists the same figures.

/// Sets of register contents that one place may have, before those that differ become temporaries.
pub(crate) const VARIANTS: usize = 24;
/// Points that one call of a script may take, before the rest of it is left out.
pub(crate) const POINTS_PER_CALL: usize = 200;
pub(crate) const CALL_DEPTH: usize = 24;
pub(crate) const DEFERRED_CALLS: usize = 64;
/// The nodes of a group of dialogs times its different deferred calls, up to which a queue that is given up
/// still tells those calls apart.
pub(crate) const MARKED_CALLS: usize = 600;
/// Operators in a term that a register holds. A larger one becomes a temporary.
pub(crate) const HELD_TERM: u32 = 24;
/// Operators in a condition that a search carries. A larger one is taken to hold.
pub(crate) const CARRIED_TERM: u32 = 96;

/// What a point of the graph takes while it is built, with its edges.
pub(crate) const POINT_BYTES: usize = 320;
pub(crate) const MEMORY: usize = 1 << 30;
pub(crate) const MEMORY_PER_NODE: usize = 8 << 10;

/// Steps of the first search for a goal, beyond what its shortest way takes.
pub(crate) const QUICK_STEPS: usize = 600;
/// Steps of each later search for a goal, in two rounds, at an effort of 1.
pub(crate) const THOROUGH_STEPS: [usize; 2] = [5_000, 100_000];
/// Steps of all thorough searches in one dialog, at an effort of 1.
pub(crate) const DIALOG_STEPS: usize = 600_000;
pub(crate) const STEPS_PER_NODE: usize = 2_000;
/// Steps of all surveys for one dialog and one kind of host, at an effort of 1.
pub(crate) const SURVEY_STEPS: usize = 200_000;
/// A survey takes in only as many dialogs as leave it so many steps for each edge.
pub(crate) const SURVEY_STEPS_PER_EDGE: usize = 20;
/// A counter that moves by at most this much is taken not to wrap: that would take millions of steps.
pub(crate) const SMALL_STEP: i64 = 1024;
/// What such a counter stays within.
pub(crate) const COUNTED: (i64, i64) = (i32::MIN as i64 + SMALL_STEP, i32::MAX as i64 - SMALL_STEP);
/// Runs that a search may try on the VM in vain.
pub(crate) const FAILED_RUNS: usize = 6;
/// Conflicts in one call of the SAT solver.
pub(crate) const CONFLICTS: u32 = 20_000;
/// A tenth of the VM's default, since every spin burns all of it.
pub(crate) const REPLAY_BUDGET: u32 = 5_000_000;

/// Reads and comparisons that a probe may run without reaching a new node, at an effort of 1.
pub(crate) const PROBE_STEPS: usize = 2_500_000;
/// Comparisons that a probe keeps waiting.
pub(crate) const PROBE_QUEUE: usize = 500_000;
/// The VM's first budget in a probe, where many a changed value makes a loop endless.
pub(crate) const PROBE_BUDGET: u32 = 40_000;
