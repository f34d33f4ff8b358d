//! What the evaluators have in common: a talk is small steps over a few cells, and each step may branch.

use std::fmt::{self, Display};
use std::hash::Hash;
use std::ops::RangeInclusive;

use dlgc_compiler::{Inputs, Options, compile};
use dlgc_vm::Pack;
use dlgc_vm::bytecode::Image;
use fastrand::Rng;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    Play,
    /// The game must be smaller, and such that the values of its cells stand for all others.
    Search,
}

/// A few generated dialogs. They print as their source.
pub(crate) trait Game: Display + Sized {
    /// A place in a talk, with whatever the engine keeps until the talk ends.
    type Place: Clone + Eq + Hash;
    /// The VM's step budget: enough for any stretch between menus, and soon spent by a silent cycle.
    const BUDGET: u32 = 200_000;

    fn generate(rng: &mut Rng, purpose: Purpose) -> Self;
    fn sources(&self) -> (Inputs, Options);
    fn dialogs(&self) -> &[&'static str];
    fn cells(&self) -> Vec<Cell>;
    fn start(&self, dialog: usize) -> Self::Place;
    fn step(&self, place: Self::Place, run: &mut Run<'_>) -> Next<Self::Place>;

    fn build(&self) -> (Pack, Image) {
        let (inputs, options) = self.sources();
        let compilation = compile(&inputs, &options);
        assert!(!compilation.has_errors(), "{self}\n{:?}", compilation.diagnostics());
        let image = compilation.into_parts().0;
        (Pack::load(image.to_bytes()).unwrap_or_else(|error| panic!("{self}\n{error}")), image)
    }
}

pub(crate) enum Next<P> {
    Go(P),
    /// Each choice with where it leads, and where breaking off leads if the game allows that.
    Menu(Vec<(Node, P)>, Option<P>),
    End(Ending),
    /// The talk holds so much by now that the search has seen its like.
    TooLarge,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Ending {
    Normal,
    /// At this line.
    DeadEnd(Node),
    NoTalk,
    Missing,
    Fault,
    /// No talk follows it.
    Hang,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Node {
    pub dialog: &'static str,
    pub letter: char,
    pub number: usize,
    /// A choice of a page, from 1, or 0 for its goodbye.
    pub choice: Option<usize>,
}

impl Node {
    pub(crate) fn new(dialog: &'static str, letter: char, number: usize) -> Node {
        Node { dialog, letter, number, choice: None }
    }
}

impl Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}{}", self.dialog, self.letter, self.number)?;
        match self.choice {
            Some(0) => write!(f, ".bye"),
            Some(choice) => write!(f, ".C{choice}"),
            None => Ok(()),
        }
    }
}

pub(crate) struct Cell {
    pub name: String,
    pub kind: Kind,
    /// Those that a search tries.
    pub values: RangeInclusive<i32>,
    /// No dialog can tell a larger value from the largest of those, now or later.
    pub saturates: bool,
}

impl Cell {
    pub(crate) fn new(name: impl Into<String>, written: bool, values: RangeInclusive<i32>) -> Cell {
        Cell { name: name.into(), kind: Kind::World { written }, values, saturates: false }
    }

    pub(crate) fn unknown(name: &str) -> Cell {
        Cell { kind: Kind::Unknown, ..Cell::new(name, false, 0..=1) }
    }

    pub(crate) fn saturating(self) -> Cell {
        Cell { saturates: true, ..self }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    /// `written` if some dialog has an action that changes it.
    World { written: bool },
    /// The answer of a condition that no dialog can see into.
    Unknown,
    /// A speaker's remembered page, where 0 is the first.
    Page,
}

/// By the position of each cell. `None` is any of its values, and becomes each of them when it is read.
pub(crate) type World = [Option<i32>; 8];

/// One way through one step.
pub(crate) struct Run<'a> {
    pub purpose: Purpose,
    pub world: World,
    /// Only in play.
    pub events: Vec<String>,
    pub passed: Vec<Node>,
    cells: &'a [Cell],
    /// The way taken at each fork, and how many there are.
    forks: Vec<(i32, i32)>,
    next_fork: usize,
}

impl Run<'_> {
    /// Each of these numbers, in one run or another.
    pub(crate) fn any(&mut self, values: RangeInclusive<i32>) -> i32 {
        if self.next_fork == self.forks.len() {
            self.forks.push((*values.start(), *values.end()));
        }
        self.next_fork += 1;
        self.forks[self.next_fork - 1].0
    }

