//! Explores every branch of a dialog pack.
