//! The calls and cells through which the engine itself takes part in a talk.

use std::sync::Arc;

use super::syntax::Once;
use crate::context::Context;
use crate::diagnostic::{Diagnostic, Location, codes};
use crate::input::Role;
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
        let mut call = |name| {
            let built_in = library.definition(name).expect("the engine's calls are built in");
            match context.user_library.definition(name) {
                Some(own) if signature(own) == signature(built_in) => return own.clone(),
                Some(_) => diagnostics.push(wrong_signature(context, built_in)),
                None => {}
            }
            built_in.clone()
        };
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

fn signature(definition: &Definition) -> (Vec<Type>, Option<Type>) {
    (definition.params.iter().map(|param| param.ty).collect(), definition.result)
}

fn wrong_signature(context: &Context<'_>, built_in: &Definition) -> Diagnostic {
    let file = context.catalog.all().iter().rfind(|it| it.role == Role::Library).map(|it| it.path);
    let params: Vec<_> =
        built_in.params.iter().map(|param| format!("{}: {}", param.name, param.ty)).collect();
    let message =
        format!("your `{}` does not have the signature that Aurora dialogs call it with", built_in.name);
    Diagnostic::new(&codes::TYPE_MISMATCH, Location::file(file.unwrap_or_default()), message).with_help(
        format!(
            "declare it as `{}({})`; until then the built-in one is used",
            built_in.name,
            params.join(", ")
        ),
    )
}
