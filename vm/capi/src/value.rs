//! Strings, bytes and values as C has them. All reading through C's pointers happens here.

use std::ffi::{CStr, c_char, c_void};

use dlgc_vm::Value;

use crate::status::{DlgcStatus, Result, required};

/// NUL-terminated UTF-8.
#[repr(transparent)]
#[derive(Clone, Copy)]
pub struct DlgcName(*const c_char);

impl DlgcName {
    pub(crate) fn optional(&self) -> Result<Option<&str>> {
        // SAFETY: only C makes one, and the header asks for null or a NUL-terminated string.
        let text = (!self.0.is_null()).then(|| unsafe { CStr::from_ptr(self.0) });
        text.map(|text| utf8(text.to_bytes())).transpose()
    }

    pub(crate) fn get(&self) -> Result<&str> {
        required(self.optional()?)
    }
}

/// UTF-8 with NO terminating NUL. One from a session lasts until the next call that changes that session.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct DlgcText {
    data: *const c_char,
    size: usize,
}

impl From<&str> for DlgcText {
    fn from(text: &str) -> DlgcText {
        // An empty string's pointer may dangle, which `printf` and `memcpy` do not allow.
        DlgcText { data: if text.is_empty() { c"".as_ptr() } else { text.as_ptr().cast() }, size: text.len() }
    }
}

impl DlgcText {
    pub(crate) fn get(&self) -> Result<&str> {
        utf8(slice(&self.data, self.size)?)
    }
}

/// The bytes of a pack or a save.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct DlgcBytes {
    data: *const c_void,
    size: usize,
}

impl From<&[u8]> for DlgcBytes {
    fn from(bytes: &[u8]) -> DlgcBytes {
        DlgcBytes { data: bytes.as_ptr().cast(), size: bytes.len() }
    }
}

impl DlgcBytes {
    pub(crate) fn get(&self) -> Result<&[u8]> {
        slice(&self.data, self.size)
    }
}

fn slice<T>(data: &*const T, size: usize) -> Result<&[u8]> {
    if size == 0 {
        return Ok(&[]);
    }
    required((!data.is_null()).then_some(()))?;
    // SAFETY: the pair came from C, and the header asks that it be valid for the length of the call.
    Ok(unsafe { std::slice::from_raw_parts(data.cast(), size) })
}

fn utf8(bytes: &[u8]) -> Result<&str> {
    str::from_utf8(bytes).map_err(|_| DlgcStatus::BadArgument.because("a string is not UTF-8"))
}

/// No value: the answer of an action.
pub const DLGC_NONE: u32 = 0;
/// In `integer`.
pub const DLGC_INT: u32 = 1;
/// In `integer`, as 0 or 1.
pub const DLGC_BOOL: u32 = 2;
/// In `real`.
pub const DLGC_FLOAT: u32 = 3;
/// In `text`: a string, a text for the player, or the name of an object or node.
pub const DLGC_STRING: u32 = 4;

/// The value of a cell, or an argument or the answer of a host call.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct DlgcValue {
    /// One of `DLGC_NONE`, `DLGC_INT`, `DLGC_BOOL`, `DLGC_FLOAT` and `DLGC_STRING`.
    kind: u32,
    integer: i32,
    real: f32,
    text: DlgcText,
}

impl Default for DlgcValue {
    fn default() -> DlgcValue {
        DlgcValue { kind: DLGC_NONE, integer: 0, real: 0.0, text: "".into() }
    }
}

/// The strings of a value that the runtime gave lie in its pack or session, so they outlive it.
impl From<Value<'_>> for DlgcValue {
    fn from(value: Value<'_>) -> DlgcValue {
        let none = DlgcValue::default();
        match value {
            Value::Int(integer) => DlgcValue { kind: DLGC_INT, integer, ..none },
            Value::Bool(truth) => DlgcValue { kind: DLGC_BOOL, integer: truth.into(), ..none },
            Value::Float(real) => DlgcValue { kind: DLGC_FLOAT, real, ..none },
            _ => DlgcValue { kind: DLGC_STRING, text: value.as_str().unwrap_or_default().into(), ..none },
        }
    }
}

impl DlgcValue {
    /// Copies a string, since it may lie in the very session that it is written to.
    pub(crate) fn get(&self) -> Result<Option<Value<'static>>> {
        Ok(Some(match self.kind {
            DLGC_NONE => return Ok(None),
            DLGC_INT => self.integer.into(),
            DLGC_BOOL => (self.integer != 0).into(),
            DLGC_FLOAT => self.real.into(),
            DLGC_STRING => self.text.get()?.to_owned().into(),
            kind => return Err(DlgcStatus::BadArgument.because(format_args!("{kind} is no kind of value"))),
        }))
    }
}
