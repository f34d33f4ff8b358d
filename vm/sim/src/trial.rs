//! Tries witnesses on the VM, many in a row on one session.

use dlgc_vm::bytecode::{FunctionId, NodeId, Op};
use dlgc_vm::{Session, Step as Pause};

use crate::probe::Trace;
use crate::program::Program;
use crate::{Replay, Replayed, Step, Witness, limits};

/// With more cells than this, it is cheaper to find those that a run wrote than to clear them all.
const FEW_CELLS: usize = 16_384;

pub(crate) struct Trial<'a> {
    program: &'a Program<'a>,
    session: Session,
}

impl<'a> Trial<'a> {
    pub(crate) fn new(program: &'a Program<'a>) -> Trial<'a> {
        let mut session = Session::new(&program.runnable, 0);
        session.set_budget(limits::REPLAY_BUDGET);
        Trial { program, session }
    }

    pub(crate) fn run(&mut self, witness: &Witness) -> Option<Replayed> {
        self.watch(witness, |_| {})
    }

    /// The witness and its run if that passes `shows`, or else the same with an answer repeated.
    ///
    /// A path steps over the conditions of the choices that it does not take, and these use up answers too.
    pub(crate) fn confirm(
        &mut self,
        witness: Witness,
        shows: impl Fn(&Replayed) -> bool,
    ) -> Option<(Witness, Replayed)> {
        const MOST_CHANGES: usize = 4;
        const MOST_REPEATS: usize = 4;
        if let Some(run) = self.run(&witness).filter(&shows) {
            return Some((witness, run));
        }
        let steps = &witness.steps;
        let changes_later = |&at: &usize| {
            let Step::Answer { cell, value } = &steps[at] else { return false };
            let mut later = steps[at..].iter().take_while(|step| !step.is_move());
            later.any(|step| matches!(step, Step::Answer { cell: same, value: other } if same == cell && other != value))
        };
        (0..steps.len()).filter(changes_later).take(MOST_CHANGES).find_map(|at| {
            let mut longer = witness.clone();
            let run = (0..MOST_REPEATS).find_map(|_| {
                longer.steps.insert(at, steps[at].clone());
                self.run(&longer).filter(&shows)
            });
            Some((longer, run?))
        })
    }

    /// Shows `watch` the session at each line, menu and end.
    pub(crate) fn watch(&mut self, witness: &Witness, watch: impl FnMut(&Session)) -> Option<Replayed> {
        self.play(witness, None, watch).0
    }

    /// Also tells what the last stretch read and compared. A run that takes long is given up.
    pub(crate) fn trace(&mut self, witness: &Witness) -> (Option<Replayed>, Trace) {
        let mut budget = limits::PROBE_BUDGET;
        loop {
            self.session.set_budget(budget);
            let (run, trace) = self.play(witness, Some(Trace::default()), |_| {});
            self.session.set_budget(limits::REPLAY_BUDGET);
            let trace = trace.unwrap_or_default();
            // Lines and events use a budget up too, though they take no time.
            let is_cut_short = trace.ran_out && trace.work < budget as usize / 8;
            if !is_cut_short || budget == limits::REPLAY_BUDGET {
                return (run, trace);
            }
            budget = budget.saturating_mul(8).min(limits::REPLAY_BUDGET);
        }
    }

    fn play(
        &mut self,
        witness: &Witness,
        trace: Option<Trace>,
        mut watch: impl FnMut(&Session),
    ) -> (Option<Replayed>, Option<Trace>) {
        let mut replay = Replay::new(self.program.image, witness);
        replay.trace = trace;
        let fits = loop {
            match replay.advance(&mut self.session) {
                Ok(true) if matches!(self.session.current(), Some(Pause::Call(_))) => {}
                Ok(true) => watch(&self.session),
                stop => break stop.is_ok(),
            }
        };
        let trace = replay.trace.take();
        let replayed = replay.finish(&self.session);
        if self.program.image.cells.len() <= FEW_CELLS || self.undo(witness, &replayed.passed).is_none() {
            self.session.reset(0);
        }
        (fits.then_some(replayed), trace)
    }

    /// Clears the cells that a run may have written. Gives `None` if it cannot tell which they are.
    fn undo(&mut self, witness: &Witness, passed: &[NodeId]) -> Option<()> {
        let (program, image) = (self.program, self.program.image);
        let mut cells = self.session.raw_cells();
        let slots = cells.slots();
        let mut entered: Vec<FunctionId> = passed.iter().map(|node| image.nodes[node.index()].then).collect();
        for step in &witness.steps {
            match step {
                Step::Set { cell, .. } | Step::Answer { cell, .. } => slots[program.cell(cell)?.index()] = 0,
                Step::Host { writes, .. } => {
                    writes
                        .keys()
                        .try_for_each(|cell| program.cell(cell).map(|cell| slots[cell.index()] = 0))?;
                }
                Step::Talk { dialog, .. } => {
                    let dialogs = program.dialogs_named(dialog).iter().map(|id| &image.dialogs[id.index()]);
                    entered.extend(dialogs.flat_map(|dialog| [dialog.start].into_iter().chain(dialog.abort)));
                }
                _ => {}
            }
        }
        let mut is_known = true;
        program.walk(entered, false, |op| match op {
            Op::Store { cell, .. } | Op::SetCell { cell, .. } | Op::AddCell { cell, .. } => {
                slots[cell.index()] = 0
            }
            Op::StoreIndexed { table, .. } => {
                image.tables[table.index()].iter().for_each(|cell| slots[cell.index()] = 0)
            }
            Op::StoreKeyed { .. } => is_known = false,
            _ => {}
        });
        is_known.then_some(())
    }

    /// Drops each value after the first `kept` steps that `shows` can do without.
    pub(crate) fn shorten(
        &mut self,
        mut witness: Witness,
        kept: usize,
        shows: impl Fn(&Replayed) -> bool,
    ) -> Witness {
        const MOST_TRIED: usize = 64;
        for at in (kept..witness.steps.len()).rev().take(MOST_TRIED) {
            if matches!(witness.steps[at], Step::Set { .. } | Step::Answer { .. } | Step::Host { .. }) {
                let step = witness.steps.remove(at);
                if !self.run(&witness).is_some_and(|replayed| shows(&replayed)) {
                    witness.steps.insert(at, step);
                }
            }
        }
        witness
    }
}
