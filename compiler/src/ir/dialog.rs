//! One dialog: its nodes, texts, links and code.

use std::sync::Arc;

use super::{Builder, Definition, Ending, Function, FunctionId, Inst, NodeId, NodeKind, Symbol, TextId};
use crate::Format;
use crate::input::ResourceId;

/// Tells dialogs apart, also where they share a name. A pack lists its dialogs in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct DialogKey {
    pub resource: ResourceId,
    /// Its position in a file that holds several.
    pub part: u32,
}

/// Node, text and function ids count within the dialog.
#[derive(Debug)]
pub(crate) struct Dialog {
    pub key: DialogKey,
    pub name: Symbol,
    pub file: Symbol,
    pub format: Format,
    /// The object that owns the speaker's own cells. The dialog's name, unless changed.
    pub speaker: Symbol,
    /// The tag of the language of its texts' `source`, or empty if the inputs do not tell.
    pub language: Symbol,
    pub start: FunctionId,
    /// Runs when the player breaks off a talk, where the game allows that.
    pub abort: Option<FunctionId>,
    /// How many lines the source holds.
    pub lines: usize,
    /// How many choices the source holds.
    pub choices: usize,
    pub fields: Vec<(Symbol, Symbol)>,
    pub nodes: Vec<Node>,
    pub texts: Vec<Text>,
    /// Those that leave one node are in the order that the engine tries them.
    pub edges: Vec<Edge>,
    /// Sealed calls whose models the front end wrote out itself. They are imports all the same.
    pub folded: Vec<Arc<Definition>>,
    /// `None` between `declare` and `define`.
    pub functions: Vec<Option<Function>>,
}

impl Dialog {
    /// The empty text, which every dialog has.
    pub(crate) const NO_TEXT: TextId = TextId(0);
    /// A passage that only ends the talk, which every dialog has. Declared functions count on from it.
    pub(crate) const END: FunctionId = FunctionId(0);

    pub(crate) fn new(key: DialogKey, name: Symbol, file: Symbol, format: Format) -> Dialog {
        let mut end = Builder::passage("end", None);
        end.push(Inst::End(Ending::Normal));
        Dialog {
            key,
            name,
            file,
            format,
            speaker: name,
            language: Symbol::default(),
            start: Dialog::END,
            abort: None,
            lines: 0,
            choices: 0,
            fields: Vec::new(),
            nodes: Vec::new(),
            texts: vec![Text::default()],
            edges: Vec::new(),
            folded: Vec::new(),
            functions: vec![Some(end.finish())],
        }
    }

    /// Reserves an id, so that code can name a function before it is written.
    pub(crate) fn declare(&mut self) -> FunctionId {
        self.functions.push(None);
        FunctionId(self.functions.len() as u32 - 1)
    }

    pub(crate) fn define(&mut self, id: FunctionId, builder: Builder) {
        self.functions[id.index()] = Some(builder.finish());
    }

    pub(crate) fn add_function(&mut self, builder: Builder) -> FunctionId {
        let id = self.declare();
        self.define(id, builder);
        id
    }

    pub(crate) fn add_text(&mut self, text: Text) -> TextId {
        self.texts.push(text);
        TextId(self.texts.len() as u32 - 1)
    }

    pub(crate) fn add_node(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        NodeId(self.nodes.len() as u32 - 1)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub kind: NodeKind,
    pub name: Symbol,
    pub speaker: TextId,
    pub text: TextId,
    /// How many texts, from `text` on, it picks from at random.
    pub variants: u16,
    /// The passage that runs after the line is shown or the choice is taken.
    pub then: FunctionId,
    /// The presentation fields that are not at their default, in snake case. Every family uses the names
    /// `voice` and `animation`, and `strref` and `label` for what may identify the node after a patch.
    pub fields: Vec<(Symbol, Symbol)>,
    /// Its `source` is the node's actions.
    pub origin: Origin,
}

impl Node {
    pub(crate) fn new(kind: NodeKind, name: Symbol, text: TextId, then: FunctionId, origin: Origin) -> Node {
        Node { kind, name, speaker: Dialog::NO_TEXT, text, variants: 1, then, fields: Vec::new(), origin }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Text {
    /// Unique in its dialog: the node's name, with a suffix such as `.journal` for its other texts.
    pub name: Symbol,
    pub source: Box<str>,
    pub translations: Vec<Translation>,
}

impl Text {
    pub(crate) fn new(name: Symbol, source: impl Into<Box<str>>) -> Text {
        Text { name, source: source.into(), translations: Vec::new() }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Translation {
    /// A tag such as `de` or `zh_CN`, or empty for the feminine form of the source.
    pub language: Symbol,
    pub feminine: bool,
    pub text: Box<str>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Origin {
    pub file: Symbol,
    /// From 1, or 0 in a binary file.
    pub line: u32,
    /// The condition or action as the source spells it.
    pub source: Symbol,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum NodeRef {
    Local(NodeId),
    Foreign(DialogKey, NodeId),
}

/// A link as the source has it, for pictures, reasons and matching nodes across patches.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    /// `None` for the start of a talk.
    pub from: Option<NodeId>,
    pub to: NodeRef,
    /// As the source spells it; empty if there is none.
    pub condition: Symbol,
    /// The author switched the link off on purpose.
    pub disabled: bool,
}
