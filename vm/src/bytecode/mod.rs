//! The instruction set and the contents of a pack, for the compiler, the simulator and the command.
//!
//! This module is no part of the stable API: its types change between releases, while the bytes of a
//! pack do not.

mod builtin;
mod debug;
mod ids;
mod image;
mod listing;
mod op;
mod operator;

pub use builtin::{Builtin, Scalar};
pub use debug::{DebugInfo, Edge, Origin};
pub use ids::{
    Addr, CellId, DialogId, FamilyId, FunctionId, ImportId, ListId, NodeId, Reg, SiteId, StrId, TableId,
    TextId,
};
pub use image::{
    Arg, Cell, CellKind, Dialog, Effect, Family, Function, FunctionKind, Image, Import, Node, NodeKind, Site,
    Text, Translation, cell_name,
};
pub use op::{Op, Operand, Word};
#[cfg(feature = "jit")]
pub(crate) use operator::same_on_any_machine;
pub use operator::{Arith, Cmp, Ending, FloatArith};

pub use crate::machine::Observer;
pub use crate::pack::repair_checksum;
pub use crate::patch::{Succession, carry_identities, compare};
pub use crate::world::Cells;
