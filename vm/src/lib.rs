//! Runs dialog packs: a small register VM with host calls and saves.

#[doc(hidden)]
pub mod bytecode;
mod error;
mod limits;
mod link;
mod machine;
mod pack;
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
pub use session::{Call, DialogKey, End, Line, Menu, Session, Step};
pub use text::{Gender, Text};
pub use types::Type;
pub use value::{Reply, Value};
pub use world::{Cell, CellKey};
