//! Indices into the tables of a pack.

/// A register of the running function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Reg(pub u16);

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(pub u32);

        impl $name {
            #[inline(always)]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

ids! {
    /// An instruction.
    Addr,
    /// A cell whose name is known at compile time; also its slot.
    CellId,
    DialogId,
    /// A kind of cell, whose members differ by their keys.
    FamilyId,
    FunctionId,
    ImportId,
    /// A list of arguments.
    ListId,
    /// A line or a choice. As a value it is the index plus one, so that 0 is no node.
    NodeId,
    /// An import together with its arguments.
    SiteId,
    /// A string. Number 0 is the empty one.
    StrId,
    /// A row of cells that code reaches by index.
    TableId,
    /// A text for the player. Number 0 is the empty one.
    TextId,
}
