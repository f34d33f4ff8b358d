//! A dialog with all that the checks and the lowering need to know about it.

use super::line::Line;
use super::module::Module;
use super::notation::Span;
use super::site::Site;
use super::syntax::{Dlg, Link, Place};
use crate::Game;
use crate::diagnostic::{Diagnostic, Location, codes};
use crate::limits::{DIALOG_TEXT_BYTES, LINE_TEXT_BYTES};

pub(super) struct Talk<'a> {
    pub dlg: Dlg<'a>,
    pub game: Game,
    pub site: Site<'a>,
    pub module: &'a Module,
    /// In the order of [`Dlg::nodes`].
    pub lines: Vec<Line>,
    /// For each entry.
    pub barks: Vec<Bark>,
}

/// Whether an entry is spoken overhead, with no window.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Bark {
    Never,
    /// Only where it opens the talk: replies lead to it too.
    AtStart,
    Always,
}

impl<'a> Talk<'a> {
    pub(super) fn new(
        dlg: Dlg<'a>,
        game: Game,
        site: Site<'a>,
        module: &'a Module,
    ) -> Result<Talk<'a>, Diagnostic> {
        let mut lines = Vec::with_capacity(dlg.entries.len() + dlg.replies.len());
        // Any number of nodes may name one huge string of a talk table.
        let mut room = DIALOG_TEXT_BYTES;
        for (place, node) in dlg.nodes() {
            let line = Line::resolve(&node.text, &module.tables, game);
            let inline: usize = node.text.strings.iter().map(|(_, string)| 2 * string.len()).sum();
            let allowance = inline + LINE_TEXT_BYTES * (1 + line.translations.len());
            room = (room + allowance).checked_sub(line.size()).ok_or_else(|| {
                let message = "the dialog takes far more text from its talk table than any real one";
                Diagnostic::new(&codes::LIMIT, site.at(place, node.span), message)
            })?;
            lines.push(line);
        }
        Ok(Talk { barks: barks(&dlg, game), dlg, game, site, module, lines })
    }

    pub(super) fn is_kotor(&self) -> bool {
        matches!(self.game, Game::Kotor | Game::Kotor2)
    }

    pub(super) fn line(&self, place: Place) -> &Line {
        &self.lines[self.dlg.position(place)]
    }

    pub(super) fn is_silent(&self, place: Place) -> bool {
        self.line(place).text.is_empty()
    }

    /// A node, shown by its text.
    pub(super) fn locate(&self, place: Place, span: Span) -> Location {
        self.site.showing(place, span, &self.line(place).text)
    }

    /// A link that has its target, shown by the target's text.
    pub(super) fn locate_link(&self, from: Place, link: &Link) -> Location {
        let to = from.target(link);
        self.site.link(from, to, link.span, &self.line(to).text)
    }
}

fn barks(dlg: &Dlg<'_>, game: Game) -> Vec<Bark> {
    let mut barks = vec![Bark::Never; dlg.entries.len()];
    let is_kotor = matches!(game, Game::Kotor | Game::Kotor2);
    if matches!((game, dlg.conversation_type), (Game::Kotor, 2) | (Game::Kotor2, 1 | 2)) {
        return barks;
    }
    for start in &dlg.starts {
        let is_bark = dlg.entries.get(start.index).is_some_and(|entry| match &entry.links[..] {
            [] => true,
            [only] => is_kotor && dlg.replies.get(only.index).is_some_and(|reply| reply.links.is_empty()),
            _ => false,
        });
        if is_bark {
            barks[start.index] = Bark::Always;
        }
    }
    for link in dlg.replies.iter().flat_map(|reply| &reply.links) {
        if let Some(bark @ Bark::Always) = barks.get_mut(link.index) {
            *bark = Bark::AtStart;
        }
    }
    barks
}
