//! Tidies the jumps that inlining leaves behind.

use smallvec::SmallVec;

use crate::ir::{Function, Inst, Label};

/// Each round can uncover more, but ever less; this also bounds a cycle of bare jumps.
const ROUNDS: usize = 4;

/// Gives whether anything changed.
pub(super) fn tidy(function: &mut Function) -> bool {
    (0..ROUNDS).take_while(|_| function.labels > 0 && round(function)).count() > 0
}

/// For each label, the position of the first instruction after it that does something.
type Landings = SmallVec<[u32; 32]>;

fn round(function: &mut Function) -> bool {
    let body = &mut function.body;
    let mut landings = Landings::from_elem(u32::MAX, function.labels as usize);
    let mut next = body.len();
    for (position, inst) in body.iter().enumerate().rev() {
        match inst {
            Inst::Label(label) => landings[label.0 as usize] = next as u32,
            Inst::Origin(_) => {}
            _ => next = position,
        }
    }

    let mut changed = false;
    let mut used: SmallVec<[bool; 32]> = SmallVec::from_elem(false, landings.len());
    let mut idle: SmallVec<[bool; 64]> = SmallVec::from_elem(false, body.len());
    // From the end, so that a jump finds the jumps after it already threaded.
    for position in (0..body.len()).rev() {
        if body[position].targets().next().is_none() {
            continue;
        }
        let onward = |label: &Label| match body.get(landings[label.0 as usize] as usize) {
            Some(Inst::Jump(further)) => *further,
            _ => *label,
        };
        let mut threaded = [Label(0); 2];
        body[position].targets().enumerate().for_each(|(at, label)| threaded[at] = onward(label));
        for (at, target) in body[position].targets_mut().enumerate() {
            changed |= std::mem::replace(target, threaded[at]) != threaded[at];
        }

        let next = next_working(body, position);
        let lands_at = |label: Label, position: usize| landings[label.0 as usize] as usize == position;
        match (&body[position], body.get(position + 1)) {
            (&(Inst::Jump(target) | Inst::Branch { target, .. }), _) if lands_at(target, next) => {
                idle[position] = true
            }
            (&Inst::Branch { target, .. }, Some(&Inst::Jump(other))) if target == other => {
                idle[position] = true
            }
            (&Inst::Branch { cmp, lhs, rhs, target }, Some(&Inst::Jump(other)))
                if !idle[position + 1] && lands_at(target, next_working(body, position + 1)) =>
            {
                body[position] = Inst::Branch { cmp: cmp.negated(), lhs, rhs, target: other };
                idle[position + 1] = true;
            }
            _ => {}
        }
        if !idle[position] {
            body[position].targets().for_each(|label| used[label.0 as usize] = true);
        }
    }

    let (length, mut reached, mut idle) = (body.len(), true, idle.into_iter());
    body.retain(|inst| {
        let idle = idle.next() == Some(true);
        match inst {
            Inst::Label(label) => {
                reached |= used[label.0 as usize];
                used[label.0 as usize]
            }
            Inst::Origin(_) => true,
            _ if idle || !reached => false,
            _ => {
                reached = inst.falls_through();
                true
            }
        }
    });
    if !used.contains(&true) {
        function.labels = 0;
    }
    changed || body.len() < length
}

fn next_working(body: &[Inst], position: usize) -> usize {
    let skipped =
        body[position + 1..].iter().take_while(|inst| matches!(inst, Inst::Label(_) | Inst::Origin(_)));
    position + 1 + skipped.count()
}
