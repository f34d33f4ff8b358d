//! The aurora files.
