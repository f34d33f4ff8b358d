//! From GFF fields to a dialog.

use std::borrow::Cow;

use super::gff::{Field, Gff, List, Struct, Value};
use super::notation::Span;
use super::presentation;
use super::site::Site;
use super::syntax::{Dlg, Link, Node, Once, Parameters, Place, QuestUpdate, Script};
use crate::Game;
use crate::diagnostic::{Diagnostic, codes};
use crate::ir::{self, Symbol};

/// Reads the fields that `game` reads.
pub(super) fn read<'a>(site: Site<'a>, game: Game, diagnostics: &mut Vec<Diagnostic>) -> Dlg<'a> {
    Reader { site, game, place: Place::Root, foreign: None, diagnostics }.dialog(site.gff)
}

struct Reader<'a, 'd> {
    site: Site<'a>,
    game: Game,
    place: Place,
    foreign: Option<(Place, Span, Game)>,
    diagnostics: &'d mut Vec<Diagnostic>,
}

/// The scripts of a node or a link, in the fields of every game.
#[derive(Default)]
struct Slots<'a> {
    pair: [Slot<'a>; 2],
    or: bool,
    named: Option<List<'a>>,
    listed: Option<List<'a>>,
}

#[derive(Default)]
struct Slot<'a> {
    name: Cow<'a, str>,
    span: Span,
    numbers: [i32; 5],
    string: Cow<'a, str>,
    not: bool,
}

