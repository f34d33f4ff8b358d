//! Plays a witness on the VM.

use dlgc_vm::bytecode::{Addr, CellId, Cells, Cmp, Effect, Image, NodeId, NodeKind, Observer, SiteId};
use dlgc_vm::{Ending, Error, Fault, FaultKind, Linker, Pack, Session, Step as Pause, Type, Value};
use rustc_hash::FxHashMap;

use crate::probe::{Read, Trace};
use crate::{Literal, Step, Witness};

/// Plays a witness in a new game, with no import bound.
pub fn replay(pack: &Pack, image: &Image, witness: &Witness) -> Result<Replayed, ReplayError> {
    let mut session = Session::new(&Linker::new(pack).link(), 0);
    let mut replay = Replay::new(image, witness);
    while replay.advance(&mut session)? {}
    Ok(replay.finish(&session))
}

/// What a witness led to.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Replayed {
    /// The nodes that were said, offered or passed, in order.
    pub passed: Vec<NodeId>,
    /// The line passed or the choice taken last.
    pub last_node: Option<NodeId>,
    /// How the last talk ended, unless it waits at a menu.
    pub ending: Option<Ending>,
    /// What stopped the last talk.
    pub fault: Option<Fault>,
    /// How many nodes had been passed when a condition first changed its answer for no reason.
    pub(crate) wavered_after: Option<usize>,
    pub(crate) rewards: Vec<SiteId>,
}

/// Why a witness does not fit a pack.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("step {number} of the witness, `{step}`, cannot be taken: {reason}")]
pub struct ReplayError {
    number: usize,
    step: String,
    reason: String,
}

/// A witness being played, pause by pause.
pub struct Replay<'a> {
    image: &'a Image,
    steps: &'a [Step],
    /// The steps since the last move. The next move, if any, follows them.
    stretch: std::ops::Range<usize>,
    is_talking: bool,
    rolls: usize,
    showings: u32,
    /// How often each condition has been asked and each call made in this stretch.
    counts: FxHashMap<&'a str, u32>,
    /// What the cells that were given answers held before.
    originals: FxHashMap<String, Literal>,
    /// The last answers since an effect.
    answers: FxHashMap<CellId, i32>,
    /// For rolls beyond those of the witness.
    dice: fastrand::Rng,
    failure: Option<ReplayError>,
    outcome: Replayed,
    pub(crate) trace: Option<Trace>,
}

