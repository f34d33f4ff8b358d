//! Random scripts: an opening, a menu, and a few parts that each begin with speech, so that no cycle is silent.

use dlgc_compiler::Dialect;
use fastrand::Rng;

use super::expression::{BALANCE, COUNTER, Expr, PRIVATE, SHARED, WEATHER};
use super::{Line, Stand};
use crate::model::{Purpose, one_in, pick, some};

/// The label of the menu. Those of the parts count on from it.
const MENU: usize = 0;
const COUNTING_LOOP: usize = 99;

pub(super) fn stand(rng: &mut Rng, purpose: Purpose) -> Stand {
    let registers = [pick(rng, &[PRIVATE, SHARED]), pick(rng, &[WEATHER, BALANCE, SHARED, COUNTER, COUNTER])];
    let script = |rng: &mut Rng| {
        let parts = rng.usize(1..=if purpose == Purpose::Play { 4 } else { 2 });
        Generator { purpose, registers, parts }.script(rng)
    };
    Stand {
        dialect: pick(rng, &[Dialect::New, Dialect::New, Dialect::Old]),
        scripts: some(rng, &[1, 1, 1, 2], script),
    }
}

struct Generator {
    purpose: Purpose,
    registers: [i32; 2],
    parts: usize,
}

impl Generator {
    fn script(&self, rng: &mut Rng) -> Vec<Line> {
        let mut lines = vec![Line::Speech];
        // Only an end stores the registers, and a cell that nothing stores to would be the host's.
        if self.purpose == Purpose::Search {
            lines.extend([Line::If(Expr::binary(Expr::Number(0), "Z", Expr::Number(1))), Line::End]);
        }
        lines.extend(one_in(rng, 4).then_some(Line::Select(0)));
        for _ in 0..rng.usize(1..=3) {
            lines.extend(one_in(rng, 3).then(|| Line::If(self.condition(rng))));
            lines.push(Line::Add { label: self.label(rng), is_option: one_in(rng, 3) });
        }
        self.statements(rng, &mut lines);
        if one_in(rng, 6) {
            let count = Expr::binary(Expr::Register(COUNTER), "+", Expr::Number(1));
            lines.extend([
                Line::Compute(Expr::Assign(COUNTER, Expr::Number(0).into())),
                Line::Label(COUNTING_LOOP),
                Line::If(Expr::binary(Expr::Assign(COUNTER, count.into()), "<", Expr::Number(2))),
                Line::Jump(COUNTING_LOOP),
            ]);
        }
        lines.extend([Line::Label(MENU), Line::Menu]);
        lines.extend(rng.bool().then_some(Line::End));
        for part in 1..=self.parts {
            lines.extend([Line::Label(MENU + part), Line::Speech]);
            self.statements(rng, &mut lines);
            lines.extend(match rng.u32(..6) {
                0 => None,
                1 => Some(Line::End),
                2 => Some(Line::Menu),
                _ => Some(Line::Jump(MENU)),
            });
        }
        lines
    }

    fn statements(&self, rng: &mut Rng, lines: &mut Vec<Line>) {
        for _ in 0..rng.usize(0..=3) {
            let (is_guarded, label) = (rng.bool(), self.label(rng));
            let kind = rng.u32(..if is_guarded { 20 } else { 13 });
            // A search needs lists that no loop can make longer and longer.
            lines.extend((kind == 6 && self.purpose == Purpose::Search).then_some(Line::Delete(Some(label))));
            lines.extend(is_guarded.then(|| Line::If(self.condition(rng))));
            lines.push(match kind {
                0..=5 => Line::Compute(self.assignment(rng)),
                6 => Line::Add { label, is_option: rng.bool() },
                7 => Line::Delete((!one_in(rng, 4)).then_some(label)),
                8 if one_in(rng, 2) => Line::Select(rng.usize(..3)),
                9 => Line::Event(self.value(rng)),
                13 => Line::Comment,
                14 => Line::End,
                15 | 16 => Line::Jump(label),
                _ => Line::Speech,
            });
        }
    }

    fn label(&self, rng: &mut Rng) -> usize {
        MENU + if one_in(rng, 12) { self.parts + 1 } else { rng.usize(1..=self.parts) }
    }

    fn condition(&self, rng: &mut Rng) -> Expr {
        let register = Expr::Register(pick(rng, &self.registers));
        match rng.u32(..12) {
            0..=3 if self.purpose == Purpose::Play => self.anything(rng, 2),
            0 | 1 => Expr::binary(self.condition(rng), pick(rng, &["&", "|"]), self.condition(rng)),
            2 => Expr::binary(Expr::Number(2), "/", register),
            4 => Expr::binary(Expr::Number(0), "Z", Expr::Number(1)),
            5 => register,
            _ => Expr::binary(register, pick(rng, &["=", "=", "<", ">", "<>"]), Expr::Number(rng.i32(0..=2))),
        }
    }

    fn assignment(&self, rng: &mut Rng) -> Expr {
        let register = pick(rng, &self.registers);
        let next = Expr::binary(Expr::Register(register), "+", Expr::Number(1));
        let value = match rng.u32(..4) {
            0 | 1 if register == COUNTER => next,
            0 => Expr::binary(next, "%", Expr::Number(3)),
            _ => self.value(rng),
        };
        Expr::Assign(register, value.into())
    }

    fn value(&self, rng: &mut Rng) -> Expr {
        match rng.u32(..6) {
            0..=3 if self.purpose == Purpose::Play => self.anything(rng, 3),
            0 => Expr::binary(Expr::Number(2), "Z", Expr::Number(1)),
            _ => Expr::Number(rng.i32(0..=2)),
        }
    }

    fn anything(&self, rng: &mut Rng, depth: u32) -> Expr {
        const OPERATORS: [&str; 13] = ["*", "/", "%", "+", "-", "=", "<", ">", "<=", ">=", "<>", "&", "|"];
        let inner = |rng: &mut Rng| self.anything(rng, depth - 1);
        match rng.u32(..if depth == 0 { 4 } else { 14 }) {
            0 | 1 => Expr::Number(pick(rng, &[1, 2, 3, 7, 65536, i32::MAX])),
            2 | 3 => Expr::Register(pick(rng, &self.registers)),
            4 => Expr::Negate(inner(rng).into()),
            5 => Expr::Indirect(inner(rng).into()),
            6 => Expr::Assign(pick(rng, &self.registers), inner(rng).into()),
            7 if one_in(rng, 2) => Expr::binary(Expr::Number(rng.i32(0..=2)), "Z", Expr::Number(1)),
            _ => Expr::binary(inner(rng), pick(rng, &OPERATORS), inner(rng)),
        }
    }
}
