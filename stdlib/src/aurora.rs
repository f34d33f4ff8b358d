//! What the Aurora engine does for a dialog, apart from running its scripts.

use crate::File;

/// The cells that dialogs and scripts share.
pub const CELLS: File = data!("aurora/cells.dlib");

/// All that a dialog needs apart from its scripts.
pub static FILES: &[File] = &[CELLS, data!("aurora/engine.dlib")];
