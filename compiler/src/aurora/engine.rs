//! The calls and cells through which the engine itself takes part in a talk.

use std::sync::Arc;

use super::syntax::Once;
use crate::context::Context;
use crate::diagnostic::Diagnostic;
use crate::ir::{CellKind, Definition, Family, NodeId, Place, Symbol, Type};
use crate::library::Library;

pub(super) struct Engine {
    pub is_speaker_near: Arc<Definition>,
    pub update_journal: Arc<Definition>,
    pub give_plot_xp: Arc<Definition>,
    pub play_sound: Arc<Definition>,
    pub play_animation: Arc<Definition>,
    pub one_liner: Place,
    pub barking: Place,
    /// The entry on show, until its actions have begun to run.
    pub unsettled: Place,
    /// By [`Once`]. The declaration language has no keys that are nodes.
    shown: [Arc<Family>; 3],
}

impl Engine {
    pub(super) fn new(context: &Context<'_>, diagnostics: &mut Vec<Diagnostic>) -> Engine {
        let library = Library::built_in(dlgc_stdlib::aurora::FILES);
        let mut call = |name| context.engine_call(&library, name, "Aurora", diagnostics);
        let cell = |name| library.family(name).expect("the engine's cells are built in").place(&[]);
        let shown = |name, owner, kind| Arc::new(Family::new(name, &[owner, Type::Node], Type::Bool, kind));
        Engine {
            is_speaker_near: call("IsSpeakerNear"),
            update_journal: call("UpdateJournal"),
            give_plot_xp: call("GivePlotXP"),
            play_sound: call("PlayLineSound"),
            play_animation: call("PlayLineAnimation"),
            one_liner: cell("one_liner"),
            barking: cell("barking"),
            unsettled: Arc::new(Family::new("unsettled", &[], Type::Node, CellKind::Scratch)).place(&[]),
            shown: [
                shown("shown_in_talk", Type::String, CellKind::Scratch),
                shown("shown", Type::Object, CellKind::Engine),
                shown("shown_in_module", Type::String, CellKind::Engine),
            ],
        }
    }

    /// Whether a node has been shown or chosen. The dialog's name is its owner's too.
    pub(super) fn shown(&self, once: Once, dialog: Symbol, node: NodeId) -> Place {
        self.shown[once as usize].place(&[dialog.into(), node.into()])
    }
}
