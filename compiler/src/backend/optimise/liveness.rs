//! Finds which registers are still to be read, and drops the instructions that write no such register.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::ir::{Function, Inst, Label, Reg, Value};

/// Sorted.
type Regs = SmallVec<[Reg; 4]>;

#[derive(Default)]
pub(in crate::backend) struct Liveness {
    pub at_entry: Regs,
    /// Absent where no register is live.
    pub at_label: FxHashMap<Label, Regs>,
    /// For each instruction, whether it is the last to read the values in its registers.
    pub reads_last: SmallVec<[bool; 32]>,
    pub dropped_any: bool,
}

pub(super) fn drop_dead_code(function: &mut Function) -> Liveness {
    let mut liveness = Liveness::default();
    let mut dead: SmallVec<[bool; 64]> = SmallVec::from_elem(false, function.body.len());
    while liveness.sweep(function, &mut dead) {}
    liveness.reads_last.reverse();
    liveness.dropped_any = dead.contains(&true);
    let mut dead = dead.into_iter();
    function.body.retain(|_| dead.next() == Some(false));
    liveness
}

impl Liveness {
    /// Walks the function backward. Gives whether a loop needs another walk.
    fn sweep(&mut self, function: &mut Function, dead: &mut [bool]) -> bool {
        let mut jumped_back_to: SmallVec<[bool; 32]> = SmallVec::from_elem(false, function.labels as usize);
        let (mut live, mut again) = (Regs::new(), false);
        self.reads_last.clear();
        for (inst, dead) in function.body.iter_mut().zip(dead).rev() {
            if !inst.falls_through() {
                live.clear();
            }
            // A hook writes its register only on the way that skips the model.
            let mut going_on = matches!(inst, Inst::Hook { .. }).then(|| std::mem::take(&mut live));
            for target in inst.targets() {
                jumped_back_to[target.0 as usize] = true;
                self.at_label.get(target).into_iter().flatten().for_each(|&reg| insert(&mut live, reg));
            }
            *dead = inst.is_pure() && !live.contains(&inst.writes()[0]);
            if *dead {
                continue;
            }
            if !inst.writes().is_empty() {
                live.retain(|reg| !inst.writes().contains(reg));
            }
            going_on.take().into_iter().flatten().for_each(|reg| insert(&mut live, reg));

            let mut reads_last = true;
            inst.visit_reads(|value| {
                if let Value::Reg(reg) = *value {
                    reads_last &= live.binary_search(&reg).is_err();
                    insert(&mut live, reg);
                }
            });
            self.reads_last.push(reads_last);
            if let Inst::Label(label) = *inst
                && self.at_label.get(&label).map_or(0, Regs::len) < live.len()
            {
                again |= jumped_back_to[label.0 as usize];
                self.at_label.insert(label, live.clone());
            }
        }
        self.at_entry = live;
        again
    }
}

fn insert(regs: &mut Regs, reg: Reg) {
    if let Err(position) = regs.binary_search(&reg) {
        regs.insert(position, reg);
    }
}
