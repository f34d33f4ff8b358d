//! Gives a dialog its nodes and their texts.

use rustc_hash::FxHashMap;

use super::texts::Texts;
use crate::ir::{Dialog, FunctionId, Node, NodeId, NodeKind, Symbol, TextId};
use crate::usdf::order::{Route, Stop};
use crate::usdf::syntax::{Choice, Conversation, Lump, Page, Text};

/// A page of the route.
pub(super) struct PageNodes {
    pub line: NodeId,
    /// Follows the page's link, or says its line.
    pub show: FunctionId,
    pub choices: Vec<ChoiceNode>,
    pub bye: NodeId,
}

pub(super) struct ChoiceNode {
    pub id: NodeId,
    pub yes: Option<TextId>,
    pub no: Option<TextId>,
    pub log: Option<TextId>,
    /// What is shown if the item that it gives is refused.
    pub refusal: Option<TextId>,
}

pub(super) fn describe(dialog: &mut Dialog, conversation: &Conversation) {
    dialog.lines = conversation.pages.len();
    dialog.choices = conversation.pages.iter().map(|page| page.choices.len()).sum();
    let id = conversation.id.map(|id| id.value.to_string());
    dialog.fields = fields([
        ("actor", conversation.actor.map(|actor| actor.value.as_str())),
        ("id", id.as_deref()),
        ("class", value(&conversation.menu_class)),
    ]);
}

pub(super) fn add(dialog: &mut Dialog, route: &Route<'_>, texts: &mut Texts<'_>) -> Vec<PageNodes> {
    let mut nodes =
        Nodes { dialog, texts, speakers: FxHashMap::default(), usual_goodbye: None, refusal: None };
    route.pages().map(|(stop, lump, page)| nodes.page(stop, lump, page)).collect()
}

struct Nodes<'a, 'b> {
    dialog: &'a mut Dialog,
    texts: &'a mut Texts<'b>,
    speakers: FxHashMap<Option<&'a str>, TextId>,
    usual_goodbye: Option<(TextId, u16)>,
    refusal: Option<TextId>,
}

impl<'a> Nodes<'a, '_> {
    fn page(&mut self, stop: Stop, lump: &Lump, page: &'a Page) -> PageNodes {
        let name = match stop.switched {
            Some(id) => format!("id{id}.P{}", stop.number),
            None => format!("P{}", stop.number),
        };
        let origin = lump.origin(page.extent.name, "");
        let (text, variants) = self.texts.spoken(self.dialog, &name, value(&page.speech).unwrap_or("."));
        let speaker = *self.speakers.entry(value(&page.speaker)).or_insert_with_key(|&speaker| {
            self.texts.speaker(self.dialog, &format!("{name}.speaker"), speaker)
        });
        let fields = fields([
            ("label", value(&page.name)),
            ("voice", value(&page.voice)),
            ("panel", value(&page.panel)),
            ("user_string", value(&page.user_string)),
            ("drop", page.drop.map(|class| class.value.as_str())),
        ]);
        let line = Node::new(NodeKind::Line, name.as_str().into(), text, self.dialog.declare(), origin);
        let line = self.dialog.add_node(Node { speaker, variants, fields, ..line });

        let choices = page.choices.iter().zip(1..);
        let choices =
            choices.map(|(choice, number)| self.choice(&format!("{name}.C{number}"), lump, choice)).collect();

        let name = name + ".bye";
        let (text, variants) = match value(&page.goodbye) {
            Some(goodbye) => self.texts.spoken(self.dialog, &name, goodbye),
            None => *self.usual_goodbye.get_or_insert_with(|| self.texts.usual_goodbye(self.dialog)),
        };
        let bye = Node::new(NodeKind::Choice, name.as_str().into(), text, Dialog::END, origin);
        PageNodes {
            line,
            show: self.dialog.declare(),
            choices,
            bye: self.dialog.add_node(Node { variants, ..bye }),
        }
    }

    fn choice(&mut self, name: &str, lump: &Lump, choice: &Choice) -> ChoiceNode {
        let text = value(&choice.text)
            .map_or(Dialog::NO_TEXT, |text| self.texts.choice(self.dialog, name, text, choice.price()));
        let origin = lump.origin(choice.extent.name, &choice.actions());
        let node = Node::new(NodeKind::Choice, name.into(), text, self.dialog.declare(), origin);
        let mut message = |role: &str, text: &Option<Text>| {
            value(text).map(|text| self.texts.plain(self.dialog, &format!("{name}.{role}"), text))
        };
        let (yes, no) = (
            message("yes", &choice.yes),
            choice.has_first_cost().then(|| message("no", &choice.no)).flatten(),
        );
        ChoiceNode {
            id: self.dialog.add_node(node),
            yes,
            no,
            log: choice
                .log
                .as_ref()
                .map(|log| self.texts.log(self.dialog, &format!("{name}.log"), &log.value)),
            refusal: choice
                .give
                .map(|_| *self.refusal.get_or_insert_with(|| self.texts.refusal(self.dialog))),
        }
    }
}

fn value(text: &Option<Text>) -> Option<&str> {
    text.as_ref().map(|text| &*text.value)
}

fn fields<const N: usize>(fields: [(&str, Option<&str>); N]) -> Vec<(Symbol, Symbol)> {
    fields.into_iter().filter_map(|(name, value)| Some((name.into(), value?.into()))).collect()
}
