//! A dialog as its file has it, whichever game it is for.

use std::fmt;

use super::gff::LocString;
use super::notation::Span;
use crate::Game;
use crate::ir::{Symbol, Value};

pub(super) type Fields = Vec<(Symbol, Symbol)>;

#[derive(Default)]
pub(super) struct Dlg<'a> {
    pub starts: Vec<Link>,
    pub entries: Vec<Node<'a>>,
    pub replies: Vec<Node<'a>>,
    pub on_end: Option<Script>,
    pub on_abort: Option<Script>,
    /// KotOR: 0 for people, 1 for a computer, 2 for a talk that is never a bark.
    pub conversation_type: i64,
    /// NWN2: it plays in a window, as in NWN, and not as a cutscene.
    pub quick_chat: bool,
    pub fields: Fields,
    /// The first place that uses fields which its game does not read, and the game that does.
    pub foreign: Option<(Place, Span, Game)>,
}

impl<'a> Dlg<'a> {
    /// The entries, and then the replies.
    pub(super) fn nodes(&self) -> impl Iterator<Item = (Place, &Node<'a>)> {
        let entries = self.entries.iter().enumerate().map(|(index, node)| (Place::Entry(index), node));
        entries.chain(self.replies.iter().enumerate().map(|(index, node)| (Place::Reply(index), node)))
    }

    /// The starting links, and then those of each node.
    pub(super) fn link_lists(&self) -> impl Iterator<Item = (Place, &[Link])> {
        let of_nodes = self.nodes().map(|(place, node)| (place, &node.links[..]));
        [(Place::Root, &self.starts[..])].into_iter().chain(of_nodes)
    }

    pub(super) fn node(&self, place: Place) -> Option<&Node<'a>> {
        match place {
            Place::Root => None,
            Place::Entry(index) => self.entries.get(index),
            Place::Reply(index) => self.replies.get(index),
        }
    }

    /// A node's position among [`Dlg::nodes`].
    pub(super) fn position(&self, place: Place) -> usize {
        match place {
            Place::Root => unreachable!("the root is no node"),
            Place::Entry(index) => index,
            Place::Reply(index) => self.entries.len() + index,
        }
    }

    /// Whether every link has its target, without which the engine does not load the dialog.
    pub(super) fn loads(&self) -> bool {
        self.link_lists().all(|(from, links)| links.iter().all(|link| self.node(from.target(link)).is_some()))
    }
}

/// The dialog itself, or one of its nodes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Place {
    Root,
    Entry(usize),
    Reply(usize),
}

impl Place {
    /// Where a link from here leads.
    pub(super) fn target(self, link: &Link) -> Place {
        match self {
            Place::Entry(_) => Place::Reply(link.index),
            Place::Root | Place::Reply(_) => Place::Entry(link.index),
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Place::Root => f.write_str("the start"),
            Place::Entry(index) => write!(f, "E{index}"),
            Place::Reply(index) => write!(f, "R{index}"),
        }
    }
}

#[derive(Default)]
pub(super) struct Node<'a> {
    pub text: LocString<'a>,
    /// The tag of an entry's speaker, or empty for the dialog's owner.
    pub speaker: Symbol,
    pub quest: Option<QuestUpdate>,
    /// KotOR: a row of `plot.2da`, and the share of its experience to give.
    pub plot: Option<(i32, f32)>,
    pub actions: Vec<Script>,
    pub sound: Symbol,
    pub voice: Symbol,
    /// Each with the tag of who plays it, or an empty one for the speaker.
    pub animations: Vec<(Symbol, i32)>,
    pub links: Vec<Link>,
    pub fields: Fields,
    /// Of its text.
    pub span: Span,
}

impl Node<'_> {
    /// The tag of a third creature, which must be near for the line to be said.
    pub(super) fn guest(&self) -> Option<Symbol> {
        let is_present = |tag: &str| ["", "OWNER", "PLAYER"].iter().any(|it| it.eq_ignore_ascii_case(tag));
        Some(self.speaker).filter(|tag| !is_present(tag))
    }
}

pub(super) struct QuestUpdate {
    pub tag: Symbol,
    pub entry: u32,
    pub span: Span,
}

#[derive(Default)]
pub(super) struct Link {
    pub index: usize,
    /// Each is joined to the result of those before it.
    pub conditions: Vec<Script>,
    pub once: Option<Once>,
    /// NWN2: how its target is filmed.
    pub camera: Fields,
    /// Of its index.
    pub span: Span,
}

impl Link {
    pub(super) fn is_conditional(&self) -> bool {
        !self.conditions.is_empty() || self.once.is_some()
    }
}

/// NWN2: for how long a link stays shut once its target has been shown or chosen.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Once {
    Talk,
    Speaker,
    Module,
}

pub(super) struct Script {
    /// In lower case, and not empty.
    pub name: Symbol,
    pub parameters: Parameters,
    pub not: bool,
    /// It is joined by "or", and not by "and".
    pub or: bool,
    pub span: Span,
}

pub(super) enum Parameters {
    Named(Vec<(Symbol, Symbol)>),
    Positional(Vec<Value>),
    Numbered([i32; 5], Symbol),
}

impl Parameters {
    pub(super) fn none(game: Game) -> Parameters {
        match game {
            Game::Nwn2 => Parameters::Positional(Vec::new()),
            Game::Kotor2 => Parameters::Numbered([0; 5], Symbol::default()),
            _ => Parameters::Named(Vec::new()),
        }
    }
}

/// As a call: `!has_gold(50)`.
impl fmt::Display for Script {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let spelt: Vec<String> = match &self.parameters {
            Parameters::Named(pairs) => {
                pairs.iter().map(|(key, value)| format!("{key}=\"{value}\"")).collect()
            }
            Parameters::Positional(values) => values.iter().map(spell).collect(),
            Parameters::Numbered(numbers, string) => {
                let used = numbers.iter().rposition(|&number| number != 0).map_or(0, |last| last + 1);
                let string = (!string.is_empty()).then(|| format!("\"{string}\""));
                numbers[..used].iter().map(i32::to_string).chain(string).collect()
            }
        };
        write!(f, "{}{}", if self.not { "!" } else { "" }, self.name)?;
        if spelt.is_empty() { Ok(()) } else { write!(f, "({})", spelt.join(", ")) }
    }
}

fn spell(value: &Value) -> String {
    match value {
        Value::Int(number) => number.to_string(),
        Value::Float(bits) => format!("{:?}", f32::from_bits(*bits)),
        Value::Str(string) => format!("\"{string}\""),
        _ => String::new(),
    }
}

/// A link's conditions as one expression, with brackets wherever "and" and "or" take turns.
pub(super) fn spell_conditions(conditions: &[Script]) -> String {
    let turns = |index: usize| index > 1 && conditions[index].or != conditions[index - 1].or;
    let mut text = "(".repeat((0..conditions.len()).filter(|&index| turns(index)).count());
    for (index, script) in conditions.iter().enumerate() {
        text += if turns(index) { ")" } else { "" };
        text += [["", ""], [" && ", " || "]][usize::from(index > 0)][usize::from(script.or)];
        text += &script.to_string();
    }
    text
}
