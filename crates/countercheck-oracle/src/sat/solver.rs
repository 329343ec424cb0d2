//! The embedded SAT solver, on a meter.

use batsat::{ClauseKind, EmptyTheory, SolverInterface, SolverOpts, Theory, lbool};
use rand::{Rng, RngExt};

use crate::budget::Meter;
use crate::formula::{Code, Formula, is_positive, var_of};

/// What the solver's operations cost, in steps.
const START: usize = 1_000;
const NEW_VARIABLE: usize = 25;
const NEW_LITERAL: usize = 10;
const PROPAGATION: usize = 14;
const DECISION: usize = 20;
const CONFLICT: usize = 400;

/// Stops the solver after a number of conflicts, the only work that it reports as it goes.
#[derive(Default)]
struct Brake {
    conflicts_left: u64,
}

impl batsat::Callbacks for Brake {
    fn on_new_clause(&mut self, _: &[batsat::Lit], _: ClauseKind) {
        self.conflicts_left = self.conflicts_left.saturating_sub(1);
    }

    fn stop(&self) -> bool {
        self.conflicts_left == 0
    }
}

/// An incremental solver.
pub(crate) struct Solver {
    inner: batsat::Solver<Brake>,
    buffer: Vec<batsat::Lit>,
    /// The work of adding variables and clauses, which the next call pays for.
    unpaid: usize,
}

impl Solver {
    pub(crate) fn new(formula: &Formula) -> Self {
        Self::with_vars(formula.vars()).holding(formula)
    }

    /// A solver for many calls, the first of which does not pay for setting it up.
    pub(crate) fn prepaid(formula: &Formula) -> Self {
        Self { unpaid: 0, ..Self::new(formula) }
    }

    /// A solver with no clause yet.
    pub(crate) fn with_vars(vars: usize) -> Self {
        Self::start(SolverOpts::default(), (0..vars).map(|_| None))
    }

    /// A solver that decides in a random order, and gives each variable its preferred value
    /// unless the clauses force the other.
    pub(crate) fn preferring(formula: &Formula, values: &[bool], rng: &mut impl Rng) -> Self {
        let random_seed = rng.random_range(1..i32::MAX).into();
        let options = SolverOpts { rnd_init_act: true, random_seed, ..SolverOpts::default() };
        Self::start(options, values.iter().copied().map(Some)).holding(formula)
    }

    fn start(options: SolverOpts, preferences: impl Iterator<Item = Option<bool>>) -> Self {
        // The default, a third of the clauses, makes a small formula forget all that it learns.
        let options = SolverOpts { min_learnts_lim: 1_000, ..options };
        let inner = batsat::Solver::new(options, Brake::default());
        let mut solver = Self { inner, buffer: Vec::new(), unpaid: START };
        for preference in preferences {
            solver.add_var(preference);
        }
        solver
    }

    fn holding(mut self, formula: &Formula) -> Self {
        formula.clauses.iter().for_each(|clause| self.add(clause.iter().copied()));
        self
    }

    pub(crate) fn add_var(&mut self, preference: Option<bool>) -> usize {
        self.unpaid += NEW_VARIABLE;
        self.inner.new_var(preference.map_or(lbool::UNDEF, lbool::new), true).idx() as usize
    }

    pub(crate) fn add(&mut self, clause: impl IntoIterator<Item = Code>) {
        self.buffer.clear();
        self.buffer.extend(clause.into_iter().map(native));
        self.unpaid += NEW_LITERAL * self.buffer.len();
        self.inner.add_clause_reuse(&mut self.buffer);
    }

    /// Whether a solution holds all the assumptions.
    pub(crate) fn solve(&mut self, assumptions: &[Code], meter: &mut Meter) -> Option<bool> {
        self.solve_under(&mut EmptyTheory::new(), assumptions, meter)
    }

    /// Whether a solution holds all the assumptions and satisfies the theory.
    pub(super) fn solve_under(
        &mut self,
        theory: &mut impl Theory,
        assumptions: &[Code],
        meter: &mut Meter,
    ) -> Option<bool> {
        meter.spend(20 + assumptions.len() + std::mem::take(&mut self.unpaid))?;
        self.buffer.clear();
        self.buffer.extend(assumptions.iter().copied().map(native));
        // Rounds grow, but never past what the meter affords at the last round's price.
        let mut conflicts = 16;
        while conflicts > 0 {
            let before = self.work();
            self.inner.cb_mut().conflicts_left = conflicts;
            let verdict = self.inner.solve_limited_th(theory, &self.buffer);
            // Propagation slows as learnt clauses pile up, which a long round lets them do.
            // It slows too once the formula outgrows the processor's cache.
            let drag = 1
                + conflicts.isqrt() as usize / 48
                + (self.inner.num_clauses() as usize / 50_000).min(3);
            let steps = (self.work() - before) * drag + self.inner.get_model().len();
            meter.charge(steps);
            if verdict != lbool::UNDEF {
                return Some(verdict == lbool::TRUE);
            }
            conflicts = (4 * conflicts).min(meter.affords(2 * steps / conflicts as usize));
        }
        None
    }

    fn work(&self) -> usize {
        PROPAGATION * self.inner.num_propagations() as usize
            + DECISION * self.inner.num_decisions() as usize
            + CONFLICT * self.inner.num_conflicts() as usize
    }

    /// The variable's value in the solution that the last call found.
    pub(crate) fn value(&self, var: usize) -> bool {
        self.inner.get_model()[var] == lbool::TRUE
    }

    /// The solution that the last call found.
    pub(crate) fn model(&self) -> Vec<bool> {
        self.inner.get_model().iter().map(|&value| value == lbool::TRUE).collect()
    }
}

pub(super) fn native(lit: Code) -> batsat::Lit {
    batsat::Lit::new(batsat::Var::unsafe_from_idx(var_of(lit) as u32), is_positive(lit))
}
