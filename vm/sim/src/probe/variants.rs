//! Small changes to a witness that may turn a comparison.

use dlgc_vm::Type;

use super::trace::{Comparison, Read, Trace};
use crate::explore::Explorer;
use crate::term::Term;
use crate::world::Role;
use crate::{Literal, Step, Witness};

/// How many of the values read before a comparison may be what it depends on.
const SUSPECTS: usize = 3;

impl Explorer<'_, '_> {
    /// Runs in which the comparison may go the other way.
    pub(super) fn variants(&self, witness: &Witness, trace: &Trace, comparison: &Comparison) -> Vec<Witness> {
        let (mut variants, mut suspects) = (Vec::new(), Vec::new());
        for (position, read) in trace.reads[..comparison.reads].iter().enumerate().rev().take(4 * SUSPECTS) {
            if suspects.len() == SUSPECTS || suspects.contains(&read) {
                continue;
            }
            let before = variants.len();
            match read {
                Read::Slot(cell) => variants.extend(self.with_cell(witness, Term::Cell(*cell), comparison)),
                Read::Spelt(name) => {
                    let cell = self.setting.program.cell_named(name);
                    variants
                        .extend(cell.into_iter().flat_map(|cell| self.with_cell(witness, cell, comparison)));
                }
                Read::Roll { .. } => {
                    variants.extend(with_roll(witness, &trace.reads[..=position], comparison))
                }
            }
            suspects.extend((variants.len() > before).then_some(read));
        }
        variants
    }

    /// The witness with other values in a cell at the start of its last talk, where the world allows that.
    fn with_cell(&self, witness: &Witness, cell: Term, comparison: &Comparison) -> Vec<Witness> {
        let (setting, program) = (self.setting, self.setting.program);
        let is_open = setting.role(&cell) == Role::Open && setting.pin(&cell).is_none();
        let Some(name) = program.name_of(&cell).filter(|_| is_open) else { return Vec::new() };
        let mut rest = witness.clone();
        let sets =
            witness.steps[..last_talk(witness)].iter().enumerate().rev().map_while(|(at, step)| match step {
                Step::Set { cell, value } => Some((at, cell, value)),
                _ => None,
            });
        let old = match { sets }.find(|set| set.1 == name) {
            Some((at, _, value)) => {
                rest.steps.remove(at);
                value.clone()
            }
            None => program.literal(&cell, 0),
        };
        rest.steps.retain(|step| !matches!(step, Step::Answer { cell, .. } if cell == name));
        let talk = last_talk(&rest);

        let mut values = match (program.type_of(&cell), &old) {
            (Type::Int | Type::Bool, &Literal::Int(old)) => {
                let domain = setting.rules().domain(&cell);
                let words =
                    comparison.shifts().map(|shift| old.wrapping_add(shift)).chain([i32::from(old == 0)]);
                words.filter(|&word| domain.contains(word)).map(Literal::Int).collect()
            }
            (Type::String | Type::Object, _) => {
                let named = [comparison.lhs, comparison.rhs].into_iter();
                let named = named.filter(|&word| (word as usize) < program.image.strings.len());
                named.chain([program.strings.unnamed(0)]).map(|word| program.literal(&cell, word)).collect()
            }
            (Type::Float, _) => [0.0, 1000.0].map(Literal::Float).to_vec(),
            _ => Vec::new(),
        };
        values.dedup();
        let set = |value| {
            let mut changed = rest.clone();
            changed.steps.insert(talk, Step::Set { cell: name.to_owned(), value });
            changed
        };
        values.into_iter().filter(|value| *value != old).map(set).collect()
    }
}

fn last_talk(witness: &Witness) -> usize {
    witness.steps.iter().rposition(|step| matches!(step, Step::Talk { .. })).unwrap_or(0)
}

/// The witness with other outcomes for the roll that `reads` ends in.
fn with_roll(witness: &Witness, reads: &[Read], comparison: &Comparison) -> Vec<Witness> {
    let Some((&Read::Roll { value, low, high }, earlier)) = reads.split_last() else { return Vec::new() };
    let mut steps = witness.steps.clone();
    let stretch = steps.iter().rposition(Step::is_move).map_or(0, |at| at + 1);
    steps.extract_if(stretch.., |step| matches!(step, Step::Roll { .. })).for_each(drop);
    steps.extend(earlier.iter().filter_map(|read| match *read {
        Read::Roll { value, .. } => Some(Step::Roll { value }),
        _ => None,
    }));
    let values =
        comparison.shifts().map(|shift| value.wrapping_add(shift)).filter(|it| (low..=high).contains(it));
    values.map(|value| Witness { steps: [&steps[..], &[Step::Roll { value }]].concat() }).collect()
}
