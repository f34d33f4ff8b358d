//! Reading and writing cells.

use std::mem::MaybeUninit;

use crate::link::DlgcHost;
use crate::session::{DlgcSession, open};
use crate::status::{DlgcStatus, Result, found, give, guard, required};
use crate::value::{DlgcName, DlgcValue};

fn read(cell: DlgcName, get: impl FnOnce(&str) -> Option<DlgcValue>) -> Result<DlgcValue> {
    let name = cell.get()?;
    found(get(name), format_args!("cell `{name}`"))
}

/// Reads a cell.
#[unsafe(no_mangle)]
pub extern "C" fn dlgc_session_get(
    session: Option<&DlgcSession>,
    cell: DlgcName,
    value: Option<&mut MaybeUninit<DlgcValue>>,
) -> DlgcStatus {
    give(value, || open(session).and_then(|parts| read(cell, |name| parts.session.get(name).map(Into::into))))
}

/// Writes a cell. Any name will do, so that a game can keep a value before any dialog uses it.
#[unsafe(no_mangle)]
pub extern "C" fn dlgc_session_set(
    session: Option<&DlgcSession>,
    cell: DlgcName,
    value: DlgcValue,
) -> DlgcStatus {
    guard(|| Ok(open(session)?.session.set(cell.get()?, required(value.get()?)?)?))
}

/// Reads a cell from inside a host function.
#[unsafe(no_mangle)]
pub extern "C" fn dlgc_host_get(
    host: Option<&DlgcHost<'_, '_>>,
    cell: DlgcName,
    value: Option<&mut MaybeUninit<DlgcValue>>,
) -> DlgcStatus {
    give(value, || required(host).and_then(|host| read(cell, |name| host.0.get(name).map(Into::into))))
}

/// Writes a cell from inside a host function.
#[unsafe(no_mangle)]
pub extern "C" fn dlgc_host_set(
    host: Option<&mut DlgcHost<'_, '_>>,
    cell: DlgcName,
    value: DlgcValue,
) -> DlgcStatus {
    guard(|| Ok(required(host)?.0.set(cell.get()?, required(value.get()?)?)?))
}
