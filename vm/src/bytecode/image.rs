//! The contents of a pack as plain tables: what the compiler writes and what tools read.

use std::fmt::{Display, Write};
use std::ops::{Range, RangeInclusive};

use super::debug::DebugInfo;
use super::ids::{Addr, CellId, DialogId, FamilyId, FunctionId, ImportId, NodeId, Reg, StrId, TextId};
use super::op::Op;
use super::operator::byte_enum;
use crate::Type;

/// Everything in a pack. Each id type indexes the table of its name.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Image {
    /// No two are equal, and the first is empty.
    pub strings: Vec<Box<str>>,
    pub code: Vec<Op>,
    /// In the order of their code: each ends where the next one starts.
    pub functions: Vec<Function>,
    pub lists: Vec<Vec<Arg>>,
    pub sites: Vec<Site>,
    pub imports: Vec<Import>,
    pub families: Vec<Family>,
    /// No two have the same name, and the scratch cells come last.
    pub cells: Vec<Cell>,
    pub tables: Vec<Vec<CellId>>,
    pub dialogs: Vec<Dialog>,
    pub nodes: Vec<Node>,
    /// The first is empty.
    pub texts: Vec<Text>,
    /// The language of each text's `source`, or the empty string if it is not known.
    pub language: StrId,
    /// Empty unless it was built from a previous pack. Then a row for each dialog: its stamp and the identity
    /// of each node, or nothing for a new dialog.
    pub identities: Vec<Vec<u32>>,
    /// Absent from a stripped pack.
    pub debug: Option<DebugInfo>,
}

impl Image {
    pub fn str(&self, id: StrId) -> &str {
        &self.strings[id.index()]
    }

    /// The positions of a function's instructions.
    pub fn extent(&self, id: FunctionId) -> Range<usize> {
        let end = self.functions.get(id.index() + 1).map_or(self.code.len(), |next| next.start.index());
        self.functions[id.index()].start.index()..end
    }
}

byte_enum! {
    FunctionKind {
        /// A stretch of a talk, with no parameters and no caller. Since it ends at the next line or menu,
        /// no register lives through either, and a save needs only the node.
        Passage = 0 "passage",
        /// Is called, and returns.
        Routine = 1 "routine",
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Function {
    pub kind: FunctionKind,
    /// With `dialog` and `node`, what tells it from the others in any build.
    pub name: StrId,
    /// `None` for code that dialogs share, such as a script.
    pub dialog: Option<DialogId>,
    pub node: Option<NodeId>,
    pub start: Addr,
    /// A passage writes each register before it reads it.
    pub registers: Vec<Type>,
    /// How many of the first registers are parameters.
    pub params: u16,
    pub results: Vec<Type>,
}

/// A register or a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arg {
    Reg(Reg),
    /// An integer, a bool or the bits of a float. As 0, the default of any type.
    Imm(i32),
    Str(StrId),
    Text(TextId),
    Node(NodeId),
}

/// A call of an import.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Site {
    pub import: ImportId,
    /// The object that runs the call: the speaker, unless the source names another.
    pub actor: Arg,
    pub args: Vec<Arg>,
}

byte_enum! {
    /// What a call may change beyond what its model writes.
    Effect {
        None = 0 "none",
        /// The answers of unmodelled conditions.
        Unknowns = 1 "unknowns",
        /// Any cell but scratch cells.
        Opaque = 2 "opaque",
    }
}

/// A condition or action of the game. Two games in one pack may each have an import of one name.
#[derive(Clone, Debug, PartialEq)]
pub struct Import {
    pub name: StrId,
    pub params: Vec<Type>,
    pub result: Option<Type>,
    pub effect: Effect,
    pub modelled: bool,
    /// Its model was folded into the code, so the host cannot bind it.
    pub sealed: bool,
    /// It gives the player something of worth.
    pub reward: bool,
}

