//! Expressions, and one or two registers of each bank.

use std::fmt::{self, Display};

use crate::model::{Cell, Run};

/// The game fills it and does not read it back.
pub(super) const WEATHER: i32 = 8;
/// The game fills it and reads it back.
pub(super) const BALANCE: i32 = 9;
pub(super) const PRIVATE: i32 = 100;
/// Also private.
pub(super) const COUNTER: i32 = 101;
pub(super) const SHARED: i32 = 200;

pub(super) enum Expr {
    Number(i32),
    Register(i32),
    /// `[100 + (e & 1)]`, which is either private register.
    Indirect(Box<Expr>),
    Negate(Box<Expr>),
    Binary(Box<Expr>, &'static str, Box<Expr>),
    Assign(i32, Box<Expr>),
}

/// Whether some expression of a script has a part of some kind.
type Has<'a> = &'a dyn Fn(usize, &dyn Fn(&Expr) -> bool) -> bool;

pub(super) fn cells(has: Has<'_>) -> Vec<Cell> {
    let writes =
        |script, register| has(script, &|expr| matches!(expr, Expr::Assign(it, _) if *it == register));
    // Above the greatest constant, there is a value for each remainder by 3.
    let cell = |name, written| Cell::new(name, written, -3..=5);
    let counter = |name, script| Cell::new(name, writes(script, COUNTER), -6..=3).saturating();
    vec![
        cell("reg.8", false),
        cell("reg.9", writes(0, BALANCE) || writes(1, BALANCE)),
        cell("reg.200", writes(0, SHARED) || writes(1, SHARED)),
        cell("ann/reg.100", writes(0, PRIVATE)),
        counter("ann/reg.101", 0),
        cell("bob/reg.100", writes(1, PRIVATE)),
        counter("bob/reg.101", 1),
    ]
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Registers {
    pub script: usize,
    /// What this run has written to the two system registers.
    system: [Option<i32>; 2],
}

impl Registers {
    pub(super) fn new(script: usize) -> Registers {
        Registers { script, system: [None; 2] }
    }

    pub(super) fn read_back(&self, run: &mut Run<'_>) {
        let cell = self.cell(BALANCE);
        self.system[cell].into_iter().for_each(|value| run.set(cell, value));
    }

    fn cell(&self, register: i32) -> usize {
        match register {
            WEATHER => 0,
            BALANCE => 1,
            SHARED => 2,
            private => 3 + 2 * self.script + (private - PRIVATE) as usize,
        }
    }

    fn get(&self, register: i32, run: &mut Run<'_>) -> i32 {
        let cell = self.cell(register);
        self.system.get(cell).copied().flatten().unwrap_or_else(|| run.get(cell))
    }

    fn set(&mut self, register: i32, value: i32, run: &mut Run<'_>) {
        let cell = self.cell(register);
        match self.system.get_mut(cell) {
            Some(copy) => *copy = Some(value),
            None => run.set(cell, value),
        }
    }
}

impl Expr {
    pub(super) fn binary(left: Expr, operator: &'static str, right: Expr) -> Expr {
        Expr::Binary(left.into(), operator, right.into())
    }

    pub(super) fn contains(&self, is: &dyn Fn(&Expr) -> bool) -> bool {
        is(self)
            || match self {
                Expr::Number(_) | Expr::Register(_) => false,
                Expr::Indirect(inner) | Expr::Negate(inner) | Expr::Assign(_, inner) => inner.contains(is),
                Expr::Binary(left, _, right) => left.contains(is) || right.contains(is),
            }
    }

    /// `None` is a fault.
    pub(super) fn evaluate(&self, registers: &mut Registers, run: &mut Run<'_>) -> Option<i32> {
        Some(match self {
            Expr::Number(number) => *number,
            Expr::Register(register) => registers.get(*register, run),
            Expr::Indirect(index) => {
                let register = PRIVATE + i32::from(index.evaluate(registers, run)? != 0);
                registers.get(register, run)
            }
            Expr::Negate(inner) => inner.evaluate(registers, run)?.wrapping_neg(),
            Expr::Assign(register, value) => {
                let value = value.evaluate(registers, run)?;
                registers.set(*register, value, run);
                value
            }
            Expr::Binary(left, operator, right) => {
                let (a, b) = (left.evaluate(registers, run)?, right.evaluate(registers, run)?);
                match *operator {
                    "Z" => run.any(a.min(b)..=a.max(b)),
                    "*" => a.wrapping_mul(b),
                    "/" | "%" if b == 0 => return None,
                    "/" => a.wrapping_div(b),
                    "%" => a.wrapping_rem(b),
                    "+" => a.wrapping_add(b),
                    "-" => a.wrapping_sub(b),
                    "=" => (a == b).into(),
                    "<" => (a < b).into(),
                    ">" => (a > b).into(),
                    "<=" => (a <= b).into(),
                    ">=" => (a >= b).into(),
                    "<>" => (a != b).into(),
                    "&" => (a != 0 && b != 0).into(),
                    _ => (a != 0 || b != 0).into(),
                }
            }
        })
    }

    /// From 1, which binds tightest.
    fn level(&self) -> u8 {
        match self {
            Expr::Number(_) | Expr::Register(_) | Expr::Indirect(_) => 1,
            Expr::Negate(_) => 2,
            Expr::Binary(_, "Z", _) => 3,
            Expr::Binary(_, "*" | "/" | "%", _) => 4,
            Expr::Binary(_, "+" | "-", _) => 5,
            Expr::Binary(_, "&", _) => 7,
            Expr::Binary(_, "|", _) => 8,
            Expr::Binary(..) => 6,
            Expr::Assign(..) => 9,
        }
    }

    /// In brackets only if it is looser than `level`, so that the parser's precedence is put to the test.
    fn within(&self, level: u8) -> String {
        if self.level() > level { format!("({self})") } else { self.to_string() }
    }
}

impl Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Expr::Number(number) => write!(f, "{number}"),
            Expr::Register(register) => write!(f, "[{register}]"),
            Expr::Indirect(index) => write!(f, "[100+({}&1)]", index.within(7)),
            Expr::Negate(inner) => write!(f, "-{}", inner.within(2)),
            Expr::Assign(register, value) => write!(f, "[{register}]:{value}"),
            Expr::Binary(left, operator, right) => {
                write!(f, "{}{operator}{}", left.within(self.level()), right.within(self.level() - 1))
            }
        }
    }
}
