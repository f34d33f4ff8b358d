//! Making, steering, saving and loading a session.

use std::cell::{RefCell, RefMut};
use std::mem::MaybeUninit;

use dlgc_vm::{Gender, Reply, Resumption, Session};

use crate::link::{DlgcProgram, Game};
use crate::status::{DlgcStatus, Result, give, guard, required};
use crate::value::{DlgcBytes, DlgcName, DlgcValue};

/// One player's cells, dice and talk.
pub struct DlgcSession(RefCell<Parts>);

pub(crate) struct Parts {
    pub session: Session<Game>,
    pub game: Game,
    pub filled: String,
    saved: Vec<u8>,
}

impl DlgcSession {
    fn new(session: Session<Game>) -> Box<DlgcSession> {
        let game = Game { pointer: std::ptr::null_mut(), args: Vec::new() };
        Box::new(DlgcSession(RefCell::new(Parts { session, game, filled: String::new(), saved: Vec::new() })))
    }
}

pub(crate) fn open(session: Option<&DlgcSession>) -> Result<RefMut<'_, Parts>> {
    let busy =
        |_| DlgcStatus::Refused.because("a host function may reach its session only through its `host`");
    required(session)?.0.try_borrow_mut().map_err(busy)
}

/// What became of the talk in a save.
#[repr(C)]
pub enum DlgcResumption {
    /// None was under way.
    NoTalk = 0,
    /// It is paused where it was, which `dlgc_session_current` shows.
    Resumed = 1,
    /// Its place is gone from the pack. The next steps run any actions that it still owed, and end it.
    Lost = 2,
}

/// Starts with every cell at its default. The same seed gives the same rolls on any machine.
#[unsafe(no_mangle)]
pub extern "C" fn dlgc_session_new(
    program: Option<&DlgcProgram>,
    seed: u64,
    session: Option<&mut MaybeUninit<Box<DlgcSession>>>,
) -> DlgcStatus {
    give(session, || Ok(DlgcSession::new(Session::new(&required(program)?.0, seed))))
}

/// Copies the state, and shares the program.
#[unsafe(no_mangle)]
pub extern "C" fn dlgc_session_clone(
    session: Option<&DlgcSession>,
    copy: Option<&mut MaybeUninit<Box<DlgcSession>>>,
) -> DlgcStatus {
    give(copy, || Ok(DlgcSession::new(open(session)?.session.clone())))
}

/// Ends the life of every text that came from it.
#[unsafe(no_mangle)]
pub extern "C" fn dlgc_session_free(session: Option<Box<DlgcSession>>) {
    drop(session);
}

/// Begins a talk. `instance` tells apart speakers who share a dialog, and may be null.
#[unsafe(no_mangle)]
pub extern "C" fn dlgc_session_start(
    session: Option<&DlgcSession>,
    dialog: DlgcName,
    instance: DlgcName,
) -> DlgcStatus {
    guard(|| Ok(open(session)?.session.start_as(dialog.get()?, instance.optional()?.unwrap_or_default())?))
}

/// Takes a choice of the menu, counting from 0.
#[unsafe(no_mangle)]
pub extern "C" fn dlgc_session_choose(session: Option<&DlgcSession>, index: usize) -> DlgcStatus {
    guard(|| Ok(open(session)?.session.choose(index)?))
}

/// Answers the pending call, with `DLGC_NONE` if it has no result.
#[unsafe(no_mangle)]
pub extern "C" fn dlgc_session_answer(session: Option<&DlgcSession>, value: DlgcValue) -> DlgcStatus {
    guard(|| {
        let reply = value.get()?.map_or(Reply::Done, Reply::Value);
        Ok(open(session)?.session.answer(reply)?)
    })
}

/// Breaks off the talk, where its game allows that. The next steps run what the game does then.
#[unsafe(no_mangle)]
pub extern "C" fn dlgc_session_abort(session: Option<&DlgcSession>) -> DlgcStatus {
    guard(|| Ok(open(session)?.session.abort()?))
}

/// Chooses the language and the form of the texts. The empty tag is the language of the sources.
#[unsafe(no_mangle)]
pub extern "C" fn dlgc_session_set_language(
    session: Option<&DlgcSession>,
    tag: DlgcName,
    feminine: bool,
) -> DlgcStatus {
    guard(|| {
        let session = &mut open(session)?.session;
        session.set_language(tag.get()?)?;
        session.set_gender(if feminine { Gender::Feminine } else { Gender::Masculine });
        Ok(())
    })
}

/// Sets how much may run between two menus before the talk faults.
#[unsafe(no_mangle)]
pub extern "C" fn dlgc_session_set_budget(session: Option<&DlgcSession>, budget: u32) -> DlgcStatus {
    guard(|| open(session).map(|mut parts| parts.session.set_budget(budget)))
}

/// The state at any pause. The bytes last until the session is saved again or freed.
#[unsafe(no_mangle)]
pub extern "C" fn dlgc_session_save(
    session: Option<&DlgcSession>,
    bytes: Option<&mut MaybeUninit<DlgcBytes>>,
) -> DlgcStatus {
    give(bytes, || {
        let mut parts = open(session)?;
        parts.saved = parts.session.save();
        Ok(parts.saved.as_slice().into())
    })
}

/// Takes the state of a save, which may be of another build of the pack. A damaged one changes nothing.
#[unsafe(no_mangle)]
pub extern "C" fn dlgc_session_load(
    session: Option<&DlgcSession>,
    bytes: DlgcBytes,
    talk: Option<&mut MaybeUninit<DlgcResumption>>,
) -> DlgcStatus {
    give(talk, || {
        Ok(match open(session)?.session.load(bytes.get()?)?.talk {
            Resumption::NoTalk => DlgcResumption::NoTalk,
            Resumption::Resumed => DlgcResumption::Resumed,
            _ => DlgcResumption::Lost,
        })
    })
}
