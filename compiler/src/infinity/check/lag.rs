//! Writes that the next state's triggers do not see yet.

use std::ops::Range;

use super::states::exclude;
use super::warning_if;
use crate::diagnostic::Diagnostic;
use crate::infinity::codes::STALE_READ;
use crate::infinity::game::Edition;
use crate::infinity::links::{Links, StateRef};
use crate::infinity::script::{Actor, Arg, Call, Plain, Test};
use crate::infinity::syntax::Part;
use crate::infinity::talk::Talk;
use crate::ir::{Cmp, Value};

/// How many pairs of an action and a trigger are looked at for one transition.
const MOST_PAIRS: usize = 1024;
/// How many of its own triggers are searched for the old value.
const MOST_TESTS: usize = 32;

/// What one action changes and one trigger asks about.
struct Conflict<'a> {
    name: &'a str,
    written: Range<usize>,
    read: Range<usize>,
    is_likely: bool,
}

pub(super) fn stale_read(links: &Links<'_>, index: usize, at: usize, to: StateRef) -> Option<Diagnostic> {
    let (talk, next) = (&links.talks[index], &links.talks[to.talk]);
    let text = talk.dlg.transitions[at].actions?.as_str();
    let actions = talk.actions[at].iter().filter(|action| action.queue.is_none());
    let pairs = actions.flat_map(|action| {
        let readers = next.dlg.states[to.state].transitions.clone().filter(|&it| !next.triggers[it].disabled);
        readers.flat_map(move |it| next.triggers[it].tests().map(move |test| (&action.call, it, &test.call)))
    });
    let conflicts = pairs.take(MOST_PAIRS).filter_map(|(action, reader, test)| {
        let Some(write) = action.variables.first().filter(|variable| variable.written) else {
            return Some((over_goods(action, test)?, reader));
        };
        let same_owner = action.actor == test.actor && (to.talk == index || action.actor != Actor::Speaker);
        let read = test.variables.iter().find(|read| read.is(write) && (same_owner || !read.is_local()))?;
        let (name, is_likely) =
            (text[write.span.clone()].trim_matches('"'), may_differ(talk, at, action, test)?);
        Some((Conflict { name, written: write.span.clone(), read: read.span.clone(), is_likely }, reader))
    });
    let (conflict, reader) = conflicts.min_by_key(|(conflict, _)| !conflict.is_likely)?;

    let location = talk.showing(Part::Transition(at), text, conflict.written);
    let tested =
        next.showing(Part::Transition(reader), &next.dlg.transitions[reader].trigger?, conflict.read);
    let message = format!("`{}` changes too late for the next state's triggers", conflict.name);
    let help = match talk.edition() {
        Edition::Ee | Edition::PstEe => {
            "change it one state earlier, or set the transition's flag 9 (`FLAGS 512`)"
        }
        _ => "change it one state earlier, or put a state in between",
    };
    Some(
        Diagnostic::new(&STALE_READ, location, message)
            .with_severity(warning_if(conflict.is_likely))
            .with_related(tested, "this sees the old value")
            .with_engine("the next state's transitions are tested before these actions run")
            .with_help(help),
    )
}

/// An item or gold that is taken, and then still seems to be there.
fn over_goods<'a>(action: &Call, test: &Call) -> Option<Conflict<'a>> {
    let (taking, asking) = (action.definition.name.as_str(), test.definition.name.as_str());
    let (name, is_likely) = match action.args.first()? {
        // The party often has enough left.
        _ if taking == "TakePartyGold" && asking.starts_with("PartyGold") => ("gold", false),
        Arg::Constant(Value::Str(name))
            if taking.starts_with("TakePartyItem") && asking.starts_with("PartyHasItem") =>
        {
            let Some(Arg::Constant(Value::Str(asked))) = test.args.first() else { return None };
            asked.eq_ignore_ascii_case(name).then_some((name.as_str(), true))?
        }
        _ => return None,
    };
    Some(Conflict { name, written: action.span.clone(), read: test.span.clone(), is_likely })
}

/// Whether the test is likely to come out otherwise after the write, or `None` if the transition's own trigger
/// shows that it cannot.
fn may_differ(talk: &Talk<'_>, at: usize, action: &Call, test: &Call) -> Option<bool> {
    let (Some(write), Some(Plain::Compares(cmp, with))) = (action.plain, test.plain) else {
        return Some(true);
    };
    let known = talk.triggers[at].required().take(MOST_TESTS).filter(|it| it.call.is_on_variable_of(action));
    let known: Vec<_> = known.filter_map(Test::comparison).collect();
    let new = match (write, known.iter().find(|(cmp, _)| *cmp == Cmp::Eq)) {
        (Plain::Assigns(new), _) => new,
        (Plain::Adds(step), Some((_, old))) => old.wrapping_add(step),
        // Authors tune the threshold of a counter to what they see in the game.
        _ => return Some(false),
    };
    let differs = if cmp.holds(new, with) { cmp.negated() } else { cmp };
    if known.iter().any(|&known| exclude(known, (differs, with))) {
        return None;
    }
    // A variable usually comes from 0 or from the stage before.
    let usual = if new == 0 { [1, with] } else { [0, new.wrapping_sub(1)] };
    Some(!known.is_empty() || usual.into_iter().any(|old| differs.holds(old, with)))
}
