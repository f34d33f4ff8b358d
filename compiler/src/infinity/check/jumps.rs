//! Jumps that lead nowhere, and actions that a jump makes late or loses.

use rustc_hash::FxHashSet;

use super::states::exclude;
use super::warning_if;
use crate::diagnostic::{Diagnostic, Severity, codes, nearest};
use crate::infinity::codes::{ENGINES_DIFFER, LOST_ACTION, STALE_READ};
use crate::infinity::game::Edition;
use crate::infinity::links::{Links, StateRef, Target};
use crate::infinity::script::{Actor, Call, Plain, Test};
use crate::infinity::syntax::{Jump, Part};
use crate::infinity::talk::Talk;

/// How many states or pairs of calls are looked at for one transition.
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

fn stale_read(links: &Links<'_>, index: usize, at: usize, to: StateRef) -> Option<Diagnostic> {
    let (talk, next) = (&links.talks[index], &links.talks[to.talk]);
    let actions = talk.actions[at].iter().filter(|action| action.queue.is_none());
    let pairs = actions.flat_map(|action| {
        let readers = next.dlg.states[to.state].transitions.clone().filter(|&it| !next.triggers[it].disabled);
        readers.flat_map(move |it| next.triggers[it].tests().map(move |test| (&action.call, it, test)))
    });
    let stale = pairs.take(SEARCH_STEPS).filter_map(|(action, reader, test)| {
        let write = action.variables.first().filter(|variable| variable.written)?;
        let same_owner =
            action.actor == test.call.actor && (to.talk == index || action.actor != Actor::Speaker);
        let read =
            test.call.variables.iter().find(|read| read.is(write) && (same_owner || !read.is_local()))?;
        Some((is_likely_to_differ(talk, at, action, test)?, write, read, reader))
    });
    let (is_likely, write, read, reader) = stale.min_by_key(|(is_likely, ..)| !is_likely)?;
    let text = talk.dlg.transitions[at].actions?;
    let name = text[write.span.clone()].trim_matches('"');
    let location = talk.showing(Part::Transition(at), &text, write.span.clone());
    let tested =
        next.showing(Part::Transition(reader), &next.dlg.transitions[reader].trigger?, read.span.clone());
    let help = match talk.edition() {
        Edition::Ee | Edition::PstEe => {
            "write it one state earlier, or set the transition's flag 9 (`FLAGS 512`)"
        }
        _ => "write it one state earlier, or put a state in between",
    };
    Some(
        Diagnostic::new(
            &STALE_READ,
            location,
            format!("`{name}` is written too late for the next state's triggers"),
        )
        .with_severity(warning_if(is_likely))
        .with_related(tested, "this sees the old value")
        .with_engine("the next state's transitions are tested before these actions run")
        .with_help(help),
    )
}

/// Whether the test would come out otherwise after the write: `None` if the transition's own trigger shows that
/// it cannot, and false if that takes an old value which is neither 0 nor next to the new one.
fn is_likely_to_differ(talk: &Talk<'_>, at: usize, action: &Call, test: &Test) -> Option<bool> {
    let (Some(Plain::Assigns(new)), Some(Plain::Compares(cmp, with))) = (action.plain, test.call.plain)
    else {
        return Some(true);
    };
    let differs = if cmp.holds(new, with) { cmp.negated() } else { cmp };
    let known =
        talk.triggers[at].required().take(SEARCH_STEPS).filter(|it| it.call.is_on_variable_of(action));
    let known: Vec<_> = known.filter_map(Test::comparison).collect();
    if known.iter().any(|&known| exclude(known, (differs, with))) {
        return None;
    }
    let usual = if new == 0 { [1, with] } else { [0, new.wrapping_sub(1)] };
    Some(!known.is_empty() || usual.into_iter().any(|old| differs.holds(old, with)))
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
            .with_related(
                links.talks[back.talk].locate(Part::State(back.state)),
                "this leads back to the speaker",
            )
            .with_engine("a change of speaker empties the new speaker's queue of actions")
            .with_help("move the action, and those after it, to the transitions that end the talk"),
    )
}
