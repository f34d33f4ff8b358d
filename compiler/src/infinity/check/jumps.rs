//! Jumps that lead nowhere, and actions that a jump makes late or loses.

use rustc_hash::FxHashSet;

use super::lag::stale_read;
use super::warning_if;
use crate::diagnostic::{Diagnostic, Severity, codes, nearest};
use crate::infinity::codes::{ENGINES_DIFFER, LOST_ACTION};
use crate::infinity::links::{Links, StateRef, Target};
use crate::infinity::script::Actor;
use crate::infinity::syntax::{Jump, Part};
use crate::infinity::talk::Talk;

/// How many links are followed for one transition.
const SEARCH_STEPS: usize = 1024;
/// For how many absent dialogs of one file a likely spelling is sought.
const MOST_SUGGESTIONS: usize = 20;

pub(super) fn check(links: &Links<'_>, index: usize, diagnostics: &mut Vec<Diagnostic>) {
    let talk = &links.talks[index];
    let mut absent = FxHashSet::default();
    for (at, transition) in talk.dlg.transitions.iter().enumerate() {
        let Some(jump) = transition.jump else { continue };
        let locate = || talk.locate(Part::Transition(at));
        if jump.dialog.is_empty() {
            diagnostics.push(
                Diagnostic::new(&ENGINES_DIFFER, locate(), "a jump names no dialog")
                    .with_engine(
                        "GemRB stays in this file, as dlgc does, but Icewind Dale II fails to load one",
                    )
                    .with_help(format!("name `{}` as the next dialog", talk.name.to_uppercase())),
            );
        }
        match links.targets[index][at] {
            Target::State { to, lags } => {
                diagnostics.extend(lags.then(|| stale_read(links, index, at, to)).flatten());
                diagnostics.extend(lost_action(links, index, at, to));
            }
            Target::NoState(other) => diagnostics.push(no_state(talk, at, jump, &links.talks[other])),
            Target::NoDialog { exists } => {
                let (is_first, is_missing) = (absent.insert(jump.dialog), talk.setting.is_whole && !exists);
                if is_first || is_missing {
                    let suggests = is_first && is_missing && absent.len() <= MOST_SUGGESTIONS;
                    let names = links.talks.iter().map(|it| it.name);
                    let meant = suggests.then(|| nearest(&jump.dialog, names)).flatten();
                    diagnostics.push(no_dialog(talk, at, jump, is_missing).with_suggestion(meant));
                }
            }
            Target::End => {}
        }
    }
}

fn no_state(talk: &Talk<'_>, at: usize, jump: Jump, other: &Talk<'_>) -> Diagnostic {
    let count = other.dlg.states.len();
    let states = if count == 1 { "state" } else { "states" };
    let message =
        format!("a jump to state {} of `{}`, which has {count} {states}", jump.state as i32, other.name);
    Diagnostic::new(&codes::DANGLING_TARGET, talk.locate(Part::Transition(at)), message)
        // A namesake in another folder may be of another game.
        .with_severity(warning_if(std::ptr::eq(talk.setting, other.setting)))
        .with_engine("the talk ends here")
        .with_help("mend the number, which counts from 0, or install what adds that state")
}

fn no_dialog(talk: &Talk<'_>, at: usize, jump: Jump, is_missing: bool) -> Diagnostic {
    let finding = |what: &str| {
        let message = format!("a jump to the dialog `{}`, which {what}", jump.dialog);
        Diagnostic::new(&codes::DANGLING_TARGET, talk.locate(Part::Transition(at)), message)
    };
    if is_missing {
        return finding("the game does not have")
            .with_engine("the talk ends here")
            .with_help("mend the name, or install what adds that dialog");
    }
    finding("is not among those compiled")
        .with_severity(Severity::Note)
        .with_engine("the talk ends here, unless the game has that dialog")
        .with_help("add the file or the game's folder to the inputs")
}

/// A waiting action is lost if another speaker can lead back to its own.
fn lost_action(links: &Links<'_>, index: usize, at: usize, to: StateRef) -> Option<Diagnostic> {
    let talk = &links.talks[index];
    let action = talk.actions[at].iter().find(|action| action.queue == Some(Actor::Speaker))?;
    let (mut work, mut seen) = (vec![to], FxHashSet::from_iter([to]));
    let mut steps = 0..SEARCH_STEPS;
    let back = 'search: loop {
        let from = work.pop()?;
        for next in links.successors(from) {
            steps.next()?;
            if from.talk != index && next.talk == index {
                break 'search from;
            }
            work.extend(seen.insert(next).then_some(next));
        }
    };
    let location =
        talk.showing(Part::Transition(at), &talk.dlg.transitions[at].actions?, action.call.span.clone());
    let message =
        format!("`{}` waits for the end of the talk, and may be lost before", action.call.definition.name);
    Some(
        Diagnostic::new(&LOST_ACTION, location, message)
            // The games' own dialogs do this with gestures, doors and items.
            .with_severity(warning_if(action.call.variables.iter().any(|variable| variable.written)))
            .with_related(
                links.talks[back.talk].locate(Part::State(back.state)),
                "this leads back to the speaker",
            )
            .with_engine("a change of speaker empties the new speaker's queue of actions")
            .with_help("move the action, and those after it, to the transitions that end the talk"),
    )
}
