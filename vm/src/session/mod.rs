//! One player's run through a pack.

mod parse;
mod step;

use std::borrow::Cow;
use std::fmt;

pub use step::{Call, End, Line, Menu, Step};

use crate::bytecode::{DialogId, Ending, ImportId};
use crate::machine::{Machine, Observer, Pause, Rng, State, Unobserved};
use crate::world::{Cells, View};
use crate::{
    CellKey, Dialog, Error, Fault, Gender, HostCall, Loaded, Pack, Program, Reply, SaveError, Value, save,
};

/// The cells and the dice of one player, and the talk that they are in.
///
/// A clone copies the state and shares the program, so it can try a choice and be thrown away.
pub struct Session<Game = ()> {
    program: Program<Game>,
    pub(crate) state: State,
}

impl<Game> Session<Game> {
    /// Starts with every cell at its default and no talk. The same seed gives the same rolls on any machine.
    pub fn new(program: &Program<Game>, seed: u64) -> Self {
        Session { program: program.clone(), state: State::new(program.pack(), seed) }
    }

    /// Starts a new game, as [`new`](Self::new) does, but keeps the language, the budget and the memory.
    pub fn reset(&mut self, seed: u64) {
        self.machine().end(Ending::NoTalk);
        let State { world, talk, rng, clock, .. } = &mut self.state;
        world.clear();
        (talk.node, talk.aborted, *rng, *clock) = (None, false, Rng(seed), 0);
    }

    /// The pack that it plays.
    pub fn pack(&self) -> &Pack {
        self.program.pack()
    }

    /// Begins a talk, and drops any that is under way. Nothing runs until [`step`](Self::step).
    pub fn start(&mut self, dialog: impl DialogKey) -> Result<(), Error> {
        self.start_as(dialog, "")
    }

    /// Begins a talk with one of several speakers who share a dialog. The speaker's own cells are then those
    /// named `instance/...`, and host calls get `instance` in the speaker's place.
    pub fn start_as(&mut self, dialog: impl DialogKey, instance: &str) -> Result<(), Error> {
        let id = dialog.find(self.pack())?;
        self.machine().start(id, instance);
        Ok(())
    }

