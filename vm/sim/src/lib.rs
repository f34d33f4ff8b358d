//! Explores every branch of a dialog pack: which lines and choices a player can get to and how, and where
//! a talk goes wrong. It knows packs, and no source format.
//!
//! ```
//! use dlgc_sim::{Options, Verdict, replay, simulate};
//!
//! # let bytes = include_bytes!("../../tests/golden/v1.dpk");
//! let pack = dlgc_vm::Pack::load(bytes)?;
//! let image = pack.image()?;
//! let report = simulate(&pack, &image, &Options::default(), |_| {})?;
//!
//! let greeting = pack.dialog("ferry")?.nodes().next().ok_or("no nodes")?.id();
//! assert_eq!(report.verdicts()[greeting.index()], Verdict::Reached);
//! let witness = report.witness(greeting).ok_or("no witness")?;
//! assert!(replay(&pack, &image, witness)?.passed.contains(&greeting));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod explore;
mod findings;
mod graph;
mod invariant;
mod limits;
mod options;
mod plan;
mod probe;
mod program;
pub mod random;
mod replay;
mod report;
mod search;
mod simulate;
mod solve;
mod term;
mod trial;
mod values;
mod witness;
mod world;

pub use invariant::{Invariant, InvariantError};
pub use options::{Options, World};
pub use replay::{Replay, ReplayError, Replayed, replay};
pub use report::{Cause, Finding, FindingKind, Reason, Report, Summary, Suspicion, Verdict};
pub use simulate::simulate;
pub use witness::{Literal, Step, Witness};
