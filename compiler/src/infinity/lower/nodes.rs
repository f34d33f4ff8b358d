//! The nodes of a dialog, with their texts, fields and links.

use super::{Lowering, key, number};
use crate::infinity::links::Target;
use crate::infinity::script::Triggers;
use crate::infinity::syntax::{Dlg, NONE, Part, Strref};
use crate::infinity::talk::Talk;
use crate::ir::{Dialog, Edge, Node, NodeId, NodeKind, NodeRef, Origin, Symbol, Text, TextId};

/// The names that every dialog uses, interned once.
pub(in crate::infinity) struct Names {
    states: Vec<Symbol>,
    transitions: Vec<Symbol>,
    strref: Symbol,
    pub(super) take: Symbol,
    pub(super) then: Symbol,
}

impl Names {
    pub(in crate::infinity) fn new(talks: &[Talk<'_>]) -> Names {
        let numbered = |letter: char, count: fn(&Dlg) -> usize| {
            let mut name = String::from(letter);
            let most = talks.iter().map(|talk| count(talk.dlg)).max().unwrap_or(0);
            let spell = |number| {
                name.truncate(1);
                name.push_str(itoa::Buffer::new().format(number));
                Symbol::from(name.as_str())
            };
            (0..most).map(spell).collect()
        };
        let (states, transitions) = rayon::join(
            || numbered('S', |dlg| dlg.states.len()),
            || numbered('T', |dlg| dlg.transitions.len()),
        );
        let [strref, take, then] = ["strref", "take", "then"].map(Symbol::from);
        Names { states, transitions, strref, take, then }
    }
}

impl Lowering<'_> {
    /// The states, and then the transitions.
    pub(super) fn add_nodes(&mut self) {
        let dlg = self.talk.dlg;
        let count = dlg.states.len() + dlg.transitions.len();
        self.dialog.nodes.reserve(count);
        self.dialog.texts.reserve(count);
        self.dialog.functions.reserve(count + 1);
        self.dialog.edges.reserve(count + dlg.transitions.len());
        for (at, state) in dlg.states.iter().enumerate() {
            self.add_node(NodeKind::Line, Part::State(at), state.text, None);
        }
        // Only the games that show a step beside replies need words for it.
        let mut labels = [None; 2];
        for (at, transition) in dlg.transitions.iter().enumerate() {
            let kind = if transition.text.is_some() { NodeKind::Choice } else { NodeKind::Step };
            let actions = transition.actions.map(|text| self.talk.setting.actions[&text].source);
            let id = self.add_node(kind, Part::Transition(at), transition.text.unwrap_or(NONE), actions);
            if kind == NodeKind::Step && !self.talk.edition().steps_hide_replies() {
                let goes_on = usize::from(transition.jump.is_some());
                let (name, words) = [("end_dialog", "End Dialog"), ("continue", "Continue")][goes_on];
                let label = labels[goes_on]
                    .get_or_insert_with(|| self.dialog.add_text(Text::new(name.into(), words)));
                self.dialog.nodes[id.index()].text = *label;
            }
        }
    }

    fn add_node(&mut self, kind: NodeKind, part: Part, strref: Strref, actions: Option<Symbol>) -> NodeId {
        let name = match part {
            Part::State(at) => self.names.states[at],
            Part::Transition(at) => self.names.transitions[at],
        };
        let then = self.dialog.declare();
        let mut node = Node::new(kind, name, Dialog::NO_TEXT, then, self.origin(actions));
        if strref != NONE {
            let tables = &self.talk.setting.tables;
            node.text = self.dialog.add_text(tables.text(name, strref));
            node.fields = vec![(self.names.strref, number(strref))];
            let voice = tables.source.as_ref().and_then(|table| table.sound(strref));
            node.fields.extend(voice.map(|voice| ("voice".into(), voice)));
        }
        self.dialog.add_node(node)
    }

    pub(super) fn journal_text(&mut self, strref: Strref) -> TextId {
        *self.journal_texts.entry(strref).or_insert_with(|| {
            let name = format!("journal.{strref}").as_str().into();
            self.dialog.add_text(self.talk.setting.tables.text(name, strref))
        })
    }

    pub(super) fn origin(&self, source: Option<Symbol>) -> Origin {
        Origin { file: self.dialog.file, line: 0, source: source.unwrap_or_default() }
    }

    pub(super) fn add_edge(&mut self, from: Option<NodeId>, to: Part, triggers: &Triggers) {
        let to = NodeRef::Local(self.id(to));
        self.dialog.edges.push(Edge { from, to, condition: triggers.source, disabled: triggers.disabled });
    }

    pub(super) fn add_jump_edge(&mut self, from: NodeId, target: Target) {
        let Target::State { to, .. } = target else { return };
        let node = NodeId(to.state as u32);
        let to = match to.talk == self.index {
            true => NodeRef::Local(node),
            false => NodeRef::Foreign(key(&self.links.talks[to.talk]), node),
        };
        self.dialog.edges.push(Edge { from: Some(from), to, condition: Symbol::default(), disabled: false });
    }
}
