//! A dialog as boxes and arrows, and the three ways of writing that down.

pub(crate) mod dot;
mod layout;
pub(crate) mod mermaid;
pub(crate) mod svg;

use std::collections::BTreeMap;

use dlgc_sim::Verdict;
use dlgc_vm::bytecode::{DebugInfo, DialogId, Edge, Image, NodeId, NodeKind};
use textwrap::WordSeparator;

use crate::prose;

/// How much of a text is shown.
struct Room {
    columns: usize,
    rows: usize,
    /// Code breaks only at spaces.
    is_prose: bool,
}

const SPEECH: Room = Room { columns: 40, rows: 12, is_prose: true };
const GLIMPSE: Room = Room { rows: 2, ..SPEECH };
const CODE: Room = Room { columns: 56, rows: 8, is_prose: false };

pub(crate) struct Graph {
    pub name: String,
    /// The first is the start of a talk.
    pub cards: Vec<Card>,
    pub arrows: Vec<Arrow>,
}

/// A box. All its text is printable, and wrapped.
pub(crate) struct Card {
    pub kind: Kind,
    /// What modders call the node.
    pub name: String,
    /// Its name, its speaker and any verdict but `reached`.
    pub heading: String,
    pub text: Vec<String>,
    pub actions: Vec<String>,
    pub verdict: Option<Verdict>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Start,
    Line,
    Choice,
    /// A node of another dialog.
    Foreign,
}

/// Between positions in `cards`.
pub(crate) struct Arrow {
    pub from: usize,
    pub to: usize,
    pub condition: Vec<String>,
}

impl Graph {
    /// `verdicts` has one for each node of the image, or none.
    pub(crate) fn all(
        image: &Image,
        debug: &DebugInfo,
        dialogs: &[DialogId],
        verdicts: &[Verdict],
    ) -> Vec<Graph> {
        let mut edges = vec![Vec::new(); image.dialogs.len()];
        debug.edges.iter().for_each(|edge| edges[edge.dialog.index()].push(edge));
        let source = Source { image, debug, verdicts };
        dialogs.iter().map(|&id| source.graph(id, &edges[id.index()])).collect()
    }
}

struct Source<'a> {
    image: &'a Image,
    debug: &'a DebugInfo,
    verdicts: &'a [Verdict],
}

impl Source<'_> {
    fn graph(&self, id: DialogId, edges: &[&Edge]) -> Graph {
        let dialog = &self.image.dialogs[id.index()];
        let name = prose::one_line(self.image.str(dialog.name));
        let (text, actions, heading) = (Vec::new(), Vec::new(), format!("▶ {name}"));
        let mut cards =
            vec![Card { kind: Kind::Start, name: "start".into(), heading, text, actions, verdict: None }];
        let mut positions = BTreeMap::new();
        let mut position = |node: NodeId| {
            *positions.entry(node).or_insert_with(|| {
                cards.push(self.card(node, id));
                cards.len() - 1
            })
        };
        dialog.nodes.clone().for_each(|node| _ = position(NodeId(node)));
        let arrows = edges.iter().map(|edge| Arrow {
            from: edge.from.map_or(0, &mut position),
            to: position(edge.to),
            condition: wrap(self.image.str(edge.condition), CODE),
        });
        let arrows = arrows.collect();
        Graph { name, cards, arrows }
    }

    fn card(&self, id: NodeId, drawn: DialogId) -> Card {
        let (image, node) = (self.image, &self.image.nodes[id.index()]);
        let [speaker, text] = [node.speaker, node.text].map(|id| &*image.texts[id.index()].source);
        let (kind, name) = match (node.kind, image.str(node.name)) {
            (_, name) if node.dialog != drawn => {
                (Kind::Foreign, format!("{}:{name}", image.str(image.dialogs[node.dialog.index()].name)))
            }
            (NodeKind::Line, name) => (Kind::Line, name.to_owned()),
            (_, name) => (Kind::Choice, name.to_owned()),
        };
        let owner = image.str(image.dialogs[node.dialog.index()].speaker);
        let speaker = if speaker.is_empty() && kind == Kind::Line { owner } else { speaker };
        let verdict = self.verdicts.get(id.index()).copied().filter(|_| kind != Kind::Foreign);
        let mark = match verdict {
            Some(Verdict::Unreachable) => "✗ unreachable",
            Some(Verdict::Undecided) => "? undecided",
            _ => "",
        };
        let actions = if kind == Kind::Foreign { "" } else { image.str(self.debug.nodes[id.index()].source) };
        Card {
            kind,
            heading: prose::one_line(&format!("{name} {speaker:.40} {mark}")),
            name: prose::one_line(&name),
            text: wrap(text, if kind == Kind::Foreign { GLIMPSE } else { SPEECH }),
            actions: wrap(actions, CODE),
            verdict,
        }
    }
}

fn wrap(text: &str, room: Room) -> Vec<String> {
    let text = prose::one_line(&text[..text.floor_char_boundary(4 * room.columns * (room.rows + 1))]);
    // XML allows neither of these, even escaped.
    let text = text.replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    let breaks = if room.is_prose { WordSeparator::new() } else { WordSeparator::AsciiSpace };
    let options = textwrap::Options::new(room.columns).word_separator(breaks);
    let rows = textwrap::wrap(&text, options).into_iter().filter(|row| !row.is_empty());
    let mut rows: Vec<_> = rows.map(String::from).collect();
    if rows.len() > room.rows {
        rows.truncate(room.rows);
        rows[room.rows - 1] += " …";
    }
    rows
}

impl Card {
    /// The colours of its face and of its border.
    fn colors(&self) -> [&'static str; 2] {
        match (self.verdict, self.kind) {
            (Some(Verdict::Unreachable), _) => ["#fde4e1", "#b3261e"],
            (Some(Verdict::Undecided), _) => ["#fff3cd", "#8a6100"],
            (Some(Verdict::Reached), Kind::Line) => ["#dff3e3", "#2b7a3d"],
            (Some(Verdict::Reached), _) => ["#ffffff", "#2b7a3d"],
            (None, Kind::Line) => ["#e3edfb", "#2f5e9e"],
            (None, Kind::Choice) => ["#ffffff", "#5b6573"],
            (None, Kind::Start | Kind::Foreign) => ["#eceef1", "#5b6573"],
        }
    }

    fn rows(&self) -> impl Iterator<Item = &String> {
        [&self.heading].into_iter().chain(&self.text).chain(&self.actions)
    }
}

/// Text as XML, HTML and Graphviz's HTML-like labels take it.
fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
