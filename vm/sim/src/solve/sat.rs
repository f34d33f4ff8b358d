//! The SAT solver, with gates that fold constants and a bound on its work.

use batsat::{Callbacks, ClauseKind, Lit, Solver, SolverInterface, SolverOpts, lbool};

use crate::limits;

pub(crate) struct Sat {
    solver: Solver<Conflicts>,
    pub truth: Lit,
}

struct Conflicts(u32);

impl Callbacks for Conflicts {
    fn on_new_clause(&mut self, _: &[Lit], _: ClauseKind) {
        self.0 += 1;
    }

    fn stop(&self) -> bool {
        self.0 > limits::CONFLICTS
    }
}

impl Sat {
    pub(crate) fn new() -> Sat {
        let mut solver = Solver::new(SolverOpts::default(), Conflicts(0));
        let truth = Lit::new(solver.new_var_default(), true);
        solver.add_clause_reuse(&mut vec![truth]);
        Sat { solver, truth }
    }

    /// A variable, with the value that the solver tries first.
    pub(crate) fn input(&mut self, first: bool) -> Lit {
        Lit::new(self.solver.new_var(lbool::new(first), true), true)
    }

    /// A variable that follows from the inputs. The solver may guess it too, or it would try every input in turn.
    fn output(&mut self) -> Lit {
        Lit::new(self.solver.new_var(lbool::UNDEF, true), true)
    }

    pub(crate) fn clause(&mut self, lits: &[Lit]) {
        self.solver.add_clause_reuse(&mut lits.to_vec());
    }

    pub(crate) fn and(&mut self, a: Lit, b: Lit) -> Lit {
        match (a, b) {
            _ if a == self.truth || a == b => b,
            _ if b == self.truth => a,
            _ if a == !self.truth || b == !self.truth || a == !b => !self.truth,
            _ => {
                let both = self.output();
                self.clause(&[!both, a]);
                self.clause(&[!both, b]);
                self.clause(&[both, !a, !b]);
                both
            }
        }
    }

    pub(crate) fn or(&mut self, a: Lit, b: Lit) -> Lit {
        !self.and(!a, !b)
    }

    pub(super) fn select(&mut self, choice: Lit, then: Lit, otherwise: Lit) -> Lit {
        if then == otherwise {
            return then;
        }
        let (then, otherwise) = (self.and(choice, then), self.and(!choice, otherwise));
        self.or(then, otherwise)
    }

    pub(super) fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        self.select(a, !b, b)
    }

    /// Gives `None` if it has met its bound.
    pub(crate) fn solve(&mut self, assumptions: &[Lit]) -> Option<bool> {
        self.solver.cb_mut().0 = 0;
        let answer = self.solver.solve_limited(assumptions);
        (answer != lbool::UNDEF).then(|| answer == lbool::TRUE)
    }

    pub(crate) fn value(&self, lit: Lit) -> bool {
        self.solver.value_lit(lit) == lbool::TRUE
    }

    /// Whether the last failure needed this assumption.
    pub(crate) fn is_to_blame(&self, lit: Lit) -> bool {
        self.solver.unsat_core_contains_var(lit.var())
    }
}
