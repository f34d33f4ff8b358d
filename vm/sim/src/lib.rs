//! Explores every branch of a dialog pack.

pub mod random;
mod report;
mod witness;

pub use report::{Cause, Finding, FindingKind, Reason, Report, Summary, Verdict};
pub use witness::{Literal, Step, Witness};
