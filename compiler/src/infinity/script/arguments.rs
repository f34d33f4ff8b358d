//! Turns the terms of a call into values: numbers, symbols, points and objects.

use std::ops::Range;

use smallvec::SmallVec;

use super::calls::Resolver;
use super::syntax::{Term, TermKind};
use super::{Actor, Arg};
use crate::diagnostic::{Severity, codes};
use crate::infinity::codes::ENGINES_DIFFER;
use crate::infinity::game::{Edition, Kind, Lookup, Signature, folded, number};
use crate::ir::{Symbol, Value};

/// The lists that mods have no reason to add to.
const CLOSED_LISTS: [&str; 7] = ["align", "boolean", "dir", "jourtype", "reaction", "time", "timeoday"];
/// The lists that mods add so many like names to that a near miss says nothing.
const CROWDED_LISTS: [&str; 3] = ["spell", "specific", "gtimes"];

impl Resolver<'_> {
    /// Adds the values of one parameter. A term that is absent or of the wrong kind gives the default.
    pub(super) fn argument(
        &mut self,
        signature: &Signature,
        kind: Kind,
        term: Option<&Term>,
        args: &mut SmallVec<[Arg; 3]>,
    ) {
        let constant = |value: Value| Arg::Constant(value);
        let read = term.and_then(|term| match (kind, &term.kind) {
            (Kind::String, TermKind::String(string) | TermKind::OpenString(string)) => {
                Some((constant((*string).into()), None))
            }
            (Kind::Int(list), _) => Some((constant(self.integer(term, list)?.into()), None)),
            (Kind::Object, _) => {
                Some((self.object(term)?.map_or(Arg::Myself, |name| constant(name.as_str().into())), None))
            }
            (Kind::Point, TermKind::Fields(fields)) if fields.len() == 2 => Some((
                constant(self.integer(&fields[0], None)?.into()),
                Some(constant(self.integer(&fields[1], None)?.into())),
            )),
            _ => None,
        });
        let (first, second) = read.unwrap_or_else(|| {
            let (default, shown) = match kind {
                Kind::String | Kind::Action => (constant("".into()), "an empty string"),
                Kind::Object if term.is_none() => (Arg::Myself, "`Myself`"),
                Kind::Object => (constant("".into()), "no object"),
                Kind::Int(_) | Kind::Point => (constant(0.into()), "0"),
            };
            if let Some(term) = term {
                let article = if matches!(kind, Kind::String | Kind::Point) { "a" } else { "an" };
                let message = format!(
                    "`{}` needs {article} {} here, not {}",
                    signature.name,
                    kind.name(),
                    describe(term)
                );
                let finding = Self::finding(&codes::TYPE_MISMATCH, message)
                    .with_engine(format!("it is read as {shown}"));
                self.report(&term.span, finding.with_help(format!("the signature is `{signature}`")));
            }
            (default, (kind == Kind::Point).then_some(default))
        });
        args.push(first);
        args.extend(second);
    }

    fn integer(&mut self, term: &Term, list: Option<Symbol>) -> Option<i32> {
        match &term.kind {
            TermKind::Number(reference) if let Some(digits) = reference.strip_prefix('@') => {
                let finding = Self::syntax("a reference to a `.tra` file was left in script text")
                    .with_engine("engines know no `@`, so the call gets the strref of some other text")
                    .with_help("WeiDU replaces these only in text that it can parse: look for its warning");
                self.report(&term.span, finding);
                number(digits)
            }
            TermKind::Number(digits) => {
                if digits.contains(['x', 'X']) {
                    let finding = Self::finding(&ENGINES_DIFFER, "a hexadecimal number in script text")
                        .with_engine("dlgc reads it, as GemRB does, but Icewind Dale II reads 0")
                        .with_help(format!("write `{}`", number(digits)?));
                    self.report(&term.span, finding);
                }
                number(digits)
            }
            TermKind::Word(name) => Some(self.symbol(&list?, name, &term.span)),
            TermKind::Union(terms) => {
                let value = terms.iter().try_fold(0, |all, term| Some(all | self.integer(term, list)?))?;
                let finding = Self::finding(&ENGINES_DIFFER, "`|` between values in script text")
                    .with_engine(
                        "dlgc joins the bits, as NearInfinity does, but the engines read one unknown symbol",
                    )
                    .with_help(if self.has_stand_in {
                        "write the sum as a number".to_owned()
                    } else {
                        format!("write `{value}`")
                    });
                self.report(&term.span, finding);
                Some(value)
            }
            _ => None,
        }
    }

    fn symbol(&mut self, list: &str, name: &str, span: &Range<usize>) -> i32 {
        let in_game = match self.vocabulary.symbol(list, name) {
            Lookup::Found(_, value) => return value,
            Lookup::NoList => return self.stand_in(name),
            Lookup::NotInGame => true,
            Lookup::NotBuiltIn => false,
        };
        let may_search = self.is_listening() && (in_game || !CROWDED_LISTS.contains(&list));
        let meant = may_search.then(|| self.vocabulary.nearest_symbol(list, name)).flatten();
        let message = format!("unknown symbol `{name}` of {}.IDS", list.to_uppercase());
        let finding = Self::finding(&codes::UNKNOWN_NAME, message);
        if in_game || CLOSED_LISTS.contains(&list) {
            self.report(span, finding.with_engine("an unknown symbol is read as 0").with_suggestion(meant));
            return 0;
        }
        let finding = finding
            .with_severity(if meant.is_some() { Severity::Warning } else { Severity::Note })
            .with_engine("unless a mod adds the symbol, it is read as 0")
            .with_help("if a mod adds it, pass the game's IDS files with `--ids`");
        self.report(span, finding.with_suggestion(meant));
        self.stand_in(name)
    }

    /// A number for a symbol whose value is not known: the same in every build, and far from real values.
    fn stand_in(&mut self, name: &str) -> i32 {
        self.has_stand_in = true;
        let hash = folded(name)
            .bytes()
            .fold(0x811c_9dc5_u32, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193));
        (0x0200_0000 | hash >> 7) as i32
    }

    /// The object that an override names, where `Myself` is `outer`.
    pub(super) fn actor_of(&mut self, term: &Term, outer: Actor) -> Actor {
        match self.object(term) {
            Some(None) => outer,
            Some(Some(name)) => Actor::Other(name.as_str().into()),
            None => {
                let message = format!("an override needs an object here, not {}", describe(term));
                self.report(
                    &term.span,
                    Self::finding(&codes::TYPE_MISMATCH, message).with_engine("it is read as no object"),
                );
                Actor::Other(Symbol::default())
            }
        }
    }

    /// Gives the object's name in one spelling, or `Some(None)` for `Myself`.
    fn object(&mut self, term: &Term) -> Option<Option<String>> {
        Some(match &term.kind {
            TermKind::String(name) | TermKind::OpenString(name) => Some(name.split_whitespace().collect()),
            TermKind::Word(name) => self.selector(name, &term.span, None),
            TermKind::Call(call) if !call.negated && call.args.len() <= 1 => {
                let inner = call.args.first().map_or(Some(None), |inner| self.object(inner))?;
                self.selector(call.name, &call.name_span, inner)
            }
            TermKind::Fields(fields) => Some(self.traits(fields)),
            TermKind::InRegion(object, region) => {
                let region: Option<Vec<_>> =
                    region.iter().map(|it| Some(self.integer(it, None)?.to_string())).collect();
                let region = region?.join(".");
                self.object(object)?.map(|name| format!("{name}[{region}]"))
            }
            _ => return None,
        })
    }

    /// A name from OBJECT.IDS, applied to `inner` or to `Myself`.
    fn selector(&mut self, name: &str, span: &Range<usize>, inner: Option<String>) -> Option<String> {
        if name.eq_ignore_ascii_case("Myself") {
            return inner;
        }
        let Lookup::Found(spelt, _) = self.vocabulary.symbol("object", name) else {
            let meant = self.is_listening().then(|| self.vocabulary.nearest_symbol("object", name)).flatten();
            let finding = Self::finding(&codes::UNKNOWN_NAME, format!("unknown object `{name}`"))
                .with_engine("it names no object")
                .with_help(format!("a creature's script name needs quotes: `\"{name}\"`"));
            self.report(span, finding.with_suggestion(meant));
            return Some(String::new());
        };
        Some(inner.map_or_else(|| spelt.to_string(), |inner| format!("{spelt}({inner})")))
    }

    /// An object such as `[PC.0.0.THIEF]`.
    fn traits(&mut self, fields: &[Term]) -> String {
        let lists: &[&str] = match self.vocabulary.edition {
            Edition::Pst => {
                &["ea", "faction", "team", "general", "race", "class", "specific", "gender", "align"]
            }
            Edition::Iwd2 => &[
                "ea", "general", "race", "subrace", "class", "specific", "gender", "align", "class",
                "classmsk",
            ],
            _ => &["ea", "general", "race", "class", "specific", "gender", "align"],
        };
        // The host gets the symbols by name, so one with no known value does no harm here.
        let had_stand_in = self.has_stand_in;
        let mut spelt = Vec::new();
        for (at, field) in fields.iter().enumerate() {
            spelt.push(match field.kind {
                TermKind::Word(name) if name.eq_ignore_ascii_case("ANYONE") => "0".to_owned(),
                TermKind::Word(name) => {
                    lists.get(at).map(|list| self.symbol(list, name, &field.span));
                    name.to_ascii_uppercase()
                }
                _ => self.integer(field, None).unwrap_or(0).to_string(),
            });
        }
        self.has_stand_in = had_stand_in;
        spelt.truncate(spelt.iter().rposition(|field| field != "0").map_or(0, |last| last + 1));
        format!("[{}]", if spelt.is_empty() { "ANYONE".to_owned() } else { spelt.join(".") })
    }
}

fn describe(term: &Term) -> &'static str {
    match term.kind {
        TermKind::Number(_) | TermKind::Union(_) => "a number",
        TermKind::Word(_) => "a bare word",
        TermKind::String(_) | TermKind::OpenString(_) => "a string",
        TermKind::Fields(_) | TermKind::InRegion(..) => "these brackets",
        TermKind::Call(_) => "a call",
    }
}
