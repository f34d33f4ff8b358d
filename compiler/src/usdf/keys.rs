//! Which blocks and keys there are, where, and from which namespace on.

use super::syntax::Namespace::{self, GZDoom, Strife, ZDoom};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum BlockKind {
    Lump,
    Conversation,
    Page,
    IfItem,
    Choice,
    Cost,
    Require,
    Exclude,
    Unknown,
}

/// Each block's name, kind and parent.
const BLOCKS: [(&str, BlockKind, BlockKind); 7] = [
    ("conversation", BlockKind::Conversation, BlockKind::Lump),
    ("page", BlockKind::Page, BlockKind::Conversation),
    ("ifitem", BlockKind::IfItem, BlockKind::Page),
    ("choice", BlockKind::Choice, BlockKind::Page),
    ("cost", BlockKind::Cost, BlockKind::Choice),
    ("require", BlockKind::Require, BlockKind::Choice),
    ("exclude", BlockKind::Exclude, BlockKind::Choice),
];

impl BlockKind {
    pub(super) fn named(name: &str) -> BlockKind {
        BLOCKS.iter().find(|block| block.0.eq_ignore_ascii_case(name)).map_or(BlockKind::Unknown, |it| it.1)
    }

    /// The first block that has this key.
    pub(super) fn owning(key: &str) -> Option<BlockKind> {
        BLOCKS.iter().map(|block| block.1).chain([BlockKind::Lump]).find(|kind| kind.key(key).is_some())
    }

    pub(super) fn name(self) -> &'static str {
        BLOCKS.iter().find(|block| block.1 == self).map_or("lump", |block| block.0)
    }

    pub(super) fn parent(self) -> Option<BlockKind> {
        BLOCKS.iter().find(|block| block.1 == self).map(|block| block.2)
    }

    pub(super) fn children(self) -> impl Iterator<Item = &'static str> {
        BLOCKS.iter().filter(move |block| block.2 == self).map(|block| block.0)
    }

    pub(super) fn is_item_test(self) -> bool {
        matches!(self, BlockKind::IfItem | BlockKind::Cost | BlockKind::Require | BlockKind::Exclude)
    }

    /// The key in lower case, and the first namespace that has it.
    pub(super) fn key(self, name: &str) -> Option<(&'static str, Namespace)> {
        self.keys().iter().copied().find(|key| key.0.eq_ignore_ascii_case(name))
    }

    pub(super) fn keys(self) -> &'static [(&'static str, Namespace)] {
        match self {
            BlockKind::Lump => &[("namespace", Strife), ("include", Strife)],
            BlockKind::Conversation => &[("actor", Strife), ("id", ZDoom), ("class", ZDoom)],
            BlockKind::Page => &[
                ("name", Strife),
                ("dialog", Strife),
                ("panel", Strife),
                ("voice", Strife),
                ("drop", Strife),
                ("link", Strife),
                ("goodbye", ZDoom),
                ("userstring", ZDoom),
                ("pagename", GZDoom),
            ],
            BlockKind::Choice => &[
                ("text", Strife),
                ("nextpage", Strife),
                ("closedialog", Strife),
                ("yesmessage", Strife),
                ("nomessage", Strife),
                ("displaycost", Strife),
                ("giveitem", Strife),
                ("log", Strife),
                ("special", Strife),
                ("specialname", ZDoom),
                ("arg0", Strife),
                ("arg1", Strife),
                ("arg2", Strife),
                ("arg3", Strife),
                ("arg4", Strife),
            ],
            BlockKind::Unknown => &[],
            _ => &[("item", Strife), ("amount", Strife)],
        }
    }
}
