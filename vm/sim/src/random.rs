//! Random play on all cores, with the same outcome for a seed on any number of threads and either engine.
//!
//! The turns are cut into batches, each a new game with a seed of its own. Batches run in waves, and
//! learn only from earlier waves which choices spin, so nothing depends on the order of the threads.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use dlgc_vm::bytecode::{Addr, CellId, CellKind, DialogId, FunctionId, Image, NodeId, Observer, Op};
use dlgc_vm::{Error, Fault, FaultKind, Program, Session, Step, Type};
use fastrand::Rng;
use rayon::prelude::*;

const BATCH_TURNS: u64 = 8192;
const LARGEST_WAVE: u64 = 4096;
/// A talk with no way out is dropped after so many turns.
const TALK_TURNS: u64 = 512;
/// One menu in so many is answered by an abort, where the game allows it.
const ABORT_ODDS: u32 = 64;
/// A tenth of the VM's default, since every spin burns all of it.
const BUDGET: u32 = 5_000_000;
/// A dialog rests for the game after so many talks in a row with no menu.
const IDLE_TALKS: u8 = 8;
/// A batch gives up after so many games in a row with no menu.
const IDLE_GAMES: u32 = 32;
/// How many cells the host changes before a talk.
const NUDGES: usize = 6;

/// What to play.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// How many choices to take. Fewer are taken if the dialogs offer none.
    pub turns: u64,
    /// Decides every choice, roll and change of the world.
    pub seed: u64,
    /// The dialogs to start talks with; all of them if it is empty.
    pub dialogs: Vec<DialogId>,
    /// Cells, with the values that they have in each new game as `Session::set_parsed` takes them.
    pub pins: Vec<(String, String)>,
    /// Between talks the host changes only its answers to conditions, and not the cells of the world.
    pub fresh: bool,
    /// Fills [`Outcome::visited`]. It is slower, and always on the interpreter.
    pub watch: bool,
}

/// What happened.
#[derive(Clone, Debug, Default)]
pub struct Outcome {
    /// The choices taken.
    pub turns: u64,
    /// The talks started.
    pub talks: u64,
    /// The lines said.
    pub lines: u64,
    /// Stands for all lines, menus, choices, calls and ends in their order, and for the cells afterwards.
    pub checksum: u64,
    /// The first fault at each instruction and node.
    pub faults: BTreeMap<(Addr, Option<NodeId>), Fault>,
    /// For each node, whether it was said, offered or passed. Empty unless watched.
    pub visited: Vec<bool>,
    /// The time of play alone.
    pub time: Duration,
}

/// Plays `program`, whose contents are `image`. `progress` is told each time how many more turns are done.
pub fn play(
    program: &Program,
    image: &Image,
    settings: &Settings,
    progress: impl Fn(u64) + Sync,
) -> Result<Outcome, Error> {
    let mut table = Table::new(program, image, settings)?;
    let visited = vec![false; if settings.watch { image.nodes.len() } else { 0 }];
    let mut total = Outcome { visited, ..Outcome::default() };
    let (mut seeds, mut width) = (Rng::with_seed(settings.seed), 1);
    let started = Instant::now();
    while total.turns < settings.turns {
        let left = settings.turns - total.turns;
        let sizes =
            (0..width.min(left.div_ceil(BATCH_TURNS))).map(|n| BATCH_TURNS.min(left - n * BATCH_TURNS));
        let wave: Vec<_> = sizes.map(|turns| (turns, seeds.u64(..))).collect();
        let batches = wave.into_par_iter().map(|(turns, seed)| Batch::new(&table, turns, seed).run());
        let batches: Vec<_> = batches.inspect(|(done, _)| progress(done.turns)).collect();
        let before = total.turns;
        for (done, spins) in batches {
            total.add(done);
            spins.into_iter().for_each(|spin| table.avoid(spin));
        }
        if total.turns == before {
            break;
        }
        // Watched batches each hold a flag for every node.
        width = (width * 4).min(if settings.watch { 64 } else { LARGEST_WAVE });
    }
    total.time = started.elapsed();
    Ok(total)
}

impl Outcome {
    fn add(&mut self, later: Outcome) {
        self.turns += later.turns;
        self.talks += later.talks;
        self.lines += later.lines;
        self.mix(later.checksum);
        for (place, fault) in later.faults {
            self.faults.entry(place).or_insert(fault);
        }
        self.visited.iter_mut().zip(later.visited).for_each(|(visited, now)| *visited |= now);
    }

