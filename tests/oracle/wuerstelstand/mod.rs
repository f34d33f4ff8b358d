//! Würstelstand scripts, run line by line.

mod expression;
mod generate;

use std::fmt::{self, Display};

use dlgc_compiler::{Dialect, Inputs, Options};
use fastrand::Rng;

use self::expression::{Expr, Registers};
use crate::model::{Cell, Ending, Game, Next, Node, Purpose, Run};

const DIALOGS: [&str; 2] = ["ann", "bob"];

pub(crate) struct Stand {
    dialect: Dialect,
    scripts: Vec<Vec<Line>>,
}

/// Labels are numbers. A jump may name one that is missing.
enum Line {
    Speech,
    Comment,
    Label(usize),
    Jump(usize),
    If(Expr),
    Compute(Expr),
    Add {
        label: usize,
        is_option: bool,
    },
    Select(usize),
    /// With no label, everything.
    Delete(Option<usize>),
    Menu,
    Event(Expr),
    End,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Place {
    line: usize,
    /// Each entry is the position of the line that added it.
    lists: [Vec<usize>; 3],
    current: usize,
    registers: Registers,
}

impl Game for Stand {
    type Place = Place;

    fn generate(rng: &mut Rng, purpose: Purpose) -> Stand {
        generate::stand(rng, purpose)
    }

    fn sources(&self) -> (Inputs, Options) {
        let mut options = Options::default();
        options.dialect = self.dialect;
        let scripts = DIALOGS.iter().zip(&self.scripts);
        (
            scripts.fold(Inputs::new(), |inputs, (name, lines)| {
                inputs.file(format!("{name}.bat"), self.text(lines))
            }),
            options,
        )
    }

    fn dialogs(&self) -> &[&'static str] {
        &DIALOGS[..self.scripts.len()]
    }

    fn cells(&self) -> Vec<Cell> {
        expression::cells(&|script, is| {
            self.scripts.get(script).into_iter().flatten().any(|line| match line {
                Line::If(expr) | Line::Compute(expr) | Line::Event(expr) => expr.contains(is),
                _ => false,
            })
        })
    }

    fn start(&self, script: usize) -> Place {
        Place { line: 0, lists: Default::default(), current: 1, registers: Registers::new(script) }
    }

    fn step(&self, mut place: Place, run: &mut Run<'_>) -> Next<Place> {
        let (lines, position) = (&self.scripts[place.registers.script], place.line);
        let (list, node) = (&mut place.lists[place.current], node(place.registers.script, position));
        place.line += 1;
        match lines.get(position).unwrap_or(&Line::End) {
            Line::Speech => run.say(node),
            Line::Comment | Line::Label(_) => {}
            Line::Jump(label) => place.line = find(lines, *label).unwrap_or(place.line),
            line @ (Line::If(expr) | Line::Compute(expr) | Line::Event(expr)) => {
                match (line, expr.evaluate(&mut place.registers, run)) {
                    (_, None) => return Next::End(Ending::Fault),
                    (Line::If(_), Some(0)) => place.line += 1,
                    (Line::Event(_), Some(number)) if number != 0 => {
                        run.event(format_args!("Aktion({number})"))
                    }
                    _ => {}
                }
            }
            Line::Add { .. } => list.push(position),
            Line::Select(list) => place.current = *list,
            Line::Delete(label) => {
                list.retain(|&added| label.is_some_and(|label| entry(lines, added).0 != label))
            }
            Line::Menu => return self.menu(place, run),
            Line::End => {
                place.registers.read_back(run);
                return Next::End(Ending::Normal);
            }
        }
        Next::Go(place)
    }
}

impl Stand {
    fn menu(&self, place: Place, run: &mut Run<'_>) -> Next<Place> {
        let lines = &self.scripts[place.registers.script];
        let choose = |index: usize| {
            let mut after = place.clone();
            let list = &mut after.lists[place.current];
            let added = list.remove(index);
            let wipes = self.dialect == Dialect::Old && place.current == 0;
            list.retain(|&other| !wipes && !entry(lines, other).1);
            after.line = find(lines, entry(lines, added).0).unwrap_or(place.line);
            (node(place.registers.script, added), after)
        };
        match place.lists[place.current].len() {
            0 => Next::Go(place),
            1 => {
                let (node, after) = choose(0);
                run.passed.push(node);
                Next::Go(after)
            }
            count => Next::Menu((0..count).map(choose).collect(), None),
        }
    }

    fn text(&self, lines: &[Line]) -> String {
        let spell = |line: &Line| match line {
            Line::Speech => "Kunde: words".to_owned(),
            Line::Comment => "// note".to_owned(),
            Line::Label(label) => format!(":l{label}"),
            Line::Jump(label) => format!("Sprung l{label}"),
            Line::If(expr) => format!("Wenn {expr}"),
            Line::Compute(expr) => format!("Rechne {expr}"),
            Line::Add { label, is_option: false } => format!("Neu l{label},words"),
            Line::Add { label, .. } if self.dialect == Dialect::Old => format!("Neu l{label},§words"),
            Line::Add { label, .. } => format!("Alt l{label},words"),
            Line::Select(list) => format!("Liste {list}"),
            Line::Delete(Some(label)) => format!("Löschen l{label}"),
            Line::Delete(None) => "Löschen *".to_owned(),
            Line::Menu => "Menü".to_owned(),
            Line::Event(expr) => format!("Aktion {expr}"),
            Line::End => "Ende".to_owned(),
        };
        lines.iter().map(|line| spell(line) + "\n").collect()
    }
}

fn node(script: usize, position: usize) -> Node {
    Node::new(DIALOGS[script], 'L', position + 1)
}

fn find(lines: &[Line], wanted: usize) -> Option<usize> {
    lines.iter().position(|line| matches!(line, Line::Label(label) if *label == wanted))
}

/// The label of the entry that this line adds, and whether it is an option.
fn entry(lines: &[Line], position: usize) -> (usize, bool) {
    let Line::Add { label, is_option } = lines[position] else { unreachable!("only such lines add entries") };
    (label, is_option)
}

impl Display for Stand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (name, lines) in DIALOGS.iter().zip(&self.scripts) {
            writeln!(f, "{name}, {} dialect", self.dialect)?;
            self.text(lines)
                .lines()
                .zip(1..)
                .try_for_each(|(line, number)| writeln!(f, "{number:3} {line}"))?;
        }
        Ok(())
    }
}
