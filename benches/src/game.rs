//! An Infinity game of any size. A dialog has 24 states and about 56 transitions, as real ones do on average.

use std::path::Path;
use std::{fs, io};

use dlgc_fixtures::infinity::{Dlg, State, Tlk, Transition, reply, say, step};
use fastrand::Rng;

const STATES: u32 = 24;
const STARTS: u32 = 5;
/// How many dialogs share a quest and jump into one another.
const TOWN: usize = 10;

/// Writes so many dialogs and their talk table into a folder.
pub fn write(folder: &Path, dialogs: usize) -> io::Result<()> {
    let mut tlk = Tlk::new();
    for number in 0..dialogs {
        let mut writer = Writer { number, rng: Rng::with_seed(number as u64) };
        let dialog = Dlg::from((0..STATES).map(|state| writer.state(state))).named(&name(number));
        fs::write(folder.join(dialog.file_name()), dialog.write(&mut tlk))?;
    }
    fs::write(folder.join("dialog.tlk"), tlk.bytes())
}

fn name(number: usize) -> String {
    format!("D{number:05}")
}

struct Writer {
    number: usize,
    rng: Rng,
}

impl Writer {
    fn state(&mut self, index: u32) -> State {
        let mut state =
            say(format!("This is line {index} of what villager {} has to tell you.", self.number));
        if index < STARTS {
            state = state.when(format!(r#"Global("stage","LOCALS",{index})"#));
        }
        if index % 3 == 2 {
            let onward = self.onward(step(), index);
            return state.with([onward]);
        }
        let replies = (0..3).map(|choice| {
            let mut transition = reply(format!("Answer {choice} to line {index}."));
            if choice > 0 {
                transition = transition.when(self.trigger());
            }
            self.onward(transition, index)
        });
        state.with(replies)
    }

    fn onward(&mut self, mut transition: Transition, from: u32) -> Transition {
        if self.rng.bool() {
            transition = transition.does(self.action());
        }
        let neighbour = self.number / TOWN * TOWN + self.rng.usize(..TOWN);
        match self.rng.u32(..10) {
            0 | 1 => transition,
            2 => transition.goto_in(&name(neighbour), self.rng.u32(STARTS..STATES)),
            _ if from + 1 == STATES => transition,
            _ => transition.goto(self.rng.u32((from + 1).max(STARTS)..STATES)),
        }
    }

    fn trigger(&mut self) -> String {
        let (town, value) = (self.number / TOWN, self.rng.u32(..4));
        match self.rng.u32(..5) {
            0 => format!(r#"Global("quest{town}","GLOBAL",{value})"#),
            1 => format!(r#"GlobalLT("asked{}","GLOBAL",{})"#, self.number, value + 1),
            2 => format!("PartyGoldGT({})", value * 50),
            3 => format!(r#"InParty("friend{value}") !Dead("friend{value}")"#),
            _ => format!(r#"OR(2) PartyHasItem("key{town}") CheckStatGT(LastTalkedToBy,14,CHR)"#),
        }
    }

    fn action(&mut self) -> String {
        let (town, value) = (self.number / TOWN, self.rng.u32(..4));
        match self.rng.u32(..5) {
            0 => format!(r#"SetGlobal("quest{town}","GLOBAL",{value})"#),
            1 => format!(r#"SetGlobal("asked{}","GLOBAL",{value})"#, self.number),
            2 => format!("TakePartyGold({})", value * 10 + 10),
            _ => format!(r#"SetGlobal("stage","LOCALS",{})"#, self.rng.u32(..STARTS)),
        }
    }
}
