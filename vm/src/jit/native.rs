//! Executable memory, and calls into it. This is the crate's only unsafe code.

#![expect(unsafe_code, reason = "calling generated code cannot be safe")]

use std::mem::ManuallyDrop;

use cranelift_codegen::ir::{AbiParam, types};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{Module, default_libcall_names};

use super::region::Region;
use super::translate::{Extent, translate};
use crate::link::Core;
use crate::machine::State;

/// Takes the registers, the cells, the fuel and the generator. Gives the address to go on at.
type Entry = unsafe extern "C" fn(*mut i32, *mut i32, *mut i64, *mut u64) -> u32;

/// A compiled region. It must not outlive its `Compiler` or its pack: the program owns all three.
pub(super) struct Native {
    entry: Entry,
    extent: Extent,
}

impl Native {
    pub(super) fn run(&self, state: &mut State) {
        let talk = &mut state.talk;
        let registers = &mut talk.registers[talk.base..][..self.extent.registers];
        let cells = &mut state.world.slots[..self.extent.cells];
        // SAFETY: the code touches registers and cells only below its extent, to which the two slices were just
        // cut. It checks an index against its row, and the verifier's `check_records` keeps a row's entries
        // among the cells. It reads rows from the pack, which the program keeps alive, as it does the code.
        talk.pc = unsafe {
            (self.entry)(registers.as_mut_ptr(), cells.as_mut_ptr(), &mut talk.fuel, &mut state.rng.0)
        };
    }
}

pub(super) struct Compiler {
    module: ManuallyDrop<JITModule>,
}

impl Compiler {
    /// Gives `None` on a machine that Cranelift does not support, or that is not little-endian as packs are.
    pub(super) fn new() -> Option<Compiler> {
        if !cfg!(all(target_endian = "little", target_pointer_width = "64")) {
            return None;
        }
        let mut flags = settings::builder();
        flags.set("opt_level", "speed").ok()?;
        flags.set("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }).ok()?;
        let isa = cranelift_native::builder().ok()?.finish(settings::Flags::new(flags)).ok()?;
        Some(Compiler {
            module: ManuallyDrop::new(JITModule::new(JITBuilder::with_isa(isa, default_libcall_names()))),
        })
    }

    /// Gives `None` if the system refuses executable memory.
    pub(super) fn compile(&mut self, core: &Core, region: &Region) -> Option<Native> {
        let mut context = self.module.make_context();
        context.func.signature.params = vec![AbiParam::new(types::I64); 4];
        context.func.signature.returns = vec![AbiParam::new(types::I32)];
        let mut scratch = FunctionBuilderContext::new();
        let mut builder = FunctionBuilder::new(&mut context.func, &mut scratch);
        let extent = translate(core, region, &mut builder);
        builder.finalize(self.module.target_config());

        let id = self.module.declare_anonymous_function(&context.func.signature).ok()?;
        self.module.define_function(id, &mut context).ok()?;
        self.module.finalize_definitions().ok()?;
        // SAFETY: the function was built just now with this signature, in the platform's C convention.
        let entry =
            unsafe { std::mem::transmute::<*const u8, Entry>(self.module.get_finalized_function(id)) };
        Some(Native { entry, extent })
    }
}

impl Drop for Compiler {
    fn drop(&mut self) {
        // SAFETY: the module is not used again. Its code runs only through a borrow of the `Jit` being dropped.
        unsafe { ManuallyDrop::take(&mut self.module).free_memory() }
    }
}
