//! Places in a dialog, as a modder knows them.

use super::gff::Gff;
use super::notation::Span;
use super::syntax::Place;
use crate::diagnostic::Location;
use crate::ir::{Origin, Symbol};

#[derive(Clone, Copy)]
pub(super) struct Site<'a> {
    pub gff: &'a Gff,
    pub dialog: Symbol,
}

impl Site<'_> {
    pub(super) fn at(self, place: Place, span: Span) -> Location {
        let location = self.gff.locate(span).with_dialog(self.dialog);
        if place == Place::Root { location } else { location.with_node(place.to_string()) }
    }

    /// Shows `text` as the source, where the file is binary.
    pub(super) fn showing(self, place: Place, span: Span, text: &str) -> Location {
        let location = self.at(place, span);
        if location.excerpt.is_some() || text.is_empty() {
            return location;
        }
        // Every link of a node may show its text.
        let shown = text.lines().next().unwrap_or_default();
        let shown = &shown[..shown.floor_char_boundary(200)];
        location.with_excerpt(shown, 0..shown.len())
    }

    /// A link belongs to the node that it leads to, as it does in the editors.
    pub(super) fn link(self, from: Place, to: Place, span: Span, text: &str) -> Location {
        self.showing(to, span, text).with_place(format!("{to}, linked from {from}"))
    }

    pub(super) fn origin(self, span: Span, source: Symbol) -> Origin {
        Origin { file: self.gff.file, line: self.gff.line(span), source }
    }
}
