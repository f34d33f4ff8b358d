//! Tells which game a dialog is for, from the fields that its editor wrote.

use super::gff::Gff;
use crate::Game;

/// The game whose editor wrote the file. `None` if it has only the fields that all games share.
pub(super) fn by_labels(gff: &Gff) -> Option<Game> {
    const MARKS: [(Game, &[&str]); 4] = [
        (Game::Nwn2, &["QuickChat", "ScriptList", "ActiveConditiona", "ShowOnce"]),
        (Game::Kotor2, &["NextNodeID", "Script2", "Active2", "Logic", "Not", "Param1", "ActionParam1"]),
        (Game::Kotor, &["Skippable", "ConversationType", "VO_ResRef", "PlotIndex", "CameraAngle"]),
        (Game::Nwn, &["PreventZoomIn", "AnimLoop", "ActionParams", "ConditionParams"]),
    ];
    MARKS.iter().find(|(_, labels)| labels.iter().any(|label| gff.has_label(label))).map(|(game, _)| *game)
}

/// The game that more than half of the dialogs with any marks are for.
pub(super) fn majority(marks: impl Iterator<Item = Game>) -> Option<Game> {
    let marks: Vec<_> = marks.collect();
    marks.iter().copied().find(|game| 2 * marks.iter().filter(|other| *other == game).count() > marks.len())
}

/// Weighs a dialog's own marks against those of its folder, which `neighbours` works out if need be.
///
/// Editors for KotOR write either game's fields whichever is meant, and NWN2 plays NWN's files.
pub(super) fn game(gff: &Gff, neighbours: impl FnOnce() -> Option<Game>) -> Game {
    let own = by_labels(gff);
    if own == Some(Game::Nwn2) {
        return Game::Nwn2;
    }
    let is_empty = || gff.root().list("EntryList").next().is_none();
    match (own, neighbours()) {
        (Some(Game::Kotor | Game::Kotor2), Some(usual @ (Game::Kotor | Game::Kotor2))) => usual,
        (Some(Game::Nwn) | None, Some(Game::Nwn2)) => Game::Nwn2,
        (None, Some(usual)) if is_empty() => usual,
        _ => own.unwrap_or(Game::Nwn),
    }
}
