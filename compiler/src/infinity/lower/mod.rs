//! From a dialog to the IR, by the engine's run-time rules.
//!
//! The code is written as [`Unit::of_tidy_code`](crate::backend::Unit::of_tidy_code) needs it.

mod calls;
mod nodes;
mod states;
mod transitions;

use std::sync::{Arc, LazyLock};

pub(super) use nodes::Names;
use rustc_hash::FxHashMap;

use super::links::{Arrivals, Links};
use super::syntax::{Part, Strref};
use super::talk::Talk;
use crate::ir::{CellKind, Dialog, DialogKey, Family, FunctionId, NodeId, Place, Symbol, TextId, Type};
use crate::{Format, Options};

/// The transition that led here has already made the offers of the coming menu.
static OFFERED: LazyLock<Place> = LazyLock::new(|| flag("transitions_tested"));
/// Actions wait in the speaker's queue, so that every later one must wait too.
static WAITING: LazyLock<Place> = LazyLock::new(|| flag("actions_waiting"));

fn flag(name: &str) -> Place {
    Arc::new(Family::new(name, &[], Type::Bool, CellKind::Scratch)).place(&[])
}

pub(super) fn lower(links: &Links<'_>, index: usize, names: &Names, options: &Options) -> Dialog {
    let talk = &links.talks[index];
    let dlg = talk.dlg;
    let mut dialog = Dialog::new(key(talk), talk.name, talk.resource.path, Format::Infinity);
    (dialog.lines, dialog.choices) = (dlg.states.len(), dlg.transitions.len());
    dialog.fields.extend(dlg.flags.filter(|&flags| flags != 0).map(|flags| ("flags".into(), number(flags))));
    // Other dialogs work these ids out, so they come first.
    for _ in 0..2 * links.shared_states[index].len() {
        dialog.declare();
    }
    let mut lowering = Lowering {
        links,
        names,
        index,
        talk,
        options,
        dialog,
        journal_texts: FxHashMap::default(),
        variables: FxHashMap::default(),
    };
    lowering.add_nodes();
    lowering.define_start();
    (0..dlg.states.len()).for_each(|state| lowering.define_state(state));
    (0..dlg.transitions.len()).for_each(|transition| lowering.define_transition(transition));
    lowering.dialog
}

struct Lowering<'a> {
    links: &'a Links<'a>,
    names: &'a Names,
    index: usize,
    talk: &'a Talk<'a>,
    options: &'a Options,
    dialog: Dialog,
    journal_texts: FxHashMap<Strref, TextId>,
    /// By scope, name and owner.
    variables: FxHashMap<(Symbol, Symbol, Option<Symbol>), Place>,
}

impl Lowering<'_> {
    fn id(&self, part: Part) -> NodeId {
        NodeId(match part {
            Part::State(at) => at,
            Part::Transition(at) => self.talk.dlg.states.len() + at,
        } as u32)
    }

    fn arrivals(&self, state: usize) -> Arrivals {
        self.links.arrivals[self.index][state]
    }
}

/// The functions of a state that transitions use.
struct Entrances {
    /// A passage that shows the state.
    show: FunctionId,
    /// A routine that tests its transitions ahead of that.
    offer: FunctionId,
}

impl Entrances {
    /// Gives `None` for a state that needs neither.
    fn of(links: &Links<'_>, talk: usize, state: usize) -> Option<Entrances> {
        let first = Dialog::END.0 + 1 + 2 * links.shared_states[talk].binary_search(&state).ok()? as u32;
        Some(Entrances { show: FunctionId(first), offer: FunctionId(first + 1) })
    }
}

fn key(talk: &Talk<'_>) -> DialogKey {
    DialogKey { resource: talk.resource.id, part: 0 }
}

fn number(value: u32) -> Symbol {
    itoa::Buffer::new().format(value).into()
}