    /// Something that only a search tries, such as breaking off where the VM shows no menu.
    pub(crate) fn perhaps(&mut self) -> bool {
        self.purpose == Purpose::Search && self.any(0..=1) == 1
    }

    pub(crate) fn get(&mut self, cell: usize) -> i32 {
        let value = self.world[cell].unwrap_or_else(|| self.any(self.cells[cell].values.clone()));
        self.world[cell] = Some(value);
        value
    }

    pub(crate) fn set(&mut self, cell: usize, value: i32) {
        let Cell { saturates, values, .. } = &self.cells[cell];
        let is_capped = *saturates && self.purpose == Purpose::Search;
        self.world[cell] = Some(if is_capped { value.min(*values.end()) } else { value });
    }

    /// An effect that may change anything.
    pub(crate) fn forget_all(&mut self) {
        self.forget(|kind| kind != Kind::Page);
    }

    pub(crate) fn forget(&mut self, is_changed: fn(Kind) -> bool) {
        for (value, cell) in self.world.iter_mut().zip(self.cells) {
            if self.purpose == Purpose::Search && is_changed(cell.kind) {
                *value = None;
            }
        }
    }

    pub(crate) fn say(&mut self, line: Node) {
        self.passed.push(line);
        self.event(format_args!("{line}"));
    }

    pub(crate) fn event(&mut self, event: fmt::Arguments<'_>) {
        if self.purpose == Purpose::Play {
            self.events.push(event.to_string());
        }
    }
}

/// Takes one step in every way that it can go.
pub(crate) fn each_way<G: Game>(
    game: &G,
    (cells, purpose): (&[Cell], Purpose),
    (world, place): (World, &G::Place),
    mut visit: impl FnMut(&Run<'_>, Next<G::Place>),
) {
    let mut run = Run {
        purpose,
        world,
        events: Vec::new(),
        passed: Vec::new(),
        cells,
        forks: Vec::new(),
        next_fork: 0,
    };
    loop {
        let next = game.step(place.clone(), &mut run);
        visit(&run, next);
        while run.forks.pop_if(|(taken, last)| taken == last).is_some() {}
        let Some((taken, _)) = run.forks.last_mut() else { return };
        *taken += 1;
        (run.world, run.next_fork) = (world, 0);
        run.events.clear();
        run.passed.clear();
    }
}

/// A comparison with a constant, as every family has them.
#[derive(Clone, Copy)]
pub(crate) enum Relation {
    Equal,
    Greater,
    Less,
}

impl Relation {
    pub(crate) fn generate(rng: &mut Rng) -> Relation {
        pick(rng, &[Relation::Equal, Relation::Equal, Relation::Greater, Relation::Less])
    }

    pub(crate) fn holds(self, value: i32, constant: i32) -> bool {
        match self {
            Relation::Equal => value == constant,
            Relation::Greater => value > constant,
            Relation::Less => value < constant,
        }
    }
}

pub(crate) fn pick<T: Copy>(rng: &mut Rng, among: &[T]) -> T {
    among[rng.usize(..among.len())]
}

pub(crate) fn one_in(rng: &mut Rng, times: u32) -> bool {
    rng.u32(..times) == 0
}

/// As many as one of `counts` says.
pub(crate) fn some<T>(rng: &mut Rng, counts: &[usize], mut generate: impl FnMut(&mut Rng) -> T) -> Vec<T> {
    (0..pick(rng, counts)).map(|_| generate(rng)).collect()
}
