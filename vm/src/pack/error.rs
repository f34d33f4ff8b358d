//! Why a pack is refused.

use super::layout::VERSION;

/// Why [`Pack::load`](crate::Pack::load) refused some bytes.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(transparent)]
pub struct LoadError(#[from] Problem);

impl LoadError {
    /// Whether the pack is in a later format than this release reads.
    pub fn is_too_new(&self) -> bool {
        matches!(self.0, Problem::Version(version) if version > VERSION)
    }

    #[cold]
    pub(super) fn record(section: &'static str, index: usize, complaint: &'static str) -> LoadError {
        Problem::Record { section, index, complaint }.into()
    }
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum Problem {
    #[error("this is not a dialog pack")]
    NotAPack,
    #[error(
        "the pack has format version {0}, and this release reads version {VERSION}: update the runtime, or build the pack again"
    )]
    Version(u32),
    #[error("the pack is damaged or cut short: its checksum does not match")]
    Checksum,
    #[error("the pack is damaged: section `{0}` is missing or malformed")]
    Section(&'static str),
    #[error("the pack is damaged: record {index} of section `{section}` {complaint}")]
    Record { section: &'static str, index: usize, complaint: &'static str },
    #[error("the pack is damaged: instruction {at} in function `{function}` {complaint}: {op}")]
    Code { at: usize, function: String, op: &'static str, complaint: &'static str },
    #[error("the pack's shared texts are too large to copy out")]
    Expansion,
}
