//! Checks every index and length that can be reached from the root of a binary GFF.

use std::ops::Range;

use super::binary::{File, NO_LIST, RECORD, ty};
use crate::aurora::codes::REPEATED_FIELD;
use crate::aurora::language::Language;
use crate::diagnostic::{Diagnostic, Location, codes};
use crate::input::{CodePage, Reader};
use crate::limits::{GFF_DEPTH, GFF_SHARING_BYTES, GFF_SHARING_FACTOR};

/// The strings that are not plain ASCII, by the code page of their language.
type Strings<'a> = Vec<(CodePage, Vec<&'a [u8]>)>;

pub(super) fn validate<'a>(
    file: &File,
    reader: Reader<'a>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Strings<'a>, Diagnostic> {
    let mut walk = Walk {
        file,
        reader,
        open: Vec::new(),
        budget: reader.bytes.len().saturating_mul(GFF_SHARING_FACTOR).saturating_add(GFF_SHARING_BYTES),
        last_use: vec![LastUse::default(); file.labels.len()],
        visits: 0,
        conflict: None,
        strings: Vec::new(),
    };
    walk.visit_struct(0, 12)?;
    diagnostics.extend(walk.conflict.map(|at| {
        let label = &file.labels[file.size(at + 4)];
        let location = Location::file(reader.file).with_offset(at as u64);
        Diagnostic::new(&REPEATED_FIELD, location, format!("a struct has two values for `{label}`"))
            .with_engine("the engine takes the first")
            .with_help("remove one of them in a GFF editor")
    }));
    Ok(walk.strings)
}

struct Walk<'a, 'f> {
    file: &'f File,
    reader: Reader<'a>,
    /// The structs from the root down to the one being visited.
    open: Vec<usize>,
    /// Bytes left to visit. A shared struct or string is paid for at each use, as its readers will pay.
    budget: usize,
    /// For each label.
    last_use: Vec<LastUse<'a>>,
    visits: usize,
    /// The first field that repeats a label with another value.
    conflict: Option<usize>,
    strings: Strings<'a>,
}

#[derive(Clone, Copy, Default)]
struct LastUse<'a> {
    visit: usize,
    value: &'a [u8],
}

