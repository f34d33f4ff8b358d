//! Infinity dialogs: one or two speakers, in any of the games.

mod generate;
mod source;

use dlgc_compiler::{Game as Edition, Inputs, Options};
use fastrand::Rng;

use crate::model::{Cell, Ending, Game, Kind, Next, Node, Purpose, Relation, Run};

const DIALOGS: [&str; 2] = ["ann", "bob"];
/// The first two cells are global variables.
const LOCALS: usize = 2;
const TALKS: usize = 4;
const GOLD: usize = 6;
const IN_PARTY: usize = 7;
/// A loop can add to the queue for ever.
const LONGEST_QUEUE: usize = 6;

pub(crate) struct Area {
    edition: Edition,
    dialogs: Vec<Vec<State>>,
}

struct State {
    /// Its weight and its trigger.
    start: Option<(i32, Trigger)>,
    transitions: Vec<Transition>,
}

struct Transition {
    has_text: bool,
    trigger: Trigger,
    actions: Vec<Action>,
    immediate: bool,
    /// A dialog and a state, which may be missing.
    next: Option<(usize, usize)>,
}

/// Every group must hold. One of several tests is an `OR`, and a test is negated if its flag is set.
type Trigger = Vec<Vec<(bool, Test)>>;

#[derive(Clone, Copy)]
enum Test {
    Variable(Variable, Relation, i32),
    Talks(Relation, i32),
    GoldAbove(i32),
    RandomNum { range: i32, value: i32 },
    InParty,
    Constant(bool),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Variable {
    Global(usize),
    Local,
}

impl Variable {
    fn cell(self, speaker: usize) -> usize {
        match self {
            Variable::Global(cell) => cell,
            Variable::Local => LOCALS + speaker,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Action {
    Set(Variable, i32),
    Increment(Variable),
    /// Gives, or takes if it is negative.
    Gold(i32),
    /// The one that is not instant, except in Icewind Dale II.
    Wait,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Place {
    speaker: usize,
    at: At,
    /// The actions that wait for the end of the talk, each with its speaker.
    queue: Vec<(usize, Action)>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum At {
    Start,
    /// With its valid transitions, if they have been tested already.
    State(usize, Option<Vec<usize>>),
    Transition(usize, usize),
}

impl Game for Area {
    type Place = Place;

    fn generate(rng: &mut Rng, purpose: Purpose) -> Area {
        generate::area(rng, purpose)
    }

    fn sources(&self) -> (Inputs, Options) {
        let mut options = Options::default();
        options.game = Some(self.edition);
        (source::files(self), options)
    }

    fn dialogs(&self) -> &[&'static str] {
        &DIALOGS[..self.dialogs.len()]
    }

    fn cells(&self) -> Vec<Cell> {
        let actions = |speaker: usize| {
            let transitions =
                self.dialogs.get(speaker).into_iter().flatten().flat_map(|state| &state.transitions);
            transitions.flat_map(|transition| &transition.actions).map(move |&action| (speaker, action))
        };
        let any_action =
            |is: &dyn Fn(usize, Action) -> bool| actions(0).chain(actions(1)).any(|it| is(it.0, it.1));
        let variable = |name: &str, cell| {
            let counts =
                any_action(&|speaker, it| matches!(it, Action::Increment(it) if it.cell(speaker) == cell));
            let is_set =
                any_action(&|speaker, it| matches!(it, Action::Set(it, _) if it.cell(speaker) == cell));
            Cell::new(name, counts || is_set, if counts { -6..=3 } else { -1..=3 }).saturating()
        };
        let talks = |speaker: usize| {
            let states = || self.dialogs.get(speaker).into_iter().flatten();
            let starts = || states().filter_map(|state| Some(&state.start.as_ref()?.1));
            let triggers =
                starts().chain(states().flat_map(|state| &state.transitions).map(|it| &it.trigger));
            let is_tested = triggers.flatten().flatten().any(|test| matches!(test.1, Test::Talks(..)));
            let name = format!("{}/times_talked_to", DIALOGS[speaker]);
            let is_false = |test: &(bool, Test)| matches!(test.1, Test::Constant(value) if value == test.0);
            let can_start = starts().any(|trigger| !trigger.iter().any(|group| group.iter().all(is_false)));
            Cell::new(name, can_start, if is_tested { 0..=3 } else { 0..=0 }).saturating()
        };
        vec![
            variable("global.a", 0),
            variable("global.b", 1),
            variable("ann/locals.l", LOCALS),
            variable("bob/locals.l", LOCALS + 1),
            talks(0),
            talks(1),
            Cell::new("gold", any_action(&|_, action| matches!(action, Action::Gold(_))), 0..=8),
            Cell::unknown("imoen/in_party"),
        ]
    }

    fn start(&self, speaker: usize) -> Place {
        Place { speaker, at: At::Start, queue: Vec::new() }
    }

    fn step(&self, place: Place, run: &mut Run<'_>) -> Next<Place> {
        match place.at.clone() {
            _ if run.purpose == Purpose::Search && place.queue.len() > LONGEST_QUEUE => Next::TooLarge,
            At::Start => self.begin(place, run),
            At::State(state, valid) => self.show(place, state, valid, run),
            At::Transition(state, index) => self.take(place, state, index, run),
        }
    }
}

impl Area {
    /// These two games have no lag, and show a text-less transition beside the replies.
    fn is_black_isles(&self) -> bool {
        matches!(self.edition, Edition::Pst | Edition::Iwd2)
    }

    fn begin(&self, place: Place, run: &mut Run<'_>) -> Next<Place> {
        let (speaker, mut dice) = (place.speaker, None);
        let states = self.dialogs[speaker].iter().enumerate();
        let mut starts: Vec<_> =
            states.filter_map(|(index, state)| Some((index, state.start.as_ref()?))).collect();
        starts.sort_by_key(|(_, (weight, _))| weight);
        let Some(&(state, _)) =
            starts.iter().find(|(_, (_, trigger))| holds(trigger, speaker, &mut dice, run))
        else {
            return Next::End(Ending::NoTalk);
        };
        let talks = run.get(TALKS + speaker);
        run.set(TALKS + speaker, talks + 1);
        Next::Go(Place { at: At::State(state, None), ..place })
    }

    fn valid(&self, speaker: usize, state: usize, run: &mut Run<'_>) -> Vec<usize> {
        let (transitions, mut dice) = (&self.dialogs[speaker][state].transitions, None);
        (0..transitions.len())
            .filter(|&index| holds(&transitions[index].trigger, speaker, &mut dice, run))
            .collect()
    }

    fn show(&self, place: Place, state: usize, valid: Option<Vec<usize>>, run: &mut Run<'_>) -> Next<Place> {
        let (states, line) = (&self.dialogs[place.speaker], Node::new(DIALOGS[place.speaker], 'S', state));
        run.say(line);
        let valid = valid.unwrap_or_else(|| self.valid(place.speaker, state, run));
        let (replies, steps): (Vec<_>, Vec<_>) =
            valid.iter().partition(|&&it| states[state].transitions[it].has_text);
        let first: usize = states[..state].iter().map(|earlier| earlier.transitions.len()).sum();
        let choice = |&index: &usize| {
            (
                Node::new(line.dialog, 'T', first + index),
                Place { at: At::Transition(state, index), ..place.clone() },
            )
        };
        match steps.last() {
            None if replies.is_empty() => finish(&place, Ending::DeadEnd(line), run),
            Some(step) if replies.is_empty() || !self.is_black_isles() => {
                let (node, place) = choice(step);
                run.passed.push(node);
                Next::Go(place)
            }
            step => Next::Menu(replies.iter().chain(step).map(choice).collect(), None),
        }
    }

    fn take(&self, mut place: Place, state: usize, index: usize, run: &mut Run<'_>) -> Next<Place> {
        let speaker = place.speaker;
        let transition = &self.dialogs[speaker][state].transitions[index];
        let next = transition.next.filter(|&(dialog, state)| state < self.dialogs[dialog].len());
        let lags = !self.is_black_isles() && !transition.immediate;
        let valid = next.filter(|_| lags).map(|(dialog, state)| self.valid(dialog, state, run));
        for &action in &transition.actions {
            let is_instant = action != Action::Wait || self.edition == Edition::Iwd2;
            if !is_instant || place.queue.iter().any(|waiting| waiting.0 == speaker) {
                place.queue.push((speaker, action));
            } else {
                perform(action, speaker, run);
            }
        }
        let Some((dialog, state)) = next else {
            return finish(
                &place,
                if transition.next.is_some() { Ending::Missing } else { Ending::Normal },
                run,
            );
        };
        place.queue.retain(|waiting| dialog == speaker || waiting.0 != dialog);
        Next::Go(Place { speaker: dialog, at: At::State(state, valid), ..place })
    }
}

fn finish(place: &Place, ending: Ending, run: &mut Run<'_>) -> Next<Place> {
    place.queue.iter().for_each(|&(speaker, action)| perform(action, speaker, run));
    Next::End(ending)
}

/// `dice` is the one number that serves a whole tick.
fn holds(trigger: &Trigger, speaker: usize, dice: &mut Option<i32>, run: &mut Run<'_>) -> bool {
    let mut passes = |test: Test| match test {
        Test::Variable(variable, relation, value) => relation.holds(run.get(variable.cell(speaker)), value),
        Test::Talks(relation, value) => relation.holds(run.get(TALKS + speaker), value),
        Test::GoldAbove(amount) => run.get(GOLD) > amount,
        Test::RandomNum { range, value } => *dice.get_or_insert_with(|| run.any(0..=5)) % range + 1 == value,
        Test::InParty => run.get(IN_PARTY) != 0,
        Test::Constant(truth) => truth,
    };
    trigger.iter().all(|group| group.iter().any(|&(negated, test)| passes(test) != negated))
}

fn perform(action: Action, speaker: usize, run: &mut Run<'_>) {
    match action {
        Action::Set(variable, value) => run.set(variable.cell(speaker), value),
        Action::Increment(variable) => {
            let value = run.get(variable.cell(speaker));
            run.set(variable.cell(speaker), value + 1);
        }
        Action::Gold(amount) => {
            let gold = run.get(GOLD);
            run.set(GOLD, (gold + amount).max(0));
        }
        Action::Wait => {
            run.forget(|kind| kind == Kind::Unknown);
            run.event(format_args!("Wait(1)"));
        }
    }
}
