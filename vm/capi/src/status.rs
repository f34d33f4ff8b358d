//! Failures, as a code and a message.

use std::cell::RefCell;
use std::ffi::{CString, c_char};
use std::fmt::Display;
use std::mem::MaybeUninit;
use std::panic::{AssertUnwindSafe, catch_unwind};

use dlgc_vm::{Error, Fault, LinkError, LoadError, SaveError};

/// How a call went. Later releases may add codes.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum DlgcStatus {
    /// It did what it says.
    Ok = 0,
    /// A pointer is null, a string is not UTF-8, or a number is none of its constants.
    BadArgument = 1,
    /// The bytes are no pack or save, or a damaged one.
    Damaged = 2,
    /// The pack or save is in a later format than this release reads.
    TooNew = 3,
    /// No dialog, import, cell, field or language has that name, or nothing has that index.
    NotFound = 4,
    /// A value or a signature has the wrong type.
    WrongType = 5,
    /// It cannot be done now or with this pack. Nothing has changed.
    Refused = 6,
    /// The dialog failed at run time. The talk is over, and the cells keep what was written.
    Fault = 7,
    /// A fault of the runtime itself. Free the session.
    Internal = 8,
}

pub(crate) struct Failure(DlgcStatus, String);

pub(crate) type Result<T = ()> = std::result::Result<T, Failure>;

impl DlgcStatus {
    pub(crate) fn because(self, reason: impl Display) -> Failure {
        Failure(self, reason.to_string())
    }
}

macro_rules! statuses {
    ($($source:ty: |$error:pat_param| $status:expr;)*) => {$(
        impl From<$source> for Failure {
            fn from(error: $source) -> Failure {
                let $error = &error;
                DlgcStatus::because($status, &error)
            }
        }
    )*};
}

statuses! {
    LoadError: |error| if error.is_too_new() { DlgcStatus::TooNew } else { DlgcStatus::Damaged };
    SaveError: |error| if matches!(error, SaveError::TooNew(_)) { DlgcStatus::TooNew } else { DlgcStatus::Damaged };
    Fault: |_| DlgcStatus::Fault;
    LinkError: |error| if matches!(error, LinkError::Unknown(_)) { DlgcStatus::NotFound } else { DlgcStatus::Refused };
    Error: |error| match error {
        Error::UnknownDialog(_) | Error::UnknownLanguage(_) | Error::NoSuchChoice { .. } => DlgcStatus::NotFound,
        Error::WrongType { .. } => DlgcStatus::WrongType,
        _ => DlgcStatus::Refused,
    };
}

thread_local! {
    static MESSAGE: RefCell<CString> = RefCell::default();
}

/// Runs the body of an exported function, so that no panic leaves it.
pub(crate) fn guard(body: impl FnOnce() -> Result) -> DlgcStatus {
    let outcome = catch_unwind(AssertUnwindSafe(body));
    let Err(Failure(status, message)) =
        outcome.unwrap_or_else(|_| Err(DlgcStatus::Internal.because("the runtime panicked")))
    else {
        return DlgcStatus::Ok;
    };
    let _ =
        MESSAGE.try_with(|slot| slot.replace(CString::new(message.replace('\0', " ")).unwrap_or_default()));
    status
}

/// Why the last call on this thread failed. The text lasts until another one fails.
#[unsafe(no_mangle)]
pub extern "C" fn dlgc_error_message() -> *const c_char {
    MESSAGE.try_with(|message| message.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

pub(crate) fn required<T>(pointer: Option<T>) -> Result<T> {
    pointer.ok_or_else(|| DlgcStatus::BadArgument.because("a pointer is null"))
}

/// Checks the place before it makes the result, so that a wrong call changes nothing.
pub(crate) fn give<T>(out: Option<&mut MaybeUninit<T>>, make: impl FnOnce() -> Result<T>) -> DlgcStatus {
    guard(|| {
        required(out)?.write(make()?);
        Ok(())
    })
}

pub(crate) fn found<T>(item: Option<T>, what: impl Display) -> Result<T> {
    item.ok_or_else(|| DlgcStatus::NotFound.because(format_args!("there is no {what}")))
}
