//! The nwscript files.
