//! Strife conversations as GZDoom runs them.

use crate::File;

/// The inventory, and what a choice can do.
pub static LIBRARY: &[File] = &[data!("usdf/conversation.dlib")];

/// The base games' classes: a kind, then names and conversation IDs, on each line.
pub static CLASSES: File = data!("usdf/classes.txt");

/// The line specials that `specialname` may name: a number and a name on each line.
pub static SPECIALS: File = data!("usdf/specials.txt");
