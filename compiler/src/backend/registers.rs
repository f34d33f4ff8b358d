//! Packs a function's registers, reusing one when its value is no longer needed.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use smallvec::SmallVec;

use super::optimise::Optimised;
use crate::ir::{Inst, Reg, Type, Value};

/// Renumbers the registers by a linear scan, in which each keeps its type.
pub(super) fn allocate(Optimised { function, liveness }: &mut Optimised) {
    if function.registers.is_empty() {
        return;
    }
    const UNUSED: (u32, u32) = (u32::MAX, 0);
    let mut spans: SmallVec<[(u32, u32); 32]> = SmallVec::from_elem(UNUSED, function.registers.len());
    spans[..function.params].fill((0, 0));
    for (position, inst) in function.body.iter_mut().enumerate() {
        let mut touch = |reg: Reg| {
            let (first, last) = &mut spans[reg.0 as usize];
            (*first, *last) = ((*first).min(position as u32), position as u32);
        };
        inst.writes().iter().for_each(|&reg| touch(reg));
        inst.visit_reads(|value| {
            if let Value::Reg(reg) = *value {
                touch(reg);
            }
        });
        // A value that lives around a loop holds its register from the label to the jump back.
        let here = if let Inst::Label(label) = &*inst { Some(label) } else { None };
        for label in inst.targets().chain(here) {
            liveness.at_label.get(label).into_iter().flatten().for_each(|&reg| touch(reg));
        }
    }

    let mut order: SmallVec<[usize; 16]> = (0..spans.len()).filter(|&reg| spans[reg] != UNUSED).collect();
    order.sort_by_key(|&reg| spans[reg].0);
    let mut types: Vec<Type> = Vec::new();
    let mut renamed: SmallVec<[u32; 32]> = SmallVec::from_elem(0, spans.len());
    let mut busy_until = BinaryHeap::new();
    let mut free: SmallVec<[u32; 8]> = SmallVec::new();
    for reg in order {
        let ((first, last), ty) = (spans[reg], function.registers[reg]);
        while let Some(&Reverse((until, packed))) = busy_until.peek()
            && until < first
        {
            busy_until.pop();
            free.push(packed);
        }
        renamed[reg] = match free.iter().rposition(|&packed| types[packed as usize] == ty) {
            Some(position) => free.remove(position),
            None => {
                types.push(ty);
                types.len() as u32 - 1
            }
        };
        busy_until.push(Reverse((last, renamed[reg])));
    }

    for inst in &mut function.body {
        inst.writes_mut().iter_mut().for_each(|reg| reg.0 = renamed[reg.0 as usize]);
        inst.visit_reads(|value| {
            if let Value::Reg(reg) = value {
                reg.0 = renamed[reg.0 as usize];
            }
        });
    }
    function.registers = types;
}
