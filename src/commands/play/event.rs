//! What happens in a talk, in the shape of the JSON output.

use std::collections::BTreeMap;

use dlgc_vm::{Ending, Line, Step, Text};
use serde::Serialize;

use crate::cells;

#[derive(Serialize)]
#[serde(tag = "type", rename_all = "lowercase")]
pub(super) enum Event {
    Line {
        dialog: String,
        node: String,
        speaker: String,
        text: String,
        #[serde(skip_serializing_if = "BTreeMap::is_empty")]
        fields: BTreeMap<String, String>,
    },
    Menu {
        choices: Vec<Choice>,
    },
    Call {
        name: String,
        args: Vec<serde_json::Value>,
        /// Absent for the speaker.
        #[serde(skip_serializing_if = "Option::is_none")]
        actor: Option<String>,
    },
    End {
        #[serde(skip_serializing_if = "is_normal", serialize_with = "by_name")]
        ending: Ending,
        #[serde(skip_serializing_if = "std::ops::Not::not")]
        aborted: bool,
    },
}

#[derive(Serialize)]
pub(super) struct Choice {
    pub node: String,
    pub text: String,
}

impl Event {
    /// `speaker` is the owner of the dialog being played.
    pub(super) fn new(step: Step<'_>, speaker: &str) -> Event {
        match step {
            Step::Line(line) => Event::Line {
                dialog: line.node().dialog().name().to_owned(),
                node: line.node().name().to_owned(),
                speaker: filled(line.speaker()),
                text: filled(line.text()),
                fields: line
                    .node()
                    .fields()
                    .map(|(name, value)| (name.to_owned(), value.to_owned()))
                    .collect(),
            },
            Step::Menu(menu) => Event::Menu { choices: menu.choices().map(Choice::new).collect() },
            Step::Call(call) => Event::Call {
                name: call.name().to_owned(),
                args: call.args().map(|arg| cells::to_json(&arg)).collect(),
                actor: Some(call.actor()).filter(|actor| !["", speaker].contains(actor)).map(str::to_owned),
            },
            Step::End(end) => Event::End { ending: end.ending(), aborted: end.was_aborted() },
        }
    }
}

impl Choice {
    pub(super) fn new(line: Line<'_>) -> Choice {
        Choice { node: line.node().name().to_owned(), text: filled(line.text()) }
    }
}

/// With the tokens that `token.` cells give.
fn filled(text: Text<'_>) -> String {
    text.fill(|_| None::<&str>).into_owned()
}

fn is_normal(ending: &Ending) -> bool {
    *ending == Ending::Normal
}

fn by_name<S: serde::Serializer>(ending: &Ending, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(ending.name())
}