    #[inline(always)]
    fn mix(&mut self, word: u64) {
        self.checksum = (self.checksum.rotate_left(23) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15) ^ 1;
    }
}

/// What led into a talk that spun. It is not tried again.
#[derive(Clone, Copy, PartialEq)]
enum Spin {
    Start(DialogId),
    Choice(NodeId),
}

/// A cell that a dialog tests, and values on both sides of the test.
type Nudge = (CellId, [i32; 4]);

/// What all batches of a wave share.
struct Table<'a> {
    program: &'a Program,
    settings: &'a Settings,
    dialogs: Vec<DialogId>,
    /// For each dialog.
    nudges: Vec<Vec<Nudge>>,
    /// For each node.
    spins: Vec<bool>,
}

impl<'a> Table<'a> {
    fn new(program: &'a Program, image: &Image, settings: &'a Settings) -> Result<Table<'a>, Error> {
        let all = || (0..image.dialogs.len() as u32).map(DialogId).collect();
        let dialogs = if settings.dialogs.is_empty() { all() } else { settings.dialogs.clone() };
        let (nudges, spins) = (nudges(image, settings), vec![false; image.nodes.len()]);
        let table = Table { program, settings, dialogs, nudges, spins };
        let mut session = table.new_game(0)?;
        settings.dialogs.iter().try_for_each(|&dialog| session.start(dialog))?;
        Ok(table)
    }

    fn new_game(&self, seed: u64) -> Result<Session, Error> {
        let mut session = Session::new(self.program, seed);
        session.set_budget(BUDGET);
        self.settings.pins.iter().try_for_each(|(cell, value)| session.set_parsed(cell, value))?;
        Ok(session)
    }

    fn avoid(&mut self, spin: Spin) {
        match spin {
            Spin::Start(dialog) => self.dialogs.retain(|&other| other != dialog),
            Spin::Choice(node) => self.spins[node.index()] = true,
        }
    }
}

/// With every cell at its default, most real dialogs would say one line or none.
fn nudges(image: &Image, settings: &Settings) -> Vec<Vec<Nudge>> {
    let nudge = |(cell, value): (CellId, i32)| {
        let record = &image.cells[cell.index()];
        let family = &image.families[record.family.index()];
        let open = match family.kind {
            CellKind::World => !settings.fresh,
            kind => matches!(kind, CellKind::Unknown | CellKind::Volatile),
        };
        let (low, high) = match family.ty {
            Type::Int => (*family.range.start(), *family.range.end()),
            Type::Bool => (0, 1),
            _ => return None,
        };
        let pinned = settings.pins.iter().any(|(name, _)| name.eq_ignore_ascii_case(image.str(record.name)));
        let values = [value, value.saturating_add(1), value.saturating_sub(1), 0];
        (open && !pinned).then(|| (cell, values.map(|value| value.min(high).max(low))))
    };
    let mut nudges = vec![Vec::new(); image.dialogs.len()];
    for (index, function) in image.functions.iter().enumerate() {
        let Some(dialog) = function.dialog else { continue };
        let tests =
            image.code[image.extent(FunctionId(index as u32))].windows(2).filter_map(|ops| match *ops {
                [Op::BranchCell { cell, rhs, .. } | Op::OfferIf { cell, rhs, .. }, _] => Some((cell, rhs)),
                [Op::Load { cell, .. }, Op::BranchImm { rhs, .. } | Op::CompareImm { rhs, .. }] => {
                    Some((cell, rhs))
                }
                [Op::Load { cell, .. } | Op::Ask { cell, .. }, _] => Some((cell, 1)),
                _ => None,
            });
        nudges[dialog.index()].extend(tests.filter_map(nudge));
    }
    nudges
}

struct Batch<'a> {
    table: &'a Table<'a>,
    turns: u64,
    rng: Rng,
    done: Outcome,
    spins: Vec<Spin>,
}

