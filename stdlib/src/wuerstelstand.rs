//! The wuerstelstand files.
