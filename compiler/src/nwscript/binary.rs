//! Decodes a compiled script, an NCS file.

use super::code::{Base, Binary, Op, Program, Span, Unary};
use crate::diagnostic::{Diagnostic, Location, codes};
use crate::input::{CodePage, Decoder, Reader};
use crate::ir::{Arith, Cmp, Type, Value};
use crate::{Options, limits};

const MAGIC: &[u8] = b"NCS V1.0B";
const CELL_BYTES: i64 = 4;

pub(super) fn read(reader: Reader<'_>, options: &Options) -> Result<Program, Diagnostic> {
    if !reader.bytes.starts_with(MAGIC) {
        return Err(reader.corrupt(0, "a compiled script starts with `NCS V1.0` and the byte 0x42"));
    }
    let mut cursor = Cursor { reader, at: MAGIC.len(), strings: Vec::new() };
    let size = u32::from_be_bytes(cursor.take("the file size")?) as usize;
    cursor.reader.bytes = reader.slice(0, size, "the script")?;

    let mut program = Program::default();
    loop {
        if program.ops.len() == limits::SCRIPT_INSTRUCTIONS {
            let message = format!("the script has more than {} instructions", limits::SCRIPT_INSTRUCTIONS);
            return Err(Diagnostic::new(&codes::LIMIT, Location::file(reader.file), message));
        }
        program.offsets.push(cursor.at as u32);
        let op = cursor.instruction(&mut program)?;
        program.ops.push(op);
        if cursor.at == size {
            break;
        }
    }

    for (op, &offset) in program.ops.iter_mut().zip(&program.offsets) {
        if let Some(target) = op.target_mut() {
            *target = program.offsets.binary_search(&(*target as u32)).map_err(|_| {
                reader.corrupt(offset as usize, "a jump or call leads to no instruction's start")
            })?;
        }
    }
    drop_dead_jumps(&mut program.ops);
    // Most strings are names, whose encoding no guess should be reported for.
    let strings = cursor.strings.iter().map(|(_, bytes)| *bytes);
    let decoder = Decoder::choose(reader.file, strings, CodePage::WESTERN, options, &mut Vec::new());
    for (position, bytes) in cursor.strings {
        program.ops[position] = Op::Push(Type::String, decoder.decode(bytes).as_ref().into());
    }
    Ok(program)
}

/// The older compilers test the left operand of `||` twice, so that the right one always runs. The second
/// jump is never taken, and would arrive with a cell too few.
fn drop_dead_jumps(ops: &mut [Op]) {
    for end in 4..ops.len() {
        if let [Op::Read(Span::TOP), Op::JumpIf(false, first), Op::Read(Span::TOP), Op::JumpIf(false, _)] =
            ops[end - 4..end]
            && first == end
        {
            ops[end - 1] = Op::Drop(1);
        }
    }
}

struct Cursor<'a> {
    reader: Reader<'a>,
    at: usize,
    /// Each string constant by its instruction, to be decoded when all are known.
    strings: Vec<(usize, &'a [u8])>,
}

