//! The infinity files.
