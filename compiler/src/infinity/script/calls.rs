//! Binds one call to its signature and its definition.

use std::ops::Range;

use smallvec::SmallVec;

use super::syntax::{CallText, Close, Term, TermKind};
use super::{Actor, Arg, Call, Finding, Plain};
use crate::diagnostic::{Code, Diagnostic, Location, Severity, codes};
use crate::infinity::codes::ENGINES_DIFFER;
use crate::infinity::game::{CallKind, Entry, Kind, Vocabulary};
use crate::ir::{Cmp, Definition, Type, Value};

/// More findings than this in one text say nothing new, and each would quote the text.
const MOST_FINDINGS: usize = 32;

pub(super) struct Resolver<'a> {
    pub vocabulary: &'a Vocabulary,
    pub kind: CallKind,
    /// The call at hand has a symbol whose value is not known.
    pub has_stand_in: bool,
    /// The call at hand has a fault of syntax, which explains any other.
    damaged: bool,
    findings: Vec<Finding>,
}

impl<'a> Resolver<'a> {
    pub(super) fn new(vocabulary: &'a Vocabulary, kind: CallKind) -> Resolver<'a> {
        Resolver { vocabulary, kind, has_stand_in: false, damaged: false, findings: Vec::new() }
    }

    pub(super) fn finish(mut self) -> Vec<Finding> {
        self.findings.sort_by_key(|(span, _)| span.start);
        self.findings
    }

    pub(super) fn finding(code: &'static Code, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(code, Location::default(), message)
    }

    pub(super) fn syntax(message: impl Into<String>) -> Diagnostic {
        Self::finding(&codes::SYNTAX, message).with_severity(Severity::Warning)
    }

    /// Whether a finding would be kept, and so is worth a search for the nearest name.
    pub(super) fn is_listening(&self) -> bool {
        !self.damaged && self.findings.len() < MOST_FINDINGS
    }

    pub(super) fn report(&mut self, span: &Range<usize>, finding: Diagnostic) {
        if self.is_listening() {
            self.findings.push((span.clone(), finding));
        }
    }

    /// What the engine does about a call that it cannot use.
    pub(super) fn dropped(&self) -> &'static str {
        match self.kind {
            CallKind::Trigger => "the trigger is dropped, so it counts as true",
            CallKind::Action => "the action is dropped, and the rest still run",
        }
    }

    /// Starts on an outermost call: reports its first fault of syntax, and tells whether the engine can use it.
    pub(super) fn is_readable(&mut self, call: &CallText) -> bool {
        self.damaged = false;
        let Some((span, finding, readable)) = self.syntax_fault(call) else { return true };
        self.report(&span, finding);
        self.damaged = true;
        readable
    }

    fn syntax_fault(&self, call: &CallText) -> Option<(Range<usize>, Diagnostic, bool)> {
        if let Some(fault) = call.inner().find_map(|inner| self.syntax_fault(inner)) {
            return Some(fault);
        }
        if let Some(open) = call.args.iter().find(|term| matches!(term.kind, TermKind::OpenString(_))) {
            let finding = Self::syntax("this string has no closing `\"`")
                .with_engine("the string runs to the end of the line")
                .with_help("add the `\"`");
            return Some((open.span.clone(), finding, true));
        }
        match &call.close {
            Close::Properly => None,
            Close::Missing => {
                let finding = Self::syntax(format!("the call of `{}` has no closing `)`", call.name))
                    .with_engine(
                        "most engines read it as closed, but Icewind Dale II stops with an assertion",
                    )
                    .with_help("add the `)`");
                Some((call.span.clone(), finding, true))
            }
            Close::Unreadable(span) => {
                let finding = Self::syntax(format!("the arguments of `{}` cannot be read", call.name))
                    .with_engine(self.dropped())
                    .with_help("look for a missing or doubled `,` or `\"`");
                Some((span.clone(), finding, false))
            }
        }
    }

