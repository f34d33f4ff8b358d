//! The simulator's findings in words.

use std::collections::HashSet;

use dlgc_compiler::diagnostic::{Diagnostic, Location, Severity, codes};
use dlgc_sim::{Cause, FindingKind, Invariant, Options, Reason, Replay, Step, Witness, World};
use dlgc_vm::bytecode::{Image, NodeId, NodeKind};
use dlgc_vm::{Linker, Session};

use crate::project::Project;
use crate::prose;
use crate::report::{Finding, Report};
use crate::terminal::count;

const LONGEST_QUOTE: usize = 60;
const LONGEST_CONDITION: usize = 120;
const MOST_STEPS: usize = 40;

pub(super) struct Wording<'a> {
    project: &'a Project,
    image: &'a Image,
    options: &'a Options,
    /// What the compiler has reported already, by code, dialog and node.
    known: HashSet<(&'static str, String, Option<String>)>,
    /// For reading the words of a witness's choices. JSON needs none.
    session: Option<std::cell::RefCell<Session>>,
}

/// A cycle is one finding, whichever of its nodes is named.
fn identity(diagnostic: &Diagnostic) -> Option<(&'static str, String, Option<String>)> {
    let node = diagnostic.location.node.clone().filter(|_| *diagnostic.code != codes::ENDLESS_LOOP);
    Some((
        diagnostic.code.name,
        format!("{}#{}", diagnostic.location.file, diagnostic.location.dialog.as_ref()?),
        node,
    ))
}

