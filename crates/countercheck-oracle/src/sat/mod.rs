//! Questions that a SAT solver answers.

mod nearest;
mod solver;
mod support;

use countercheck_cnf::{Lit, Problem, Var};
use rustc_hash::FxHashSet;

use crate::budget::{Budget, Meter};
use crate::formula::{Formula, code};
pub(crate) use nearest::Nearest;
pub(crate) use solver::Solver;
pub(crate) use support::Twins;
pub use support::support_counterexample;

pub(crate) fn is_satisfiable(problem: &Problem, meter: &mut Meter) -> Option<bool> {
    if problem.xors.is_empty() {
        return Solver::new(&Formula::metered(problem, meter)?).solve(&[], meter);
    }
    let hidden = problem.clone().projected([]);
    is_satisfiable(&*crate::gauss::without_xors(&hidden, meter)?, meter)
}

/// Checks many partial assignments against one problem.
pub struct SolutionChecker {
    vars: Var,
    formula: Formula,
    solver: Solver,
}

impl SolutionChecker {
    /// A checker for the problem's clauses.
    pub fn new(problem: &Problem) -> Self {
        let formula = Formula::new(problem);
        Self { vars: problem.vars, solver: Solver::prepaid(&formula), formula }
    }

    /// Whether some solution holds all these literals. None holds one of an undeclared variable.
    pub fn extends(&mut self, literals: &[Lit], budget: Budget) -> Option<bool> {
        let mut assumptions = Vec::with_capacity(literals.len());
        let mut unused = FxHashSet::default();
        for &lit in literals {
            if let Some(var) = self.formula.find(lit.unsigned_abs()) {
                assumptions.push(code(var, lit > 0));
            } else if !(1..=self.vars).contains(&lit.unsigned_abs()) || unused.contains(&-lit) {
                return Some(false);
            } else {
                unused.insert(lit);
            }
        }
        self.solver.solve(&assumptions, &mut Meter::new(budget))
    }
}
