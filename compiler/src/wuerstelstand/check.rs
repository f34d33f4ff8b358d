//! Warnings about scripts that run, but hardly as their authors meant.

use rustc_hash::FxHashSet;

use super::codes;
use super::flow::Flow;
use super::registers::{SYSTEM, is_read_back};
use super::syntax::{Expr, ExprKind, Kind, Line, Name, Operator, Script, Span};
use crate::Dialect;
use crate::diagnostic::codes::DANGLING_TARGET;
use crate::diagnostic::{Code, Diagnostic, Source, nearest};
use crate::ir::{Cmp, Symbol};

/// Only so many missing labels get a suggestion, since each is compared with every label.
const MOST_SUGGESTIONS: usize = 100;

pub(super) fn lines(script: &Script, source: &Source, dialect: Dialect, diagnostics: &mut Vec<Diagnostic>) {
    let targets = script.lines.iter().filter_map(|line| match &line.kind {
        Kind::Add(entry) => Some(entry.target.folded),
        _ => None,
    });
    let mut checker =
        Checker { script, source, dialect, entry_targets: targets.collect(), missing_labels: 0 };
    for (position, line) in script.lines.iter().enumerate() {
        diagnostics.extend(checker.line(position, line));
        if let Kind::Add(entry) = &line.kind {
            diagnostics.extend(checker.target(&entry.target, "choosing the entry goes on after `Menü`"));
        }
        if let Some(expr) = line.kind.expr() {
            expr.walk(&mut |part| diagnostics.extend(checker.expr(part)));
        }
    }
}

pub(super) fn end(script: &Script, flow: &Flow, source: &Source, diagnostics: &mut Vec<Diagnostic>) {
    if flow.passes_the_end {
        let last = script.lines.iter().rfind(|line| !matches!(line.kind, Kind::Empty));
        let location = source.locate(last.map_or(0..0, |line| line.span.clone()));
        let passed = Diagnostic::new(&codes::MISSING_ENDE, location, "a run can pass the last line");
        diagnostics.push(passed.with_engine("ends the talk").with_help("add `Ende`"));
    }
}

struct Checker<'a> {
    script: &'a Script,
    source: &'a Source,
    dialect: Dialect,
    entry_targets: FxHashSet<Symbol>,
    missing_labels: usize,
}

impl Checker<'_> {
    fn line(&mut self, position: usize, line: &Line) -> Option<Diagnostic> {
        let lines = &self.script.lines;
        match &line.kind {
            Kind::Indented { would_run } => self.indent(line, *would_run, lines[..position].last()),
            Kind::Label(name) => {
                let first = self.script.labels[&name.folded];
                (first != position).then(|| {
                    self.warn(
                        &codes::DUPLICATE_LABEL,
                        &name.span,
                        format!("the label `{}` is defined again", name.folded),
                    )
                    .with_related(self.source.locate(lines[first].span.clone()), "first defined here")
                    .with_engine("every jump goes to the first")
                    .with_help("rename one of them")
                })
            }
            Kind::Jump(name) => self.target(name, "goes on with the next line"),
            Kind::Delete(Some(name)) if !self.entry_targets.contains(&name.folded) => {
                self.target(name, "removes nothing")
            }
            Kind::If(_) => self.guard(line, lines.get(position + 1)),
            Kind::Compute(expr) => {
                let mut assigns = false;
                expr.walk(&mut |part| assigns |= part.assigned().is_some());
                (!assigns).then(|| {
                    self.warn(&codes::NO_ASSIGNMENT, &expr.span, "this `Rechne` assigns nothing")
                        .with_engine("throws the value away")
                        .with_help("assign with `:`, as in `[100]:1`")
                })
            }
            Kind::Add(entry) => {
                let (form, own, other) = match self.dialect {
                    Dialect::Old if entry.alt => ("`Alt`", "`Neu name,§text`", Dialect::New),
                    Dialect::New if entry.marked => ("`§`", "`Alt name,text`", Dialect::Old),
                    _ => return None,
                };
                let foreign = self.warn(
                    &codes::FOREIGN_DIALECT,
                    &line.span,
                    format!("{form} belongs to the {other} dialect"),
                );
                Some(
                    foreign
                        .with_engine("adds an option")
                        .with_help(format!("write {own}, or pass `--dialect {other}`")),
                )
            }
            _ => None,
        }
    }

    fn indent(&self, line: &Line, would_run: bool, previous: Option<&Line>) -> Option<Diagnostic> {
        let help = match previous.map(|previous| &previous.kind) {
            _ if would_run => "move it to the start of the line".to_owned(),
            Some(Kind::Speech { column, .. }) => {
                format!("to continue the speech, indent it by {column} spaces")
            }
            _ => return None,
        };
        let ignored = self.warn(&codes::IGNORED_INDENT, &line.span, "this indented line is a comment");
        Some(ignored.with_engine("skips it").with_help(help))
    }

    fn guard(&self, line: &Line, next: Option<&Line>) -> Option<Diagnostic> {
        let skipped = match next.map(|next| &next.kind) {
            Some(Kind::If(_)) => {
                return Some(
                    self.warn(&codes::DOUBLE_WENN, &line.span, "this `Wenn` guards only another `Wenn`")
                        .with_engine("runs the line after both when the first is false")
                        .with_help("join the conditions with `&`"),
                );
            }
            Some(Kind::Empty) => "an empty line",
            Some(Kind::Comment | Kind::Indented { .. }) => "a comment",
            Some(Kind::Label(_)) => "a label",
            None => "the end of the file",
            Some(_) => return None,
        };
        let idle = self.warn(&codes::IDLE_WENN, &line.span, format!("this `Wenn` guards only {skipped}"));
        Some(
            idle.with_engine("runs what follows either way")
                .with_help("put the command right after the `Wenn`"),
        )
    }

    fn target(&mut self, name: &Name, behaviour: &str) -> Option<Diagnostic> {
        if self.script.target(name).is_some() {
            return None;
        }
        self.missing_labels += 1;
        let labels = self.script.labels.keys().take_while(|_| self.missing_labels <= MOST_SUGGESTIONS);
        let missing = self.warn(&DANGLING_TARGET, &name.span, format!("there is no label `{}`", name.folded));
        let missing = missing.with_engine(behaviour).with_help(format!("add a line `:{}`", name.folded));
        Some(missing.with_suggestion(nearest(&name.folded, labels)))
    }

    fn expr(&self, expr: &Expr) -> Option<Diagnostic> {
        if let ExprKind::Binary(Operator::Compare(Cmp::Le | Cmp::Ge | Cmp::Ne), sides) = &expr.kind {
            let between = sides[0].span.end..sides[1].span.start;
            let message = format!("`{}` may not exist in the game", self.source.text[between.clone()].trim());
            let unportable = self.warn(&codes::UNPORTABLE_OPERATOR, &between, message);
            return Some(unportable.with_help("use `=`, `<` and `>`: `a <= b` is `(a > b) = 0`"));
        }
        let index = expr.assigned()?;
        let register =
            index.constant().filter(|&register| SYSTEM.contains(&register) && !is_read_back(register))?;
        Some(
            self.warn(
                &codes::LOST_WRITE,
                &index.span,
                format!("the game does not read register {register} back"),
            )
            .with_engine("forgets the value when the run ends")
            .with_help("keep it in a register from 100 on"),
        )
    }

    fn warn(&self, code: &'static Code, span: &Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(code, self.source.locate(span.clone()), message)
    }
}