impl<'a> Wording<'a> {
    pub(super) fn new(
        project: &'a Project,
        options: &'a Options,
        report: &Report,
        with_steps: bool,
    ) -> Wording<'a> {
        let known = report.findings().iter().filter_map(|it| identity(&it.diagnostic)).collect();
        let session = project
            .pack()
            .ok()
            .filter(|_| with_steps)
            .map(|pack| Session::new(&Linker::new(pack).link(), 0).into());
        Wording { project, image: project.image(), options, known, session }
    }

    pub(super) fn describe(&self, finding: &dlgc_sim::Finding) -> Option<Finding> {
        let dialog = &self.image.dialogs[finding.dialog.index()];
        let whole_dialog =
            || Location::file(self.image.str(dialog.file)).with_dialog(self.image.str(dialog.name));
        let place = finding.node.map_or_else(whole_dialog, |node| self.quote(node));
        let name = finding.node.map_or("the talk", |node| self.name(node));
        let diagnostic = match &finding.kind {
            FindingKind::Unreachable { size, reason } => {
                let world = if self.options.world == World::Fresh { " in a new game" } else { "" };
                let subject = format!("{name}{} never reached{world}", followers(*size, "is", "are"));
                self.explain(Diagnostic::new(&codes::UNREACHABLE, place, subject), reason)
            }
            FindingKind::NeedsChangingAnswer { reason } => {
                let subject = format!("{name} is never reached unless an absent script changes its answer");
                self.explain(Diagnostic::new(&codes::UNREACHABLE, place, subject), reason)
                    .with_severity(Severity::Note)
            }
            FindingKind::Unlinked { size } => Diagnostic::new(
                &codes::UNLINKED,
                place,
                format!("nothing in the inputs leads to {name}{}", followers(*size, "", "").trim_end()),
            ),
            FindingKind::DeadEnd { plausible } => dead_end(place, name, *plausible),
            FindingKind::EndlessLoop { silent: true } => Diagnostic::new(
                &codes::ENDLESS_LOOP,
                place,
                format!("a cycle through {name} spins without showing anything"),
            )
            .with_engine("the game hangs")
            .with_help("break the cycle, or change a cell that its conditions test"),
            FindingKind::EndlessLoop { silent: false } => Diagnostic::new(
                &codes::ENDLESS_LOOP,
                place,
                format!("once at {name}, the player can never end the talk"),
            )
            .with_help("add a way out that is open in this state"),
            FindingKind::Fault { at, message } => {
                Diagnostic::new(&codes::FAULT, self.project.with_code(place, *at), message)
                    .with_engine("the talk stops here")
            }
            FindingKind::RepeatableReward { at, reward, by_aborting, plausible } => {
                let how = if *by_aborting { ", by breaking off the talk" } else { "" };
                let message = format!("`{reward}` can be had again and again at no cost{how}");
                let found =
                    Diagnostic::new(&codes::REPEATABLE_REWARD, self.project.with_code(place, *at), message);
                match plausible {
                    true => found.with_help(
                        "set a flag in the step that gives it, and test the flag on the way there",
                    ),
                    false => found.with_severity(Severity::Note).with_help(
                        "this needs a value that no input writes, or an action on the way may prevent it",
                    ),
                }
            }
            FindingKind::BrokenInvariant { index } => {
                let (invariant, is_played) =
                    (&self.options.invariants[*index], finding.witness.as_ref().is_some_and(has_talk));
                match is_played {
                    true => Diagnostic::new(&codes::ASSERTION, place, format!("`{invariant}` can fail")),
                    false => Diagnostic::new(
                        &codes::ASSERTION,
                        Location::default(),
                        format!("`{invariant}` fails before any talk"),
                    ),
                }
            }
        };
        if identity(&diagnostic).is_some_and(|identity| self.known.contains(&identity)) {
            return None;
        }
        let witness = finding.witness.as_ref();
        let mut steps = witness.map(|witness| self.steps(witness)).unwrap_or_default();
        if let Some(cut @ 2..) = steps.len().checked_sub(MOST_STEPS) {
            steps.splice(
                MOST_STEPS / 2..MOST_STEPS / 2 + cut,
                [format!("… {cut} more steps (`--format json` has them all)")],
            );
        }
        let witness = witness.map(|witness| serde_json::to_value(witness).expect("keys are strings"));
        Some(Finding { witness, steps, ..diagnostic.into() })
    }

    fn explain(&self, mut diagnostic: Diagnostic, reason: &Reason) -> Diagnostic {
        let own =
            |condition: &str| if condition.is_empty() { "its condition".to_owned() } else { code(condition) };
        let (why, help) = match reason {
            Reason::Shadowed { by, condition, with, because } => {
                let label = if condition.is_empty() {
                    "has no condition".to_owned()
                } else {
                    format!("wins if {}", code(condition))
                };
                diagnostic = diagnostic.with_related(self.quote(*by), label);
                let winners: Vec<_> = with.iter().chain([by]).map(|&node| self.name(node)).collect();
                let who = match &winners[..] {
                    [others @ .., last] if !others.is_empty() => {
                        format!("{} and {last} are tried first, and one", others.join(", "))
                    }
                    _ => format!("{} is tried first, and", self.name(*by)),
                };
                let after =
                    because.as_ref().map(|cause| format!(" after {}", spell(cause))).unwrap_or_default();
                (
                    format!("{who} always wins{after}"),
                    "change the order in which they are tried, or narrow the earlier condition",
                )
            }
            Reason::Contradicted { condition, by } => {
                let node = self.image.functions
                    [self.image.functions.partition_point(|it| it.start <= by.at) - 1]
                    .node;
                if let Some(node) =
                    node.filter(|&node| diagnostic.location.node.as_deref() != Some(self.name(node)))
                {
                    diagnostic = diagnostic.with_related(self.project.locate(node), spell(by));
                }
                let why = match by.source == *condition && !by.is_action && !condition.is_empty() {
                    true => format!("{} has already failed on the way there", code(condition)),
                    false => format!("{} cannot hold after {}", own(condition), spell(by)),
                };
                (why, "mend one of the two")
            }
            Reason::NoSuchValue { condition, cell } => (
                format!("{} needs a value that `{cell}` never has", own(condition)),
                "set that value somewhere, or mend the condition",
            ),
            Reason::NeverHolds { condition } if condition.is_empty() => {
                ("the talk never gets that far".to_owned(), "`dlgc disasm` shows the code before it")
            }
            Reason::NeverHolds { condition } => {
                (format!("{} never holds there", code(condition)), "mend the condition")
            }
        };
        diagnostic.message = format!("{}: {why}", diagnostic.message);
        diagnostic.with_help(help)
    }

    /// A node's place with its words, which say more than its number does.
    fn quote(&self, node: NodeId) -> Location {
        let place = self.project.locate(node);
        let text = &self.image.texts[self.image.nodes[node.index()].text.index()].source;
        match shorten(text, LONGEST_CONDITION) {
            words if words.is_empty() => place,
            words if place.line.is_some() => place.with_label(format!("\"{words}\"")),
            words => place.with_excerpt(&*words, 0..words.len()),
        }
    }

    fn name(&self, node: NodeId) -> &'a str {
        self.image.str(self.image.nodes[node.index()].name)
    }

    /// One entry for each step that a player would notice, with the words of each choice.
    pub(super) fn steps(&self, witness: &Witness) -> Vec<String> {
        let Some(session) = &self.session else { return Vec::new() };
        let (session, mut replay) = (&mut *session.borrow_mut(), Replay::new(self.image, witness));
        session.reset(0);
        let mut labels = Vec::new();
        while replay.next_move().is_some() && replay.advance(session) == Ok(true) {
            if let (Some(dlgc_vm::Step::Menu(menu)), Some(step @ Step::Choose { node })) =
                (session.current(), replay.next_move())
            {
                let choice = menu.choices().find(|choice| choice.node().name() == node);
                let is_spoken = |choice: &dlgc_vm::Line<'_>| {
                    self.image.nodes[choice.node().index()].kind == NodeKind::Choice
                };
                labels.push((
                    step,
                    choice.filter(is_spoken).map(|choice| shorten(choice.text().as_str(), LONGEST_QUOTE)),
                ));
            }
        }
        let mut labels = labels.into_iter().peekable();
        let words =
            witness.steps.iter().filter_map(|step| match labels.next_if(|(it, _)| std::ptr::eq(*it, step)) {
                Some((_, Some(text))) if !text.is_empty() => Some(format!("{step}: \"{text}\"")),
                // A step that is taken with no menu.
                None if matches!(step, Step::Choose { .. }) => None,
                _ => Some(step.to_string()),
            });
        words.collect()
    }
}

