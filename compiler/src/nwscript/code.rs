//! The stack machine's code, which is what both readers produce. Sizes count cells, not bytes.

use std::collections::BTreeMap;

use crate::diagnostic::Location;
use crate::ir::{Arith, Cmp, Symbol, Type, Value};

#[derive(Debug, Default)]
pub(super) struct Program {
    /// Jumps and calls name positions in this list, and it starts at the first.
    pub ops: Vec<Op>,
    /// The byte at which each instruction starts, in a compiled file.
    pub offsets: Vec<u32>,
    /// The call of `main` or `StartingConditional`.
    pub entry_call: Option<usize>,
    /// The names of subroutines by their start, in a source file.
    pub names: BTreeMap<usize, Symbol>,
}

impl Program {
    /// The byte of a compiled file, or the function of a source, that an instruction comes from.
    pub(super) fn locate(&self, file: Symbol, at: usize) -> Location {
        let location = Location::file(file);
        match (self.offsets.get(at), self.names.range(..=at).next_back()) {
            (Some(&offset), _) => location.with_offset(offset.into()),
            (_, Some((_, function))) => location.with_place(format!("function {function}")),
            _ => location,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Op {
    Push(Type, Value),
    /// `OBJECT_SELF`.
    PushActor,
    /// Pushes a copy.
    Read(Span),
    /// Copies the top cells there, and pops nothing.
    Write(Span),
    /// Adds to one int in place.
    Step(Span, i32),
    Drop(u32),
    /// Of the top `of` cells, keeps only `cells` from the `start`th on.
    Keep {
        of: u32,
        start: u32,
        cells: u32,
    },
    Unary(Unary),
    /// With the sizes of the left and the right operand.
    Binary(Binary, [u32; 2]),
    Action {
        routine: u16,
        args: u8,
    },
    Jump(usize),
    /// Pops an int, and jumps if its truth is this.
    JumpIf(bool, usize),
    Call(usize),
    Return,
    /// Captures the variables for the code there, which the next action with such an argument takes.
    Closure(usize),
    /// Makes all that is on the stack the globals, and pushes one cell.
    AnchorGlobals,
    Nothing,
}

impl Op {
    pub(super) fn target_mut(&mut self) -> Option<&mut usize> {
        match self {
            Op::Jump(target) | Op::JumpIf(_, target) | Op::Call(target) | Op::Closure(target) => Some(target),
            _ => None,
        }
    }

    pub(super) fn push_default(ty: Type) -> Op {
        Op::Push(ty, Value::default_of(ty))
    }
}

/// `cells` cells, the first of which is the `depth`th below the base.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Span {
    pub base: Base,
    pub depth: u32,
    pub cells: u32,
}

impl Span {
    pub(super) const TOP: Span = Span { base: Base::Top, depth: 1, cells: 1 };
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Base {
    Top,
    Globals,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Unary {
    Negate,
    Complement,
    Not,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Binary {
    /// `&&` of two values at hand.
    Both,
    /// `||` of two values at hand.
    Either,
    Compare(Cmp),
    Arith(Arith),
    /// `>>`, which shifts the magnitude and keeps the sign.
    ShiftMagnitude,
}

impl Binary {
    pub(super) fn result_cells(self, operands: [u32; 2]) -> u32 {
        if matches!(self, Binary::Compare(_)) { 1 } else { operands[0].max(operands[1]) }
    }
}
