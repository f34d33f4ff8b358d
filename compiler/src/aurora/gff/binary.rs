//! Binary GFF V3.2, read in place.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use super::{Field, List, ListForm, LocString, Struct, StructForm, Value, strref, validate};
use crate::Options;
use crate::aurora::language::{Charset, Language};
use crate::aurora::notation::Span;
use crate::diagnostic::Diagnostic;
use crate::input::{CodePage, Reader};
use crate::ir::Symbol;

/// The numbers of the field types.
pub(super) mod ty {
    pub(crate) const BYTE: u32 = 0;
    pub(crate) const CHAR: u32 = 1;
    pub(crate) const WORD: u32 = 2;
    pub(crate) const SHORT: u32 = 3;
    pub(crate) const DWORD: u32 = 4;
    pub(crate) const INT: u32 = 5;
    pub(crate) const DWORD64: u32 = 6;
    pub(crate) const INT64: u32 = 7;
    pub(crate) const FLOAT: u32 = 8;
    pub(crate) const DOUBLE: u32 = 9;
    pub(crate) const STRING: u32 = 10;
    pub(crate) const RESREF: u32 = 11;
    pub(crate) const LOCSTRING: u32 = 12;
    pub(crate) const VOID: u32 = 13;
    pub(crate) const STRUCT: u32 = 14;
    pub(crate) const LIST: u32 = 15;
    pub(crate) const ORIENTATION: u32 = 16;
    pub(crate) const VECTOR: u32 = 17;
    pub(crate) const STRREF: u32 = 18;
}

/// The size of a struct and of a field.
pub(super) const RECORD: usize = 12;
/// What some editors write as the offset of an empty list.
pub(super) const NO_LIST: u32 = u32::MAX;

/// The accessors index without checking again what [`validate`] has checked.
pub(super) struct File {
    pub bytes: Arc<[u8]>,
    pub structs: Range<usize>,
    pub fields: Range<usize>,
    pub labels: Vec<Box<str>>,
    pub data: Range<usize>,
    pub field_indices: Range<usize>,
    pub list_indices: Range<usize>,
    /// For each code page that some text beyond ASCII is filed under.
    charsets: Vec<(CodePage, Charset)>,
}

impl File {
    pub(super) fn open(
        path: Symbol,
        bytes: Arc<[u8]>,
        kind: &str,
        options: &Options,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<File, Diagnostic> {
        let reader = Reader::new(path, &bytes);
        let signature = &reader.slice(0, 56, "the header")?[..8];
        let expected = format!("{kind} V3.2");
        if signature != expected.as_bytes() {
            let found = signature.escape_ascii();
            return Err(
                reader.corrupt(0, format!("the signature is `{found}`, where `{expected}` was expected"))
            );
        }
        let section = |at: usize, item_size: usize, name: &str| {
            let size = reader.size(at + 4, name)?.saturating_mul(item_size);
            let offset = if size == 0 { 0 } else { reader.size(at, name)? };
            reader.slice(offset, size, name).map(|_| offset..offset + size)
        };
        let (structs, fields) =
            (section(8, RECORD, "the struct table")?, section(16, RECORD, "the field table")?);
        let labels = bytes[section(24, 16, "the label table")?].chunks(16);
        let mut file = File {
            structs,
            fields,
            labels: labels.map(|label| String::from_utf8_lossy(Reader::until_nul(label)).into()).collect(),
            data: section(32, 1, "the field data")?,
            field_indices: section(40, 1, "the table of field indices")?,
            list_indices: section(48, 1, "the table of list indices")?,
            charsets: Vec::new(),
            bytes: bytes.clone(),
        };
        for (page, strings) in validate::validate(&file, reader, diagnostics)? {
            file.charsets.push((page, Charset::choose(path, strings, page, options, diagnostics)));
        }
        Ok(file)
    }

    #[inline]
    fn array<const SIZE: usize>(&self, at: usize) -> [u8; SIZE] {
        let mut array = [0; SIZE];
        array.copy_from_slice(&self.bytes[at..at + SIZE]);
        array
    }

    #[inline]
    pub(super) fn word(&self, at: usize) -> u32 {
        u32::from_le_bytes(self.array(at))
    }

    #[inline]
    pub(super) fn size(&self, at: usize) -> usize {
        self.word(at) as usize
    }

    #[inline]
    pub(super) fn field_count(&self, number: usize) -> usize {
        self.size(self.structs.start + number * RECORD + 8)
    }

    #[inline]
    pub(super) fn field_number(&self, number: usize, index: usize) -> usize {
        let data = self.size(self.structs.start + number * RECORD + 4);
        if self.field_count(number) == 1 {
            data
        } else {
            self.size(self.field_indices.start + data + index * 4)
        }
    }

    #[inline]
    pub(super) fn field(&self, number: usize) -> Field<'_> {
        let at = self.fields.start + number * RECORD;
        let data = self.word(at + 8);
        let payload = self.data.start.wrapping_add(data as usize);
        let value = match self.word(at) {
            ty::BYTE => Value::Int((data as u8).into()),
            ty::CHAR => Value::Int((data as i8).into()),
            ty::WORD => Value::Int((data as u16).into()),
            ty::SHORT => Value::Int((data as i16).into()),
            ty::DWORD => Value::Int(data.into()),
            ty::INT => Value::Int((data as i32).into()),
            ty::DWORD64 | ty::INT64 => Value::Int(i64::from_le_bytes(self.array(payload))),
            ty::STRREF => Value::Int(self.word(payload + 4).into()),
            ty::FLOAT => Value::Float(f32::from_bits(data)),
            ty::DOUBLE => Value::Float(f64::from_le_bytes(self.array(payload)) as f32),
            ty::STRING => Value::String(self.string(payload + 4, self.size(payload), Language::ENGLISH)),
            ty::RESREF => {
                Value::String(self.string(payload + 1, self.bytes[payload].into(), Language::ENGLISH))
            }
            ty::LOCSTRING => Value::Text(self.loc_string(payload)),
            ty::VECTOR => Value::Vector([0, 4, 8].map(|part| f32::from_bits(self.word(payload + part)))),
            ty::STRUCT => Value::Struct(Struct(StructForm::Binary(self, data as usize))),
            ty::LIST => Value::List(List(ListForm::Binary(self, self.list(data)))),
            _ => Value::Other,
        };
        Field { label: &self.labels[self.size(at + 4)], value, span: Span::default() }
    }

    fn list(&self, offset: u32) -> &[[u8; 4]] {
        if offset == NO_LIST {
            return &[];
        }
        let at = self.list_indices.start + offset as usize;
        &self.bytes[at + 4..].as_chunks().0[..self.size(at)]
    }

    fn loc_string(&self, at: usize) -> LocString<'_> {
        let mut next = at + 12;
        let strings = (0..self.size(at + 8)).map(|_| {
            let (id, length, start) = (self.word(next), self.size(next + 4), next + 8);
            next = start + length;
            (id, self.string(start, length, Language::of_substring(id)))
        });
        LocString { strref: strref(self.word(at + 4)), strings: strings.collect() }
    }

    #[inline]
    fn string(&self, at: usize, length: usize, language: Language) -> Cow<'_, str> {
        if length == 0 {
            return Cow::Borrowed("");
        }
        let bytes = Reader::until_nul(&self.bytes[at..at + length]);
        match self.charsets.iter().find(|(page, _)| *page == language.code_page()) {
            Some((_, charset)) => charset.decode(bytes),
            None => String::from_utf8_lossy(bytes),
        }
    }
}