impl Cursor<'_> {
    /// A target is a byte offset here.
    fn instruction(&mut self, program: &mut Program) -> Result<Op, Diagnostic> {
        let start = self.at;
        let [opcode, ty] = self.take("an instruction")?;
        let reader = self.reader;
        let bad_type = || reader.corrupt(start + 1, format!("opcode {opcode:#04x} has no type {ty:#04x}"));
        let binary = |operator| Ok(Op::Binary(operator, operand_cells(ty).ok_or_else(bad_type)?));
        let arith = |operator| binary(Binary::Arith(operator));
        let compare = |cmp| binary(Binary::Compare(cmp));
        Ok(match opcode {
            0x01 => Op::Write(self.span(Base::Top)?),
            0x26 => Op::Write(self.span(Base::Globals)?),
            0x03 => Op::Read(self.span(Base::Top)?),
            0x27 => Op::Read(self.span(Base::Globals)?),
            0x02 => Op::push_default(cell_type(ty).ok_or_else(bad_type)?),
            0x04 => self.constant(ty, program.ops.len())?.ok_or_else(bad_type)?,
            0x05 => {
                let [high, low, args] = self.take("an action")?;
                Op::Action { routine: u16::from_be_bytes([high, low]), args }
            }
            0x06 => binary(Binary::Both)?,
            0x07 => binary(Binary::Either)?,
            0x08 => arith(Arith::Or)?,
            0x09 => arith(Arith::Xor)?,
            0x0a => arith(Arith::And)?,
            0x0b | 0x0c => {
                let cmp = if opcode == 0x0b { Cmp::Eq } else { Cmp::Ne };
                if ty == 0x24 { Op::Binary(Binary::Compare(cmp), [self.size()?; 2]) } else { compare(cmp)? }
            }
            0x0d => compare(Cmp::Ge)?,
            0x0e => compare(Cmp::Gt)?,
            0x0f => compare(Cmp::Lt)?,
            0x10 => compare(Cmp::Le)?,
            0x11 => arith(Arith::Shl)?,
            0x12 => binary(Binary::ShiftMagnitude)?,
            // The engines' "unsigned" shift copies the sign bit.
            0x13 => arith(Arith::Shr)?,
            0x14 => arith(Arith::Add)?,
            0x15 => arith(Arith::Sub)?,
            0x16 => arith(Arith::Mul)?,
            0x17 => arith(Arith::Div)?,
            0x18 => arith(Arith::Rem)?,
            0x19 => Op::Unary(Unary::Negate),
            0x1a => Op::Unary(Unary::Complement),
            0x22 => Op::Unary(Unary::Not),
            0x1b => Op::Drop(self.depth()?),
            0x1d => Op::Jump(self.target(start)?),
            0x1f => Op::JumpIf(false, self.target(start)?),
            0x25 => Op::JumpIf(true, self.target(start)?),
            0x1e => {
                program.entry_call.get_or_insert(program.ops.len());
                Op::Call(self.target(start)?)
            }
            0x20 => Op::Return,
            0x21 => Op::Keep { of: self.size()?, start: self.size()?, cells: self.size()? },
            0x23 => self.step(Base::Top, -1)?,
            0x24 => self.step(Base::Top, 1)?,
            0x28 => self.step(Base::Globals, -1)?,
            0x29 => self.step(Base::Globals, 1)?,
            0x2a => {
                // The calls so far only set up the globals.
                program.entry_call = None;
                Op::AnchorGlobals
            }
            0x2b => Op::Drop(1),
            0x1c => Op::Closure(start + usize::from(ty)),
            0x2c => {
                // The lifter works out what the closure needs of the stack that these two sizes span.
                self.take::<8>("a closure")?;
                Op::Closure(start + usize::from(ty))
            }
            0x2d => Op::Nothing,
            _ => return Err(reader.corrupt(start, format!("there is no opcode {opcode:#04x}"))),
        })
    }

    fn constant(&mut self, ty: u8, position: usize) -> Result<Option<Op>, Diagnostic> {
        const JSON: u8 = 0x17;
        if matches!(ty, 0x05 | JSON) {
            let length = u16::from_be_bytes(self.take("a string's length")?).into();
            self.strings.push((position, self.reader.slice(self.at, length, "a string")?));
            self.at += length;
            return Ok(Some(Op::Nothing));
        }
        let word = u32::from_be_bytes(self.take("a constant")?);
        Ok(cell_type(ty).map(|ty| match ty {
            Type::Int => Op::Push(ty, Value::Int(word as i32)),
            Type::Float => Op::Push(ty, Value::Float(word)),
            Type::Object if word == 0 => Op::PushActor,
            _ => Op::push_default(ty),
        }))
    }

    fn span(&mut self, base: Base) -> Result<Span, Diagnostic> {
        Ok(Span { base, depth: self.depth()?, cells: self.size()? })
    }

    fn step(&mut self, base: Base, by: i32) -> Result<Op, Diagnostic> {
        Ok(Op::Step(Span { base, depth: self.depth()?, cells: 1 }, by))
    }

    fn target(&mut self, start: usize) -> Result<usize, Diagnostic> {
        Ok((start as u32).wrapping_add_signed(i32::from_be_bytes(self.take("a jump")?)) as usize)
    }

    fn depth(&mut self) -> Result<u32, Diagnostic> {
        let offset = i32::from_be_bytes(self.take("a stack offset")?);
        self.cells(-i64::from(offset), 4)
    }

    fn size(&mut self) -> Result<u32, Diagnostic> {
        let bytes = u16::from_be_bytes(self.take("a size")?);
        self.cells(bytes.into(), 2)
    }

    fn cells(&self, bytes: i64, field_size: usize) -> Result<u32, Diagnostic> {
        if bytes < 0 || bytes % CELL_BYTES != 0 {
            return Err(self
                .reader
                .corrupt(self.at - field_size, "an operand names no whole cells of the stack"));
        }
        Ok((bytes / CELL_BYTES) as u32)
    }

    fn take<const SIZE: usize>(&mut self, field: &str) -> Result<[u8; SIZE], Diagnostic> {
        let bytes = self.reader.records(self.at, 1, field)?[0];
        self.at += SIZE;
        Ok(bytes)
    }
}

/// An effect, a location or another structure of the engine is a string here.
fn cell_type(ty: u8) -> Option<Type> {
    match ty {
        0x03 => Some(Type::Int),
        0x04 => Some(Type::Float),
        0x05 | 0x10..=0x19 => Some(Type::String),
        0x06 => Some(Type::Object),
        _ => None,
    }
}

fn operand_cells(ty: u8) -> Option<[u32; 2]> {
    match ty {
        0x20..=0x23 | 0x25 | 0x26 | 0x30..=0x39 => Some([1, 1]),
        0x3a => Some([3, 3]),
        0x3b => Some([3, 1]),
        0x3c => Some([1, 3]),
        _ => None,
    }
}
