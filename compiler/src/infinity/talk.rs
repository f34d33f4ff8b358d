//! One dialog, with the meaning of its script texts at hand.

use std::ops::Range;
use std::sync::{Arc, LazyLock};

use super::game::Edition;
use super::script::{Action, Triggers};
use super::setting::Setting;
use super::syntax::{Dlg, Part};
use crate::diagnostic::{Diagnostic, Location, codes};
use crate::input::Resource;
use crate::ir::{Family, Symbol};
use crate::limits::{DIALOG_TEXT_BYTES, LINE_TEXT_BYTES};

static ALWAYS: LazyLock<Triggers> = LazyLock::new(Triggers::default);

pub(super) struct Talk<'a> {
    pub resource: &'a Resource,
    pub name: Symbol,
    pub dlg: &'a Dlg,
    pub setting: &'a Setting,
    /// For each transition.
    pub triggers: Vec<&'a Triggers>,
    /// For each transition.
    pub actions: Vec<&'a [Action]>,
}

impl<'a> Talk<'a> {
    pub(super) fn new(resource: &'a Resource, dlg: &'a Dlg, setting: &'a Setting) -> Talk<'a> {
        let transitions = dlg.transitions.iter();
        let triggers =
            transitions.clone().map(|it| it.trigger.map_or(&*ALWAYS, |text| &setting.triggers[&text]));
        let actions =
            transitions.map(|it| it.actions.map_or(&[][..], |text| &setting.actions[&text].actions));
        Talk {
            resource,
            name: resource.stem(),
            dlg,
            setting,
            triggers: triggers.collect(),
            actions: actions.collect(),
        }
    }

    pub(super) fn edition(&self) -> Edition {
        self.setting.vocabulary.edition
    }

    pub(super) fn family(&self, name: &str) -> &'a Arc<Family> {
        self.setting.vocabulary.built_in.family(name).expect("every game has this cell")
    }

    pub(super) fn start_triggers(&self, state: usize) -> &'a Triggers {
        self.dlg.states[state].trigger.map_or(&*ALWAYS, |text| &self.setting.triggers[&text])
    }

    /// Refuses a dialog that names a long text so often that it would fill the memory.
    pub(super) fn check_text_size(&self) -> Result<(), Diagnostic> {
        let tables = &self.setting.tables;
        let in_actions = self.actions.iter().copied().flatten().flat_map(|action| action.call.strrefs());
        let strrefs = self.dlg.strrefs().map(|(_, strref)| strref).chain(in_actions);
        let (count, bytes) =
            strrefs.fold((0, 0), |(count, bytes), it| (count + 1, bytes + tables.longest(it)));
        if bytes <= DIALOG_TEXT_BYTES + count * LINE_TEXT_BYTES {
            return Ok(());
        }
        let message = format!(
            "its {count} strrefs take {bytes} bytes from the talk table, over {LINE_TEXT_BYTES} each"
        );
        Err(Diagnostic::new(&codes::LIMIT, Location::file(self.resource.path), message))
    }

    /// The place of a state or transition, showing what is said there.
    pub(super) fn locate(&self, part: Part) -> Location {
        let strref = match part {
            Part::State(at) => Some(self.dlg.states[at].text),
            Part::Transition(at) => self.dlg.transitions[at].text,
        };
        match strref.and_then(|strref| self.setting.tables.source.as_ref()?.text(strref)) {
            Some(text) if !text.is_empty() => self.showing(part, &text, 0..text.len()),
            _ => self.place(part),
        }
    }

    /// The same, showing the trigger if there is one.
    pub(super) fn locate_trigger(&self, part: Part) -> Location {
        let trigger = match part {
            Part::State(at) => self.dlg.states[at].trigger,
            Part::Transition(at) => self.dlg.transitions[at].trigger,
        };
        trigger.map_or_else(|| self.locate(part), |text| self.showing(part, &text, 0..text.trim_end().len()))
    }

    pub(super) fn showing(&self, part: Part, text: &str, range: Range<usize>) -> Location {
        self.place(part).with_excerpt(text, range)
    }

    pub(super) fn place(&self, part: Part) -> Location {
        let place = match part {
            Part::State(at) => format!("state {at}"),
            Part::Transition(at) => match self.dlg.transitions[at].state {
                Some(state) => format!("state {state}, transition {at}"),
                None => format!("transition {at}"),
            },
        };
        Location::file(self.resource.path)
            .with_dialog(self.name)
            .with_node(part.to_string())
            .with_place(place)
    }
}
