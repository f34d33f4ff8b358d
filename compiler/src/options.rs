//! What the user can decide about a compilation.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use crate::ir::{Definition, Model};

/// Settings of a compilation. The defaults suit ordinary inputs.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The game whose rules apply to the dialogs of its family. Guessed when absent.
    pub game: Option<Game>,
    /// Talk tables that win over any found among the inputs.
    pub talk_tables: Vec<PathBuf>,
    /// Folders of IDS files that win over any found among the inputs.
    pub ids: Vec<PathBuf>,
    /// More folders to search for includes and scripts.
    pub includes: Vec<PathBuf>,
    /// Files that declare a user's own conditions and actions.
    pub libraries: Vec<PathBuf>,
    /// How an Infinity dialog picks its first state.
    pub start_rule: StartRule,
    /// The dialect of Würstelstand scripts.
    pub dialect: Dialect,
    /// What becomes of the scripts that Aurora dialogs name.
    pub scripts: Scripts,
    /// The language to take as the source where inputs have several, such as `de` or `en_US`.
    pub language: Option<String>,
    /// The label of the encoding of text that does not state its own, such as `windows-1251` or `cp850`.
    pub encoding: Option<String>,
    /// Imports that the host will never bind, beside those for plain variables. `*` stands for all.
    pub sealed: Vec<String>,
    /// Imports for plain variables that the host may bind after all. `*` stands for all.
    pub bindable: Vec<String>,
    /// PO or CSV files with translations of the texts.
    pub translations: Vec<PathBuf>,
    /// The pack of the last release, whose node identities are carried forward for saves and translations.
    pub previous: Option<PathBuf>,
    /// Leaves debug information out of the pack.
    pub strip: bool,
    /// Keeps each file's path as it was given. By default a pack has it from its input's root, so that the
    /// pack is the same wherever it is built.
    pub paths_as_given: bool,
}

impl Options {
    /// Whether the host gives up binding this import.
    pub(crate) fn seals(&self, definition: &Definition) -> bool {
        let among = |names: &[String]| {
            names.iter().any(|name| name == "*" || name.eq_ignore_ascii_case(&definition.name))
        };
        let modelled = matches!(definition.model, Model::Routine(..));
        (definition.sealed || (modelled && among(&self.sealed))) && !among(&self.bindable)
    }
}

/// A word that is none of those that a setting takes.
#[derive(Clone, Debug, thiserror::Error)]
#[error("`{word}` is not one of {}", .known.join(", "))]
pub struct UnknownWord {
    word: String,
    known: &'static [&'static str],
}

/// Declares an enum whose variants are spelt as words in flags, files and JSON.
macro_rules! words {
    ($(#[$meta:meta])* $name:ident { $($(#[$variant_meta:meta])* $variant:ident = $word:literal,)* }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        $(#[$meta])*
        #[non_exhaustive]
        pub enum $name {
            $($(#[$variant_meta])* $variant,)*
        }

        impl $name {
            /// The word of each variant.
            pub const WORDS: &[&str] = &[$($word),*];

            /// The word for it.
            pub fn name(self) -> &'static str {
                Self::WORDS[self as usize]
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(self.name())
            }
        }

        impl FromStr for $name {
            type Err = UnknownWord;

            fn from_str(word: &str) -> Result<Self, UnknownWord> {
                match word.to_ascii_lowercase().as_str() {
                    $($word => Ok(Self::$variant),)*
                    _ => Err(UnknownWord { word: word.to_owned(), known: Self::WORDS }),
                }
            }
        }
    };
}

words! {
    /// A family of dialog files.
    Format {
        /// Binary DLG files of the Infinity Engine.
        Infinity = "infinity",
        /// GFF DLG files of the Aurora engine and its heirs.
        Aurora = "aurora",
        /// Strife conversations, as text or binary lumps.
        Usdf = "usdf",
        /// Scripts of the game Würstelstand.
        Wuerstelstand = "wuerstelstand",
    }
}

words! {
    /// A game with rules of its own.
    Game {
        /// Baldur's Gate.
        Bg1 = "bg1",
        /// Baldur's Gate II.
        Bg2 = "bg2",
        /// Planescape: Torment.
        Pst = "pst",
        /// Icewind Dale.
        Iwd = "iwd",
        /// Icewind Dale II.
        Iwd2 = "iwd2",
        /// The Enhanced Editions of the Infinity Engine games.
        Ee = "ee",
        /// Neverwinter Nights, also its Enhanced Edition.
        Nwn = "nwn",
        /// Neverwinter Nights 2.
        Nwn2 = "nwn2",
        /// Knights of the Old Republic.
        Kotor = "kotor",
        /// Knights of the Old Republic II.
        Kotor2 = "kotor2",
    }
}

impl Game {
    /// The family of its dialogs.
    pub fn format(self) -> Format {
        match self {
            Game::Bg1 | Game::Bg2 | Game::Pst | Game::Iwd | Game::Iwd2 | Game::Ee => Format::Infinity,
            Game::Nwn | Game::Nwn2 | Game::Kotor | Game::Kotor2 => Format::Aurora,
        }
    }
}

words! {
    /// How an Infinity dialog picks its first state.
    #[derive(Default)]
    StartRule {
        /// By the order of the trigger table, as the engines do.
        #[default]
        Weight = "weight",
        /// By the order of the states, where one with no trigger is always valid.
        Sequential = "sequential",
    }
}

words! {
    /// A dialect of the Würstelstand language.
    #[derive(Default)]
    Dialect {
        /// Options begin with `§`, and a menu wipes list 0.
        Old = "old",
        /// Options are added by `Alt`.
        #[default]
        New = "new",
    }
}

words! {
    /// What becomes of the scripts that Aurora dialogs name.
    #[derive(Default)]
    Scripts {
        /// Those among the inputs are compiled into the pack.
        #[default]
        Compile = "compile",
        /// The same, but a source wins over the compiled script beside it.
        Source = "source",
        /// Each stays one host call.
        Host = "host",
    }
}
