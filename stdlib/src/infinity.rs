//! The Infinity Engine games: their signatures and symbols as tables, and the models of their calls.

use crate::File;

/// The signatures of the triggers.
pub const TRIGGERS: File = data!("infinity/triggers.txt");
/// The signatures of the actions, and which of them run during a talk.
pub const ACTIONS: File = data!("infinity/actions.txt");
/// The common symbol lists.
pub const SYMBOLS: File = data!("infinity/symbols.txt");
/// What the calls with no model may change.
pub const EFFECTS: File = data!("infinity/effects.txt");

const VARIABLES: File = data!("infinity/variables.dlib");
const CREATURES: File = data!("infinity/creatures.dlib");
const PARTY: File = data!("infinity/party.dlib");
const ICEWIND: File = data!("infinity/iwd.dlib");

/// The models for Baldur's Gate.
pub static BG1: &[File] = &[VARIABLES, CREATURES, PARTY];
/// The models for Baldur's Gate II and the Enhanced Editions.
pub static BG2: &[File] = &[VARIABLES, CREATURES, PARTY, data!("infinity/bg2.dlib")];
/// The models for Icewind Dale.
pub static IWD: &[File] = &[VARIABLES, CREATURES, PARTY, ICEWIND];
/// The models for Icewind Dale II.
pub static IWD2: &[File] = &[VARIABLES, CREATURES, PARTY, ICEWIND, data!("infinity/iwd2.dlib")];
/// The models for Planescape: Torment, in both its editions.
pub static PST: &[File] = &[VARIABLES, CREATURES, PARTY, data!("infinity/pst.dlib")];
