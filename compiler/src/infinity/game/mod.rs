//! What differs from game to game: the engine's rules, and the names that script text may use.

mod built_in;
mod guess;
mod ids;
mod signature;
mod vocabulary;

pub(super) use guess::{Evidence, guess};
pub(super) use ids::IdsFiles;
pub(super) use signature::{CallKind, Kind, Signature};
pub(super) use vocabulary::{Entry, Lookup, Vocabulary};

use crate::Game;

/// A game, with the Enhanced Edition of Planescape: Torment set apart for its own names.
///
/// A guess takes the first of those that fit equally well.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Edition {
    Bg2,
    Ee,
    Pst,
    Iwd,
    Iwd2,
    PstEe,
    Bg1,
}

impl Edition {
    const ALL: [Edition; 7] =
        [Edition::Bg2, Edition::Ee, Edition::Pst, Edition::Iwd, Edition::Iwd2, Edition::PstEe, Edition::Bg1];

    pub(super) fn game(self) -> Game {
        match self {
            Edition::Bg1 => Game::Bg1,
            Edition::Bg2 => Game::Bg2,
            Edition::Ee | Edition::PstEe => Game::Ee,
            Edition::Pst => Game::Pst,
            Edition::Iwd => Game::Iwd,
            Edition::Iwd2 => Game::Iwd2,
        }
    }

    pub(super) fn is_classic(self) -> bool {
        self.game() != Game::Ee
    }

    /// Whether the next state's triggers are tested before the actions that lead to it have run.
    pub(super) fn lags(self) -> bool {
        !matches!(self, Edition::Pst | Edition::Iwd2)
    }

    /// Whether a valid text-less transition is taken with no menu, though replies are valid too.
    pub(super) fn steps_hide_replies(self) -> bool {
        !matches!(self, Edition::Pst | Edition::Iwd2)
    }

    /// Its word in the built-in tables.
    fn name(self) -> &'static str {
        if self == Edition::PstEe { "pstee" } else { self.game().name() }
    }

    fn models(self) -> &'static [dlgc_stdlib::File] {
        use dlgc_stdlib::infinity::{BG1, BG2, IWD, IWD2, PST};
        match self {
            Edition::Bg1 => BG1,
            Edition::Bg2 | Edition::Ee => BG2,
            Edition::Pst | Edition::PstEe => PST,
            Edition::Iwd => IWD,
            Edition::Iwd2 => IWD2,
        }
    }
}

/// Reads a decimal or `0x` number, of which the engines keep the low 32 bits.
pub(super) fn number(text: &str) -> Option<i32> {
    let (negative, digits) =
        text.strip_prefix('-').map_or((false, text.trim_start_matches('+')), |rest| (true, rest));
    let hex = digits.strip_prefix("0x").or_else(|| digits.strip_prefix("0X"));
    let (radix, digits) = hex.map_or((10, digits), |digits| (16, digits));
    let value = digits
        .chars()
        .try_fold(0u32, |sum, digit| Some(sum.wrapping_mul(radix).wrapping_add(digit.to_digit(radix)?)));
    value.map(|value| if negative { value.wrapping_neg() } else { value } as i32)
}

/// Names are looked up by this spelling.
pub(super) fn folded(name: &str) -> String {
    name.to_ascii_lowercase()
}
