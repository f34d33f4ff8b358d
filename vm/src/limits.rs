//! What bounds the time and memory that a pack can take. `docs/bytecode.md` lists the same figures.

/// Entries in one list of arguments, keys or results.
pub(crate) const ARGUMENTS: usize = 256;
pub(crate) const CALL_DEPTH: usize = 1024;
/// Registers of all running functions together.
pub(crate) const REGISTERS: usize = 1 << 20;
/// Choices in a menu, and entries in an order list.
pub(crate) const CHOICES: usize = 4096;
pub(crate) const DEFERRED_CALLS: usize = 4096;
/// Bytes in a string that code makes, or in a cell's name.
pub(crate) const STRING_BYTES: usize = 1 << 16;
/// Bytes of all strings made at run time, and separately of all cells made at run time.
pub(crate) const HEAP_BYTES: usize = 64 << 20;
/// What a string or a cell counts toward `HEAP_BYTES` beyond its text.
pub(crate) const ENTRY_BYTES: usize = 64;
/// How many times its own size a pack may take once each user of a shared text has a copy.
pub(crate) const TEXT_EXPANSION: usize = 64;

pub(crate) const DEFAULT_BUDGET: u32 = 50_000_000;
/// What a line, an event or a pending call takes from the budget, so that endless chatter stops too.
pub(crate) const PAUSE_COST: i64 = 5000;
/// What an instruction outside the interpreter's inner loop takes, before the size of its data.
pub(crate) const SLOW_COST: i64 = 8;

/// What it takes from the budget to pass so many instructions, bytes or entries.
#[inline(always)]
pub(crate) fn cost(size: usize) -> i64 {
    1 + (size / 16) as i64
}
