//! A talk under way, and the record of it.

use dlgc_compiler::diagnostic::{Diagnostic, Severity, codes};
use dlgc_vm::bytecode::{DialogId, NodeId};
use dlgc_vm::{Ending, Fault, Session, Step};

use super::Pick;
use super::event::{Choice, Event};
use super::screen::Screen;
use crate::cells::{self, Assignment, Scope};
use crate::failure::{self, Result};
use crate::project::Project;
use crate::report::Report;
use crate::terminal::{self, count};

pub(super) struct Talk {
    pub project: &'static Project,
    pub place: Place,
    /// Where events go as text. Without one they are kept for JSON.
    pub screen: Option<Screen>,
    events: Vec<Event>,
    findings: Vec<Diagnostic>,
}

/// All that stepping back restores.
#[derive(Clone)]
pub(super) struct Place {
    pub session: Session,
    pub dialog: DialogId,
    pub scope: Scope<'static>,
    /// The line shown or the choice taken last.
    pub node: Option<NodeId>,
}

impl Talk {
    /// Bare names of cells are those of `dialog`. No talk is started.
    pub(super) fn new(
        project: &'static Project,
        session: Session,
        dialog: DialogId,
        as_text: bool,
    ) -> Result<Talk> {
        let place = Place { session, dialog, scope: Scope::new(project, Some(dialog))?, node: None };
        Ok(Talk {
            project,
            place,
            screen: as_text.then(Screen::new),
            events: Vec::new(),
            findings: Vec::new(),
        })
    }

    pub(super) fn set(&mut self, assignment: &Assignment) -> Result {
        self.place.scope.assign(&mut self.place.session, assignment, &mut self.findings).map(drop)
    }

    pub(super) fn start(&mut self, dialog: DialogId) -> Result {
        self.place.session.start(dialog).map_err(|error| failure::usage(error.to_string()))?;
        (self.place.dialog, self.place.node) = (dialog, None);
        self.place.scope = Scope::new(self.project, Some(dialog))?;
        Ok(())
    }

    /// Plays to the next menu or to the end.
    pub(super) fn advance(&mut self) {
        while self.step() {}
    }

    /// Plays to the next pause, and tells whether the talk goes on by itself.
    pub(super) fn step(&mut self) -> bool {
        if let Err(fault) = self.place.session.step(&mut ()) {
            self.fail(&fault);
            return false;
        }
        self.show_pause()
    }

    /// Records what the session has paused at, and tells whether the talk goes on by itself.
    pub(super) fn show_pause(&mut self) -> bool {
        let speaker = self.speaker();
        let Some(step) = self.place.session.current() else { return false };
        match step {
            Step::Line(line) => self.place.node = Some(line.node().id()),
            Step::End(end) if end.ending() == Ending::DeadEnd => {
                let location = end.last_node().map(|node| self.project.locate(node.id())).unwrap_or_default();
                self.findings.push(Diagnostic::new(
                    &codes::DEAD_END,
                    location,
                    "no reply or link is valid here",
                ));
            }
            _ => {}
        }
        let goes_on = matches!(step, Step::Line(_) | Step::Call(_));
        let event = Event::new(step, speaker);
        self.record(event);
        goes_on && !terminal::is_closed()
    }

    /// Shows again what a place has paused at.
    pub(super) fn repeat(&mut self, place: &Place) {
        if let Some(step) = place.session.current() {
            self.record(Event::new(step, self.speaker()));
        }
    }

    fn speaker(&self) -> &'static str {
        let image = self.project.image();
        image.str(image.dialogs[self.place.dialog.index()].speaker)
    }

    pub(super) fn record(&mut self, event: Event) {
        match &mut self.screen {
            Some(screen) => screen.event(&event),
            None => self.events.push(event),
        }
    }

    pub(super) fn fail(&mut self, fault: &Fault) {
        let diagnostic = Diagnostic::new(&codes::FAULT, self.project.locate_fault(fault), fault.cause());
        self.findings.push(diagnostic.with_severity(Severity::Error).with_engine("the talk stops here"));
    }

    pub(super) fn is_at_menu(&self) -> bool {
        matches!(self.place.session.current(), Some(Step::Menu(_)))
    }

    pub(super) fn pick(&mut self, pick: Pick) -> Result {
        let session = &mut self.place.session;
        let Some(Step::Menu(menu)) = session.current() else {
            return Err(failure::usage("the talk is over"));
        };
        let done = match pick {
            Pick::Abort => session.abort(),
            Pick::Choice(number) => {
                let line = menu.get(number - 1).ok_or_else(|| {
                    failure::usage(format!(
                        "there is no choice {number}: the menu has {}",
                        count(menu.len(), "choice")
                    ))
                })?;
                self.place.node = Some(line.node().id());
                self.screen.iter_mut().for_each(|screen| screen.chosen(&Choice::new(line)));
                session.choose(number - 1)
            }
        };
        done.map_err(|error| failure::usage(error.to_string()))
    }

    pub(super) fn take_findings(&mut self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.findings)
    }

    pub(super) fn finish(mut self, report: &mut Report) {
        report.add(self.take_findings());
        report.field("events", &self.events);
        let state = self.place.scope.state(&self.place.session);
        let state = state.into_iter().map(|(name, value)| (name, cells::to_json(&value)));
        report.field("state", &state.collect::<serde_json::Map<_, _>>());
    }
}
