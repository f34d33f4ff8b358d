//! The usdf files.
