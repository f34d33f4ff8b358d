//! Aurora dialogs in any of the four games, with scripts from source and scripts that are absent.

mod generate;
mod source;

use dlgc_compiler::{Game as Edition, Inputs, Options};
use fastrand::Rng;

use crate::model::{Cell, Ending, Game, Next, Node, Purpose, Relation, Run};

const DIALOGS: [&str; 2] = ["ann", "bob"];
/// The first two cells are variables.
const JOURNAL: usize = 2;
const GUEST_AWAY: usize = 3;
const ABSENT_ANSWER: usize = 4;

pub(crate) struct Module {
    edition: Edition,
    dialogs: Vec<Dialog>,
}

struct Dialog {
    starts: Vec<Link>,
    entries: Vec<Line>,
    replies: Vec<Line>,
    on_end: Option<Action>,
    on_abort: Option<Action>,
}

struct Line {
    has_text: bool,
    /// Another creature says it.
    guest: bool,
    quest: Option<i32>,
    actions: Vec<Action>,
    links: Vec<Link>,
}

struct Link {
    to: usize,
    /// Each is negated if its flag is set.
    conditions: Vec<(bool, Condition)>,
    /// One of them is enough.
    any: bool,
}

#[derive(Clone, Copy)]
enum Condition {
    Cell(usize, Relation, i32),
    Coin,
    Absent,
}

#[derive(Clone, Copy, PartialEq)]
enum Action {
    Set(usize, i32),
    /// Adds one to the first variable, up to 3.
    Count,
    Absent,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Place(usize, At);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum At {
    Start,
    Entry(usize),
    Reply(usize),
    Abort,
}

impl Game for Module {
    type Place = Place;

    fn generate(rng: &mut Rng, purpose: Purpose) -> Module {
        generate::module(rng, purpose)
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
        let variable = |cell: usize| {
            let counts = cell == 0 && self.actions().any(|action| action == Action::Count);
            let is_set = self.actions().any(|action| matches!(action, Action::Set(it, _) if it == cell));
            let name =
                format!("{}.{}", if self.is_kotor() { "global" } else { "module/local" }, ["a", "b"][cell]);
            Cell::new(name, counts || is_set, if counts { -6..=3 } else { -1..=3 })
        };
        let journal = Cell::new("journal.quest", self.lines().any(|line| line.quest.is_some()), -1..=3);
        vec![
            variable(0),
            variable(1),
            journal,
            Cell::unknown("away.guest"),
            Cell::unknown("script.absent_test"),
        ]
    }

    fn start(&self, dialog: usize) -> Place {
        Place(dialog, At::Start)
    }

    fn step(&self, Place(index, at): Place, run: &mut Run<'_>) -> Next<Place> {
        let dialog = &self.dialogs[index];
        match at {
            At::Start => match first_entry(dialog, &dialog.starts, run) {
                Some(entry) if self.is_bark(dialog, &dialog.entries[entry]) => self.bark(index, entry, run),
                Some(entry) => Next::Go(Place(index, At::Entry(entry))),
                None => Next::End(Ending::NoTalk),
            },
            At::Entry(entry) => self.show(index, entry, run),
            At::Reply(reply) => {
                self.act(&dialog.replies[reply], run);
                match first_entry(dialog, &dialog.replies[reply].links, run) {
                    Some(entry) => Next::Go(Place(index, At::Entry(entry))),
                    None => self.finish(dialog.on_end, run),
                }
            }
            At::Abort => self.finish(dialog.on_abort, run),
        }
    }
}

impl Module {
    fn is_kotor(&self) -> bool {
        matches!(self.edition, Edition::Kotor | Edition::Kotor2)
    }

    fn lines(&self) -> impl Iterator<Item = &Line> {
        self.dialogs.iter().flat_map(|dialog| dialog.entries.iter().chain(&dialog.replies))
    }

    fn actions(&self) -> impl Iterator<Item = Action> {
        let last = self.dialogs.iter().flat_map(|dialog| [dialog.on_end, dialog.on_abort]).flatten();
        self.lines().flat_map(|line| line.actions.iter().copied()).chain(last)
    }

    fn is_bark(&self, dialog: &Dialog, entry: &Line) -> bool {
        match &entry.links[..] {
            [] => true,
            [only] => self.is_kotor() && dialog.replies[only.to].links.is_empty(),
            _ => false,
        }
    }

