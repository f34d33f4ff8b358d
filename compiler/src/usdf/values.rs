//! Reads the values of a text lump as the engine does, also those of the wrong type.

use std::sync::Arc;

use super::codes::MISLEADING_VALUE;
use super::findings::{Findings, brief};
use super::lexer::{Escapes, Kind, digits, integer, unescape};
use super::parser::Literal;
use super::syntax::{Class, Namespace, Span, Spanned, Target, Text};
use crate::diagnostic::{Code, Diagnostic, Source, codes};

pub(super) struct Values<'a> {
    pub source: &'a Source,
    pub findings: &'a mut Findings,
    pub namespace: Namespace,
    /// What a string key gets when its value is no string.
    last_string: Arc<str>,
    /// That string, if it named a class.
    last_class: Option<Class>,
    /// How many values have been of the wrong type.
    pub mismatches: usize,
}

impl<'a> Values<'a> {
    pub(super) fn new(source: &'a Source, namespace: Namespace, findings: &'a mut Findings) -> Values<'a> {
        Values { source, findings, namespace, last_string: "".into(), last_class: None, mismatches: 0 }
    }

    pub(super) fn at(&self, code: &'static Code, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(code, self.source.locate(span.range()), message)
    }

    pub(super) fn spelling(&self, span: Span) -> &'a str {
        &self.source.text[span.range()]
    }

    /// Gives a string, and remembers it as the last one read.
    pub(super) fn scan(&mut self, literal: Literal) -> Option<Arc<str>> {
        matches!(literal.token.kind, Kind::String | Kind::OpenString).then(|| {
            self.last_string = unescape(literal.token.text(&self.source.text), Escapes::Usdf).into();
            self.last_class = None;
            self.last_string.clone()
        })
    }

    pub(super) fn text(&mut self, key: &str, literal: Literal) -> Option<Text> {
        let value = self.scan(literal).unwrap_or_else(|| {
            let engine =
                format!("GZDoom warns, and takes the last string it read: \"{}\"", brief(&self.last_string));
            self.mismatch(key, "a string", literal, &engine, "put it in double quotes");
            self.last_string.clone()
        });
        (!value.is_empty()).then(|| Spanned { value, span: literal.span() })
    }

    pub(super) fn int(&mut self, key: &str, literal: Literal) -> Spanned<i32> {
        self.int_or(key, literal, "write a whole number without quotes")
    }

    pub(super) fn bool(&mut self, key: &str, literal: Literal) -> bool {
        let word = self.spelling(literal.span());
        let truth = word.eq_ignore_ascii_case("true");
        if !truth && !word.eq_ignore_ascii_case("false") {
            self.scan(literal);
            let help = "write `true` or `false` without quotes";
            self.mismatch(key, "a truth value", literal, "GZDoom warns, and takes `false`", help);
        }
        truth
    }

    pub(super) fn class(&mut self, key: &str, literal: Literal) -> Option<Class> {
        let span = literal.span();
        if self.namespace == Namespace::Strife {
            let help = "write its conversation ID, or use the `ZDoom` namespace for class names";
            let id = self.int_or(key, literal, help).value;
            return (id > 0).then(|| Spanned { value: id.to_string().as_str().into(), span });
        }
        if let Some(name) = self.scan(literal) {
            self.last_class = (!name.is_empty()).then(|| Spanned { value: (*name).into(), span });
        } else {
            let engine = match self.last_class {
                Some(class) => {
                    format!("GZDoom warns, and takes the last string it read: `{}`", brief(&class.value))
                }
                None => "GZDoom warns, and takes no class at all: a test of it always passes".to_owned(),
            };
            let help = "write the class name in double quotes; only the `Strife` namespace takes numbers";
            self.mismatch(key, "a class name", literal, &engine, help);
        }
        self.last_class.map(|class| Spanned { span, ..class })
    }

    /// A page, and whether its number is negative.
    pub(super) fn target(&mut self, key: &str, literal: Literal) -> (Option<Spanned<Target>>, bool) {
        let (span, mismatches) = (literal.span(), self.mismatches);
        if self.namespace == Namespace::GZDoom && literal.token.kind != Kind::Int {
            return (
                self.text(key, literal).map(|name| Spanned { value: Target::Name(name.value), span }),
                false,
            );
        }
        let help = "write the page's number; names of pages need `namespace = \"GZDoom\";`";
        let number = self.int_or(key, literal, help).value;
        let value = match number {
            _ if self.mismatches > mismatches => Some(Target::Broken),
            0 => None,
            _ => Some(Target::Page(number.unsigned_abs())),
        };
        (value.map(|value| Spanned { value, span }), number < 0)
    }

    fn int_or(&mut self, key: &str, literal: Literal, help: &str) -> Spanned<i32> {
        let span = literal.span();
        if literal.token.kind != Kind::Int {
            self.scan(literal);
            self.mismatch(key, "a whole number", literal, "GZDoom warns, and takes 0", help);
            return Spanned { value: 0, span };
        }
        let spelt = self.spelling(literal.token.span);
        let (sign, (digits, base)) =
            (if self.spelling(span).starts_with('-') { -1 } else { 1 }, digits(spelt));
        let value = integer(spelt).wrapping_mul(sign);
        if base != 16 && digits.parse::<i64>().ok() != Some(i64::from(value) * i64::from(sign)) {
            let (fault, help) = match base {
                8 => ("is octal", "remove the leading zero"),
                _ => ("does not fit in 32 bits", "use a smaller number"),
            };
            let diagnostic = self.at(&MISLEADING_VALUE, span, format!("`{}` {fault}", brief(spelt)));
            self.findings.push(diagnostic.with_engine(format!("GZDoom reads it as {value}")).with_help(help));
        }
        Spanned { value, span }
    }

    fn mismatch(&mut self, key: &str, wanted: &str, literal: Literal, engine: &str, help: &str) {
        self.mismatches += 1;
        let found = match literal.token.kind {
            Kind::Int => "a number",
            Kind::Float => "a fraction",
            Kind::Word => "a bare word",
            _ => "a string",
        };
        let diagnostic =
            self.at(&codes::TYPE_MISMATCH, literal.span(), format!("`{key}` takes {wanted}, not {found}"));
        self.findings.push(diagnostic.with_engine(engine).with_help(help));
    }
}
