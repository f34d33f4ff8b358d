//! Interactive play: reads choices and commands from standard input.

use std::collections::VecDeque;
use std::io::{BufRead, IsTerminal, Read};

use dlgc_compiler::diagnostic::printable;

use super::screen::remark;
use super::talk::{Place, Talk};
use super::{Pick, why};
use crate::failure::{self, Result};
use crate::report::Report;
use crate::terminal::{self, BOLD, paint};

const HELP: &str = "\
  NUMBER          take that choice
  back            undo the last choice or change
  why             show the hidden choices, and what they need
  cells [WORD]    show the cells that are not at their default
  set CELL=VALUE  change a cell, and work out the menu anew
  abort           break off the talk
  talk [DIALOG]   start the next talk
  quit            stop playing
";
const MOST_UNDONE: usize = 1000;
const LONGEST_COMMAND: u64 = 1 << 16;

pub(super) fn converse(talk: &mut Talk, report: &mut Report) {
    let attended = std::io::stdin().is_terminal();
    let mut prompt = Prompt { lead_in: talk.place.clone(), talk, history: VecDeque::new() };
    prompt.advance();
    if attended {
        remark("Type a number, or: back, why, cells, set, talk, quit, help");
    }
    loop {
        report.add(prompt.talk.take_findings());
        report.flush();
        if attended {
            terminal::out(&paint(BOLD, if prompt.talk.is_at_menu() { "> " } else { "talk, back or quit> " }));
        }
        let mut line = Vec::new();
        let read = |line: &mut _| std::io::stdin().lock().take(LONGEST_COMMAND).read_until(b'\n', line);
        if terminal::is_closed()
            || !matches!(read(&mut line), Ok(1..))
            || line.len() as u64 == LONGEST_COMMAND
        {
            return terminal::out(if attended { "\n" } else { "" });
        }
        let line = String::from_utf8_lossy(&line);
        let (word, rest) = line.trim().split_once(' ').unwrap_or((line.trim(), ""));
        let word = word.to_lowercase();
        // `yes 1 | dlgc play` stops with the talk.
        let unheard = !attended && !prompt.talk.is_at_menu() && word.parse::<Pick>().is_ok();
        if unheard || ["q", "quit", "exit"].contains(&&*word) {
            return;
        }
        if let Err(failure) = prompt.obey(&word, rest.trim()) {
            remark(&failure.message);
            failure.help.iter().for_each(|help| remark(help));
        }
    }
}

struct Prompt<'a> {
    talk: &'a mut Talk,
    /// The last pause before the menu was worked out.
    lead_in: Place,
    /// The lead-in and the place before each choice and change.
    history: VecDeque<(Place, Place)>,
}

impl Prompt<'_> {
    fn obey(&mut self, word: &str, rest: &str) -> Result {
        match word {
            "" => {}
            "?" | "h" | "help" => terminal::out(HELP),
            "b" | "back" | "undo" => self.back()?,
            "w" | "why" => why::explain(self.talk),
            "c" | "cells" => self.cells(rest),
            "s" | "set" => self.change(|prompt| prompt.set(rest))?,
            "t" | "talk" => self.change(|prompt| prompt.start(rest))?,
            _ => {
                let unknown =
                    |_| failure::usage(format!("`{word}` is no choice and no command; `help` lists them"));
                let pick = word.parse().map_err(unknown)?;
                self.change(|prompt| prompt.talk.pick(pick).map(|()| prompt.advance()))?;
            }
        }
        Ok(())
    }

    /// Makes a change that `back` can undo, or none if it fails.
    fn change(&mut self, change: impl FnOnce(&mut Self) -> Result) -> Result {
        let before = (self.lead_in.clone(), self.talk.place.clone());
        let outcome = change(self);
        match outcome {
            Ok(()) => self.history.push_back(before),
            Err(_) => (self.lead_in, self.talk.place) = before,
        }
        if self.history.len() > MOST_UNDONE {
            self.history.pop_front();
        }
        outcome
    }

    fn advance(&mut self) {
        loop {
            self.lead_in = self.talk.place.clone();
            if !self.talk.step() {
                return;
            }
        }
    }

    fn back(&mut self) -> Result {
        let before = self.history.pop_back();
        (self.lead_in, self.talk.place) = before.ok_or_else(|| failure::usage("there is nothing to undo"))?;
        self.talk.repeat(&self.lead_in);
        self.talk.repeat(&self.talk.place.clone());
        Ok(())
    }

    fn set(&mut self, assignment: &str) -> Result {
        let assignment = assignment.parse().map_err(failure::usage)?;
        let at_menu = self.talk.is_at_menu();
        if at_menu {
            self.talk.place = self.lead_in.clone();
        }
        self.talk.set(&assignment)?;
        if at_menu {
            self.advance();
        }
        Ok(())
    }

    fn start(&mut self, name: &str) -> Result {
        let dialog = if name.is_empty() {
            self.talk.place.dialog
        } else {
            self.talk.project.select_one(Some(name))?
        };
        self.talk.start(dialog)?;
        terminal::out("\n");
        self.advance();
        Ok(())
    }

    fn cells(&self, word: &str) {
        let Place { scope, session, .. } = &self.talk.place;
        let mut state = scope.state(session);
        state.retain(|name, _| name.to_lowercase().contains(&word.to_lowercase()));
        if state.is_empty() {
            remark("all at their default");
        }
        for (name, value) in state {
            terminal::out(&format!("  {} = {}\n", printable(&name), printable(&value.to_string())));
        }
    }
}
