//! `dlgc play --replay`.

use std::path::Path;

use dlgc_compiler::diagnostic::codes;
use dlgc_sim::{Replay, Step, Witness};
use dlgc_vm::bytecode::DialogId;

use super::talk::Talk;
use crate::failure::{self, Result};
use crate::project::Project;
use crate::{files, terminal};

/// Takes a witness, or an object that has one as its `witness`, such as a diagnostic.
pub(super) fn read(path: &Path) -> Result<Witness> {
    let parse = |text: &str| {
        let mut json: serde_json::Value = serde_json::from_str(text)?;
        serde_json::from_value(json.get_mut("witness").map(serde_json::Value::take).unwrap_or(json))
    };
    parse(&files::read_text(path)?).map_err(|error| {
        failure::in_file(&codes::CORRUPT, path, format_args!("this is no witness: {error}"))
            .with_help("`dlgc sim --format json` gives one with each finding, and with `--to`")
    })
}

/// The dialog of the last talk.
pub(super) fn dialog(project: &Project, witness: &Witness) -> Result<Option<DialogId>> {
    witness.steps.iter().rev().find_map(|step| talked_to(project, step)).transpose()
}

fn talked_to(project: &Project, step: &Step) -> Option<Result<DialogId>> {
    let Step::Talk { dialog, file } = step else { return None };
    let image = project.image();
    let is_in_file = |id: &DialogId| file.as_deref() == Some(image.str(image.dialogs[id.index()].file));
    let namesake = project.select(Some(dialog)).ok().and_then(|all| all.into_iter().find(is_in_file));
    Some(namesake.map_or_else(|| project.select_one(Some(dialog)), Ok))
}

/// Plays on to the menu or the end after the last step.
pub(super) fn play(talk: &mut Talk, witness: &Witness) -> Result {
    let mut replay = Replay::new(talk.project.image(), witness);
    while !terminal::is_closed() {
        match (talk.place.session.current(), replay.next_move()) {
            (Some(dlgc_vm::Step::Menu(menu)), Some(Step::Choose { node })) => {
                let choice = menu.choices().find(|choice| choice.node().name().eq_ignore_ascii_case(node));
                choice
                    .zip(talk.screen.as_mut())
                    .into_iter()
                    .for_each(|(it, screen)| screen.chosen(&super::event::Choice::new(it)));
            }
            (Some(dlgc_vm::Step::End(_)), Some(step)) if let Some(dialog) = talked_to(talk.project, step) => {
                talk.place.dialog = dialog?;
            }
            _ => {}
        }
        let goes_on = replay.advance(&mut talk.place.session).map_err(|error| {
            failure::usage(error.to_string())
                .with_help("a witness fits only the inputs and options that it was found with")
        })?;
        match replay.fault() {
            _ if !goes_on => break,
            Some(fault) => talk.fail(fault),
            None => drop(talk.show_pause()),
        }
    }
    Ok(())
}
