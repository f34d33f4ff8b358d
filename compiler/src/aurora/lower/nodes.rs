//! The nodes of a dialog, with their texts and presentation fields.

use rustc_hash::FxHashMap;

use super::symbol;
use crate::Game;
use crate::aurora::gff::LocString;
use crate::aurora::line::{Found, Line};
use crate::aurora::syntax::{Fields, Node, Place};
use crate::aurora::talk::{Bark, Talk};
use crate::ir::{self, Dialog, NodeKind, Symbol, Text, TextId};

/// Each node's id is its position among [`Dlg::nodes`](crate::aurora::syntax::Dlg::nodes).
pub(super) fn add_all(talk: &Talk<'_>, dialog: &mut Dialog) {
    let mut shared = FxHashMap::<Symbol, TextId>::default();
    let mut share = |dialog: &mut Dialog, name: Symbol, text: &dyn Fn() -> Text| {
        *shared.entry(name).or_insert_with(|| dialog.add_text(Text { name, ..text() }))
    };
    for ((place, node), line) in talk.dlg.nodes().zip(&talk.lines) {
        let name = symbol(place);
        let kind = match place {
            Place::Entry(_) => NodeKind::Line,
            _ if line.text.is_empty() => NodeKind::Step,
            _ => NodeKind::Choice,
        };
        let text = match kind {
            NodeKind::Step if !talk.is_kotor() => {
                let label = if node.links.is_empty() { &END_DIALOG } else { &CONTINUE };
                share(dialog, label.name.into(), &|| label.text(talk))
            }
            _ if line.text.is_empty() => Dialog::NO_TEXT,
            _ => dialog.add_text(Text { name, ..text_of(line) }),
        };
        let speaker = match node.speaker {
            tag if tag.is_empty() || tag.eq_ignore_ascii_case("OWNER") => Dialog::NO_TEXT,
            tag => share(dialog, symbol(format!("speaker.{tag}")), &|| Text::new(tag, tag.as_str())),
        };
        let origin = talk.site.origin(node.span, spell_actions(node));
        let then = dialog.declare();
        dialog.add_node(ir::Node {
            speaker,
            fields: fields(talk, place, node),
            ..ir::Node::new(kind, name, text, then, origin)
        });
    }
}

fn text_of(line: &Line) -> Text {
    Text {
        name: Symbol::default(),
        source: line.text.as_str().into(),
        translations: line.translations.clone(),
    }
}

/// What NWN shows for an empty reply.
struct StepLabel {
    name: &'static str,
    strref: u32,
    english: &'static str,
}

const CONTINUE: StepLabel = StepLabel { name: "continue", strref: 1741, english: "Continue" };
const END_DIALOG: StepLabel = StepLabel { name: "end_dialog", strref: 1742, english: "End Dialog" };

impl StepLabel {
    fn text(&self, talk: &Talk<'_>) -> Text {
        let reference = LocString { strref: Some(self.strref), ..LocString::default() };
        match Line::resolve(&reference, &talk.module.tables, Game::Nwn) {
            line if line.found == Found::Table && line.text.len() < 100 => text_of(&line),
            _ => Text::new(Symbol::default(), self.english),
        }
    }
}

fn spell_actions(node: &Node<'_>) -> Symbol {
    let quest = node.quest.iter().map(|quest| format!("UpdateJournal(\"{}\", {})", quest.tag, quest.entry));
    let plot = node.plot.iter().map(|(plot, share)| format!("GivePlotXP({plot}, {share:?})"));
    let actions: Vec<_> = quest.chain(plot).chain(node.actions.iter().map(ToString::to_string)).collect();
    actions.join("; ").as_str().into()
}

fn fields(talk: &Talk<'_>, place: Place, node: &Node<'_>) -> Fields {
    let line = talk.line(place);
    let mut fields = node.fields.clone();
    let mut add = |name: &str, value: &str| {
        if !value.is_empty() {
            fields.push((name.into(), value.into()));
        }
    };
    let own_voice = [node.voice, node.sound].into_iter().find(|name| !name.is_empty());
    match (own_voice, line.voice) {
        (Some(voice), _) => add("voice", &voice),
        (None, Some((voice, seconds))) => {
            add("voice", &voice);
            add("voice_seconds", &if seconds > 0.0 { seconds.to_string() } else { String::new() });
        }
        (None, None) => {}
    }
    add("sound", &node.sound);
    add("notes", &line.notes);
    let animation = |(who, number): &(Symbol, i32)| {
        if who.is_empty() { number.to_string() } else { format!("{who}:{number}") }
    };
    add("animation", &node.animations.iter().map(animation).collect::<Vec<_>>().join(" "));
    add("strref", &node.text.strref.map(|strref| strref.to_string()).unwrap_or_default());
    if matches!(place, Place::Entry(index) if talk.barks[index] != Bark::Never) {
        add("bark", "1");
    }
    // The forms of a file order their fields differently.
    fields.sort_by_key(|(name, _)| *name);
    fields.dedup_by_key(|(name, _)| *name);
    fields
}
