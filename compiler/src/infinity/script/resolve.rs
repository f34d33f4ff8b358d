//! Gives a whole text its meaning: `OR` groups, overrides, and which actions wait.

use std::ops::Range;

use smallvec::SmallVec;

use super::calls::Resolver;
use super::syntax::{CallText, Parsed, Slip, Statement, TermKind};
use super::{Action, Actions, Actor, Arg, Call, Test, Triggers};
use crate::diagnostic::{Severity, codes};
use crate::infinity::codes::{ENGINES_DIFFER, EVENT_TRIGGER, SHORT_OR};
use crate::infinity::game::{CallKind, Vocabulary};
use crate::ir::Value;
use crate::limits::CALL_DEPTH;

pub(in crate::infinity) fn triggers(parsed: &Parsed, vocabulary: &Vocabulary) -> Triggers {
    let mut resolver = Resolver::new(vocabulary, CallKind::Trigger);
    resolver.report_strays(parsed);
    let mut triggers = Triggers { source: parsed.on_one_line(), ..Triggers::default() };
    let mut open: Option<Group> = None;
    let mut subject = Actor::Speaker;
    for call in parsed.calls() {
        if !resolver.is_readable(call) {
            open.iter_mut().for_each(|group| group.dropped += 1);
        } else if call.is("NextTriggerObject") {
            subject = resolver.actor(call, Actor::Speaker);
        } else if call.is("OR") {
            let Some(size) = resolver.or_size(call) else { continue };
            let tests = open.take().map(|group| resolver.cut_short(group, true)).unwrap_or_default();
            open = Some(Group { tests, size, taken: 0, dropped: 0, span: call.span.clone() });
        } else {
            let test = resolver.test(call, std::mem::replace(&mut subject, Actor::Speaker), false);
            match (test, &mut open) {
                (None, None) => {}
                (None, Some(group)) => group.dropped += 1,
                (Some(test), None) => triggers.groups.push(test),
                (Some(test), Some(group)) => {
                    group.tests.extend(test);
                    group.taken += 1;
                }
            }
        }
        triggers.groups.extend(open.take_if(|group| group.taken >= group.size).map(|group| group.tests));
    }
    triggers.groups.extend(open.map(|group| resolver.cut_short(group, false)));

    let is_off = |test: &Test| test.is_constant(false);
    triggers.disabled = triggers.groups.iter().any(|group| !group.is_empty() && group.iter().all(is_off));
    let rolling = triggers.tests().filter(|test| test.call.args.contains(&Arg::Dice));
    let ranges =
        rolling.map(|test| if let Arg::Constant(Value::Int(range)) = test.call.args[0] { range } else { 1 });
    triggers.dice = ranges.collect();
    triggers.findings = resolver.finish();
    triggers
}

pub(in crate::infinity) fn actions(parsed: &Parsed, vocabulary: &Vocabulary) -> Actions {
    let mut resolver = Resolver::new(vocabulary, CallKind::Action);
    resolver.report_strays(parsed);
    let mut actions = Vec::new();
    // Behind an action that waits, every other in the same queue waits too.
    let mut blocked = rustc_hash::FxHashSet::default();
    for call in parsed.calls() {
        if !resolver.is_readable(call) {
            continue;
        }
        let Some((call, handed_over, instant)) = resolver.action(call, Actor::Speaker) else { continue };
        let queue = if !handed_over || blocked.contains(&Actor::Speaker) {
            Some(Actor::Speaker)
        } else {
            Some(call.actor).filter(|actor| !instant || blocked.contains(actor))
        };
        blocked.extend(queue);
        actions.push(Action { call, queue });
    }
    Actions { source: parsed.on_one_line(), actions, findings: resolver.finish() }
}

/// An `OR` that is still taking triggers.
struct Group {
    tests: SmallVec<[Test; 1]>,
    size: i32,
    taken: i32,
    /// The triggers meant for it that the engine drops, and that have a finding of their own.
    dropped: i32,
    span: Range<usize>,
}

