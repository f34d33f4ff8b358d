//! Lets a way that sets a register to a constant jump past the later test of it.
//!
//! That is how a script's `return TRUE` reaches its caller's branch.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::ir::{Cmp, Function, Inst, Label, Reg, Value};

/// How many instructions are looked at on either side of where the ways meet.
const REACH: usize = 16;

type Moves = SmallVec<[(Reg, Value); 4]>;

/// Gives whether anything changed.
pub(super) fn take_shortcuts(function: &mut Function) -> bool {
    let body = &function.body;
    let leaves_block = |pair: &[Inst]| matches!(pair, [Inst::Move { .. }, Inst::Label(_) | Inst::Jump(_)]);
    let mut starts = (1..body.len()).filter(|&start| leaves_block(&body[start - 1..=start])).peekable();
    if starts.peek().is_none() {
        return false;
    }
    let code = Code::of(function);
    let found: Vec<_> = starts.filter_map(|start| Some((start, code.shortcut(start)?))).collect();
    if found.is_empty() {
        return false;
    }

    let (mut shortcuts, mut landings) = (found.into_iter().peekable(), FxHashMap::default());
    for (position, inst) in std::mem::take(&mut function.body).into_iter().enumerate() {
        if let Some((_, (moves, landing))) = shortcuts.next_if(|(start, _)| *start == position) {
            let label = *landings.entry(landing).or_insert(Label(function.labels));
            function.labels += 1;
            function.body.extend(moves.into_iter().map(|(dst, src)| Inst::Move { dst, src }));
            function.body.push(Inst::Jump(label));
        }
        function.body.extend(landings.remove(&position).map(Inst::Label));
        function.body.push(inst);
    }
    true
}

struct Code<'a> {
    body: &'a [Inst],
    /// The position of each label. Those that head a loop have none, so that a loop keeps its one entry.
    labels: Vec<Option<usize>>,
}

impl Code<'_> {
    fn of(function: &Function) -> Code<'_> {
        let mut labels = vec![None; function.labels as usize];
        for (position, inst) in function.body.iter().enumerate() {
            if let Inst::Label(label) = inst {
                labels[label.0 as usize] = Some(position);
            }
            inst.targets().for_each(|label| labels[label.0 as usize] = None);
        }
        Code { body: &function.body, labels }
    }

    /// Where the way from `start` is after the last branch that it decides, and what it assigns until then.
    fn shortcut(&self, start: usize) -> Option<(Moves, usize)> {
        let before = self.body[..start].iter().rev().take(REACH).map_while(|inst| match *inst {
            Inst::Move { dst, src } => Some((dst, src)),
            _ => None,
        });
        let mut moves: Moves = before.collect();
        moves.reverse();
        let (given, mut position, mut best) = (moves.len(), start, None);
        for _ in 0..REACH {
            let mut next = Some(position + 1);
            match self.body[position] {
                Inst::Origin(_) => {}
                Inst::Label(label) => next = self.labels[label.0 as usize].and(next),
                Inst::Jump(target) => next = self.labels[target.0 as usize],
                Inst::Move { dst, src } => moves.push((dst, latest(&moves, src))),
                Inst::Compare { cmp, dst, lhs, rhs } if let Some(holds) = decide(&moves, cmp, lhs, rhs) => {
                    moves.push((dst, holds.into()));
                }
                Inst::Branch { cmp, lhs, rhs, target } if let Some(holds) = decide(&moves, cmp, lhs, rhs) => {
                    if holds {
                        next = self.labels[target.0 as usize];
                    }
                    best = next.map(|landing| (moves.len(), landing)).or(best);
                }
                _ => break,
            }
            let Some(next) = next else { break };
            position = next;
        }
        best.map(|(count, landing)| (moves[given..count].into(), landing))
    }
}

/// The constant that the moves leave in a register, or else the value itself.
fn latest(moves: &Moves, value: Value) -> Value {
    match moves.iter().rfind(|(dst, _)| value == Value::Reg(*dst)) {
        None | Some((_, Value::Reg(_))) => value,
        Some(&(_, constant)) => constant,
    }
}

fn decide(moves: &Moves, cmp: Cmp, lhs: Value, rhs: Value) -> Option<bool> {
    match (latest(moves, lhs), latest(moves, rhs)) {
        (Value::Int(lhs), Value::Int(rhs)) => Some(cmp.holds(lhs, rhs)),
        (Value::Str(lhs), Value::Str(rhs)) => Some((lhs == rhs) == (cmp == Cmp::Eq)),
        _ => None,
    }
}