impl<'a> Batch<'a> {
    fn new(table: &'a Table<'a>, turns: u64, seed: u64) -> Batch<'a> {
        let visited = vec![false; if table.settings.watch { table.spins.len() } else { 0 }];
        let done = Outcome { visited, ..Outcome::default() };
        Batch { table, turns, rng: Rng::with_seed(seed), done, spins: Vec::new() }
    }

    fn run(mut self) -> (Outcome, Vec<Spin>) {
        let mut idle_games = 0;
        while self.done.turns < self.turns && idle_games < IDLE_GAMES {
            let before = self.done.turns;
            self.game();
            idle_games = if self.done.turns == before { idle_games + 1 } else { 0 };
        }
        (self.done, self.spins)
    }

    /// Talks to one dialog after another, until the turns are taken or no dialog offers any.
    fn game(&mut self) {
        let mut session = self.table.new_game(self.rng.u64(..)).expect("the table has tried the pins");
        let dialogs = self.table.dialogs.iter().filter(|&&dialog| !self.spins.contains(&Spin::Start(dialog)));
        let mut awake: Vec<_> = dialogs.map(|&dialog| (dialog, 0)).collect();
        while self.done.turns < self.turns && !awake.is_empty() {
            let index = self.rng.u32(..awake.len() as u32) as usize;
            let (dialog, idle) = &mut awake[index];
            let before = self.done.turns;
            self.nudge(&mut session, *dialog);
            let spin = match self.table.settings.watch {
                true => self.talk::<true>(&mut session, *dialog),
                false => self.talk::<false>(&mut session, *dialog),
            };
            *idle = if self.done.turns == before { *idle + 1 } else { 0 };
            if *idle == IDLE_TALKS {
                awake.swap_remove(index);
            }
            if let Some(spin) = spin {
                // The real game hangs there, so no talk can follow in this one.
                self.spins.push(spin);
                break;
            }
        }
        let mut cells = session.raw_cells();
        let sum = cells.slots().iter().zip(1_u32..).map(|(&word, n)| u64::from(word as u32) * u64::from(n));
        self.done.mix(sum.fold(0, u64::wrapping_add));
    }

    fn nudge(&mut self, session: &mut Session, dialog: DialogId) {
        let nudges = &self.table.nudges[dialog.index()];
        let mut cells = session.raw_cells();
        for _ in 0..NUDGES.min(nudges.len()) {
            let pick = self.rng.u32(..nudges.len() as u32 * 4) as usize;
            let (cell, values) = nudges[pick / 4];
            cells.slots()[cell.index()] = values[pick % 4];
        }
    }

    fn talk<const WATCH: bool>(&mut self, session: &mut Session, dialog: DialogId) -> Option<Spin> {
        session.start(dialog).expect("the table has tried the dialogs");
        self.done.talks += 1;
        let last_turn = self.turns.min(self.done.turns + TALK_TURNS);
        let mut cause = Spin::Start(dialog);
        loop {
            let step = match WATCH {
                true => session.step_observed(&mut (), &mut Visits(&mut self.done.visited)),
                false => session.step(&mut ()),
            };
            match step {
                Ok(Step::Line(line)) => {
                    self.done.lines += 1;
                    self.done.mix(line.node().index() as u64);
                }
                Ok(Step::Call(call)) => {
                    self.done.mix(call.import().index() as u64);
                    call.args().for_each(|arg| self.done.mix(arg.as_int().unwrap_or_default() as u64));
                }
                Ok(Step::Menu(_)) if self.done.turns == last_turn => return None,
                Ok(Step::Menu(menu)) => {
                    let dice = self.rng.u64(..);
                    let index = (((dice >> 32) * menu.len() as u64) >> 32) as usize;
                    let choice = menu.get(index).expect("the index is below the length").node().id();
                    self.done.mix((menu.len() as u64) << 32 | u64::from(choice.0));
                    if (dice as u32).is_multiple_of(ABORT_ODDS) && session.abort().is_ok() {
                        continue;
                    }
                    self.done.turns += 1;
                    cause = Spin::Choice(choice);
                    if self.table.spins[choice.index()] || self.spins.contains(&cause) {
                        return None;
                    }
                    session.choose(index).expect("the talk is at that menu");
                }
                Ok(Step::End(end)) => {
                    self.done.mix(end.ending() as u64);
                    return None;
                }
                Err(fault) => {
                    self.done.mix(fault.node_id().map_or(0, |node| node.0.into()));
                    // Running into a limit can take as long as spinning.
                    let spun = matches!(fault.kind(), FaultKind::Budget | FaultKind::Limit);
                    self.done.faults.entry((fault.address(), fault.node_id())).or_insert(fault);
                    return spun.then_some(cause);
                }
            }
        }
    }
}

struct Visits<'a>(&'a mut [bool]);

impl Observer for Visits<'_> {
    fn passed(&mut self, node: NodeId) {
        self.0[node.index()] = true;
    }
}