byte_enum! {
    /// Who can change a cell.
    CellKind {
        /// Dialogs and the host.
        World = 0 "world",
        /// The answer of an unmodelled condition: stable until an effect.
        Unknown = 1 "unknown",
        /// The answer of an absent script, which may differ each time it is asked.
        Volatile = 2 "volatile",
        /// The engine's own memory, which holds only its default or what code has stored.
        Engine = 3 "engine",
        /// The compiler's working memory: 0 when a talk starts, and hidden from the host.
        Scratch = 4 "scratch",
    }
}

/// A kind of cell. See [`cell_name`] for how its keys spell a member's name.
#[derive(Clone, Debug, PartialEq)]
pub struct Family {
    pub name: StrId,
    pub keys: Vec<Type>,
    pub ty: Type,
    pub kind: CellKind,
    /// The values that the world can hold in an int or bool cell. Models keep to it; the VM does not clamp.
    pub range: RangeInclusive<i32>,
    /// Keys keep their letter case.
    pub exact_case: bool,
    /// More of it is a reward, and less a cost.
    pub asset: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Cell {
    pub name: StrId,
    pub family: FamilyId,
    /// The object that it belongs to, or the empty string for the world. An owner with a colon after a
    /// word for how it was looked up (`tag:guard`) may be the same creature as a speaker.
    pub owner: StrId,
    /// The node among its keys, by which saves follow it across patches.
    pub node: Option<NodeId>,
}

/// Appends the name of a family's member: `owner/family.key.key`. The owner is the first key if that is
/// an object. Nodes are spelt by their names, and floats as `Display` has them.
pub fn cell_name<K: Display>(
    out: &mut String,
    family: &str,
    key_types: &[Type],
    exact_case: bool,
    keys: impl IntoIterator<Item = K>,
) {
    const INFALLIBLE: &str = "writing to a string cannot fail";
    let start = out.len();
    let mut keys = keys.into_iter();
    if key_types.first() == Some(&Type::Object)
        && let Some(owner) = keys.next()
    {
        write!(out, "{owner}/").expect(INFALLIBLE);
    }
    out.push_str(family);
    for key in keys {
        write!(out, ".{key}").expect(INFALLIBLE);
    }
    if !exact_case {
        out[start..].make_ascii_lowercase();
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Dialog {
    /// Not unique: dialogs that share a name differ in `file`.
    pub name: StrId,
    pub file: StrId,
    /// The source family, for listings only.
    pub format: StrId,
    /// The owner that the code gives the speaker's own cells.
    pub speaker: StrId,
    pub start: FunctionId,
    /// The passage that runs when the player breaks off a talk that began here, if the game allows that.
    pub abort: Option<FunctionId>,
    pub nodes: Range<u32>,
    pub texts: Range<u32>,
    /// How many lines the source holds.
    pub lines: u32,
    /// How many choices the source holds.
    pub choices: u32,
    pub fields: Vec<(StrId, StrId)>,
}

byte_enum! {
    NodeKind {
        Line = 0 "line",
        Choice = 1 "choice",
        /// A choice with no text of its own. Its text, if any, labels it beside other choices.
        Step = 2 "step",
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Node {
    pub dialog: DialogId,
    pub kind: NodeKind,
    /// What modders call it: `S3`, `R30`, `P2.C1`.
    pub name: StrId,
    pub speaker: TextId,
    pub text: TextId,
    /// How many texts, from `text` on, it picks from at random. At least 1.
    pub variants: u16,
    /// The passage that runs after the line is shown or the choice is taken.
    pub then: FunctionId,
    /// Presentation fields, such as `voice` and `animation`.
    pub fields: Vec<(StrId, StrId)>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Text {
    /// Unique in its dialog: the node's name, with a suffix such as `.journal` for its other texts.
    pub name: StrId,
    pub source: Box<str>,
    pub translations: Vec<Translation>,
}

/// A text in another language, or for a female player.
#[derive(Clone, Debug, PartialEq)]
pub struct Translation {
    /// The empty string stands for the language of the source.
    pub language: StrId,
    pub feminine: bool,
    pub text: Box<str>,
}
