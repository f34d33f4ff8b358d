//! Runs dialog packs: a small register VM with host calls and saves.

#[doc(hidden)]
#[expect(missing_docs, reason = "plain fields of an unstable module")]
pub mod bytecode;
mod types;

pub use types::Type;
