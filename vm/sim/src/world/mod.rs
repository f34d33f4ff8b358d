//! What the cells can hold when a talk starts, and who changes them.

mod writes;

use dlgc_vm::bytecode::{CellKind, Effect};
use dlgc_vm::{Error, Session, Value};

pub(crate) use writes::Writes;

use crate::graph::{Action, EdgeId, Graph};
use crate::program::Program;
use crate::term::Term;
use crate::values::Values;
use crate::{Literal, Options, Step, World};

/// What all searches of one simulation share.
pub(crate) struct Setting<'a> {
    pub graph: &'a Graph<'a>,
    pub program: &'a Program<'a>,
    pub is_fresh: bool,
    pub writes: Writes<'a>,
    pins: &'a Pins,
    /// The calls during which the host may change a kept cell.
    pub opaque: Vec<EdgeId>,
    /// One of them that stands for all.
    pub master_key: Option<EdgeId>,
}

#[derive(Default)]
pub(crate) struct Pins {
    words: rustc_hash::FxHashMap<Term, i32>,
    /// What every witness begins with.
    steps: Vec<Step>,
}

impl Pins {
    pub(crate) fn new(program: &Program<'_>, options: &Options) -> Result<Pins, Error> {
        let mut pins = Pins::default();
        if options.pins.is_empty() {
            return Ok(pins);
        }
        let mut session = Session::new(&program.runnable, 0);
        for (name, value) in &options.pins {
            session.set_parsed(name, value)?;
            let Some((cell, value)) = program.cell_named(name).zip(session.get(name)) else { continue };
            let word = match &value {
                Value::Float(number) => number.to_bits() as i32,
                Value::Node(node) => node.map_or(0, |node| node.id().0 as i32 + 1),
                _ => {
                    value.as_int().unwrap_or_else(|| program.strings.word(value.as_str().unwrap_or_default()))
                }
            };
            pins.steps.push(Step::Set { cell: name.clone(), value: program.literal(&cell, word) });
            pins.words.insert(cell, word);
        }
        Ok(pins)
    }
}

impl Program<'_> {
    pub(crate) fn literal(&self, cell: &Term, word: i32) -> Literal {
        let node = self.image.nodes.get((word as usize).wrapping_sub(1));
        match self.type_of(cell) {
            dlgc_vm::Type::Node => Literal::String(node.map_or(String::new(), |node| {
                format!(
                    "{}/{}",
                    self.image.str(self.image.dialogs[node.dialog.index()].name),
                    self.image.str(node.name)
                )
            })),
            ty => self.strings.literal(ty, word),
        }
    }
}

impl<'a> Setting<'a> {
    pub(crate) fn new(graph: &'a Graph<'a>, pins: &'a Pins, options: &Options) -> Setting<'a> {
        let (program, is_fresh) = (graph.program, options.world == World::Fresh);
        let is_opaque =
            |action: &Action| matches!(*action, Action::Call(site) if program.effect(site) == Effect::Opaque);
        let opaque = if is_fresh {
            graph.edges().filter(|(_, edge)| is_opaque(&edge.action)).map(|(id, _)| id).collect()
        } else {
            Vec::new()
        };
        Setting {
            graph,
            program,
            is_fresh,
            writes: Writes::new(graph, &pins.words),
            pins,
            opaque,
            master_key: None,
        }
    }

    /// The rules of the world that the user asked for.
    pub(crate) fn rules(&self) -> Rules<'_> {
        Rules { setting: self, host: Host::Free, steady_answers: false, assumed: None }
    }

    pub(crate) fn pin(&self, cell: &Term) -> Option<i32> {
        self.pins.words.get(cell).copied()
    }

    pub(crate) fn first_steps(&self) -> &[Step] {
        &self.pins.steps
    }

    pub(crate) fn role(&self, leaf: &Term) -> Role {
        let is_kept = match self.program.kind_of(leaf) {
            Some(CellKind::Scratch) => return Role::Scratch,
            Some(CellKind::Engine) => leaf.size() == 0 && (self.is_fresh || self.pin(leaf).is_none()),
            Some(CellKind::World) => self.is_fresh && self.writes.names(leaf),
            _ => false,
        };
        if is_kept { Role::Kept(self.pin(leaf).unwrap_or(0)) } else { Role::Open }
    }
}

/// What a cell holds when a talk starts.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    /// 0.
    Scratch,
    /// What the last talk left in it, and this in a new game.
    Kept(i32),
    /// What the host likes.
    Open,
}

/// The runs that one search considers.
#[derive(Clone, Copy)]
pub(crate) struct Rules<'a> {
    pub setting: &'a Setting<'a>,
    pub host: Host,
    /// An absent script answers alike until an effect.
    pub steady_answers: bool,
    /// The host sees to it that this is not 0.
    pub assumed: Option<&'a Term>,
}

/// How much the host does.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Host {
    /// All that the world allows.
    Free,
    /// It never changes a kept cell.
    Modest,
    /// It only starts talks with defaults and with values that the inputs write.
    Plausible,
    /// It changes nothing, even between talks.
    Frozen,
}

impl Rules<'_> {
    /// What the host can put in an open cell, or answer.
    pub(crate) fn domain(&self, leaf: &Term) -> Values {
        let Setting { program, writes, .. } = self.setting;
        if let Some(word) = self.setting.pin(leaf) {
            return Values::one(word);
        }
        let range = program.range_of(leaf);
        match program.family_of(leaf).map(|family| program.family(family)) {
            Some(family) if self.host == Host::Plausible => match writes.assigned_values(leaf) {
                // A range that leaves out the default says that the game always sets the cell.
                _ if !family.range.contains(&0) => range.intersection(&Values::one(0).complement()),
                Some(written) => range.intersection(written),
                None => Values::one(0),
            },
            _ => range,
        }
    }

    /// Whether the host may change a cell during a call.
    pub(crate) fn is_changed_by(&self, leaf: &Term, effect: Effect) -> bool {
        let setting = self.setting;
        setting.program.is_changed_by(leaf, effect)
            && setting.pin(leaf).is_none()
            && match self.host {
                Host::Free => true,
                Host::Modest => setting.role(leaf) == Role::Open,
                Host::Plausible | Host::Frozen => false,
            }
    }

    /// Those of the values that a leaf can have at some point of some run.
    pub(crate) fn narrow(&self, leaf: &Term, values: Values) -> Values {
        let setting = self.setting;
        let is_exposed = || !setting.opaque.is_empty() && self.is_changed_by(leaf, Effect::Opaque);
        match (setting.role(leaf), setting.writes.values(leaf)) {
            _ if leaf.size() > 0 => values,
            (Role::Open, None) => values.intersection(&self.domain(leaf)),
            (Role::Open, Some(_)) => values,
            (Role::Kept(_), _) if is_exposed() => values,
            (_, Some(written)) => values.intersection(written),
            (_, None) => values.intersection(&Values::one(setting.pin(leaf).unwrap_or(0))),
        }
    }
}