    fn speak(&self, index: usize, entry: usize, run: &mut Run<'_>) -> Node {
        let node = Node::new(DIALOGS[index], 'E', entry);
        if self.dialogs[index].entries[entry].has_text {
            run.say(node)
        } else {
            run.passed.push(node)
        }
        node
    }

    fn bark(&self, index: usize, entry: usize, run: &mut Run<'_>) -> Next<Place> {
        self.speak(index, entry, run);
        let (dialog, entry) = (&self.dialogs[index], &self.dialogs[index].entries[entry]);
        let of_reply = entry.links.iter().flat_map(|link| &dialog.replies[link.to].actions);
        let actions = dialog.on_end.iter().filter(|_| entry.has_text).chain(&entry.actions).chain(of_reply);
        actions.for_each(|&action| self.perform(action, run));
        run.passed.extend(entry.links.iter().map(|link| Node::new(DIALOGS[index], 'R', link.to)));
        Next::End(Ending::Normal)
    }

    fn show(&self, index: usize, entry: usize, run: &mut Run<'_>) -> Next<Place> {
        let (dialog, line) = (&self.dialogs[index], self.speak(index, entry, run));
        self.act(&dialog.entries[entry], run);
        let abort = Some(Place(index, At::Abort)).filter(|_| !self.is_kotor());
        // The game asks for a click even where there is nothing to choose.
        if let Some(abort) = abort.clone().filter(|_| run.perhaps()) {
            return Next::Go(abort);
        }
        let passing: Vec<_> =
            dialog.entries[entry].links.iter().filter(|link| passes(link, run)).map(|link| link.to).collect();
        let empty = passing.iter().filter(|&&reply| !dialog.replies[reply].has_text).count();
        let choice = |&reply: &usize| (Node::new(DIALOGS[index], 'R', reply), Place(index, At::Reply(reply)));
        match passing.first() {
            None => self.finish(dialog.on_end, run),
            Some(first) if empty == passing.len() && (self.is_kotor() || empty == 1) => {
                let (node, place) = choice(first);
                run.passed.push(node);
                Next::Go(place)
            }
            Some(_) if empty > 0 && self.is_kotor() => Next::End(Ending::DeadEnd(line)),
            Some(_) => Next::Menu(passing.iter().map(choice).collect(), abort),
        }
    }

    fn act(&self, line: &Line, run: &mut Run<'_>) {
        if let Some(entry) = line.quest.filter(|&entry| entry > run.get(JOURNAL)) {
            run.set(JOURNAL, entry);
            run.event(format_args!("UpdateJournal(quest,{entry})"));
        }
        line.actions.iter().for_each(|&action| self.perform(action, run));
    }

    fn finish(&self, script: Option<Action>, run: &mut Run<'_>) -> Next<Place> {
        script.into_iter().for_each(|action| self.perform(action, run));
        Next::End(Ending::Normal)
    }

    fn perform(&self, action: Action, run: &mut Run<'_>) {
        match action {
            Action::Set(cell, value) => run.set(cell, value),
            Action::Count => {
                let value = run.get(0);
                run.set(0, value + i32::from(value < 3));
            }
            Action::Absent => {
                run.forget_all();
                run.event(format_args!(
                    "absent_deed({})",
                    if self.edition == Edition::Kotor2 { "0,0,0,0,0," } else { "" }
                ));
            }
        }
    }
}

fn first_entry(dialog: &Dialog, links: &[Link], run: &mut Run<'_>) -> Option<usize> {
    let mut is_taken =
        |link: &Link| !(dialog.entries[link.to].guest && run.get(GUEST_AWAY) != 0) && passes(link, run);
    links.iter().find(|link| is_taken(link)).map(|link| link.to)
}

fn passes(link: &Link, run: &mut Run<'_>) -> bool {
    let mut answer = |condition| match condition {
        Condition::Cell(cell, relation, value) => Relation::holds(relation, run.get(cell), value),
        Condition::Coin => run.any(0..=1) == 1,
        Condition::Absent if run.purpose == Purpose::Search => run.perhaps(),
        Condition::Absent => run.get(ABSENT_ANSWER) != 0,
    };
    let passed = link.conditions.iter().filter(|&&(negated, condition)| answer(condition) != negated).count();
    passed == link.conditions.len() || (link.any && passed > 0)
}
