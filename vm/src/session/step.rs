//! What a talk shows at each pause. Nothing is looked up until the game asks for it.

use std::fmt;

use crate::bytecode::{ImportId, NodeId, NodeKind, TextId};
use crate::machine::{Pause, Rng, State};
use crate::world::View;
use crate::{Ending, Import, Node, Pack, Text, Type, Value};

/// Where a talk has paused.
#[derive(Clone, Copy, Debug)]
pub enum Step<'a> {
    /// Show the line, and step on.
    Line(Line<'a>),
    /// Show the choices, and [`choose`](crate::Session::choose) one.
    Menu(Menu<'a>),
    /// An event to act on or ignore, or a pending call to [`answer`](crate::Session::answer).
    Call(Call<'a>),
    /// The talk is over.
    End(End<'a>),
}

impl<'a> Step<'a> {
    #[inline(always)]
    pub(super) fn at(pack: &'a Pack, state: &'a State) -> Option<Step<'a>> {
        let talk = &state.talk;
        let call = |import, pending| {
            Step::Call(Call { view: View { pack, world: &state.world }, import, words: &talk.call, pending })
        };
        Some(match talk.pause {
            Pause::Ready => return None,
            Pause::Line => Step::Line(Line { pack, state, id: talk.node? }),
            Pause::Menu => Step::Menu(Menu { pack, state }),
            Pause::Event(import) => call(import, false),
            Pause::Pending(import) => call(import, true),
            Pause::Ended(ending) => Step::End(End {
                ending,
                aborted: talk.aborted,
                node: talk.node.map(|id| Node::new(pack, id)),
            }),
        })
    }
}

/// A line that someone says, or that a menu offers the player.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    pack: &'a Pack,
    state: &'a State,
    id: NodeId,
}

impl<'a> Line<'a> {
    /// What is said. Where the source has variants, one of them, the same throughout this pause.
    #[inline(always)]
    pub fn text(&self) -> Text<'a> {
        let (tables, view) = (self.pack.tables(), self.view());
        let (id, words) = match tables.cues.get(self.id.index()) {
            Some(cue) if (cue.variants == 1) & view.world.locale.is_plain() => {
                // This cannot panic, so it costs nothing where only the words are used.
                (tables.nodes.get(self.id.0).map_or(TextId(0), |node| node.text), cue.text)
            }
            _ => Line::rare_text(self.pack, self.state, self.id),
        };
        Text { view, id, words }
    }

    /// Who says it. It is empty where the source names nobody.
    #[inline]
    pub fn speaker(&self) -> Text<'a> {
        Text::new(self.view(), self.node().record().speaker)
    }

    /// Its name, its dialog and its presentation fields.
    #[inline]
    pub fn node(&self) -> Node<'a> {
        Node::new(self.pack, self.id)
    }

    /// Whether it is a choice that only continues or ends the talk, with no words of the player's.
    pub fn is_step(&self) -> bool {
        self.pack.tables().node_kinds.at(self.id.0) == NodeKind::Step
    }

    #[inline]
    fn view(&self) -> View<'a> {
        View { pack: self.pack, world: &self.state.world }
    }

    /// One of several variants, or a translation. It takes no `self`, which would have to be stored first.
    #[cold]
    #[inline(never)]
    fn rare_text(pack: &'a Pack, state: &'a State, id: NodeId) -> (TextId, &'a str) {
        let line = Line { pack, state, id };
        let record = line.node().record();
        let variant = if record.variants > 1 { line.variant(record.variants) } else { 0 };
        let text = Text::new(line.view(), TextId(record.text.0 + variant));
        (text.id, text.words)
    }

    /// Depends on the node's name, and not on its number, so that a patch does not change a saved line.
    fn variant(&self, variants: u16) -> u32 {
        let salt =
            u64::from(self.state.clock) << 32 | u64::from(crc32fast::hash(self.node().name().as_bytes()));
        Rng(self.state.rng.0 ^ salt).roll(0, i32::from(variants) - 1) as u32
    }
}

impl fmt::Debug for Line<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Line").field(&self.node().name()).field(&self.text()).finish()
    }
}

/// The choices that the player has. There is at least one.
#[derive(Clone, Copy)]
pub struct Menu<'a> {
    pack: &'a Pack,
    state: &'a State,
}

impl<'a> Menu<'a> {
    /// The choices, in the order that the game shows them.
    #[inline]
    pub fn choices(&self) -> impl ExactSizeIterator<Item = Line<'a>> + DoubleEndedIterator + Clone + use<'a> {
        let Menu { pack, state } = *self;
        state.talk.menu.choices().iter().map(move |&id| Line { pack, state, id })
    }

    /// The choice at an index from 0.
    #[inline]
    pub fn get(&self, index: usize) -> Option<Line<'a>> {
        let &id = self.state.talk.menu.choices().get(index)?;
        Some(Line { pack: self.pack, state: self.state, id })
    }

    /// How many choices there are.
    #[inline]
    #[expect(clippy::len_without_is_empty, reason = "a menu is never empty")]
    pub fn len(&self) -> usize {
        self.state.talk.menu.count
    }
}

impl fmt::Debug for Menu<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.choices()).finish()
    }
}

/// A call of one of the game's conditions or actions.
#[derive(Clone, Copy)]
pub struct Call<'a> {
    pub(crate) view: View<'a>,
    pub(crate) import: ImportId,
    /// The actor, and then the arguments.
    pub(crate) words: &'a [i32],
    pub(crate) pending: bool,
}

impl<'a> Call<'a> {
    /// The name of the import.
    pub fn name(&self) -> &'a str {
        self.import().name()
    }

    /// What is called.
    pub fn import(&self) -> Import<'a> {
        Import::new(self.view.pack, self.import)
    }

    /// The object that runs the call: the speaker, unless the source names another.
    pub fn actor(&self) -> &'a str {
        self.view.string(Type::Object, self.words[0])
    }

    /// The arguments.
    pub fn args(&self) -> impl ExactSizeIterator<Item = Value<'a>> + use<'a> {
        let view = self.view;
        self.import().params().zip(&self.words[1..]).map(move |(ty, &word)| view.value(ty, word))
    }

    /// Whether the talk waits for [`Session::answer`](crate::Session::answer).
    pub fn is_pending(&self) -> bool {
        self.pending
    }
}

impl fmt::Debug for Call<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut tuple = f.debug_tuple(self.name());
        self.args().fold(&mut tuple, |tuple, arg| tuple.field(&arg)).finish()
    }
}

/// How a talk ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct End<'a> {
    ending: Ending,
    aborted: bool,
    node: Option<Node<'a>>,
}

impl<'a> End<'a> {
    /// Why it ended. After a fault this is a dead end, and before any talk `NoTalk`.
    pub fn ending(&self) -> Ending {
        self.ending
    }

    /// Whether the player broke it off.
    pub fn was_aborted(&self) -> bool {
        self.aborted
    }

    /// The line shown or the choice taken last.
    pub fn last_node(&self) -> Option<Node<'a>> {
        self.node
    }
}
