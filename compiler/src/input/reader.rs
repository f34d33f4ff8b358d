//! Checked reads from a little-endian binary file.

use std::fmt::Display;

use crate::diagnostic::{Diagnostic, Location, codes};
use crate::ir::Symbol;

/// Each read names its field, so that damage is reported with the field and its offset.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reader<'a> {
    pub file: Symbol,
    pub bytes: &'a [u8],
}

impl<'a> Reader<'a> {
    pub(crate) fn new(file: Symbol, bytes: &'a [u8]) -> Reader<'a> {
        Reader { file, bytes }
    }

    #[cold]
    pub(crate) fn corrupt(&self, offset: usize, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(&codes::CORRUPT, Location::file(self.file).with_offset(offset as u64), message)
    }

    pub(crate) fn slice(
        &self,
        offset: usize,
        length: usize,
        field: impl Display,
    ) -> Result<&'a [u8], Diagnostic> {
        self.bytes.get(offset..).and_then(|rest| rest.get(..length)).ok_or_else(|| {
            let size = self.bytes.len();
            self.corrupt(
                offset,
                format!("{field} needs {length} bytes at offset {offset}, but the file has {size}"),
            )
        })
    }

    /// A table of `count` records, checked before anything is allocated for it.
    pub(crate) fn records<const SIZE: usize>(
        &self,
        offset: usize,
        count: usize,
        field: impl Display,
    ) -> Result<&'a [[u8; SIZE]], Diagnostic> {
        // Writers leave any offset beside a count of 0.
        let offset = if count == 0 { 0 } else { offset };
        Ok(self.slice(offset, count.saturating_mul(SIZE), field)?.as_chunks().0)
    }

    pub(crate) fn u32(&self, offset: usize, field: impl Display) -> Result<u32, Diagnostic> {
        Ok(u32::from_le_bytes(self.records(offset, 1, field)?[0]))
    }

    /// A 32-bit count or offset.
    pub(crate) fn size(&self, offset: usize, field: impl Display) -> Result<usize, Diagnostic> {
        Ok(self.u32(offset, field)? as usize)
    }

    /// The word at a fixed place in a record.
    pub(crate) fn word<const SIZE: usize>(record: &[u8; SIZE], offset: usize) -> u32 {
        u32::from_le_bytes(std::array::from_fn(|byte| record[offset + byte]))
    }

    /// A NUL-padded field, which has no NUL when it is full.
    pub(crate) fn until_nul(field: &[u8]) -> &[u8] {
        &field[..field.iter().position(|&byte| byte == 0).unwrap_or(field.len())]
    }
}
