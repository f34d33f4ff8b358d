//! What a turn needs of a node, gathered when a pack is opened so that it lies in one cache line.

use crate::bytecode::NodeKind;

#[derive(Clone, Copy)]
pub(crate) struct Cue<'a> {
    /// The first variant, in the language of the sources.
    pub text: &'a str,
    /// The address of its passage.
    pub entry: u32,
    pub variants: u16,
    pub kind: NodeKind,
}
