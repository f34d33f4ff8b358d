//! The registers, events and pictures of Würstelstand.

use crate::File;

/// Both dialects have the same declarations.
pub const FILES: &[File] = &[data!("wuerstelstand/engine.dlib")];
