//! Binding C functions to imports.

use std::ffi::c_void;
use std::mem::MaybeUninit;

use dlgc_vm::{Engine, HostCall, Import, Linker, Pack, Program, Reply};

use crate::pack::DlgcPack;
use crate::status::{DlgcStatus, give, guard, required};
use crate::step::DlgcCall;
use crate::value::{DlgcName, DlgcValue};

/// What a host function works on.
pub(crate) struct Game {
    pub pointer: *mut c_void,
    /// Room for the arguments of a call, so that a turn allocates nothing.
    pub args: Vec<DlgcValue>,
}

/// Says which conditions and actions the game answers itself.
pub struct DlgcLinker {
    pack: Pack,
    linker: Linker<Game>,
}

/// A pack with its bindings, for any number of sessions.
pub struct DlgcProgram(pub(crate) Program<Game>);

/// Gives a host function the cells of its session, until it returns.
pub struct DlgcHost<'a, 'b>(pub(crate) &'a mut HostCall<'b>);

/// Answers a call: fills in `result` if the import has one, and returns true. Returning false pauses the talk
/// until `dlgc_session_answer`. `game` is that of `dlgc_session_step`, and `data` that of `dlgc_linker_bind`.
/// It must not throw, jump out, or free the session. A string in `result` must outlive the function.
pub type DlgcHostFunction = Option<
    extern "C" fn(
        game: *mut c_void,
        data: *mut c_void,
        call: &DlgcCall,
        host: &mut DlgcHost<'_, '_>,
        result: &mut DlgcValue,
    ) -> bool,
>;

pub(crate) fn signature(import: Import<'_>) -> String {
    import.to_string().split_off(import.name().len())
}

/// Starts with every import unbound.
#[unsafe(no_mangle)]
pub extern "C" fn dlgc_linker_new(
    pack: Option<&DlgcPack>,
    linker: Option<&mut MaybeUninit<Box<DlgcLinker>>>,
) -> DlgcStatus {
    give(linker, || {
        let pack = required(pack)?.pack.clone();
        Ok(Box::new(DlgcLinker { linker: Linker::new(&pack), pack }))
    })
}

/// Programs made from it live on.
#[unsafe(no_mangle)]
pub extern "C" fn dlgc_linker_free(linker: Option<Box<DlgcLinker>>) {
    drop(linker);
}

/// Binds a function to an import. A `signature` such as `(int) -> bool` must be the import's; null takes any.
/// With a null `function`, each call pauses the talk until it is answered.
#[unsafe(no_mangle)]
pub extern "C" fn dlgc_linker_bind(
    linker: Option<&mut DlgcLinker>,
    name: DlgcName,
    signature: DlgcName,
    function: DlgcHostFunction,
    data: *mut c_void,
) -> DlgcStatus {
    // A closure that threads share cannot hold a pointer.
    let data = data.expose_provenance();
    guard(|| {
        let (DlgcLinker { pack, linker }, name) = (required(linker)?, name.get()?);
        let mut named = pack.imports().filter(|import| import.name().eq_ignore_ascii_case(name));
        if let Some(given) = signature.optional()?
            && let Some(import) =
                named.find(|&it| self::signature(it).replace(' ', "") != given.replace(' ', ""))
        {
            let reason = format!(
                "the function for `{name}` has the signature `{given}`, but the import is `{import}`"
            );
            return Err(DlgcStatus::WrongType.because(reason));
        }
        linker.bind_dynamic(name, move |game, host| {
            let (call, mut result) = (DlgcCall::new(host.call(), &mut game.args), DlgcValue::default());
            let data = std::ptr::with_exposed_provenance_mut(data);
            match function
                .map(|function| function(game.pointer, data, &call, &mut DlgcHost(host), &mut result))
            {
                // A condition that is left without a usable answer faults.
                Some(true) => result.get().ok().flatten().map_or(Reply::Done, Reply::Value),
                _ => Reply::Later,
            }
        })?;
        Ok(())
    })
}

/// Makes a program with the bindings so far. `jit` has an effect only in a library built with that feature.
#[unsafe(no_mangle)]
pub extern "C" fn dlgc_linker_link(
    linker: Option<&mut DlgcLinker>,
    jit: bool,
    program: Option<&mut MaybeUninit<Box<DlgcProgram>>>,
) -> DlgcStatus {
    let engine = if jit { Engine::Jit } else { Engine::Interpreter };
    give(program, || Ok(Box::new(DlgcProgram(required(linker)?.linker.engine(engine).link()))))
}

/// Sessions made from it live on.
#[unsafe(no_mangle)]
pub extern "C" fn dlgc_program_free(program: Option<Box<DlgcProgram>>) {
    drop(program);
}
