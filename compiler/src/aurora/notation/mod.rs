//! JSON and XML, with the place of each value and with the slips that editing by hand leaves.

mod json;
mod xml;

use std::ops::Range;

pub(super) use json::{Json, JsonKind};
use logos::Logos;
pub(super) use xml::Element;

use super::codes::NONSTANDARD_JSON;
use crate::Options;
use crate::diagnostic::{Diagnostic, Location, Source, codes};
use crate::input::{CodePage, Resource, read_text};
use crate::limits::{NOTATION_DEPTH, NOTATION_FAULTS, NOTATION_TOKENS};

/// Bytes of a text file. Empty in a binary one.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Span {
    start: u32,
    end: u32,
}

impl Span {
    fn new(range: Range<usize>) -> Span {
        Span { start: range.start as u32, end: range.end as u32 }
    }

    pub(super) fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

pub(super) enum Document<'a> {
    Json(Json<'a>),
    Xml(Element<'a>),
}

impl<'a> Document<'a> {
    /// `None` comes with at least one error.
    pub(super) fn parse(source: &'a Source, diagnostics: &mut Vec<Diagnostic>) -> Option<Document<'a>> {
        let mut faults = Faults::new(source, diagnostics);
        let text = source.text.trim_start();
        let document = if text.is_empty() {
            faults.add(Span::default(), "the file is empty", "restore it, or export it again");
            None
        } else if let Some(marker) = conflict_marker(&source.text) {
            faults.add(
                marker,
                "a merge conflict is left in the file",
                "keep one side and remove the markers",
            );
            None
        } else if text.starts_with('<') {
            xml::parse(&source.text, &mut faults).map(Document::Xml)
        } else {
            json::parse(&source.text, &mut faults).map(Document::Json)
        };
        document.filter(|_| faults.none())
    }
}

fn conflict_marker(text: &str) -> Option<Span> {
    let marker = "<<<<<<< ";
    let mut found = memchr::memmem::find_iter(text.as_bytes(), marker);
    let at = found.find(|&at| at == 0 || text[..at].ends_with('\n'))?;
    Some(Span::new(at..at + marker.len() - 1))
}

/// The ASCII among the first bytes of a file, which reads the same in UTF-16 and after a byte-order mark.
pub(super) fn opening(bytes: &[u8], most: usize) -> String {
    let ascii = bytes.iter().take(most).filter(|byte| (1..0x80).contains(*byte));
    ascii.map(|&byte| char::from(byte)).skip_while(char::is_ascii_whitespace).collect()
}

pub(super) fn is_text(name: &str, bytes: &[u8]) -> bool {
    let has_signature = matches!(bytes, [_, _, _, b' ', b'V' | b'v', b'0'..=b'9', ..]);
    !has_signature
        && (name.ends_with(".json") || name.ends_with(".xml") || opening(bytes, 256).starts_with(['{', '<']))
}

pub(super) fn read(
    resource: &Resource,
    options: &Options,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Source> {
    let file = read_text(resource, CodePage::WESTERN, options, diagnostics);
    let file = file.map_err(|error| diagnostics.push(error)).ok()?;
    if file.utf16 && file.source.text.trim_start().starts_with('{') {
        diagnostics.push(
            Diagnostic::new(
                &NONSTANDARD_JSON,
                Location::file(resource.path),
                "this JSON file is saved as UTF-16",
            )
            .with_engine("the tools that pack a module read only UTF-8")
            .with_help("save it as UTF-8"),
        );
    }
    Some(file.source)
}

/// Reports the syntax errors of one file, up to a limit.
pub(super) struct Faults<'a> {
    source: &'a Source,
    diagnostics: &'a mut Vec<Diagnostic>,
    errors: usize,
    warnings: usize,
}

impl<'a> Faults<'a> {
    pub(super) fn new(source: &'a Source, diagnostics: &'a mut Vec<Diagnostic>) -> Faults<'a> {
        Faults { source, diagnostics, errors: 0, warnings: 0 }
    }

    pub(super) fn add(&mut self, span: Span, message: impl Into<String>, help: impl Into<Box<str>>) {
        self.errors += 1;
        if self.errors <= NOTATION_FAULTS {
            let location = self.source.locate(span.range());
            self.diagnostics.push(Diagnostic::new(&codes::SYNTAX, location, message).with_help(help));
        }
    }

    pub(super) fn none(&self) -> bool {
        self.errors == 0
    }

    fn warn(&mut self, span: Span, warning: impl FnOnce(Location) -> Diagnostic) {
        self.warnings += 1;
        if self.warnings <= NOTATION_FAULTS {
            self.diagnostics.push(warning(self.source.locate(span.range())));
        }
    }

    fn limit(&mut self, span: Span, message: String) {
        self.errors += 1;
        self.diagnostics.push(Diagnostic::new(&codes::LIMIT, self.source.locate(span.range()), message));
    }
}

/// The kinds of the tokens, which the parsers read, apart from their places.
struct Tokens<'a, T> {
    text: &'a str,
    kinds: Vec<T>,
    spans: Vec<Span>,
}

impl<'a, T: Logos<'a, Source = str, Extras = ()> + Copy> Tokens<'a, T> {
    fn new(text: &'a str, invalid: T, faults: &mut Faults<'_>) -> Option<Tokens<'a, T>> {
        let mut tokens = Tokens { text, kinds: Vec::new(), spans: Vec::new() };
        for (kind, range) in T::lexer(text).spanned() {
            if tokens.kinds.len() == NOTATION_TOKENS {
                faults.limit(Span::new(range), format!("the file has more than {NOTATION_TOKENS} tokens"));
                return None;
            }
            tokens.kinds.push(kind.unwrap_or(invalid));
            tokens.spans.push(Span::new(range));
        }
        Some(tokens)
    }

    fn slice(&self, index: usize) -> &'a str {
        &self.text[self.spans[index].range()]
    }

    /// Of the last token, for an index past the end.
    fn span(&self, index: usize) -> Span {
        self.spans.get(index).or(self.spans.last()).copied().unwrap_or_default()
    }

    /// Checks that brackets pair up and nest within bounds, so that a parser may recurse.
    fn check_nesting(
        &self,
        bracket: impl Fn(usize) -> Option<Bracket<'a>>,
        faults: &mut Faults<'_>,
    ) -> Option<()> {
        let mut open = Vec::new();
        let mut unpaired = None;
        for index in 0..self.kinds.len() {
            match bracket(index) {
                Some(Bracket::Open(_)) if open.len() == NOTATION_DEPTH => {
                    faults.limit(
                        self.spans[index],
                        format!("values are nested more than {NOTATION_DEPTH} deep"),
                    );
                    return None;
                }
                Some(Bracket::Open(name)) => open.push((index, name)),
                Some(Bracket::Close(name)) if open.last().is_some_and(|(_, last)| *last == name) => {
                    open.pop();
                }
                Some(Bracket::Close(_)) => {
                    unpaired = Some(index);
                    break;
                }
                None => {}
            }
        }
        let Some(fallback) = open.last().map(|(index, _)| *index).or(unpaired) else { return Some(()) };
        let culprit = self
            .misaligned(unpaired.map_or(self.kinds.len(), |index| index + 1), &bracket)
            .unwrap_or(fallback);
        let (message, help) = match bracket(culprit) {
            Some(Bracket::Open(_)) => ("this is never closed", "close it where its contents end"),
            _ => ("this closes something that was not opened", "remove it, or add what opens it"),
        };
        faults.add(self.spans[culprit], message, help);
        None
    }

    /// The first bracket that lacks its partner, going by indentation, among the tokens before `end`.
    fn misaligned(&self, end: usize, bracket: impl Fn(usize) -> Option<Bracket<'a>>) -> Option<usize> {
        let mut open: Vec<(usize, usize)> = Vec::new();
        let (mut indent, mut previous) = (0, 0);
        for index in 0..end {
            let start = self.spans[index].range().start;
            let first_in_line =
                self.text[previous..start].rsplit_once('\n').filter(|(_, gap)| gap.trim().is_empty());
            indent = first_in_line.map_or(indent, |(_, gap)| gap.len());
            previous = start;
            match (bracket(index), open.last()) {
                (Some(Bracket::Open(_)), _) => open.push((index, indent)),
                (Some(Bracket::Close(_)), Some(&(opener, depth)))
                    if first_in_line.is_some() && depth != indent =>
                {
                    return Some(if depth > indent { opener } else { index });
                }
                (Some(Bracket::Close(_)), _) => _ = open.pop(),
                (None, _) => {}
            }
        }
        None
    }
}

/// With what its partner must match.
enum Bracket<'a> {
    Open(&'a str),
    Close(&'a str),
}
