//! The instruction set. One table gives the enum, its encoding and the operands of each instruction.

use super::builtin::Builtin;
use super::ids::{Addr, CellId, FamilyId, FunctionId, ListId, NodeId, Reg, SiteId, StrId, TableId, TextId};
use super::operator::{Arith, Cmp, Ending, FloatArith};

/// A stored instruction: the opcode, then the little-endian fields `x` (8 bits), `a` (16) and
/// `b`, `c` and `d` (32 each).
pub type Word = [u8; 16];

/// Where each field of a [`Word`] lies.
macro_rules! field {
    (x) => {
        1..2
    };
    (a) => {
        2..4
    };
    (b) => {
        4..8
    };
    (c) => {
        8..12
    };
    (d) => {
        12..16
    };
}

macro_rules! instruction_set {
    ($($(#[$doc:meta])* $opcode:literal $name:ident $({ $($operand:ident: $kind:ident @ $field:ident),* })?;)*) => {
        /// An instruction.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Op {
            $($(#[$doc])* $name $({ $($operand: $kind),* })?,)*
        }

        impl Op {
            pub fn name(&self) -> &'static str {
                match self {
                    $(Op::$name { .. } => stringify!($name),)*
                }
            }

            pub fn encode(self) -> Word {
                let mut word = Word::default();
                match self {
                    $(Op::$name $({ $($operand),* })? => {
                        word[0] = $opcode;
                        $($(write_field(&mut word[field!($field)], $operand.to_bits());)*)?
                    })*
                }
                word
            }

            #[inline(always)]
            pub fn decode(word: &Word) -> Option<Op> {
                Op::decode_with(word, |op| op)
            }

            /// Where `take` is inlined, each instruction gets its own part of it, with no second dispatch.
            #[inline(always)]
            pub(crate) fn decode_with<T>(word: &Word, take: impl FnOnce(Op) -> T) -> Option<T> {
                Some(match word[0] {
                    $($opcode => take(Op::$name $({
                        $($operand: Bits::from_bits(read_field(&word[field!($field)]))?),*
                    })?),)*
                    _ => return None,
                })
            }

            /// Shows `visit` each operand in turn, and lets it change them.
            #[inline(always)]
            pub fn visit_operands(&mut self, mut visit: impl FnMut(Operand<'_>)) {
                match self {
                    $(Op::$name $({ $($operand),* })? => {
                        $($(visit(Operand::$kind($operand));)*)?
                    })*
                }
            }
        }
    };
}

/// An integer, a bool or the bits of a float, inside an instruction.
type Imm = i32;
/// The number of an order list.
type Order = u8;

instruction_set! {
    // Registers.
    0 Const { dst: Reg @ a, value: Imm @ b };
    1 ConstStr { dst: Reg @ a, string: StrId @ b };
    2 ConstText { dst: Reg @ a, text: TextId @ b };
    3 ConstNode { dst: Reg @ a, node: NodeId @ b };
    4 Move { dst: Reg @ a, src: Reg @ b };
    /// Faults on a zero divisor, as do the other two arithmetic instructions.
    5 Arith { op: Arith @ x, dst: Reg @ a, lhs: Reg @ b, rhs: Reg @ c };
    6 ArithImm { op: Arith @ x, dst: Reg @ a, lhs: Reg @ b, rhs: Imm @ c };
    7 FloatArith { op: FloatArith @ x, dst: Reg @ a, lhs: Reg @ b, rhs: Reg @ c };
    /// Compares words. Types other than int and bool allow only `==` and `!=`.
    8 Compare { cmp: Cmp @ x, dst: Reg @ a, lhs: Reg @ b, rhs: Reg @ c };
    9 CompareImm { cmp: Cmp @ x, dst: Reg @ a, lhs: Reg @ b, rhs: Imm @ c };
    10 FloatCompare { cmp: Cmp @ x, dst: Reg @ a, lhs: Reg @ b, rhs: Reg @ c };
    11 Builtin { builtin: Builtin @ x, dst: Reg @ a, args: ListId @ b };
    /// Draws uniformly between two bounds, both included, in either order.
    12 Roll { dst: Reg @ a, low: Reg @ b, high: Reg @ c };

    // Cells.
    13 Load { dst: Reg @ a, cell: CellId @ b };
    /// Loads a volatile cell. No other instruction names one.
    14 Ask { dst: Reg @ a, cell: CellId @ b };
    15 Store { cell: CellId @ b, src: Reg @ a };
    16 SetCell { cell: CellId @ b, value: Imm @ c };
    17 AddCell { cell: CellId @ b, value: Imm @ c };
    /// Finds the cell by the name that the keys spell. One never written holds the default.
    18 LoadKeyed { dst: Reg @ a, family: FamilyId @ b, keys: ListId @ c };
    19 StoreKeyed { family: FamilyId @ b, keys: ListId @ c, src: Reg @ a };
    /// Faults when the index is outside the table, as does `StoreIndexed`.
    20 LoadIndexed { dst: Reg @ a, table: TableId @ b, index: Reg @ c };
    21 StoreIndexed { table: TableId @ b, index: Reg @ c, src: Reg @ a };

    // Control. Targets lie in the same function, and only `Jump` may go backward, so that the step
    // budget need only be spent by `Jump`, `Goto`, calls and pauses.
    22 Jump { target: Addr @ d };
    23 Branch { cmp: Cmp @ x, lhs: Reg @ a, rhs: Reg @ b, target: Addr @ d };
    24 BranchImm { cmp: Cmp @ x, lhs: Reg @ a, rhs: Imm @ b, target: Addr @ d };
    25 BranchCell { cmp: Cmp @ x, cell: CellId @ b, rhs: Imm @ c, target: Addr @ d };
    /// Calls a routine. Its registers start at 0, the first ones with `args`; `results` lists registers.
    26 Call { function: FunctionId @ b, args: ListId @ c, results: ListId @ d };
    27 Return { values: ListId @ b };
    /// Queues a call of a routine that returns nothing. The queue is emptied when a talk ends.
    28 Defer { tag: StrId @ b, function: FunctionId @ c, args: ListId @ d };
    /// Drops the queued calls that have this tag.
    29 Cancel { tag: StrId @ b };
    /// Makes the queued calls, oldest first, until none is left.
    30 RunDeferred;
    31 Fault { message: StrId @ b };

    // Host calls. An unbound import has its `Effect` at any of these three.
    /// Calls the host, or reports an event if the import is unbound. A result is dropped.
    32 Host { site: SiteId @ b };
    /// If the import is bound, calls the host, puts any result in `dst` and skips the model that follows.
    33 Hook { site: SiteId @ b, dst: Reg @ a, skip: Addr @ d };
    /// If the import is bound, branches on whether the host's answer is non-zero. The model follows.
    34 HookBranch { site: SiteId @ b, if_true: Addr @ c, if_false: Addr @ d };

    // The talk. `Say`, `Menu`, `Goto` and `End` occur only in passages.
    /// Shows a line, pauses, and goes on with the line's passage.
    35 Say { line: NodeId @ b };
    /// Adds a choice to the coming menu, which lasts through lines and calls until `Menu`.
    36 Offer { choice: NodeId @ b };
    37 OfferIf { cmp: Cmp @ x, cell: CellId @ b, rhs: Imm @ c, choice: NodeId @ d };
    /// Pauses for a choice and goes on with its passage. A lone text-less step is taken with no pause.
    /// With nothing offered, goes on with the next instruction.
    38 Menu;
    /// Passes a node that shows nothing.
    39 Mark { node: NodeId @ b };
    40 Goto { passage: FunctionId @ b };
    /// A dead end belongs to the node shown or taken last.
    41 End { ending: Ending @ x };

    // Order lists start each talk empty. They arrange a menu but never change which choices it holds.
    42 Enlist { list: Order @ x, choice: NodeId @ b };
    /// Removes every entry for the choice.
    43 Delist { list: Order @ x, choice: NodeId @ b };
    /// Makes the coming menu show each offered choice once per entry, in the list's order, and then the
    /// offered ones that have no entry. The entry that the player picks leaves the list.
    44 Arrange { list: Order @ x };
}

impl Op {
    /// Whether the next instruction can run after this one.
    #[inline(always)]
    pub fn falls_through(&self) -> bool {
        !matches!(
            self,
            Op::Jump { .. }
                | Op::Return { .. }
                | Op::Fault { .. }
                | Op::Say { .. }
                | Op::Goto { .. }
                | Op::End { .. }
        )
    }
}

/// An operand as the number in a field.
trait Bits: Sized {
    fn to_bits(self) -> u32;
    fn from_bits(bits: u32) -> Option<Self>;
}

macro_rules! operands {
    (numbers: $($number:ident),*; ids: $($id:ident),*; enums: $($enum:ident),*;) => {
        /// An operand of an instruction.
        #[derive(Debug)]
        pub enum Operand<'a> {
            $($number(&'a mut $number),)*
            $($id(&'a mut $id),)*
            $($enum(&'a mut $enum),)*
        }

        $(operands!(@bits $number, |value| value as u32, |bits| Some(bits as $number));)*
        $(operands!(@bits $id, |value| value.0.into(), |bits| Some($id(bits as _)));)*
        $(operands!(@bits $enum, |value| value as u32, |bits| $enum::from_byte(bits as u8));)*
    };
    (@bits $kind:ident, |$value:ident| $to:expr, |$bits:ident| $from:expr) => {
        impl Bits for $kind {
            #[inline(always)]
            fn to_bits(self) -> u32 {
                let $value = self;
                $to
            }

            #[inline(always)]
            fn from_bits($bits: u32) -> Option<Self> {
                $from
            }
        }
    };
}

operands! {
    numbers: Imm, Order;
    ids: Reg, Addr, CellId, FamilyId, FunctionId, ListId, NodeId, SiteId, StrId, TableId, TextId;
    enums: Arith, Builtin, Cmp, Ending, FloatArith;
}

#[inline(always)]
fn read_field(field: &[u8]) -> u32 {
    let mut bytes = [0; 4];
    bytes[..field.len()].copy_from_slice(field);
    u32::from_le_bytes(bytes)
}

#[inline(always)]
fn write_field(field: &mut [u8], bits: u32) {
    field.copy_from_slice(&bits.to_le_bytes()[..field.len()]);
}