impl Resolver<'_> {
    fn report_strays(&mut self, parsed: &Parsed) {
        for (slip, span) in &parsed.slips {
            let finding = match slip {
                Slip::BlockComment => Self::finding(&ENGINES_DIFFER, "a `/* */` comment in script text")
                    .with_engine("WeiDU skips it, as dlgc does, but the engines have no such comment and may run what is in it")
                    .with_help("use `//`, or delete the text"),
                Slip::TooDeep => Self::finding(&codes::LIMIT, format!("calls nest more than {CALL_DEPTH} deep"))
                    .with_severity(Severity::Warning)
                    .with_engine("objects nest at most 5 deep; dlgc drops the rest of the line"),
            };
            self.report(span, finding);
        }
        for statement in &parsed.statements {
            if let Statement::Stray(span) = statement {
                let finding = Self::syntax(format!("this text is no {}", self.kind))
                    .with_engine("it is skipped, and the calls around it still count")
                    .with_help(
                        "a call is a name and then its arguments in parentheses, with nothing between calls",
                    );
                self.report(span, finding);
            }
        }
    }

    fn or_size(&mut self, text: &CallText) -> Option<i32> {
        let (call, _) = self.call(text, Actor::Speaker)?;
        let Some(&Arg::Constant(Value::Int(size))) = call.args.first() else { return None };
        if size < 1 && matches!(text.args.first().map(|term| &term.kind), Some(TermKind::Number(_))) {
            let finding = Self::finding(&SHORT_OR, format!("`OR({size})` has no triggers to choose from"))
                .with_engine("an empty group is false")
                .with_help("give the number of alternatives that follow, or remove the `OR`");
            self.report(&text.span, finding);
        }
        Some(size)
    }

    fn cut_short(&mut self, group: Group, by_another: bool) -> SmallVec<[Test; 1]> {
        let (size, written) = (group.size, group.taken + group.dropped);
        if written < size {
            let triggers = if written == 1 { "trigger" } else { "triggers" };
            let (rest, engine) = match (by_another, written) {
                (true, _) => (
                    " before the next `OR`",
                    "groups do not nest: the count restarts, and both become one group",
                ),
                (false, 0) => ("", "an empty group is false"),
                (false, _) => (
                    "",
                    "the group yields what it has so far, and would swallow a trigger that a mod appends",
                ),
            };
            let help =
                if written > 1 { format!("write `OR({written})`") } else { "remove the `OR`".to_owned() };
            let finding =
                Self::finding(&SHORT_OR, format!("`OR({size})` is followed by {written} {triggers}{rest}"))
                    .with_engine(engine)
                    .with_help(format!("{help}, or add what is missing"));
            self.report(&group.span, finding);
        }
        group.tests
    }

    /// Gives `None` for a trigger that the engine drops, and no test for one that cannot hold.
    fn test(&mut self, text: &CallText, subject: Actor, negated: bool) -> Option<SmallVec<[Test; 1]>> {
        let negated = negated != text.negated;
        if text.is("TriggerOverride") {
            let (actor, inner) = self.overridden(text, subject)?;
            return self.test(inner, actor, negated);
        }
        let (call, entry) = self.call(text, subject)?;
        if entry.signature.is_event() && !self.vocabulary.is_users(entry) {
            let finding = Self::finding(
                &EVENT_TRIGGER,
                format!("`{}` tests an event, and a talk has none", entry.signature.name),
            )
            .with_engine("the trigger is false in a dialog, even under `!`")
            .with_help("have a script record the event in a variable, and test that");
            self.report(&text.span, finding);
            return Some(SmallVec::new());
        }
        let guard = match subject {
            Actor::Speaker => None,
            Actor::Other(object) => {
                let exists = self.vocabulary.declared("Exists").filter(|exists| exists.params.len() == 1);
                exists.map(|exists| {
                    Box::new(Call {
                        definition: exists.clone(),
                        actor: Actor::Speaker,
                        args: [Arg::Constant(object.into())].into_iter().collect(),
                        variables: SmallVec::new(),
                        plain: None,
                        span: text.span.clone(),
                    })
                })
            }
        };
        Some([Test { call, negated, guard }].into())
    }

    /// Also gives whether the action gets to its actor during the talk, and whether it then runs at once.
    fn action(&mut self, text: &CallText, actor: Actor) -> Option<(Call, bool, bool)> {
        if text.negated {
            let finding = Self::syntax("an action cannot be negated").with_engine("the action is dropped");
            self.report(&text.span, finding.with_help("remove the `!`"));
            return None;
        }
        if text.is("ActionOverride") {
            let (actor, inner) = self.overridden(text, actor)?;
            let entry = self.vocabulary.entries(CallKind::Action, text.name).first();
            let at_once = entry.is_none_or(|entry| self.vocabulary.meaning(entry).instant);
            let (call, handed_over, instant) = self.action(inner, actor)?;
            return Some((call, handed_over && at_once, instant));
        }
        let (call, entry) = self.call(text, actor)?;
        Some((call, true, self.vocabulary.meaning(entry).instant))
    }

    /// The two halves of `ActionOverride(object, call)` or `TriggerOverride(object, call)`.
    fn overridden<'t>(&mut self, text: &'t CallText, outer: Actor) -> Option<(Actor, &'t CallText)> {
        if let [object, last] = &text.args[..]
            && let TermKind::Call(inner) = &last.kind
        {
            return Some((self.actor_of(object, outer), inner));
        }
        let message = format!("`{}` takes an object and then one {}", text.name, self.kind);
        let finding = Self::finding(&codes::TYPE_MISMATCH, message).with_engine(self.dropped());
        self.report(&text.span, finding.with_help(format!("write `{}(\"name\",Call())`", text.name)));
        None
    }

    /// The object of `NextTriggerObject(object)`.
    fn actor(&mut self, text: &CallText, outer: Actor) -> Actor {
        if let [object] = &text.args[..] {
            return self.actor_of(object, outer);
        }
        let finding = Self::finding(&codes::TYPE_MISMATCH, format!("`{}` takes one object", text.name));
        self.report(&text.span, finding.with_engine("the next trigger runs as the speaker"));
        outer
    }
}
