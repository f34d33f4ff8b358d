//! Turns each conversation into a dialog: a line for each page, and the engine's rules as plain code.

mod code;
mod engine;
mod nodes;
mod texts;

use rustc_hash::FxHashMap;

pub(super) use self::engine::Engine;
use self::texts::Texts;
use super::order::Route;
use super::support::Setting;
use super::syntax::Lump;
use crate::backend::Unit;
use crate::diagnostic::{Diagnostic, Location, codes};
use crate::ir::{Dialog, DialogKey};
use crate::{Format, Options, limits};

/// Every map's lump is named DIALOGUE, yet each has speakers of its own. Later namesakes get `~2` and so on.
pub(super) fn speaker_suffixes(lumps: &[Lump]) -> Vec<String> {
    let mut counts = FxHashMap::<_, usize>::default();
    let suffix = |lump: &Lump| {
        let count = counts.entry(lump.name).or_default();
        *count += usize::from(!lump.conversations.is_empty());
        if *count > 1 { format!("~{count}") } else { String::new() }
    };
    lumps.iter().map(suffix).collect()
}

pub(super) struct Lowering<'a> {
    pub lump: &'a Lump,
    pub setting: &'a Setting<'a>,
    pub engine: &'a Engine,
    pub options: &'a Options,
}

impl Lowering<'_> {
    pub(super) fn units(&self, routes: &[Route<'_>], speaker_suffix: &str) -> Result<Vec<Unit>, Diagnostic> {
        let lump = self.lump;
        let allowed =
            (limits::LABEL_FACTOR * lump.size + limits::LABEL_BYTES).min(limits::FILE_BYTES as usize);
        let mut texts = Texts::new(self.setting, allowed);
        let mut units = Vec::new();
        for (index, (conversation, route)) in lump.conversations.iter().zip(routes).enumerate() {
            let (key, name) =
                (DialogKey { resource: lump.resource, part: index as u32 }, lump.dialog_name(index));
            let mut dialog = Dialog::new(key, name.as_str().into(), lump.file, Format::Usdf);
            dialog.speaker = (name + speaker_suffix).as_str().into();
            nodes::describe(&mut dialog, conversation);
            let pages = nodes::add(&mut dialog, route, &mut texts);
            if texts.is_spent() {
                let message = format!("the lump's labels unfold to more than {} KiB of text", allowed >> 10);
                return Err(Diagnostic::new(&codes::LIMIT, Location::file(lump.file), message));
            }
            code::write(&mut dialog, route, &pages, self.engine, &self.setting.classes);
            units.push(Unit::new(dialog, self.options));
        }
        Ok(units)
    }
}
