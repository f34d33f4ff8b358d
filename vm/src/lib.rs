//! Runs dialog packs: a small register VM with host calls and saves. A game needs only this crate; the
//! command `dlgc` or the crate `dlgc-compiler` makes the packs.
//!
//! ```
//! use dlgc_vm::{Linker, Pack, Session, Step};
//!
//! struct Game { gold: i32 }
//!
//! # let bytes = include_bytes!("../tests/golden/v1.dpk");
//! let mut linker = Linker::new(&Pack::load(bytes)?);
//! linker.bind("HasGold", |game: &mut Game, price: i32| game.gold >= price)?;
//! linker.bind("TakeGold", |game: &mut Game, price: i32| game.gold -= price)?;
//!
//! let (mut game, mut session) = (Game { gold: 7 }, Session::new(&linker.link(), 42));
//! session.start("ferry")?;
//! loop {
//!     match session.step(&mut game)? {
//!         Step::Line(line) => println!("{}: {}", line.speaker(), line.text()),
//!         Step::Menu(menu) => {
//!             menu.choices().for_each(|choice| println!("> {}", choice.text()));
//!             session.choose(0)?;
//!         }
//!         Step::Call(call) => println!("the game should now do {}", call.name()),
//!         Step::End(_) => break,
//!     }
//! }
//! assert_eq!(game.gold, 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | Type | Is | Shared |
//! |---|---|---|
//! | [`Pack`] | Verified bytes | Between threads; a clone is a pointer |
//! | [`Program`] | A pack and the closures that a [`Linker`] bound | Likewise |
//! | [`Session`] | One player's cells, dice and talk | Not at all; a clone copies them |
//!
//! The feature `jit` adds [`Engine::Jit`], which compiles hot loops with Cranelift.

#[doc(hidden)]
pub mod bytecode;
mod error;
#[cfg(feature = "jit")]
mod jit;
mod limits;
mod link;
mod machine;
mod pack;
mod patch;
mod save;
mod session;
mod text;
mod types;
mod value;
mod world;

#[doc(inline)]
pub use bytecode::Ending;
pub use error::{Error, Fault, FaultKind};
pub use link::{Engine, Handler, HostCall, LinkError, Linker, Program};
pub use pack::{Dialog, Import, LoadError, Node, Pack};
pub use save::{Loaded, Resumption, SaveError};
pub use session::{Call, DialogKey, End, Line, Menu, Session, Step};
pub use text::{Gender, Text};
pub use types::Type;
pub use value::{Reply, Value};
pub use world::{Cell, CellKey};
