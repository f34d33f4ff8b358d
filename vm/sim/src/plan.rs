//! Turns a path into a witness: runs it forward on unknown inputs, and solves for them.

use std::collections::BTreeMap;

use dlgc_vm::Type;
use dlgc_vm::bytecode::Effect;
use rustc_hash::FxHashMap;

use crate::graph::{Action, EdgeId};
use crate::program::Program;
use crate::search::Cube;
use crate::solve::{Answer, Solver};
use crate::term::{Temp, TempKind, Term};
use crate::values::Values;
use crate::world::{Host, Role, Rules};
use crate::{Step, Witness};

/// A term over the inputs that grows beyond this is no longer worth solving.
const LARGEST_TERM: u32 = 2048;

pub(crate) struct Plan<'a> {
    program: &'a Program<'a>,
    rules: Rules<'a>,
    /// What each cell and temporary holds, in terms of the inputs, and how many chances it has seen.
    store: FxHashMap<Term, (Term, usize)>,
    chances: Vec<Chance<'a>>,
    inputs: Vec<Input>,
    tangled: Cube,
    /// In the order of the witness.
    events: Vec<Event>,
    /// The events since the last move.
    stretch: usize,
}

/// A moment at which the host may change cells.
struct Chance<'a> {
    /// `None` for the start of a talk.
    effect: Option<Effect>,
    event: usize,
    rules: Rules<'a>,
}

struct Input {
    allowed: Values,
    /// The cell, and what it holds unless the host writes it.
    cell: Option<(Term, Term)>,
    event: usize,
}

enum Event {
    /// Before a talk.
    Sets,
    Move(Step),
    Line(dlgc_vm::bytecode::NodeId),
    Roll,
    Answer,
    Call(dlgc_vm::bytecode::StrId, u32),
}

