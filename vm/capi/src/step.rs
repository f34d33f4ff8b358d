//! Running to the next pause, and looking at it.

use std::ffi::c_void;
use std::mem::MaybeUninit;

use dlgc_vm::{Call, Ending, Line, Session, Step};

use crate::link::Game;
use crate::session::{DlgcSession, Parts, open};
use crate::status::{DlgcStatus, Result, found, give};
use crate::value::{DlgcName, DlgcText, DlgcValue};

/// Where a talk has paused.
#[repr(C)]
pub enum DlgcPause {
    /// Show line 0, and step on.
    Line = 0,
    /// Show the lines, and choose one.
    Menu = 1,
    /// An action that is not bound. Act on it or not, and step on.
    Event = 2,
    /// A call that waits for `dlgc_session_answer`.
    Pending = 3,
    /// The talk is over.
    End = 4,
}

/// Why a talk ended.
#[repr(C)]
pub enum DlgcEnding {
    /// As its author meant, or it has not ended.
    Normal = 0,
    /// No reply or link was valid where the engine needs one.
    DeadEnd = 1,
    /// No start was valid.
    NoTalk = 2,
    /// It led to something that is not in the pack.
    Missing = 3,
}

/// A call of one of the game's conditions or actions.
#[repr(C)]
pub struct DlgcCall {
    name: DlgcText,
    /// The object that runs it: the speaker, unless the source names another.
    actor: DlgcText,
    args: *const DlgcValue,
    arg_count: usize,
}

impl DlgcCall {
    pub(crate) fn new(call: Call<'_>, args: &mut Vec<DlgcValue>) -> DlgcCall {
        args.clear();
        args.extend(call.args().map(DlgcValue::from));
        DlgcCall {
            name: call.name().into(),
            actor: call.actor().into(),
            args: args.as_ptr(),
            arg_count: args.len(),
        }
    }
}

/// A pause. The fields that do not belong to its kind are empty.
#[repr(C)]
pub struct DlgcStep {
    pause: DlgcPause,
    ending: DlgcEnding,
    /// 1 at a line, and the number of choices at a menu. `dlgc_session_line` gives each.
    line_count: usize,
    call: DlgcCall,
}

impl DlgcStep {
    fn new(step: Step<'_>, args: &mut Vec<DlgcValue>) -> DlgcStep {
        let call = DlgcCall { name: "".into(), actor: "".into(), args: std::ptr::null(), arg_count: 0 };
        let empty = DlgcStep { pause: DlgcPause::End, ending: DlgcEnding::Normal, line_count: 0, call };
        match step {
            Step::Line(_) => DlgcStep { pause: DlgcPause::Line, line_count: 1, ..empty },
            Step::Menu(menu) => DlgcStep { pause: DlgcPause::Menu, line_count: menu.len(), ..empty },
            Step::Call(call) => {
                let pause = if call.is_pending() { DlgcPause::Pending } else { DlgcPause::Event };
                DlgcStep { pause, call: DlgcCall::new(call, args), ..empty }
            }
            Step::End(end) => match end.ending() {
                Ending::DeadEnd => DlgcStep { ending: DlgcEnding::DeadEnd, ..empty },
                Ending::NoTalk => DlgcStep { ending: DlgcEnding::NoTalk, ..empty },
                Ending::Missing => DlgcStep { ending: DlgcEnding::Missing, ..empty },
                _ => empty,
            },
        }
    }
}

/// A line that someone says, or that a menu offers.
#[repr(C)]
pub struct DlgcLine {
    /// With its `<TOKENS>` as they are written.
    text: DlgcText,
    speaker: DlgcText,
    dialog: DlgcText,
    node: DlgcText,
    /// It only continues or ends the talk, with no words of the player's.
    is_step: bool,
}

/// Runs to the next pause. `game` is handed to host functions. At a menu, a pending call or an end it gives
/// that again.
#[unsafe(no_mangle)]
pub extern "C" fn dlgc_session_step(
    session: Option<&DlgcSession>,
    game: *mut c_void,
    step: Option<&mut MaybeUninit<DlgcStep>>,
) -> DlgcStatus {
    give(step, || {
        let Parts { session, game: context, .. } = &mut *open(session)?;
        context.pointer = game;
        Ok(DlgcStep::new(session.step(context)?, &mut context.args))
    })
}

/// The pause that the session is at, such as after loading. There is none between choosing and stepping.
#[unsafe(no_mangle)]
pub extern "C" fn dlgc_session_current(
    session: Option<&DlgcSession>,
    step: Option<&mut MaybeUninit<DlgcStep>>,
) -> DlgcStatus {
    give(step, || {
        let Parts { session, game, .. } = &mut *open(session)?;
        Ok(DlgcStep::new(found(session.current(), "pause until the next step")?, &mut game.args))
    })
}

fn line_at(session: &Session<Game>, index: usize) -> Result<Line<'_>> {
    let line = match session.current() {
        Some(Step::Line(line)) if index == 0 => Some(line),
        Some(Step::Menu(menu)) => menu.get(index),
        _ => None,
    };
    found(line, format_args!("line {index} at this pause"))
}

/// The line being said (index 0), or a choice of the menu.
#[unsafe(no_mangle)]
pub extern "C" fn dlgc_session_line(
    session: Option<&DlgcSession>,
    index: usize,
    line: Option<&mut MaybeUninit<DlgcLine>>,
) -> DlgcStatus {
    give(line, || {
        let parts = open(session)?;
        let line = line_at(&parts.session, index)?;
        Ok(DlgcLine {
            text: line.text().as_str().into(),
            speaker: line.speaker().as_str().into(),
            dialog: line.node().dialog().name().into(),
            node: line.node().name().into(),
            is_step: line.is_step(),
        })
    })
}

/// A presentation field of that line, such as `voice` or `animation`. It is empty at its default.
#[unsafe(no_mangle)]
pub extern "C" fn dlgc_session_line_field(
    session: Option<&DlgcSession>,
    index: usize,
    name: DlgcName,
    value: Option<&mut MaybeUninit<DlgcText>>,
) -> DlgcStatus {
    give(value, || {
        Ok(line_at(&open(session)?.session, index)?.node().field(name.get()?).unwrap_or_default().into())
    })
}

/// The text of that line, with each `<NAME>` replaced by the string cell `token.NAME` if that is set. It lasts
/// until this function is called again.
#[unsafe(no_mangle)]
pub extern "C" fn dlgc_session_line_filled(
    session: Option<&DlgcSession>,
    index: usize,
    text: Option<&mut MaybeUninit<DlgcText>>,
) -> DlgcStatus {
    give(text, || {
        let Parts { session, filled, .. } = &mut *open(session)?;
        filled.replace_range(.., &line_at(session, index)?.text().fill(|_| None::<&str>));
        Ok(filled.as_str().into())
    })
}
