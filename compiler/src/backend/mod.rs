//! From IR to bytecode: the optimiser, the emitter and the linker.

use dlgc_vm::bytecode::Image;

use crate::Options;
use crate::diagnostic::Diagnostic;
use crate::ir::Dialog;

/// A dialog as bytecode, ready to be linked.
pub(crate) struct Unit {}

impl Unit {
    /// Call it on the thread that built the dialog, so that the IR of a whole game is never held at once.
    pub(crate) fn new(_dialog: Dialog, _options: &Options) -> Unit {
        Unit {}
    }
}

pub(crate) fn link(_units: Vec<Unit>, _options: &Options, _diagnostics: &mut Vec<Diagnostic>) -> Image {
    Image::default()
}