impl<'a> Plan<'a> {
    pub(crate) fn new(rules: Rules<'a>) -> Plan<'a> {
        let (store, chances, inputs, tangled, events) = Default::default();
        Plan { program: rules.setting.program, rules, store, chances, inputs, tangled, events, stretch: 0 }
    }

    /// Gives `None` if no run can go on along these edges.
    pub(crate) fn follow(&mut self, rules: Rules<'a>, edges: &[EdgeId]) -> Option<()> {
        self.rules = rules;
        edges.iter().try_for_each(|&edge| self.take(&rules.setting.graph[edge].action))
    }

    pub(crate) fn require_all(&mut self, cube: &Cube) -> Option<()> {
        cube.conditions().iter().try_for_each(|(term, values)| self.require(term, values.clone()))
    }

    /// A mark that [`Self::solve`] turns into a position among the steps.
    pub(crate) fn mark(&self) -> usize {
        self.events.len()
    }

    fn take(&mut self, action: &Action) -> Option<()> {
        let program = self.program;
        let name = |node| program.node_name(node).to_owned();
        match *action {
            Action::Test(ref term, ref values) => self.require(term, values.clone())?,
            Action::Assign(ref target, ref value) => {
                let (target, value) = (self.place(target), self.read(value));
                (value.size() <= LARGEST_TERM)
                    .then(|| self.store.insert(target, (value, self.chances.len())))?;
            }
            Action::Roll(ref temp) => self.draw(temp, temp.widest_image(), None, Some(Event::Roll)),
            Action::Guess(ref temp) => self.draw(temp, Values::all(), None, None),
            Action::Ask(ref temp, ref cell) => {
                let cell = self.place(cell);
                let usual = Term::Const(self.rules.setting.pin(&cell).unwrap_or(0));
                self.draw(temp, self.rules.domain(&cell), Some((cell, usual)), Some(Event::Answer));
            }
            Action::Talk(dialog) => {
                self.store.retain(|place, _| self.rules.setting.role(place) != Role::Scratch);
                self.chance(None, Event::Sets);
                self.make_move(program.talk(dialog));
                self.assume()?;
            }
            Action::Call(site) if program.effect(site) != Effect::None => {
                let import = program.import(site);
                let is_same = |event: &Event| matches!(*event, Event::Call(name, _) if name == import.name);
                self.chance(Some(import.effect), Event::Call(import.name, self.count(is_same) + 1));
                if import.effect == Effect::Opaque {
                    self.assume()?;
                }
            }
            Action::Say(line) => self.events.push(Event::Line(line)),
            Action::Take(choice) => self.make_move(Step::Choose { node: name(choice) }),
            Action::Abort(line) => {
                let line = line.map(name);
                let nth = self.count(|event| matches!(*event, Event::Line(it) if Some(program.node_name(it)) == line.as_deref()));
                self.make_move(Step::Abort { line, nth: nth.max(1) });
            }
            _ => {}
        }
        Some(())
    }

    fn assume(&mut self) -> Option<()> {
        self.rules.assumed.map_or(Some(()), |term| self.require(term, Values::one(0).complement()))
    }

    fn count(&self, test: impl Fn(&Event) -> bool) -> u32 {
        self.events[self.stretch..].iter().filter(|event| test(event)).count() as u32
    }

    fn make_move(&mut self, step: Step) {
        self.events.push(Event::Move(step));
        self.stretch = self.events.len();
    }

    fn chance(&mut self, effect: Option<Effect>, event: Event) {
        if self.rules.host != Host::Frozen {
            self.chances.push(Chance { effect, event: self.events.len(), rules: self.rules });
        }
        self.events.push(event);
    }

    fn draw(&mut self, temp: &Term, allowed: Values, cell: Option<(Term, Term)>, event: Option<Event>) {
        let input = self.input(Input {
            allowed,
            cell,
            event: if event.is_some() { self.events.len() } else { usize::MAX },
        });
        self.events.extend(event);
        self.store.insert(temp.clone(), (input, self.chances.len()));
    }

    fn input(&mut self, input: Input) -> Term {
        self.inputs.push(input);
        Temp::any(TempKind::Free, self.inputs.len() as u32 - 1)
    }

    /// The leaf with the values of its keys.
    fn place(&mut self, leaf: &Term) -> Term {
        let Some((member, keys)) = leaf.parts() else { return leaf.clone() };
        let keys = keys.iter().map(|key| self.read(key)).collect();
        self.program.apply(member, keys)
    }

    fn read(&mut self, term: &Term) -> Term {
        term.replace(self.program, &mut |leaf| {
            let place = self.place(leaf);
            Some(self.load(place))
        })
    }

    fn load(&mut self, place: Term) -> Term {
        let role = self.rules.setting.role(&place);
        let first =
            if let Role::Kept(word) = role { word } else { self.rules.setting.pin(&place).unwrap_or(0) };
        let (mut value, seen) = self.store.get(&place).cloned().unwrap_or((Term::Const(first), 0));
        if self.program.family_of(&place).is_none() {
            return value;
        }
        // Of the chances that the host has had, only the last talk's start and the last call after it count.
        let unseen = || (seen..self.chances.len()).rev();
        let talk = unseen().find(|&at| role == Role::Open && self.chances[at].effect.is_none());
        let changes = |chance: &Chance<'_>| {
            chance.effect.is_some_and(|effect| chance.rules.is_changed_by(&place, effect))
        };
        let call = unseen().take_while(|&at| Some(at) != talk).find(|&at| changes(&self.chances[at]));
        for at in talk.into_iter().chain(call) {
            let Chance { effect, event, rules } = self.chances[at];
            let mut allowed = rules.domain(&place);
            if let Some(word) = value.value().filter(|_| effect.is_some()) {
                allowed = allowed.union(&Values::one(word));
            }
            value = self.input(Input { allowed, cell: Some((place.clone(), value)), event });
        }
        self.store.insert(place, (value.clone(), self.chances.len()));
        value
    }

    fn require(&mut self, term: &Term, values: Values) -> Option<()> {
        let term = self.read(term);
        let (term, values) = term.peel(values);
        match (term.value(), number(term)) {
            (Some(word), _) => values.contains(word),
            (_, Some(input)) => self.restrict(input, &values),
            _ => self.tangled.restrict(term, values),
        }
        .then_some(())
    }

    /// Changes nothing if that would leave no value.
    fn restrict(&mut self, input: usize, values: &Values) -> bool {
        let narrower = self.inputs[input].allowed.intersection(values);
        let fits = !narrower.is_empty();
        if fits {
            self.inputs[input].allowed = narrower;
        }
        fits
    }