impl<'a> Replay<'a> {
    /// `image` is the contents of the pack that the session plays.
    pub fn new(image: &'a Image, witness: &'a Witness) -> Replay<'a> {
        let (counts, originals, answers, outcome) = Default::default();
        let (steps, dice) = (&witness.steps[..], fastrand::Rng::with_seed(0));
        let stretch = 0..steps.iter().take_while(|step| !step.is_move()).count();
        let (is_talking, rolls, showings, failure) = Default::default();
        Replay {
            image,
            steps,
            stretch,
            is_talking,
            rolls,
            showings,
            counts,
            originals,
            answers,
            dice,
            failure,
            outcome,
            trace: None,
        }
    }

    /// Plays to the next pause, which the session then has as its current one, and tells whether there was
    /// one. The session must begin as a new game with no import bound.
    pub fn advance(&mut self, session: &mut Session) -> Result<bool, ReplayError> {
        if !self.make_move(session)? {
            return Ok(false);
        }
        self.outcome.fault = session.step_observed(&mut (), self).err();
        if let (Some(trace), Some(fault)) = (&mut self.trace, &self.outcome.fault) {
            trace.ran_out |= fault.kind() == FaultKind::Budget;
        }
        self.is_talking &= !matches!(session.current(), Some(Pause::End(_)));
        self.failure.take().map_or(Ok(true), Err)
    }

    /// What the last pause was caused by, if that was a fault.
    pub fn fault(&self) -> Option<&Fault> {
        self.outcome.fault.as_ref()
    }

    /// What it has led to so far.
    pub fn finish(self, session: &Session) -> Replayed {
        let ending = if let Some(Pause::End(end)) = session.current() { Some(end.ending()) } else { None };
        Replayed { ending, ..self.outcome }
    }

    /// The player's next move, if there is one.
    pub fn next_move(&self) -> Option<&'a Step> {
        self.steps.get(self.stretch.end)
    }

    /// Tells whether the talk goes on.
    fn make_move(&mut self, session: &mut Session) -> Result<bool, ReplayError> {
        let (next, pause) = (self.next_move(), session.current().filter(|_| self.is_talking));
        let done = match (pause, next) {
            (None, _) => return self.start_talk(session),
            (Some(Pause::Menu(_)), None) => return Ok(false),
            (Some(Pause::Menu(menu)), Some(Step::Choose { node })) => {
                let found =
                    menu.choices().enumerate().find(|(_, it)| it.node().name().eq_ignore_ascii_case(node));
                let (index, choice) =
                    found.ok_or_else(|| self.error(self.stretch.end, "the menu does not offer it"))?;
                self.outcome.last_node = Some(choice.node().id());
                session.choose(index)
            }
            (Some(Pause::Menu(_)), Some(Step::Abort { line: None, .. })) => session.abort(),
            (Some(Pause::Menu(_)), _) => return Err(self.error(self.stretch.end, "the talk waits at a menu")),
            (Some(Pause::Line(shown)), Some(Step::Abort { line: Some(line), nth }))
                if shown.node().name() == line =>
            {
                self.showings += 1;
                if self.showings < *nth {
                    return Ok(true);
                }
                session.abort()
            }
            _ => return Ok(true),
        };
        done.map_err(|error| self.error(self.stretch.end, error))?;
        self.pass_move();
        Ok(true)
    }

    fn start_talk(&mut self, session: &mut Session) -> Result<bool, ReplayError> {
        for at in self.stretch.clone() {
            if let Step::Set { cell, value } = &self.steps[at] {
                let set = match value {
                    Literal::String(name) if session.pack().cell_type(cell) == Some(Type::Node) => {
                        session.set_parsed(cell, name)
                    }
                    _ => session.set(cell, value_of(value)),
                };
                set.map_err(|error| self.error(at, error))?;
                self.originals.remove(cell);
            }
        }
        let started = match self.next_move() {
            None => return Ok(false),
            Some(Step::Talk { dialog, file: None }) => session.start(dialog),
            Some(Step::Talk { dialog, file: Some(file) }) => {
                let namesakes = session.pack().find_dialogs(dialog);
                match namesakes.iter().find(|it| it.file() == file).map(|it| it.id()) {
                    Some(id) => session.start(id),
                    None => session.start(dialog),
                }
            }
            Some(_) => return Err(self.error(self.stretch.end, "no talk is under way")),
        };
        started.map_err(|error| self.error(self.stretch.end, error))?;
        (self.is_talking, self.outcome.last_node) = (true, None);
        self.answers.clear();
        self.pass_move();
        Ok(true)
    }

    fn pass_move(&mut self) {
        let start = self.stretch.end + 1;
        self.stretch = start..start + self.steps[start..].iter().take_while(|step| !step.is_move()).count();
        (self.rolls, self.showings) = (0, 0);
        self.counts.clear();
        if let Some(trace) = &mut self.trace {
            trace.restart(self.outcome.last_node, self.outcome.passed.len());
        }
    }

    fn pending(&self) -> impl Iterator<Item = (usize, &'a Step)> + use<'a> {
        self.stretch.clone().zip(&self.steps[self.stretch.clone()])
    }

    fn count(&mut self, name: &'a str) -> u32 {
        let count = self.counts.entry(name).or_default();
        *count += 1;
        *count
    }

    fn error(&self, at: usize, reason: impl ToString) -> ReplayError {
        ReplayError { number: at + 1, step: self.steps[at].to_string(), reason: reason.to_string() }
    }

    fn note(&mut self, at: usize, result: Result<(), Error>) {
        self.failure = self.failure.take().or_else(|| result.err().map(|error| self.error(at, error)));
    }
}

