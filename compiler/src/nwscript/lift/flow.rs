//! Walks one subroutine block by block, and gives a register to each cell that differs where ways meet.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::function::{Frame, Slot, Writer};
use super::{Lifter, Result, refuse};
use crate::ir::{Cmp, Function, Label, Reg, Type, Value};
use crate::nwscript::code::{Binary, Op};

/// Where one way has skipped the right operand of `||`. It is done on each way alone, where it folds.
pub(super) const EITHER: Op = Op::Binary(Binary::Either, [1, 1]);

pub(super) fn lift_routine(lifter: &mut Lifter<'_>, routine: usize) -> Result<Function> {
    // Which cells a loop changes shows only at its end, so the walk starts again until it knows them all.
    let mut changing = BTreeSet::new();
    loop {
        let known = changing.len();
        let writer = Writer::new(lifter, routine)?;
        let flow =
            Flow { writer, ahead: BTreeMap::new(), heads: FxHashMap::default(), changing: &mut changing };
        let function = flow.run()?;
        if changing.len() == known {
            return Ok(function);
        }
    }
}

struct Flow<'a, 'b, 'c> {
    writer: Writer<'a, 'b>,
    /// The jumps that are still to be joined to their blocks.
    ahead: BTreeMap<usize, Vec<Edge>>,
    heads: FxHashMap<usize, Head>,
    /// Blocks, each with a cell that a later jump to it brings a new value for.
    changing: &'c mut BTreeSet<(usize, usize)>,
}

struct Edge {
    label: Label,
    frame: Frame,
}

/// The start of a block.
struct Head {
    label: Label,
    frame: Frame,
    /// The cells that each jump there must put in a register.
    joined: BTreeMap<usize, Reg>,
}

impl Flow<'_, '_, '_> {
    fn run(mut self) -> Result<Function> {
        self.jump(self.writer.at)?;
        while let Some((at, edges)) = self.ahead.pop_first() {
            self.writer.at = at;
            let is_new = !self.heads.contains_key(&at);
            if is_new {
                let head = self.head(at, &edges);
                self.heads.insert(at, head);
            }
            edges.into_iter().rev().try_for_each(|edge| self.join(at, &edge))?;
            if is_new {
                self.block(at)?;
            }
        }
        Ok(self.writer.code.finish())
    }

    fn block(&mut self, start: usize) -> Result<()> {
        let head = &self.heads[&start];
        self.writer.code.bind(head.label);
        self.writer.frame = head.frame.clone();
        for at in start.. {
            if at != start && self.writer.lifter.survey.joins[at] {
                return self.jump(at);
            }
            self.writer.at = at;
            match self.writer.lifter.request.program.ops[at] {
                Op::Jump(target) => return self.jump(target),
                Op::JumpIf(wanted, target) => {
                    let condition = self.writer.pop();
                    self.writer.expect(condition, Type::Int)?;
                    match condition.truth {
                        Some(truth) if truth == wanted => return self.jump(target),
                        Some(_) => {}
                        None => self.branch(condition.value, wanted, target)?,
                    }
                }
                op if self.writer.step(op)? => {}
                _ => break,
            }
        }
        Ok(())
    }

    fn branch(&mut self, condition: Value, wanted: bool, target: usize) -> Result<()> {
        let other_way = self.writer.code.label();
        self.writer.code.branch(if wanted { Cmp::Eq } else { Cmp::Ne }, condition, 0, other_way);
        let frame = self.writer.frame.clone();
        self.writer.frame.learn(condition, wanted);
        self.jump(target)?;
        self.writer.code.bind(other_way);
        self.writer.frame = frame;
        self.writer.frame.learn(condition, !wanted);
        Ok(())
    }

    fn jump(&mut self, mut target: usize) -> Result<()> {
        let writer = &mut self.writer;
        writer.lifter.fuel.spend(writer.frame.cells.len(), writer.at)?;
        if writer.lifter.request.program.ops[target] == EITHER && writer.lifter.survey.joins[target] {
            writer.step(EITHER)?;
            target += 1;
        }
        let label = writer.code.label();
        writer.code.jump(label);
        self.ahead.entry(target).or_default().push(Edge { label, frame: std::mem::take(&mut writer.frame) });
        Ok(())
    }

    fn head(&mut self, at: usize, edges: &[Edge]) -> Head {
        let (mut frame, mut joined) = (edges[0].frame.clone(), BTreeMap::new());
        frame
            .closure
            .take_if(|closure| edges.iter().any(|edge| edge.frame.closure.as_ref() != Some(closure)));
        for (position, slot) in frame.cells.iter_mut().enumerate() {
            let arrivals = || edges.iter().map(|edge| edge.frame.cells[position]);
            let changes = self.changing.contains(&(at, position));
            if changes || arrivals().any(|other| other.value != slot.value) {
                let stays_bool = !changes && arrivals().all(Slot::is_truth_value);
                let ty = if stays_bool { Type::Bool } else { slot.kind() };
                let reg = self.writer.code.reg(ty);
                joined.insert(position, reg);
                *slot = Slot::new(ty, reg);
            } else if arrivals().any(|other| other.truth != slot.truth) {
                slot.truth = None;
            }
        }
        Head { label: self.writer.code.label(), frame, joined }
    }

    fn join(&mut self, at: usize, edge: &Edge) -> Result<()> {
        let (head, code) = (&self.heads[&at], &mut self.writer.code);
        code.bind(edge.label);
        let mut moves = Vec::new();
        for (position, (slot, arrival)) in head.frame.cells.iter().zip(&edge.frame.cells).enumerate() {
            if slot.kind() != arrival.kind() {
                return refuse(at, "the type of a cell depends on the way taken");
            }
            let fits = match head.joined.get(&position) {
                Some(&reg) => {
                    moves.push((reg, arrival.kind(), arrival.sharpened()));
                    slot.ty != Type::Bool || arrival.is_truth_value()
                }
                None => {
                    slot.value == arrival.value && slot.truth.is_none_or(|truth| arrival.truth == Some(truth))
                }
            };
            if !fits {
                self.changing.insert((at, position));
            }
        }
        // The moves happen at once, so a value that another of them overwrites is set aside first.
        moves.retain(|&(reg, _, value)| value != reg.into());
        let overwritten: BTreeSet<Reg> = moves.iter().map(|&(reg, ..)| reg).collect();
        for (_, ty, value) in &mut moves {
            if matches!(value, Value::Reg(source) if overwritten.contains(source)) {
                let aside = code.reg(*ty);
                code.assign(aside, std::mem::replace(value, aside.into()));
            }
        }
        moves.into_iter().for_each(|(reg, _, value)| code.assign(reg, value));
        code.jump(head.label);
        Ok(())
    }
}