    /// The witness, and how many of its steps come before the mark.
    pub(crate) fn solve(mut self, solver: &mut Solver, mark: usize) -> Option<(Witness, usize)> {
        let words = self.words(solver)?;
        let (program, setting) = (self.program, self.rules.setting);
        let word_of = |leaf: &Term| number(leaf).map(|input| words[input]);
        let mut writes = BTreeMap::<usize, Vec<_>>::new();
        let mut rolls = FxHashMap::default();
        for (input, &word) in self.inputs.iter().zip(&words) {
            let Some((place, before)) = &input.cell else {
                rolls.insert(input.event, word);
                continue;
            };
            let is_usual = before.evaluate(program, &word_of) == Some(word);
            let cell = place.replace(program, &mut |leaf| word_of(leaf).map(Term::Const));
            // A computed key may spell a cell that only talking can change.
            if place.size() > 0 && !is_usual && setting.role(&cell) != Role::Open {
                return None;
            }
            if !is_usual || matches!(self.events[input.event], Event::Answer) {
                let write = (program.name_of(&cell)?.to_owned(), program.literal(&cell, word), is_usual);
                writes.entry(input.event).or_default().push(write);
            }
        }
        let (mut steps, mut position, mut answers) = (setting.first_steps().to_vec(), None, Vec::new());
        for (at, event) in self.events.into_iter().enumerate() {
            if at == mark || matches!(event, Event::Sets | Event::Move(_)) {
                steps.extend(telling(&mut answers));
                position = position.or((at == mark).then_some(steps.len()));
            }
            let writes = writes.remove(&at).unwrap_or_default();
            match event {
                Event::Sets => {
                    steps.extend(writes.into_iter().map(|(cell, value, _)| Step::Set { cell, value }))
                }
                Event::Move(step) => steps.push(step),
                Event::Roll => steps.push(Step::Roll { value: rolls[&at] }),
                Event::Answer => answers.extend(writes),
                Event::Call(name, nth) if !writes.is_empty() => {
                    let writes = writes.into_iter().map(|(cell, value, _)| (cell, value)).collect();
                    steps.push(Step::Host { call: program.image.str(name).to_owned(), nth, writes });
                }
                Event::Call(..) | Event::Line(_) => {}
            }
        }
        steps.extend(telling(&mut answers));
        let position = position.unwrap_or(steps.len());
        Some((Witness { steps }, position))
    }

    /// A value for each input, such that the host writes little.
    fn words(&mut self, solver: &mut Solver) -> Option<Vec<i32>> {
        let mut solved = FxHashMap::default();
        let tangled: Vec<_> = self.tangled.conditions().iter().flat_map(|(term, _)| term.leaves()).collect();
        // What a cell must hold after a call, it had best hold before.
        for at in (0..self.inputs.len()).rev() {
            let is_plain = |input: usize| !tangled.contains(&Temp::any(TempKind::Free, input as u32));
            if let Some(earlier) = self.inputs[at].cell.as_ref().and_then(|(_, before)| number(before))
                && is_plain(at)
                && is_plain(earlier)
            {
                self.restrict(earlier, &self.inputs[at].allowed.clone());
            }
        }
        for leaf in &tangled {
            self.tangled.restrict(leaf, self.inputs[number(leaf)?].allowed.clone());
        }
        while let Some(seed) = self
            .tangled
            .conditions()
            .first()
            .map(|(term, _)| term.clone())
            .filter(|term| !term.leaves().is_empty())
        {
            let Answer::Values(values) = solver.solve(self.program, self.tangled.take_cluster(&seed)) else {
                return None;
            };
            solved.extend(values.iter().filter_map(|(leaf, word)| Some((number(leaf)?, *word))));
        }
        let mut words = Vec::with_capacity(self.inputs.len());
        for (at, Input { allowed, cell, .. }) in self.inputs.iter().enumerate() {
            let before = cell.as_ref().and_then(|(_, before)| {
                before.evaluate(self.program, &|leaf| words.get(number(leaf)?).copied())
            });
            let is_string = cell
                .as_ref()
                .is_some_and(|(cell, _)| self.program.type_of(cell).shares_words_with(Type::String));
            let preferred = [before, Some(0), is_string.then(|| self.program.strings.unnamed(0))];
            let preferred = preferred.into_iter().flatten().find(|&word| allowed.contains(word));
            words.push(solved.get(&at).copied().or(preferred).or(allowed.nearest(0))?);
        }
        Some(words)
    }
}

fn number(term: &Term) -> Option<usize> {
    if let Term::Temp(Temp { kind: TempKind::Free, number, .. }) = term {
        Some(*number as usize)
    } else {
        None
    }
}

/// Takes the answers of one stretch, less those that go without saying: the last answer of a condition
/// stands for its later ones, and with none it gives its usual one.
fn telling(answers: &mut Vec<(String, crate::Literal, bool)>) -> Vec<Step> {
    let mut at = answers.len();
    while let Some(last) = at.checked_sub(1) {
        let (cell, value, is_usual) = &answers[last];
        let is_final = answers[at..].iter().all(|later| later.0 != *cell);
        if is_final
            && answers[..last]
                .iter()
                .rfind(|earlier| earlier.0 == *cell)
                .map_or(*is_usual, |earlier| earlier.1 == *value)
        {
            answers.remove(last);
        }
        at = last;
    }
    answers.drain(..).map(|(cell, value, _)| Step::Answer { cell, value }).collect()
}
