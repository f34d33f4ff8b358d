//! Cells as users name them: bare for the dialog at hand, and with an owner for any other.

use std::collections::BTreeMap;
use std::str::FromStr;

use dlgc_compiler::diagnostic::{Diagnostic, Location, Severity, codes, nearest};
use dlgc_vm::bytecode::{CellKind, DialogId, Family, Image};
use dlgc_vm::{Pack, Session, Value};

use crate::failure::{self, Result};
use crate::project::Project;

const TOKEN: &str = "token.";

/// `CELL=VALUE`.
#[derive(Clone)]
pub(crate) struct Assignment {
    cell: String,
    value: String,
}

impl FromStr for Assignment {
    type Err = &'static str;

    fn from_str(text: &str) -> std::result::Result<Assignment, Self::Err> {
        let parts = text.split_once('=').filter(|(cell, _)| !cell.trim().is_empty());
        let (cell, value) = parts.ok_or("write CELL=VALUE, as in global.quest=2")?;
        Ok(Assignment { cell: cell.trim().to_owned(), value: value.trim().to_owned() })
    }
}

/// The cells that a user can see, each with its family.
pub(crate) fn visible(image: &Image) -> impl Iterator<Item = (&str, &Family)> {
    let cells = image.cells.iter().map(|cell| (image.str(cell.name), &image.families[cell.family.index()]));
    cells.filter(|(_, family)| family.kind != CellKind::Scratch)
}

/// The names of cells from one dialog's point of view.
#[derive(Clone, Copy)]
pub(crate) struct Scope<'a> {
    image: &'a Image,
    pack: &'a Pack,
    /// Who owns the cells that go by bare names: the dialog's speaker, and the dialog.
    owners: Option<[&'a str; 2]>,
}

impl<'a> Scope<'a> {
    pub(crate) fn new(project: &'a Project, dialog: Option<DialogId>) -> Result<Scope<'a>> {
        let image = project.image();
        let dialog = dialog.map(|id| &image.dialogs[id.index()]);
        let owners = dialog.map(|dialog| [dialog.speaker, dialog.name].map(|id| image.str(id)));
        Ok(Scope { image, pack: project.pack()?, owners })
    }

    /// Writes the cell, and gives its full name and value. A doubt about the name goes to `doubts`.
    pub(crate) fn assign(
        &self,
        session: &mut Session,
        assignment: &Assignment,
        doubts: &mut Vec<Diagnostic>,
    ) -> Result<(String, String)> {
        let Assignment { cell, value } = assignment;
        let name = self.resolve(cell);
        let written = if name.get(..TOKEN.len()).is_some_and(|start| start.eq_ignore_ascii_case(TOKEN)) {
            session.set(&name, value.as_str()).or_else(|_| session.set_parsed(&name, value))
        } else {
            if self.pack.cell(&name).is_none() {
                doubts.push(self.doubt(cell, &name));
            }
            session.set_parsed(&name, value)
        };
        written.map_err(|error| failure::usage(format!("cannot set `{cell}` to `{value}`: {error}")))?;
        Ok((name, value.clone()))
    }

    /// The cells that are not at their default, by the names that `assign` takes.
    pub(crate) fn state<'s>(&self, session: &'s Session) -> BTreeMap<String, Value<'s>> {
        let mut state = BTreeMap::new();
        for (name, value) in session.cells() {
            let short = self.shorten(&name);
            let key = if state.contains_key(&short) { name.into_owned() } else { short };
            state.insert(key, value);
        }
        state
    }

    /// The shortest name that means this cell.
    pub(crate) fn shorten(&self, name: &str) -> String {
        let own = name.split_once('/').filter(|(owner, _)| {
            self.owners.iter().flatten().any(|candidate| candidate.eq_ignore_ascii_case(owner))
        });
        match own {
            Some((_, bare)) if self.pack.cell(bare).is_none() || self.owned(bare).is_some() => {
                bare.to_owned()
            }
            None if self.owned(name).is_some() => format!("/{name}"),
            _ => name.to_owned(),
        }
    }

    /// A leading `/` asks for the world's cell where the dialog has one of the same name.
    pub(crate) fn resolve(&self, name: &str) -> String {
        if let Some(world) = name.strip_prefix('/') {
            return world.to_owned();
        }
        let of_a_family = || {
            let own = format!("{}/{name}", self.owners?[0]);
            let elsewhere = self.pack.cell(name).is_some() || name.contains('/');
            (!elsewhere && self.pack.cell_type(&own).is_some()).then_some(own)
        };
        self.owned(name).or_else(of_a_family).unwrap_or_else(|| name.to_owned())
    }

    /// The dialog's own cell of this bare name, if the code mentions it.
    fn owned(&self, bare: &str) -> Option<String> {
        let mut names = self.owners.iter().flatten().map(|owner| format!("{owner}/{bare}"));
        names.find(|name| self.pack.cell(name).is_some())
    }

    /// What to say about a cell that the code does not mention.
    pub(crate) fn doubt(&self, given: &str, name: &str) -> Diagnostic {
        let known: Vec<_> = visible(self.image).map(|(name, _)| self.shorten(name)).collect();
        let with_owner = || known.iter().find(|it| it.split_once('/').is_some_and(|(_, bare)| bare == given));
        let near = with_owner().or_else(|| nearest(given, &known));
        let help =
            near.map_or("`dlgc info --cells` lists them".to_owned(), |it| format!("did you mean `{it}`?"));
        let in_family = self.pack.cell_type(name).is_some();
        let message = format!("no dialog mentions the cell `{given}`");
        let severity = if near.is_some() || !in_family { Severity::Warning } else { Severity::Note };
        Diagnostic::new(&codes::UNKNOWN_NAME, Location::default(), message)
            .with_help(help)
            .with_severity(severity)
    }
}

/// A value in JSON. A bool is 0 or 1, as the games have it.
pub(crate) fn to_json(value: &Value<'_>) -> serde_json::Value {
    match (value, value.as_int()) {
        (_, Some(number)) => number.into(),
        // By its own shortest digits, which widening would lengthen.
        (Value::Float(number), _) => number.to_string().parse::<f64>().unwrap_or_default().into(),
        _ => value.to_string().into(),
    }
}
