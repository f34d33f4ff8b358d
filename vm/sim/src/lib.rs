//! Explores every branch of a dialog pack.

mod report;
mod witness;

pub use report::{Cause, Finding, FindingKind, Reason, Report, Summary, Verdict};
pub use witness::{Literal, Step, Witness};
