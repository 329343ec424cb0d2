//! MaxSAT: the solution that differs from a target in the fewest shown variables.
//!
//! Each solution found tightens a bound on the distance, until none is left within it.

use batsat::{Theory, TheoryArg};
use rand::Rng;

use super::solver::{Solver, native};
use crate::budget::{Budget, Meter};
use crate::formula::{Code, Formula, code};

/// A solution near the target.
pub(crate) struct Near {
    pub(crate) model: Vec<bool>,
    /// Whether the budget ran out before it was proved the nearest.
    pub(crate) cut_short: bool,
}

/// Searches around one target.
pub(crate) struct Nearest {
    solver: Solver,
    /// For each variable that counts towards the distance, its value in the target.
    wanted: Vec<Option<bool>>,
    /// What a search may spend on improving its first solution.
    effort: Budget,
}

impl Nearest {
    /// The target's values for hidden variables are only hints.
    pub(crate) fn new(
        formula: &Formula,
        shown: &[bool],
        target: &[bool],
        rng: &mut impl Rng,
    ) -> Self {
        Self {
            solver: Solver::preferring(formula, target, rng),
            wanted: shown
                .iter()
                .zip(target)
                .map(|(shown, &value)| shown.then_some(value))
                .collect(),
            effort: Budget::millis(2).plus(20 * formula.clauses.size()),
        }
    }

    /// The nearest solution, if there is any; with `flip`, among those that hold that literal,
    /// which must be shown and false in the target.
    pub(crate) fn find(&mut self, flip: Option<Code>, meter: &mut Meter) -> Option<Option<Near>> {
        let Self { solver, wanted, effort } = self;
        let mut assumptions = Vec::from_iter(flip);
        if !solver.solve(&assumptions, meter)? {
            return Some(None);
        }
        let floor = assumptions.len();
        let switch = code(solver.add_var(Some(false)), true);
        assumptions.push(switch);
        let mut model = Vec::new();
        let finished = meter.within(*effort, |meter| {
            loop {
                model = solver.model();
                model.truncate(wanted.len());
                let distance = wanted.iter().zip(&model).filter(|(w, v)| **w == Some(!**v)).count();
                let mut closer = Closer::new(wanted, distance, switch);
                if distance == floor || !solver.solve_under(&mut closer, &assumptions, meter)? {
                    return Some(());
                }
            }
        });
        solver.add([switch ^ 1]);
        Some(Some(Near { model, cut_short: finished.is_none() }))
    }
}

/// The constraint that fewer than `distance` variables miss their wanted value.
///
/// It holds only while `switch` is true, so what the solver learns from it can be retired.
struct Closer<'a> {
    wanted: &'a [Option<bool>],
    distance: usize,
    switch: batsat::Lit,
    /// The wanted literals that are false, oldest first.
    misses: Vec<batsat::Lit>,
    /// How much of the solver's trail has been read.
    read: usize,
    /// `read` and the number of misses at the start of each decision level.
    levels: Vec<(usize, usize)>,
}

impl<'a> Closer<'a> {
    fn new(wanted: &'a [Option<bool>], distance: usize, switch: Code) -> Self {
        let switch = native(switch);
        Self { wanted, distance, switch, misses: Vec::new(), read: 0, levels: Vec::new() }
    }
}

impl Theory for Closer<'_> {
    fn partial_check(&mut self, solver: &mut TheoryArg) {
        for &lit in &solver.model()[self.read..] {
            if self.wanted.get(lit.var().idx() as usize) == Some(&Some(!lit.sign())) {
                self.misses.push(!lit);
            }
        }
        self.read = solver.model().len();
        if self.misses.len() >= self.distance
            && solver.value(self.switch.var()) == batsat::lbool::TRUE
        {
            solver
                .raise_conflict(&[&self.misses[..self.distance], &[!self.switch]].concat(), false);
        }
    }

    fn final_check(&mut self, solver: &mut TheoryArg) {
        self.partial_check(solver);
    }

    fn create_level(&mut self) {
        self.levels.push((self.read, self.misses.len()));
    }

    fn pop_levels(&mut self, count: usize) {
        if let Some((read, misses)) = self.levels.drain(self.levels.len() - count..).next() {
            self.read = read;
            self.misses.truncate(misses);
        }
    }

    fn n_levels(&self) -> usize {
        self.levels.len()
    }

    fn explain_propagation(&mut self, _: batsat::Lit) -> &[batsat::Lit] {
        unreachable!("the constraint raises conflicts and propagates nothing")
    }
}

#[cfg(test)]
mod tests {
    use countercheck_cnf::Problem;
    use rand::rngs::Xoshiro256PlusPlus;
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::formula::{is_positive, literal, var_of};

    #[test]
    fn no_solution_is_nearer_than_the_one_found() {
        let rng = &mut Xoshiro256PlusPlus::seed_from_u64(1);
        for _ in 0..300 {
            let clauses = rng.random_range(5..45);
            let mut lit = || literal(rng.random_range(1..=10), rng.random());
            let problem = Problem::new(10, (0..clauses).map(|_| [lit(), lit(), lit()]));
            let formula = Formula::new(&problem);
            let vars = 0..formula.vars();
            let holds = |model: &[bool], lit: Code| model[var_of(lit)] == is_positive(lit);
            let solutions: Vec<Vec<bool>> = (0..1 << formula.vars())
                .map(|row| vars.clone().map(|var| row >> var & 1 == 1).collect::<Vec<_>>())
                .filter(|row| formula.clauses.iter().all(|c| c.iter().any(|&l| holds(row, l))))
                .collect();
            let shown: Vec<bool> = vars.clone().map(|_| rng.random_bool(0.8)).collect();
            let target: Vec<bool> = vars.clone().map(|_| rng.random()).collect();
            let counted = || vars.clone().filter(|&var| shown[var]);
            let distance = |model: &Vec<bool>| counted().filter(|&v| model[v] != target[v]).count();

            let mut nearest = Nearest::new(&formula, &shown, &target, rng);
            for flip in counted().map(|var| Some(code(var, !target[var]))).chain([None]) {
                let allowed = || solutions.iter().filter(|s| flip.is_none_or(|lit| holds(s, lit)));
                let found = nearest.find(flip, &mut Meter::new(Budget::millis(100))).unwrap();
                let best = allowed().map(distance).min();
                assert_eq!(found.as_ref().map(|near| distance(&near.model)), best, "{problem:?}");
                assert!(found.is_none_or(|n| !n.cut_short && allowed().any(|s| *s == n.model)));
            }
        }
    }
}