pub(super) fn unproved(invariant: &Invariant) -> Diagnostic {
    Diagnostic::new(
        &codes::ASSERTION,
        Location::default(),
        format!("`{invariant}` could be neither proved nor broken"),
    )
    .with_severity(Severity::Warning)
    .with_help("a higher `--effort` may help")
}

fn has_talk(witness: &Witness) -> bool {
    witness.steps.iter().any(|step| matches!(step, Step::Talk { .. }))
}

fn dead_end(place: Location, name: &str, plausible: bool) -> Diagnostic {
    let diagnostic =
        Diagnostic::new(&codes::DEAD_END, place, format!("{name} can be left with no valid reply or link"))
            .with_engine("the talk ends with an error");
    match plausible {
        true => {
            diagnostic.with_help("add a reply with no condition, or make the conditions cover every case")
        }
        false => {
            diagnostic.with_severity(Severity::Note).with_help("this needs a value that no input writes")
        }
    }
}

/// What follows the first node's name in a sentence about its region.
fn followers(size: usize, singular: &str, plural: &str) -> String {
    match size {
        0 | 1 => format!(" {singular}"),
        _ => format!(" and {} after it {plural}", count(size - 1, "node")),
    }
}

fn spell(cause: &Cause) -> String {
    match (&cause.cell, cause.is_action) {
        (Some(cell), true) if cause.source.is_empty() => format!("`{cell}` is set"),
        (Some(cell), false) if cause.source.is_empty() => format!("the test of `{cell}`"),
        (None, _) if cause.source.is_empty() => "what comes before".to_owned(),
        (_, true) => code(&cause.source),
        (_, false) => format!("the test of {}", code(&cause.source)),
    }
}

fn code(source: &str) -> String {
    format!("`{}`", shorten(source, LONGEST_CONDITION))
}

fn shorten(text: &str, most: usize) -> String {
    let line = prose::one_line(text);
    line.char_indices()
        .nth(most)
        .map_or_else(|| line.clone(), |(end, _)| format!("{}…", line[..end].trim_end()))
}