impl<'a> Walk<'a, '_> {
    /// `named_at` is the offset of the word that refers to the struct.
    fn visit_struct(&mut self, number: usize, named_at: usize) -> Result<(), Diagnostic> {
        let file = self.file;
        self.check_index(number, file.structs.len() / RECORD, "struct", named_at)?;
        if self.open.contains(&number) {
            return Err(self.reader.corrupt(named_at, format!("struct {number} contains itself")));
        }
        if self.open.len() >= GFF_DEPTH {
            return Err(self.limit(named_at, format!("structs are nested more than {GFF_DEPTH} deep")));
        }
        let at = file.structs.start + number * RECORD;
        let count = file.field_count(number);
        if count > 1 {
            let what = || format!("the field list of struct {number}");
            self.within(&file.field_indices, file.size(at + 4), count.saturating_mul(4), at + 4, what)?;
        }
        self.spend(count.saturating_add(1).saturating_mul(RECORD), at)?;
        self.open.push(number);
        self.visits += 1;
        let visit = self.visits;
        for index in 0..count {
            let field = file.field_number(number, index);
            self.check_index(field, file.fields.len() / RECORD, "field", at + 4)?;
            self.visit_field(file.fields.start + field * RECORD, visit)?;
        }
        self.open.pop();
        Ok(())
    }

    fn visit_field(&mut self, at: usize, visit: usize) -> Result<(), Diagnostic> {
        let file = self.file;
        let (label, data) = (file.size(at + 4), file.size(at + 8));
        self.check_index(label, file.labels.len(), "label", at + 4)?;
        let inline = &self.reader.bytes[at + 8..at + 12];
        let value = match file.word(at) {
            ty::BYTE | ty::CHAR => &inline[..1],
            ty::WORD | ty::SHORT => &inline[..2],
            ty::DWORD | ty::INT | ty::FLOAT => inline,
            ty::DWORD64 | ty::INT64 | ty::DOUBLE | ty::STRREF => self.payload(at, data, 8)?,
            ty::VECTOR => self.payload(at, data, 12)?,
            ty::ORIENTATION => self.payload(at, data, 16)?,
            ty::VOID => self.counted(at, data)?,
            ty::STRING => self.counted(at, data).map(|string| self.note(string, Language::ENGLISH))?,
            ty::RESREF => {
                let length = self.payload(at, data, 1)?[0];
                self.payload(at, data + 1, length.into()).map(|name| self.note(name, Language::ENGLISH))?
            }
            ty::LOCSTRING => self.visit_loc_string(at, data)?,
            ty::STRUCT => self.visit_struct(data, at + 8).map(|()| inline)?,
            ty::LIST => self.visit_list(at, data).map(|()| inline)?,
            unknown => {
                let message =
                    format!("field `{}` has type {unknown}, but types end at 18", file.labels[label]);
                return Err(self.reader.corrupt(at, message));
            }
        };
        match self.last_use[label] {
            last if last.visit != visit => self.last_use[label] = LastUse { visit, value },
            last if significant(last.value) != significant(value) => {
                self.conflict = self.conflict.or(Some(at))
            }
            _ => {}
        }
        Ok(())
    }

    fn visit_list(&mut self, at: usize, offset: usize) -> Result<(), Diagnostic> {
        if offset == NO_LIST as usize {
            return Ok(());
        }
        let file = self.file;
        let what = || format!("list `{}`", file.labels[file.size(at + 4)]);
        let count = file.size(self.within(&file.list_indices, offset, 4, at + 8, what)?.start);
        let items = self.within(&file.list_indices, offset + 4, count.saturating_mul(4), at + 8, what)?;
        items.step_by(4).try_for_each(|item| self.visit_struct(file.size(item), item))
    }

    fn visit_loc_string(&mut self, at: usize, offset: usize) -> Result<&'a [u8], Diagnostic> {
        self.payload(at, offset, 12)?;
        let start = self.file.data.start;
        let mut next = offset + 12;
        for _ in 0..self.file.size(start + offset + 8) {
            self.payload(at, next, 4)?;
            let string = self.counted(at, next + 4)?;
            self.note(string, Language::of_substring(self.file.word(start + next)));
            next += 8 + string.len();
        }
        Ok(&self.reader.bytes[start + offset..start + next])
    }

    fn counted(&mut self, field: usize, offset: usize) -> Result<&'a [u8], Diagnostic> {
        self.payload(field, offset, 4)?;
        self.payload(field, offset + 4, self.file.size(self.file.data.start + offset))
    }

    #[inline]
    fn payload(&mut self, field: usize, offset: usize, length: usize) -> Result<&'a [u8], Diagnostic> {
        let file = self.file;
        let what = || format!("the value of `{}`", file.labels[file.size(field + 4)]);
        let range = self.within(&file.data, offset, length, field + 8, what)?;
        self.spend(length, field)?;
        Ok(&self.reader.bytes[range])
    }

    fn note(&mut self, string: &'a [u8], language: Language) -> &'a [u8] {
        if !string.is_ascii() {
            let page = language.code_page();
            match self.strings.iter_mut().find(|(known, _)| *known == page) {
                Some((_, strings)) => strings.push(string),
                None => self.strings.push((page, vec![string])),
            }
        }
        string
    }

    /// The bytes of the file that a stretch of a section takes up.
    #[inline]
    fn within(
        &self,
        section: &Range<usize>,
        offset: usize,
        length: usize,
        named_at: usize,
        what: impl Fn() -> String,
    ) -> Result<Range<usize>, Diagnostic> {
        let size = section.len();
        if offset.saturating_add(length) <= size {
            return Ok(section.start + offset..section.start + offset + length);
        }
        let message = format!("{} needs {length} bytes at {offset} in its section, which has {size}", what());
        Err(self.reader.corrupt(named_at, message))
    }

    #[inline]
    fn check_index(&self, index: usize, count: usize, what: &str, at: usize) -> Result<(), Diagnostic> {
        if index < count {
            return Ok(());
        }
        Err(self.reader.corrupt(at, format!("{what} {index} is needed, but the {what} table holds {count}")))
    }

    #[inline]
    fn spend(&mut self, bytes: usize, at: usize) -> Result<(), Diagnostic> {
        self.budget = self.budget.checked_sub(bytes).ok_or_else(|| {
            self.limit(
                at,
                format!(
                    "shared structs and strings unfold to over {GFF_SHARING_FACTOR} times the file's size"
                ),
            )
        })?;
        Ok(())
    }

    #[cold]
    fn limit(&self, at: usize, message: String) -> Diagnostic {
        Diagnostic::new(&codes::LIMIT, Location::file(self.reader.file).with_offset(at as u64), message)
    }
}

/// Without trailing zeros, so that one number is the same in any width.
fn significant(value: &[u8]) -> &[u8] {
    &value[..value.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1)]
}
