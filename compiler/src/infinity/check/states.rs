//! States whose triggers or transitions do not go together.

use std::ops::RangeInclusive;

use super::warning_if;
use crate::diagnostic::{Diagnostic, codes};
use crate::infinity::codes::{ENGINES_DIFFER, MIXED_TRANSITIONS, NO_TRANSITIONS};
use crate::infinity::links::{Links, Target};
use crate::infinity::script::{Test, Triggers};
use crate::infinity::syntax::{NONE, Part};
use crate::infinity::talk::Talk;
use crate::ir::Cmp;

/// How many pairs of a reply and a step are compared in one state, and how many tests of each.
const MOST_PAIRS: usize = 1024;
const MOST_TESTS: usize = 32;

pub(super) fn check(links: &Links<'_>, index: usize, diagnostics: &mut Vec<Diagnostic>) {
    let talk = &links.talks[index];
    for (at, state) in talk.dlg.states.iter().enumerate() {
        if state.trigger.is_none() && state.weight != NONE {
            diagnostics.push(
                Diagnostic::new(
                    &ENGINES_DIFFER,
                    talk.locate(Part::State(at)),
                    "a state's trigger has no text",
                )
                .with_engine("to GemRB and dlgc the state has no trigger, so it never starts a talk")
                .with_help("write `True()`, or remove the trigger"),
            );
        }
        if state.transitions.is_empty() {
            diagnostics.push(
                Diagnostic::new(
                    &NO_TRANSITIONS,
                    talk.locate(Part::State(at)),
                    "this state has no transitions",
                )
                .with_severity(warning_if(links.arrivals[index][at].by_jump || state.trigger.is_some()))
                .with_engine("the player reads NO VALID REPLIES OR LINKS, and the talk ends")
                .with_help("add a transition that ends the talk"),
            );
        }
        diagnostics.extend(mixed(links, index, at));
        let steps = talk.dlg.transitions_of(at).rev().filter(|(_, it)| it.text.is_none());
        let steps = steps.map(|(at, _)| (Part::Transition(at), talk.triggers[at]));
        diagnostics.extend(shadowed(talk, steps, "a later text-less transition always wins").map(
            |finding| {
                finding
                    .with_engine("of the valid text-less transitions, the last is taken")
                    .with_help("put the one without a trigger first")
            },
        ));
    }
    for (at, _) in talk.dlg.transitions.iter().enumerate().filter(|(_, it)| it.lacks_trigger) {
        diagnostics.push(
            Diagnostic::new(
                &ENGINES_DIFFER,
                talk.locate(Part::Transition(at)),
                "a transition names the trigger -1",
            )
            .with_engine(
                "that is false in Icewind Dale II, but true in GemRB and, for the other games, in dlgc",
            )
            .with_help("clear the transition's flag 1, or give it a trigger"),
        );
    }
}

/// Reports the first of `tried` that comes after one that always holds.
fn shadowed<'a>(
    talk: &Talk<'_>,
    mut tried: impl Iterator<Item = (Part, &'a Triggers)>,
    message: &str,
) -> Option<Diagnostic> {
    let (winner, _) = tried.find(|(_, triggers)| triggers.always_hold())?;
    let (hidden, _) = tried.find(|(_, triggers)| !triggers.disabled)?;
    let finding = Diagnostic::new(&codes::SHADOWED_LINK, talk.locate_trigger(hidden), message);
    Some(finding.with_related(talk.locate_trigger(winner), "this one is taken"))
}

pub(super) fn shadowed_start(talk: &Talk<'_>) -> Option<Diagnostic> {
    let starts = talk.dlg.starts().into_iter().map(|at| (Part::State(at), talk.start_triggers(at)));
    Some(
        shadowed(talk, starts, "a state of lower weight always starts the talk")?
            .with_engine("states are tried in the order of their triggers, and the first that holds is taken")
            .with_help("give this state a lower `WEIGHT`, or the other a trigger that can fail"),
    )
}

fn mixed(links: &Links<'_>, index: usize, state: usize) -> Option<Diagnostic> {
    let talk = &links.talks[index];
    let of_kind = |reply: bool| {
        let all = talk.dlg.transitions_of(state);
        all.filter(move |(at, it)| it.text.is_some() == reply && !talk.triggers[*at].disabled)
            .map(|(at, _)| at)
    };
    of_kind(true).next()?;
    let pairs = of_kind(false).flat_map(|step| of_kind(true).map(move |reply| (step, reply)));
    let together = pairs.take(MOST_PAIRS).filter(|&(a, b)| !contradict(talk.triggers[a], talk.triggers[b]));
    // A step with a trigger is the usual way to take over a state, as an interjection does.
    let (step, reply) = together.min_by_key(|&(step, _)| !talk.triggers[step].always_hold())?;
    let (engine, hides) = match talk.edition().steps_hide_replies() {
        true => ("the text-less transition is taken, and no menu is shown", true),
        false => ("this game shows both, though the others would show no menu", false),
    };
    let message = "a reply and a text-less transition can be valid together";
    Some(
        Diagnostic::new(&MIXED_TRANSITIONS, talk.locate(Part::State(state)), message)
            .with_severity(warning_if(
                talk.triggers[step].always_hold() || !hides && interjects(links, index, step),
            ))
            .with_related(talk.locate_trigger(Part::Transition(step)), "the text-less transition")
            .with_related(talk.locate_trigger(Part::Transition(reply)), "the reply")
            .with_engine(engine)
            .with_help("give the transition a text, or give both triggers that exclude each other"),
    )
}

fn interjects(links: &Links<'_>, index: usize, step: usize) -> bool {
    matches!(links.targets[index][step], Target::State { to, .. } if to.talk != index)
}

/// Whether it is plain that the two cannot both hold.
fn contradict(first: &Triggers, second: &Triggers) -> bool {
    let opposed = |a: &Test, b: &Test| match (a.comparison(), b.comparison()) {
        (Some(left), Some(right)) => a.call.is_on_variable_of(&b.call) && exclude(left, right),
        _ => a.negated != b.negated && a.call.asks_the_same_as(&b.call),
    };
    first.required().take(MOST_TESTS).any(|a| second.required().take(MOST_TESTS).any(|b| opposed(a, b)))
}

/// Whether no number satisfies both comparisons.
pub(super) fn exclude(first: (Cmp, i32), second: (Cmp, i32)) -> bool {
    let around = |number: i32| -> RangeInclusive<i32> { number.saturating_sub(1)..=number.saturating_add(1) };
    let mut candidates = around(first.1).chain(around(second.1));
    !candidates.any(|value| first.0.holds(value, first.1) && second.0.holds(value, second.1))
}