    /// Gives `None` for a name that the game does not have.
    pub(super) fn call(&mut self, text: &CallText, actor: Actor) -> Option<(Call, &'a Entry)> {
        let entries = self.vocabulary.entries(self.kind, text.name);
        let misfits = |entry: &&Entry| {
            let params = &entry.signature.params;
            (
                params.len().abs_diff(text.args.len()),
                params.iter().zip(&text.args).filter(|(kind, term)| !fits(**kind, term)).count(),
            )
        };
        let Some(entry) = entries.iter().min_by_key(misfits) else {
            self.report_unknown(text);
            return None;
        };
        let (signature, meaning) = (&entry.signature, self.vocabulary.meaning(entry));
        let (wanted, given) = (signature.params.len(), text.args.len());
        let is_optional =
            |at: usize| meaning.definition.params.get(at).is_some_and(|param| param.default.is_some());
        if given > wanted || (given < wanted && !(self.vocabulary.is_users(entry) && is_optional(given))) {
            let plural = if wanted == 1 { "" } else { "s" };
            let engine = if given > wanted {
                "the extra ones are ignored"
            } else {
                "what is missing is 0, empty or `Myself`"
            };
            let message = format!("`{}` takes {wanted} argument{plural}, but has {given}", signature.name);
            let finding = Self::finding(&codes::TYPE_MISMATCH, message).with_engine(engine);
            self.report(&text.span, finding.with_help(format!("the signature is `{signature}`")));
            self.damaged = true;
        }

        self.has_stand_in = false;
        let mut args = SmallVec::new();
        let mut spans = SmallVec::<[_; 5]>::new();
        for (at, &kind) in signature.params.iter().enumerate() {
            let default = meaning.definition.params.get(args.len()).and_then(|param| param.default);
            match (text.args.get(at), default) {
                (None, Some(default)) if kind != Kind::Point => args.push(Arg::Constant(default)),
                (term, _) => self.argument(signature, kind, term, &mut args),
            }
            spans.resize(args.len(), text.args.get(at).map_or(&text.span, |term| &term.span).clone());
        }
        // A stand-in tells symbols apart, but a model must not reckon with it.
        let is_unknown = self.has_stand_in && self.kind == CallKind::Trigger;
        let definition = if is_unknown { &meaning.unmodelled } else { &meaning.definition };
        supply(definition, &mut args);
        let variables = self.normalise_names(definition, &mut args, &spans);
        let plain =
            plain(definition, &args).filter(|_| variables.len() == 1 && !self.vocabulary.is_users(entry));
        if matches!(plain, Some(Plain::Adds(_)))
            && variables[0].is_local()
            && self.vocabulary.certain
            && self.vocabulary.edition.is_classic()
        {
            let finding = Self::finding(&ENGINES_DIFFER, "a variable in `LOCALS` is incremented")
                .with_severity(Severity::Note)
                .with_engine("the classic games are reported not to do this; dlgc does");
            self.report(&text.span, finding);
        }
        let call =
            Call { definition: definition.clone(), actor, args, variables, plain, span: text.span.clone() };
        Some((call, entry))
    }

    fn report_unknown(&mut self, text: &CallText) {
        if !self.is_listening() {
            return;
        }
        let (kind, name) = (self.kind, text.name);
        let finding = Self::finding(&codes::UNKNOWN_NAME, format!("unknown {kind} `{name}`"))
            .with_engine(self.dropped());
        let other = if kind == CallKind::Trigger { CallKind::Action } else { CallKind::Trigger };
        let game = self.vocabulary.edition.game();
        let mut games: Vec<_> =
            Vocabulary::editions_with(kind, name).iter().map(|it| it.game().name()).collect();
        games.sort_unstable();
        games.dedup();
        let finding = if games.contains(&game.name()) {
            finding.with_help(format!("it is not in this game's {}.IDS", kind.to_string().to_uppercase()))
        } else if !games.is_empty() {
            finding.with_help(format!("{game} does not have it; these games do: {}", games.join(", ")))
        } else if !self.vocabulary.entries(other, name).is_empty() {
            finding.with_help(format!("it belongs among the {other}s"))
        } else {
            let help = "if a mod adds it, pass the game's IDS files with `--ids`, or declare it with `--lib`";
            finding.with_help(help).with_suggestion(self.vocabulary.nearest_call(kind, name))
        };
        self.report(&text.name_span, finding);
    }
}

fn fits(kind: Kind, term: &Term) -> bool {
    match term.kind {
        TermKind::Number(_) | TermKind::Union(_) => matches!(kind, Kind::Int(_)),
        TermKind::Word(_) => matches!(kind, Kind::Int(Some(_)) | Kind::Object),
        TermKind::String(_) | TermKind::OpenString(_) => matches!(kind, Kind::String | Kind::Object),
        TermKind::Fields(_) => matches!(kind, Kind::Point | Kind::Object),
        TermKind::Call(_) | TermKind::InRegion(..) => matches!(kind, Kind::Object | Kind::Action),
    }
}

/// Adds the arguments that the definition has beyond those of the script text.
fn supply(definition: &Definition, args: &mut SmallVec<[Arg; 3]>) {
    let strref =
        definition.params.iter().zip(&*args).find_map(|(param, arg)| match (param.detail?.as_str(), arg) {
            ("strref", Arg::Constant(Value::Int(strref))) => Some(*strref as u32),
            _ => None,
        });
    for param in &definition.params[args.len()..] {
        args.push(match (param.default, strref) {
            (Some(default), _) => Arg::Constant(default),
            (None, Some(strref)) if param.ty == Type::Text => Arg::Text(strref),
            (None, _) if param.ty == Type::Text => Arg::Constant(Value::Int(0)),
            (None, _) => Arg::Dice,
        });
    }
    for (param, arg) in definition.params.iter().zip(args) {
        match (param.ty, *arg) {
            (Type::Bool, Arg::Constant(Value::Int(number))) => *arg = Arg::Constant((number != 0).into()),
            (Type::Float, Arg::Constant(Value::Int(number))) => *arg = Arg::Constant((number as f32).into()),
            _ => {}
        }
    }
}

fn plain(definition: &Definition, args: &[Arg]) -> Option<Plain> {
    let &Arg::Constant(Value::Int(number)) = args.last()? else { return None };
    definition.attributes.iter().find_map(|attribute| match (attribute.name.as_str(), &attribute.args[..]) {
        ("assigns", _) => Some(Plain::Assigns(number)),
        ("adds", _) => Some(Plain::Adds(number)),
        ("compares", [Value::Str(how)]) if *how == "greater" => Some(Plain::Compares(Cmp::Gt, number)),
        ("compares", [Value::Str(how)]) if *how == "less" => Some(Plain::Compares(Cmp::Lt, number)),
        ("compares", _) => Some(Plain::Compares(Cmp::Eq, number)),
        _ => None,
    })
}