    /// Runs to the next line, menu, call or end. At a menu, a pending call or an end it gives that again.
    #[inline(always)]
    pub fn step(&mut self, game: &mut Game) -> Result<Step<'_>, Fault> {
        self.step_observed(game, &mut Unobserved)
    }

    /// As `step`, always on the interpreter.
    #[doc(hidden)]
    #[inline(always)]
    pub fn step_observed(
        &mut self,
        game: &mut Game,
        observer: &mut impl Observer,
    ) -> Result<Step<'_>, Fault> {
        let linked = &*self.program.0;
        if matches!(self.state.talk.pause, Pause::Ready | Pause::Line | Pause::Event(_)) {
            let mut host = |import: ImportId, call: &mut HostCall<'_>| {
                linked.bindings[import.index()].as_ref().map_or(Reply::Done, |host| host(game, call))
            };
            Machine { core: &linked.core, state: &mut self.state }.run(&mut host, observer)?;
        }
        Ok(Step::at(&linked.core.pack, &self.state).expect("a run stops only at a pause"))
    }

    /// What the last step gave, unless the talk has since been started, aborted, or given its choice or answer.
    pub fn current(&self) -> Option<Step<'_>> {
        Step::at(self.pack(), &self.state)
    }

    /// The dialog in which the talk, or the last one, began.
    pub fn dialog(&self) -> Option<Dialog<'_>> {
        let talk = &self.state.talk;
        (talk.pause != Pause::Ended(Ending::NoTalk)).then(|| Dialog::new(self.pack(), talk.dialog))
    }

    /// Takes a choice of the menu, counting from 0.
    #[inline]
    pub fn choose(&mut self, index: usize) -> Result<(), Error> {
        let talk = &mut self.state.talk;
        if talk.pause != Pause::Menu {
            return Err(Error::NoMenu);
        }
        let choices = talk.menu.choices();
        let &choice = choices.get(index).ok_or(Error::NoSuchChoice { index, choices: choices.len() })?;
        talk.fuel = self.state.budget.into();
        self.machine().take(index, choice);
        Ok(())
    }

    /// Answers the pending call with a value, or with `()` if it has no result.
    pub fn answer<'v>(&mut self, reply: impl Into<Reply<'v>>) -> Result<(), Error> {
        let Pause::Pending(import) = self.state.talk.pause else { return Err(Error::NoPendingCall) };
        self.machine().answer(import, &reply.into())
    }

    /// Whether [`abort`](Self::abort) would succeed.
    pub fn can_abort(&self) -> bool {
        let talk = &self.state.talk;
        !matches!(talk.pause, Pause::Ready | Pause::Ended(_))
            && !talk.aborted
            && Dialog::new(self.pack(), talk.dialog).can_abort()
    }

    /// Breaks off the talk at a line, a menu or a call. The next steps run what the game does then, to the end.
    pub fn abort(&mut self) -> Result<(), Error> {
        let passage =
            self.can_abort().then(|| Dialog::new(self.pack(), self.state.talk.dialog).record().abort);
        self.machine().enter(passage.flatten().ok_or(Error::CannotAbort)?);
        self.state.talk.aborted = true;
        Ok(())
    }

    /// The cells, the dice and the talk, at any pause. The language and the budget are not part of it.
    ///
    /// ```
    /// # use dlgc_vm::*;
    /// # let pack = Pack::load(include_bytes!("../../tests/golden/v1.dpk"))?;
    /// # let program = Linker::new(&pack).link();
    /// # let mut session = Session::new(&program, 0);
    /// session.start("ferry")?;
    /// session.step(&mut ())?;
    /// let bytes = session.save();
    ///
    /// let mut later = Session::new(&program, 0);
    /// assert_eq!(later.load(&bytes)?.talk, Resumption::Resumed);
    /// assert!(matches!(later.current(), Some(Step::Line(line)) if line.text().starts_with("Five coins")));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn save(&self) -> Vec<u8> {
        save::save(&self.program.0.core, &self.state)
    }

    /// Takes the state of a save, which may have been made with another build of the pack. No action runs.
    pub fn load(&mut self, bytes: &[u8]) -> Result<Loaded, SaveError> {
        let (state, loaded) = save::load(&self.program.0.core, &self.state, bytes)?;
        self.state = state;
        Ok(loaded)
    }

    /// Reads a cell. Gives `None` for a name that neither the pack nor [`set`](Self::set) has used.
    pub fn get(&self, cell: impl CellKey) -> Option<Value<'_>> {
        self.view().get(&cell)
    }

    /// Writes a cell. Any name will do, so that a game can keep a value before any dialog uses it:
    /// [`Pack::cell_type`] tells whether one does.
    ///
    /// ```
    /// # use dlgc_vm::*;
    /// # let pack = Pack::load(include_bytes!("../../tests/golden/v1.dpk"))?;
    /// # let mut session = Session::<()>::new(&Linker::new(&pack).link(), 0);
    /// session.set("Gold", 12)?;
    /// let gold = pack.cell("gold").ok_or("no dialog names it")?;
    /// assert_eq!(session.get(&gold), Some(Value::Int(12)));
    /// assert!(session.set(&gold, "plenty").is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn set<'v>(&mut self, cell: impl CellKey, value: impl Into<Value<'v>>) -> Result<(), Error> {
        if let Pause::Ended(_) = self.state.talk.pause {
            self.state.world.collect_strings(self.program.pack());
        }
        self.raw_cells().set(cell, value)
    }

    /// Writes a cell with a value as a person types it: `3`, `true`, `1.5`, any string, or a node's name.
    pub fn set_parsed(&mut self, name: &str, value: &str) -> Result<(), Error> {
        let pack = self.pack().clone();
        self.set(name, parse::value(&pack, name, value)?)
    }

    /// The cells that are not at their default, sorted by name.
    pub fn cells(&self) -> impl ExactSizeIterator<Item = (Cow<'_, str>, Value<'_>)> {
        self.view().changed_cells().into_iter()
    }

    #[doc(hidden)]
    pub fn raw_cells(&mut self) -> Cells<'_> {
        Cells { pack: self.program.pack(), world: &mut self.state.world }
    }

    /// Switches to one of [`Pack::languages`], or with `""` back to that of the sources.
    ///
    /// A text that `de_AT` lacks is shown in `de`, and failing that as in the sources. Within each language
    /// a missing feminine form falls back to the masculine.
    pub fn set_language(&mut self, tag: &str) -> Result<(), Error> {
        let locale = self.state.world.locale.with_language(self.pack(), tag);
        self.state.world.locale = locale.ok_or_else(|| Error::UnknownLanguage(tag.into()))?;
        Ok(())
    }

    /// Chooses which form of each text is shown.
    pub fn set_gender(&mut self, gender: Gender) {
        self.state.world.locale.gender = gender;
    }

    /// Sets how much may run between two menus before the talk faults. A jump costs about 1, and a line or
    /// an event 5,000. The default is 50 million.
    pub fn set_budget(&mut self, budget: u32) {
        self.state.budget = budget;
        self.state.talk.fuel = budget.into();
    }

    fn view(&self) -> View<'_> {
        View { pack: self.pack(), world: &self.state.world }
    }

    #[inline(always)]
    fn machine(&mut self) -> Machine<'_> {
        Machine { core: &self.program.0.core, state: &mut self.state }
    }
}

impl Machine<'_> {
    fn start(&mut self, id: DialogId, instance: &str) {
        let pack = &self.core.pack;
        let dialog = Dialog::new(pack, id);
        self.end(Ending::Normal);
        let State { world, talk, .. } = &mut *self.state;
        world.clear_scratch(pack);
        world.collect_strings(pack);
        if !instance.is_empty() {
            world.begin_exchange(pack, dialog.speaker(), instance);
        }
        (talk.dialog, talk.node, talk.aborted) = (id, None, false);
        self.enter(dialog.record().start);
    }
}

impl<Game> Clone for Session<Game> {
    fn clone(&self) -> Self {
        Session { program: self.program.clone(), state: self.state.clone() }
    }
}

impl<Game> fmt::Debug for Session<Game> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Session").field("current", &self.current()).finish_non_exhaustive()
    }
}

/// A [`Dialog`], or a name or path as [`Pack::find_dialogs`] takes it.
pub trait DialogKey: sealed::Key {}

impl<K: sealed::Key> DialogKey for K {}

mod sealed {
    use super::{Dialog, DialogId, Error, Pack};

    pub trait Key {
        fn find(&self, pack: &Pack) -> Result<DialogId, Error>;
    }

    impl<S: AsRef<str>> Key for S {
        fn find(&self, pack: &Pack) -> Result<DialogId, Error> {
            pack.dialog(self.as_ref()).map(|dialog| dialog.id())
        }
    }

    impl Key for Dialog<'_> {
        fn find(&self, pack: &Pack) -> Result<DialogId, Error> {
            if self.pack.is(pack) { Ok(self.id()) } else { Err(Error::OtherPack) }
        }
    }

    impl Key for DialogId {
        fn find(&self, pack: &Pack) -> Result<DialogId, Error> {
            if self.index() < pack.dialogs().len() { Ok(*self) } else { Err(Error::OtherPack) }
        }
    }
}
