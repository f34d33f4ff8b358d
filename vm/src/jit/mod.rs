//! Compiles hot loops to native code.
//!
//! Native code only ever does what the interpreter would, and stops before any instruction that it lacks or
//! that would fault. So the interpreter alone pauses, calls the game and reports faults.

mod native;
mod region;
mod translate;

use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Mutex, OnceLock};

use crate::bytecode::Addr;
use crate::link::Core;
use crate::machine::State;
use native::{Compiler, Native};
use region::Region;

/// The interpreter asks for native code after so many jumps in a row, so that a plain turn never does.
pub(crate) const PATIENCE: u32 = 8;
/// How often an address is asked for before it is compiled, which takes about as long as that many runs.
const HOT: u32 = 512;
/// In the place of a count: the address has no native code, and never will.
const REFUSED: u32 = u32::MAX;
/// In the place of a count: the position of the address's code, from this number on.
const COMPILED: u32 = 1 << 31;
const MAX_REGIONS: usize = 1024;

pub(crate) struct Jit {
    /// Compiles whatever runs, at once.
    pub eager: bool,
    table: OnceLock<Table>,
    /// Owns the memory of the code in `table`. It is `None` inside where the machine is not supported.
    compiler: OnceLock<Option<Mutex<Compiler>>>,
}

struct Table {
    /// For each address: a count, `REFUSED`, or `COMPILED` plus a position.
    heat: Box<[AtomicU32]>,
    regions: Box<[OnceLock<Native>]>,
}

impl Jit {
    pub(crate) fn new(eager: bool) -> Jit {
        Jit { eager, table: OnceLock::new(), compiler: OnceLock::new() }
    }

    /// Runs native code from the program counter on, if there is any.
    pub(crate) fn run(&self, core: &Core, state: &mut State) {
        let table = self.table.get_or_init(|| Table {
            heat: core.pack.tables().code.iter().map(|_| AtomicU32::new(0)).collect(),
            regions: (0..MAX_REGIONS).map(|_| OnceLock::new()).collect(),
        });
        let at = Addr(state.talk.pc);
        let heat = &table.heat[at.index()];
        let mut mark = heat.load(Ordering::Relaxed);
        if mark < COMPILED {
            if mark < HOT && !self.eager {
                // Another thread may have counted or compiled meanwhile; a lost count does no harm.
                let _ = heat.compare_exchange(mark, mark + 1, Ordering::Relaxed, Ordering::Relaxed);
                return;
            }
            mark = self.compile(core, table, at);
        }
        if let Some(native) = table.regions.get((mark - COMPILED) as usize).and_then(OnceLock::get) {
            native.run(state);
        }
    }

    pub(crate) fn compiled_regions(&self) -> usize {
        self.table.get().map_or(0, Table::compiled)
    }

    /// Gives the address's new mark. While another thread compiles, this one goes on interpreting.
    #[cold]
    fn compile(&self, core: &Core, table: &Table, at: Addr) -> u32 {
        let heat = &table.heat[at.index()];
        let Some(compiler) = self.compiler.get_or_init(|| Compiler::new().map(Mutex::new)) else {
            heat.store(REFUSED, Ordering::Relaxed);
            return REFUSED;
        };
        let Ok(mut compiler) = compiler.try_lock() else { return REFUSED };
        if heat.load(Ordering::Relaxed) < COMPILED {
            let position = table.compiled();
            let compiled = table.regions.get(position).and_then(|slot| {
                slot.set(compiler.compile(core, &Region::find(core, at, !self.eager)?)?).ok()
            });
            heat.store(compiled.map_or(REFUSED, |()| COMPILED + position as u32), Ordering::Relaxed);
        }
        heat.load(Ordering::Relaxed)
    }
}

impl Table {
    fn compiled(&self) -> usize {
        self.regions.partition_point(|slot| slot.get().is_some())
    }
}
