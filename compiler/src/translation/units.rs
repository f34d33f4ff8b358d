//! The texts of a pack that are worth translating, each under an id that does not shift.

use dlgc_vm::bytecode::{Image, NodeId, NodeKind, TextId};
use dlgc_vm::{Dialog, Node, Pack};
use rustc_hash::FxHashMap;

pub(super) struct Unit<'a> {
    /// `guard/5c1f09ab`: the dialog and the node's id, with a suffix for a node's other texts. A text of no
    /// node, such as a speaker's name, has its own name after the slash.
    pub id: String,
    pub text: TextId,
    pub dialog: Dialog<'a>,
    pub node: Option<Node<'a>>,
    pub speaker: String,
    /// What is said just before it.
    pub context: String,
}

impl Unit<'_> {
    /// The empty language is that of the sources.
    pub(super) fn form<'i>(&self, image: &'i Image, language: &str, feminine: bool) -> Option<&'i str> {
        let mut forms = image.texts[self.text.index()].translations.iter();
        forms.find(|it| image.str(it.language) == language && it.feminine == feminine).map(|it| &*it.text)
    }

    pub(super) fn source_for<'i>(&self, image: &'i Image, feminine: bool) -> &'i str {
        self.form(image, "", true).filter(|_| feminine).unwrap_or(&image.texts[self.text.index()].source)
    }

    pub(super) fn node_name(&self) -> &str {
        self.node.map_or("", |node| node.name())
    }

    pub(super) fn voice(&self) -> &str {
        self.node.and_then(|node| node.field("voice")).unwrap_or_default()
    }
}

pub(super) fn of<'a>(pack: &'a Pack, image: &Image) -> Vec<Unit<'a>> {
    let source = |id: TextId| &*image.texts[id.index()].source;
    let mut before = FxHashMap::<NodeId, &str>::default();
    for edge in image.debug.iter().flat_map(|debug| &debug.edges) {
        let said =
            edge.from.map(|from| &image.nodes[from.index()]).filter(|node| node.kind != NodeKind::Step);
        let said = said.map(|node| source(node.text)).or_else(|| before.get(&edge.from?).copied());
        said.inspect(|said| _ = before.entry(edge.to).or_insert(said));
    }

    let mut namesakes = FxHashMap::<&str, usize>::default();
    pack.dialogs().for_each(|dialog| *namesakes.entry(dialog.name()).or_default() += 1);
    let (mut units, mut uses) = (Vec::new(), FxHashMap::<String, usize>::default());
    for dialog in pack.dialogs() {
        let prefix = match namesakes[dialog.name()] {
            1 => dialog.name().to_owned(),
            _ => format!("{}:{}", dialog.file(), dialog.name()),
        };
        let nodes: FxHashMap<_, _> =
            dialog.nodes().map(|it| it.name()).zip(dialog.nodes().zip(dialog.node_ids())).collect();
        for text in
            image.dialogs[dialog.index()].texts.clone().map(TextId).filter(|&id| has_words(source(id)))
        {
            let name = image.str(image.texts[text.index()].name);
            let mut ends = [name.len()].into_iter().chain(name.rmatch_indices('.').map(|(at, _)| at));
            let owner = ends.find_map(|end| Some((*nodes.get(&name[..end])?, &name[end..])));
            let mut id = match owner {
                Some(((_, identity), suffix)) => format!("{prefix}/{identity:08x}{suffix}"),
                None => format!("{prefix}/{name}"),
            };
            id.retain(|letter| !letter.is_control());
            if let count @ 2.. = *uses.entry(id.clone()).and_modify(|count| *count += 1).or_insert(1) {
                id = format!("{id}~{count}");
            }
            let node = owner.map(|((node, _), _)| node);
            let speaker = node.map_or("", |node| match &image.nodes[node.index()] {
                it if !source(it.speaker).is_empty() => source(it.speaker),
                it if it.kind == NodeKind::Line => dialog.speaker(),
                _ => "player",
            });
            let context = node.and_then(|node| before.get(&node.id())).copied().unwrap_or_default();
            units.push(Unit { id, text, dialog, node, speaker: speaker.into(), context: context.into() });
        }
    }
    units
}

/// A line whose talk table is absent shows only its strref.
fn has_words(text: &str) -> bool {
    !text.trim().is_empty() && text.strip_prefix('#').is_none_or(|number| number.parse::<u32>().is_err())
}
