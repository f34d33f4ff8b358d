//! Compiles Infinity, Aurora, USDF and Würstelstand dialogs to packs.

mod aurora;
mod backend;
mod compile;
mod context;
pub mod diagnostic;
mod infinity;
mod input;
mod ir;
mod library;
mod limits;
mod nwscript;
mod options;
mod usdf;
mod wuerstelstand;

pub use compile::{Compilation, compile};
pub use input::{Inputs, Progress, Stage, UnknownEncoding, check_encoding};
pub use options::{Dialect, Format, Game, Options, Scripts, StartRule, UnknownWord};
