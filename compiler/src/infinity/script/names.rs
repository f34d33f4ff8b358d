//! Reads the names of variables, scopes and resources as the engines do.

use std::ops::Range;

use smallvec::SmallVec;

use super::calls::Resolver;
use super::{Arg, Variable};
use crate::diagnostic::{Severity, nearest};
use crate::infinity::codes::{BAD_SCOPE, LONG_NAME};
use crate::infinity::game::{Edition, folded};
use crate::infinity::syntax::RESREF_LENGTH;
use crate::ir::{Definition, Symbol, Value};

const SCOPE_LENGTH: usize = 6;
const VARIABLE_LENGTH: usize = 32;
const SCOPES: [&str; 4] = ["GLOBAL", "LOCALS", "MYAREA", "KAPUTZ"];

impl Resolver<'_> {
    /// Respells the strings whose parameters say what they name, and gives the variables among them.
    pub(super) fn normalise_names(
        &mut self,
        definition: &Definition,
        args: &mut [Arg],
        spans: &[Range<usize>],
    ) -> SmallVec<[Variable; 1]> {
        let detail =
            |at: usize| definition.params.get(at).and_then(|param| param.detail).map_or("", |it| it.as_str());
        let writes = definition.attribute("writes").map_or(0, |writes| match writes.args[..] {
            [Value::Int(count)] => count as usize,
            _ => 1,
        });
        let mut variables = SmallVec::new();
        for (at, span) in spans.iter().enumerate() {
            let Some(mut name) = string(args.get(at)).filter(|_| !detail(at).is_empty()) else { continue };
            match detail(at) {
                "name" => {}
                "resref" => name = self.cut(name, RESREF_LENGTH, "resource", span),
                kind @ ("variable" | "local") => {
                    let mut scope = Symbol::from(if kind == "local" { "LOCALS" } else { "GLOBAL" });
                    if let Some(given) = string(args.get(at + 1)).filter(|_| detail(at + 1) == "scope") {
                        (scope, name) = self.split(given, name, spans.get(at + 1).unwrap_or(span));
                        args[at + 1] = Arg::Constant(scope.into());
                    }
                    name = self.cut(name, VARIABLE_LENGTH, "variable", span);
                    let written = variables.len() < writes;
                    variables.push(Variable {
                        scope,
                        name: folded(&name).as_str().into(),
                        written,
                        span: span.clone(),
                    });
                }
                _ => continue,
            }
            args[at] = Arg::Constant(name.into());
        }
        variables
    }

    fn cut(&mut self, name: Symbol, length: usize, kind: &str, span: &Range<usize>) -> Symbol {
        let Some((end, _)) = name.char_indices().nth(length) else { return name };
        let finding =
            Self::finding(&LONG_NAME, format!("the {kind} name `{name}` has more than {length} characters"))
                .with_engine(format!("it is cut to `{}`", &name[..end]))
                .with_help("shorten the name");
        self.report(span, finding);
        name[..end].into()
    }

    /// The engine joins scope and name, and later cuts them apart at a fixed place.
    fn split(&mut self, scope: Symbol, name: Symbol, span: &Range<usize>) -> (Symbol, Symbol) {
        if scope == "GLOBAL" || scope == "LOCALS" {
            return (scope, name);
        }
        let joined = format!("{scope}{name}");
        let (head, tail) = joined.split_at(joined.ceil_char_boundary(SCOPE_LENGTH));
        let capitals = head.to_ascii_uppercase();
        let (edition, certain) = (self.vocabulary.edition, self.vocabulary.certain);
        let is_keyword = SCOPES.contains(&capitals.as_str());
        // Area names are far from the keywords, and too many to search for.
        let is_area = head.bytes().filter(u8::is_ascii_digit).count() > 2;
        let is_right = scope.len() == SCOPE_LENGTH && (is_keyword || is_area);
        let meant = if is_right { None } else { nearest(&scope, SCOPES) };
        let finding = |message: String| Self::finding(&BAD_SCOPE, message);
        // These depend on the game, so they are no more certain than it is.
        let of_game = |message| {
            finding(message).with_severity(if certain { Severity::Warning } else { Severity::Note })
        };
        let is_absent = match capitals.as_str() {
            "MYAREA" => edition == Edition::Bg1,
            "KAPUTZ" => !matches!(edition, Edition::Pst | Edition::PstEe),
            _ => false,
        };
        let finding = if scope.len() != SCOPE_LENGTH && !(is_keyword && scope.is_empty()) {
            finding(format!("the scope `{scope}` does not have six characters"))
                .with_engine(format!(
                    "scope and name are joined and cut after six, which gives `{tail}` in the scope `{head}`"
                ))
                .with_help("use `GLOBAL`, `LOCALS`, `MYAREA` or the six letters of an area")
                .with_suggestion(meant)
        } else if !is_keyword && meant.is_some() {
            finding(format!("unknown scope `{scope}`"))
                .with_engine("it is taken for the name of an area, which does not exist")
                .with_suggestion(meant)
        } else if is_absent {
            of_game(format!("{} has no scope `{capitals}`", edition.game()))
                .with_engine("it is taken for the name of an area, which does not exist")
                .with_help("name the area, or use `GLOBAL`")
        } else if is_keyword && head != capitals && edition.is_classic() {
            of_game(format!("the scope `{head}` is not in capitals"))
                .with_engine("only the Enhanced Editions ignore its case, as dlgc does")
                .with_help(format!("write `{capitals}`"))
        } else {
            return (capitals.as_str().into(), tail.into());
        };
        self.report(span, finding);
        (capitals.as_str().into(), tail.into())
    }
}

/// A string argument without its spaces, which the engines delete.
fn string(arg: Option<&Arg>) -> Option<Symbol> {
    let &Arg::Constant(Value::Str(string)) = arg? else { return None };
    let has_spaces = string.bytes().any(|byte| byte.is_ascii_whitespace());
    Some(if has_spaces { string.split_whitespace().collect::<String>().as_str().into() } else { string })
}
