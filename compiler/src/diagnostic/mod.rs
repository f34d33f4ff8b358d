//! The one shape in which every front end and the simulator report what they find.

pub mod codes;
mod expected;
mod location;
mod printable;
mod render;
mod suggest;
mod window;

pub(crate) use expected::expected_found;
pub(crate) use location::Source;
pub use location::{Excerpt, Location};
#[doc(hidden)]
pub use printable::printable;
#[doc(hidden)]
pub use suggest::nearest;

/// How much a finding matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Severity {
    /// Worth knowing, but as likely right as wrong: a name that the base game may supply, say.
    Note,
    /// The engine runs it, but hardly as its author meant.
    Warning,
    /// The input cannot be used.
    Error,
}

impl Severity {
    /// `note`, `warning` or `error`.
    pub fn name(self) -> &'static str {
        match self {
            Severity::Note => "note",
            Severity::Warning => "warning",
            Severity::Error => "error",
        }
    }
}

/// A kind of finding.
#[derive(Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Code {
    /// Kebab-case words that never change.
    pub name: &'static str,
    /// The usual severity. A single finding may be milder or graver.
    pub severity: Severity,
    /// What it means, what the engine does and what to change. The first paragraph sums it up.
    pub explanation: &'static str,
}

/// One finding.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Its kind.
    pub code: &'static Code,
    /// How much it matters.
    pub severity: Severity,
    /// What is wrong, without the place. Findings with one code and one message count as one cause.
    pub message: String,
    /// Where it is.
    pub location: Box<Location>,
    /// Other places that bear on it, each with what it shows.
    pub related: Vec<Location>,
    /// What the game's engine will do.
    pub engine: Option<Box<str>>,
    /// What to change.
    pub help: Option<Box<str>>,
}

impl Diagnostic {
    /// A finding of its code's usual severity.
    pub fn new(code: &'static Code, location: Location, message: impl Into<String>) -> Diagnostic {
        Diagnostic {
            code,
            severity: code.severity,
            message: message.into(),
            location: Box::new(location),
            related: Vec::new(),
            engine: None,
            help: None,
        }
    }

    /// Changes the severity.
    pub fn with_severity(mut self, severity: Severity) -> Diagnostic {
        self.severity = severity;
        self
    }

    /// Says what the engine will do.
    pub fn with_engine(mut self, behaviour: impl Into<Box<str>>) -> Diagnostic {
        self.engine = Some(behaviour.into());
        self
    }

    /// Says what to change.
    pub fn with_help(mut self, help: impl Into<Box<str>>) -> Diagnostic {
        self.help = Some(help.into());
        self
    }

    /// Adds another place that bears on it.
    pub fn with_related(mut self, location: Location, label: impl Into<String>) -> Diagnostic {
        self.related.push(location.with_label(label));
        self
    }

    /// Offers the likely spelling as the help, if there is one.
    pub(crate) fn with_suggestion(self, name: Option<impl std::fmt::Display>) -> Diagnostic {
        match name {
            Some(name) => self.with_help(format!("did you mean `{name}`?")),
            None => self,
        }
    }
}