#[doc(hidden)]
impl Observer for Replay<'_> {
    fn passed(&mut self, node: NodeId) {
        self.outcome.passed.push(node);
        if self.image.nodes[node.index()].kind == NodeKind::Line {
            self.outcome.last_node = Some(node);
        }
    }

    fn took(&mut self, step: NodeId) {
        self.outcome.last_node = Some(step);
        let name = self.image.str(self.image.nodes[step.index()].name);
        if matches!(self.next_move(), Some(Step::Choose { node }) if node.eq_ignore_ascii_case(name)) {
            self.pass_move();
        }
    }

    fn roll(&mut self, _: Addr, low: i32, high: i32, _: i32) -> i32 {
        let rolls = self
            .pending()
            .filter_map(|(at, step)| if let Step::Roll { value } = step { Some((at, *value)) } else { None });
        self.rolls += 1;
        let value = match { rolls }.nth(self.rolls - 1) {
            Some((_, value)) if (low..=high).contains(&value) => value,
            Some((at, _)) => {
                self.failure = Some(self.error(at, format_args!("the dice give {low} to {high}")));
                low
            }
            None => self.dice.i32(low..=high),
        };
        self.trace.iter_mut().for_each(|trace| trace.read(|| Read::Roll { value, low, high }));
        value
    }

    fn read(&mut self, cell: CellId) {
        self.trace.iter_mut().for_each(|trace| trace.read(|| Read::Slot(cell)));
    }

    fn read_spelt(&mut self, name: &str) {
        self.trace.iter_mut().for_each(|trace| trace.read(|| Read::Spelt(name.to_owned())));
    }

    fn compared(&mut self, at: Addr, cmp: Cmp, lhs: i32, rhs: i32) {
        self.trace.iter_mut().for_each(|trace| trace.compared(at, cmp, lhs, rhs, self.outcome.passed.len()));
    }

    fn ask(&mut self, _: Addr, name: &str, slot: Option<CellId>, cells: &mut Cells<'_>) {
        let answers: Vec<_> = self
            .pending()
            .filter_map(|(at, step)| match step {
                Step::Answer { cell, value } if cell.eq_ignore_ascii_case(name) => Some((at, cell, value)),
                _ => None,
            })
            .collect();
        if let Some((_, cell, _)) = answers.first() {
            let (at, _, value) = answers[(self.count(cell) as usize).min(answers.len()) - 1];
            let original = cells.get(name).map_or(Literal::Int(0), |value| literal_of(&value));
            self.originals.entry(name.to_owned()).or_insert(original);
            self.note(at, cells.set(name, value_of(value)));
        } else if let Some(original) = self.originals.remove(name) {
            self.note(self.stretch.start - 1, cells.set(name, value_of(&original)));
        }
        if let Some((slot, word)) = slot.map(|slot| (slot, cells.slots()[slot.index()]))
            && self.answers.insert(slot, word).is_some_and(|earlier| earlier != word)
        {
            self.outcome.wavered_after.get_or_insert(self.outcome.passed.len());
        }
    }

    fn effect(&mut self, _: Addr, site: SiteId, cells: &mut Cells<'_>) {
        let import = &self.image.imports[self.image.sites[site.index()].import.index()];
        self.outcome.rewards.extend(import.reward.then_some(site));
        if import.effect == Effect::None {
            return;
        }
        self.answers.clear();
        let name = self.image.str(import.name);
        let count = self.count(name);
        for (at, step) in self.pending() {
            if let Step::Host { call, nth, writes } = step
                && (call.as_str(), *nth) == (name, count)
            {
                writes.iter().for_each(|(cell, value)| self.note(at, cells.set(cell, value_of(value))));
            }
        }
    }
}

pub(crate) fn value_of(literal: &Literal) -> Value<'_> {
    match literal {
        Literal::Int(number) => Value::Int(*number),
        Literal::Float(number) => Value::Float(*number),
        Literal::String(string) => string.as_str().into(),
    }
}

fn literal_of(value: &Value<'_>) -> Literal {
    match value {
        Value::Float(number) => Literal::Float(*number),
        _ => value.as_int().map_or_else(|| Literal::String(value.to_string()), Literal::Int),
    }
}
