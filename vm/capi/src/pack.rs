//! Loading a pack, and what it holds.

use std::mem::MaybeUninit;
use std::sync::OnceLock;

use dlgc_vm::Pack;

use crate::status::{DlgcStatus, found, give, required};
use crate::value::{DlgcBytes, DlgcText};

/// Compiled dialogs, verified and ready to run.
pub struct DlgcPack {
    pub(crate) pack: Pack,
    signatures: OnceLock<Vec<String>>,
}

/// A condition or action that the dialogs call.
#[repr(C)]
pub struct DlgcImport {
    name: DlgcText,
    /// Such as `(string, int) -> bool`.
    signature: DlgcText,
    /// It has a model that runs while it is not bound.
    is_modelled: bool,
    /// Its model was folded into the code, so it cannot be bound.
    is_sealed: bool,
}

/// Copies and verifies the bytes, which need not be trusted.
#[unsafe(no_mangle)]
pub extern "C" fn dlgc_pack_load(
    bytes: DlgcBytes,
    pack: Option<&mut MaybeUninit<Box<DlgcPack>>>,
) -> DlgcStatus {
    give(pack, || {
        Ok(Box::new(DlgcPack { pack: Pack::load(bytes.get()?.to_vec())?, signatures: OnceLock::new() }))
    })
}

/// Linkers, programs and sessions made from it live on. This and the other `_free` functions take null.
#[unsafe(no_mangle)]
pub extern "C" fn dlgc_pack_free(pack: Option<Box<DlgcPack>>) {
    drop(pack);
}

/// The name of the dialog at an index from 0. Past the last it gives `DLGC_STATUS_NOT_FOUND`.
#[unsafe(no_mangle)]
pub extern "C" fn dlgc_pack_dialog(
    pack: Option<&DlgcPack>,
    index: usize,
    name: Option<&mut MaybeUninit<DlgcText>>,
) -> DlgcStatus {
    give(name, || Ok(found(required(pack)?.pack.dialogs().nth(index), "such dialog")?.name().into()))
}

/// The same for the tags of its languages.
#[unsafe(no_mangle)]
pub extern "C" fn dlgc_pack_language(
    pack: Option<&DlgcPack>,
    index: usize,
    tag: Option<&mut MaybeUninit<DlgcText>>,
) -> DlgcStatus {
    give(tag, || Ok(found(required(pack)?.pack.languages().nth(index), "such language")?.into()))
}

/// The same for its imports.
#[unsafe(no_mangle)]
pub extern "C" fn dlgc_pack_import(
    pack: Option<&DlgcPack>,
    index: usize,
    import: Option<&mut MaybeUninit<DlgcImport>>,
) -> DlgcStatus {
    give(import, || {
        let DlgcPack { pack, signatures } = required(pack)?;
        let import = found(pack.imports().nth(index), "such import")?;
        let signatures = signatures.get_or_init(|| pack.imports().map(crate::link::signature).collect());
        Ok(DlgcImport {
            name: import.name().into(),
            signature: signatures[index].as_str().into(),
            is_modelled: import.is_modelled(),
            is_sealed: import.is_sealed(),
        })
    })
}