impl<'a> Reader<'a, '_> {
    fn dialog(mut self, gff: &'a Gff) -> Dlg<'a> {
        let mut dlg = Dlg::default();
        for field in gff.root().fields() {
            self.place = Place::Root;
            match field.label {
                "StartingList" => dlg.starts = self.links(&field),
                "EntryList" => dlg.entries = self.nodes(&field, Place::Entry),
                "ReplyList" => dlg.replies = self.nodes(&field, Place::Reply),
                "EndConversation" => dlg.on_end = self.plain_script(field),
                "EndConverAbort" => dlg.on_abort = self.plain_script(field),
                label => {
                    match label {
                        "ConversationType" => dlg.conversation_type = self.int(&field),
                        "QuickChat" => dlg.quick_chat = self.int(&field) != 0,
                        _ => {}
                    }
                    presentation::of_dialog(&field, &mut dlg.fields);
                }
            }
        }
        dlg.fields.sort();
        for index in 0..dlg.entries.len() + dlg.replies.len() + 1 {
            move_cameras(&mut dlg, index);
        }
        Dlg { foreign: self.foreign, ..dlg }
    }

    fn nodes(&mut self, field: &Field<'a>, place: fn(usize) -> Place) -> Vec<Node<'a>> {
        let Some(list) = self.list(field) else { return Vec::new() };
        let nodes = list.items().enumerate().map(|(index, node)| {
            self.place = place(index);
            self.node(node)
        });
        nodes.collect()
    }

    fn node(&mut self, fields: Struct<'a>) -> Node<'a> {
        let is_entry = matches!(self.place, Place::Entry(_));
        let mut node = Node { span: fields.span(), ..Node::default() };
        let mut slots = Slots::default();
        let (mut quest, mut quest_entry) = ((Span::default(), Cow::default()), 0);
        let (mut plot, mut share, mut animation) = (-1, 0.0, 0);
        for field in fields.fields() {
            match field.label {
                "Text" => {
                    node.span = field.span;
                    self.expect(&field, matches!(field.value, Value::Text(_)), "a localised string");
                    node.text = field.value.text().unwrap_or_default();
                }
                "RepliesList" if is_entry => node.links = self.links(&field),
                "EntriesList" if !is_entry => node.links = self.links(&field),
                "Speaker" if is_entry => node.speaker = symbol(&self.string(field)),
                "Quest" => quest = (field.span, self.string(field)),
                "QuestEntry" => quest_entry = self.int(&field) as u32,
                "PlotIndex" => plot = self.int(&field) as i32,
                "PlotXPPercentage" => share = field.value.float().unwrap_or(0.0),
                "Sound" => node.sound = symbol(&self.string(field)),
                "VO_ResRef" => node.voice = symbol(&self.string(field)),
                "Animation" => animation = self.int(&field) as i32,
                "AnimList" => node.animations = self.list(&field).map(animations).unwrap_or_default(),
                "Script" => self.name(field, &mut slots.pair[0]),
                "Script2" => self.name(field, &mut slots.pair[1]),
                "ScriptList" => slots.listed = self.list(&field),
                "ActionParams" => slots.named = self.list(&field),
                label => match label.strip_prefix("ActionParam") {
                    Some(suffix) => self.parameter(suffix, field, &mut slots),
                    None => presentation::of_node(&field, &mut node.fields),
                },
            }
        }
        if animation != 0 {
            node.animations.insert(0, (Symbol::default(), animation));
        }
        node.quest = (!quest.1.is_empty()).then(|| QuestUpdate {
            tag: symbol(&quest.1),
            entry: quest_entry,
            span: quest.0,
        });
        node.plot = (plot >= 0 && share > 0.0).then_some((plot, share));
        node.actions = self.scripts(slots);
        node.actions.iter_mut().for_each(|action| action.not = false);
        node
    }

    fn links(&mut self, field: &Field<'a>) -> Vec<Link> {
        self.list(field).map(|list| list.items().map(|link| self.link(link)).collect()).unwrap_or_default()
    }

    fn link(&mut self, fields: Struct<'a>) -> Link {
        let mut link = Link { span: fields.span(), ..Link::default() };
        let mut slots = Slots::default();
        let mut is_child = false;
        for field in fields.fields() {
            match field.label {
                "Index" => (link.index, link.span) = (self.int(&field) as u32 as usize, field.span),
                "Active" => self.name(field, &mut slots.pair[0]),
                "IsChild" => is_child = self.int(&field) != 0,
                "Active2" => self.name(field, &mut slots.pair[1]),
                "Not" => slots.pair[0].not = self.int(&field) != 0,
                "Not2" => slots.pair[1].not = self.int(&field) != 0,
                "Logic" => slots.or = self.int(&field) != 0,
                "ActiveConditiona" | "ActiveConditional" => slots.listed = self.list(&field),
                "ConditionParams" => slots.named = self.list(&field),
                "ShowOnce" => link.once = self.once(&field),
                "CameraInfo" => link.camera = presentation::of_camera(&field),
                label => {
                    if let Some(suffix) = label.strip_prefix("Param") {
                        self.parameter(suffix, field, &mut slots);
                    }
                }
            }
        }
        if is_child {
            link.camera.clear();
        }
        link.conditions = self.scripts(slots);
        link
    }

    fn once(&mut self, field: &Field<'a>) -> Option<Once> {
        let once = match self.int(field) {
            0 => return None,
            1 => Once::Talk,
            2 => Once::Speaker,
            _ => Once::Module,
        };
        self.reads(Game::Nwn2, field.span).then_some(once)
    }

    fn name(&mut self, field: Field<'a>, slot: &mut Slot<'a>) {
        slot.span = field.span;
        slot.name = self.string(field);
    }

    /// One of `1` to `5`, `1b` to `5b`, `StrA` and `StrB`.
    fn parameter(&mut self, suffix: &str, field: Field<'a>, slots: &mut Slots<'a>) {
        match *suffix.as_bytes() {
            [digit @ b'1'..=b'5'] => {
                slots.pair[0].numbers[usize::from(digit - b'1')] = self.int(&field) as i32
            }
            [digit @ b'1'..=b'5', b'b'] => {
                slots.pair[1].numbers[usize::from(digit - b'1')] = self.int(&field) as i32
            }
            [b'S', b't', b'r', letter @ (b'A' | b'B')] => {
                slots.pair[usize::from(letter - b'A')].string = self.string(field)
            }
            _ => {}
        }
    }

    fn scripts(&mut self, slots: Slots<'a>) -> Vec<Script> {
        let mut scripts = Vec::new();
        for (index, slot) in slots.pair.into_iter().enumerate() {
            let Some(mut script) = self.script(&slot.name, slot.span) else { continue };
            let is_plain = index == 0 && !slot.not && slot.numbers == [0; 5] && slot.string.is_empty();
            if !is_plain && self.reads(Game::Kotor2, slot.span) {
                script.parameters = Parameters::Numbered(slot.numbers, symbol(&slot.string));
                (script.not, script.or) = (slot.not, slots.or);
            } else if index > 0 {
                continue;
            }
            if let Some(named) = slots.named.filter(|list| list.items().len() > 0)
                && self.reads(Game::Nwn, slot.span)
            {
                let part = |pair: Struct<'_>, label| symbol(&pair.string(label).unwrap_or_default());
                let pairs = named.items().map(|pair| (part(pair, "Key"), part(pair, "Value")));
                script.parameters = Parameters::Named(pairs.collect());
            }
            scripts.push(script);
        }
        for item in slots.listed.into_iter().flat_map(List::items) {
            if let Some(script) = item.get("Script").and_then(|name| self.plain_script(name))
                && self.reads(Game::Nwn2, script.span)
            {
                let parameters = Parameters::Positional(item.list("Parameters").map(argument).collect());
                let (not, or) = (item.int("Not").unwrap_or(0) != 0, item.int("And") == Some(0));
                scripts.push(Script { parameters, not, or, ..script });
            }
        }
        scripts
    }

    fn plain_script(&mut self, field: Field<'a>) -> Option<Script> {
        let span = field.span;
        let name = self.string(field);
        self.script(&name, span)
    }

    fn script(&self, name: &str, span: Span) -> Option<Script> {
        (!name.is_empty()).then(|| Script {
            name: symbol(&name.to_lowercase()),
            parameters: Parameters::none(self.game),
            not: false,
            or: false,
            span,
        })
    }

    /// Whether the dialog's game reads a field that only `game` has.
    fn reads(&mut self, game: Game, span: Span) -> bool {
        if game != self.game {
            self.foreign.get_or_insert((self.place, span, game));
        }
        game == self.game
    }

    fn int(&mut self, field: &Field<'a>) -> i64 {
        self.expect(field, field.value.int().is_some(), "an integer");
        field.value.int().unwrap_or(0)
    }

    fn string(&mut self, field: Field<'a>) -> Cow<'a, str> {
        self.expect(&field, matches!(field.value, Value::String(_)), "a string");
        field.value.string().unwrap_or_default()
    }

    fn list(&mut self, field: &Field<'a>) -> Option<List<'a>> {
        self.expect(field, field.value.list().is_some(), "a list");
        field.value.list()
    }

    #[inline]
    fn expect(&mut self, field: &Field<'a>, fits: bool, expected: &str) {
        if !fits {
            self.mismatch(field, expected);
        }
    }

    #[cold]
    fn mismatch(&mut self, field: &Field<'a>, expected: &str) {
        let message =
            format!("`{}` is {}, where {expected} was expected", field.label, field.value.description());
        self.diagnostics.push(
            Diagnostic::new(&codes::TYPE_MISMATCH, self.site.at(self.place, field.span), message)
                .with_engine("the engine reads the field as absent")
                .with_help("change the field's type"),
        );
    }
}

fn symbol(text: &str) -> Symbol {
    text.into()
}

/// KotOR and NWN2 name the parts of an animation differently.
fn animations(list: List<'_>) -> Vec<(Symbol, i32)> {
    let animation = |item: Struct<'_>| {
        let who = item.string("Participant").or_else(|| item.string("Tag")).unwrap_or_default();
        let numbers =
            ["Animation", "BodyAnim", "FacialAnim"].map(|label| item.int(label).unwrap_or(-1) as i32);
        let who = symbol(&who);
        numbers.into_iter().filter(|&number| number >= 0).map(move |number| (who, number))
    };
    list.items().flat_map(animation).collect()
}

fn argument(parameter: Struct<'_>) -> ir::Value {
    let value = parameter.get("Parameter").map_or(Value::Other, |field| field.value);
    match (parameter.int("ParameterType"), value) {
        (_, Value::String(string)) => string.as_ref().into(),
        (_, Value::Float(number)) => number.into(),
        (Some(1), value) => value.float().unwrap_or(0.0).into(),
        (Some(2), _) => "".into(),
        (_, value) => (value.int().unwrap_or(0) as i32).into(),
    }
}

/// NWN2 keeps a line's camera on the link that the editor draws it under.
fn move_cameras(dlg: &mut Dlg<'_>, list: usize) {
    let (links, targets) = match list.checked_sub(1) {
        None => (&mut dlg.starts, &mut dlg.entries),
        Some(entry) if entry < dlg.entries.len() => (&mut dlg.entries[entry].links, &mut dlg.replies),
        Some(node) => (&mut dlg.replies[node - dlg.entries.len()].links, &mut dlg.entries),
    };
    for link in links {
        if let Some(target) = targets.get_mut(link.index) {
            target.fields.append(&mut link.camera);
        }
    }
}
