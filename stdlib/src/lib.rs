//! The conditions and actions of each game that dlgc knows, as data.
//!
//! Each file is written in the declaration language of `docs/stdlib.md`. This crate serves
//! `dlgc-compiler` and is no part of the stable API.

/// A file of `data/`.
#[derive(Clone, Copy, Debug)]
pub struct File {
    /// Its path below `data/`.
    pub name: &'static str,
    /// Its contents.
    pub text: &'static str,
}

macro_rules! data {
    ($name:literal) => {
        $crate::File { name: $name, text: include_str!(concat!("../data/", $name)) }
    };
}

pub mod aurora;
pub mod infinity;
pub mod nwscript;
pub mod usdf;
pub mod wuerstelstand;
