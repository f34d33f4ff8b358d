//! Compiles Infinity, Aurora, USDF and Würstelstand dialogs to packs.
//!
//! ```
//! use dlgc_compiler::{Inputs, Options, compile};
//!
//! let inputs = Inputs::new().file("HELLO.BAT", "Leni: Hello!\nEnde\n"); // Or `.path("dialogs")`.
//! let compilation = compile(&inputs, &Options::default());
//! compilation.diagnostics().iter().for_each(|finding| eprint!("{finding}"));
//! assert!(!compilation.has_errors());
//!
//! let pack = dlgc_vm::Pack::load(compilation.to_bytes())?;
//! assert_eq!(pack.dialog("hello")?.nodes().len(), 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod amend;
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
mod translation;
mod usdf;
mod wuerstelstand;

pub use compile::{Compilation, compile};
pub use input::{Inputs, Progress, Stage, UnknownEncoding, check_encoding};
pub use options::{Dialect, Format, Game, Options, Scripts, StartRule, UnknownWord};

/// What the command needs beyond the stable API.
#[doc(hidden)]
pub mod internal {
    pub use crate::amend::{amend, load};
    pub use crate::translation::{Export, language_of};
}
