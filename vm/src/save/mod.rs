//! Saves: a session's state under names and fingerprints, so that a later build of the pack can take it.

mod capture;
mod code;
mod format;
mod menu;
mod restore;
mod resume;

pub use format::SaveError;

use crate::link::Core;
use crate::machine::State;
use format::Save;

/// What became of the talk in a save.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Resumption {
    /// None was under way.
    NoTalk,
    /// It is paused where it was, which [`Session::current`](crate::Session::current) shows.
    Resumed,
    /// Its place is gone from the pack, or could be one of several. The next steps run any actions that it
    /// still owed, and end it.
    Lost,
}

/// How a save fitted the pack.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Loaded {
    /// What became of the talk.
    pub talk: Resumption,
    /// The cells that are back at their default, because their type has changed or their node is gone.
    pub reset_cells: Vec<String>,
}

pub(crate) fn save(core: &Core, state: &State) -> Vec<u8> {
    capture::capture(&core.pack, state).to_bytes()
}

/// Gives a state that has the language and the budget of `like`.
pub(crate) fn load(core: &Core, like: &State, bytes: &[u8]) -> Result<(State, Loaded), SaveError> {
    let save = Save::from_bytes(bytes)?;
    let mut state = State { clock: save.clock, budget: like.budget, ..State::new(&core.pack, save.rng) };
    state.world.locale = like.world.locale;
    let mut restorer = restore::Restorer::new(core, &save.dialogs, state);
    let reset_cells = restorer.cells(&save.cells).map_err(|_| SaveError::Damaged)?;
    let talk = save.talk.as_ref().map_or(Resumption::NoTalk, |talk| restorer.talk(talk));
    Ok((restorer.state, Loaded { talk, reset_cells }))
}
