//! The clause builder of Sánchez and Segura: each clause grows a literal at a time, and its
//! solutions follow by rule. No clause is ever evaluated.

use countercheck_cnf::{Goal, Lit, Problem, Task, Var};
use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::generator::{Request, independent};
use crate::parameters::Values;
use crate::random::{self, Random};
use crate::{Generator, Input, Parameter, solutions};

pub(super) const GENERATOR: Generator = Generator {
    name: "clause-builder",
    about: "clauses grown a literal at a time, with their solutions known by rule",
    share: 1.0,
    sizes: |task| (task != Task::Qbf).then_some(2..=12),
    parameters: &[VARIABLES, CLAUSES, LITERALS],
    check: independent,
    generate,
};

const VARIABLES: Parameter =
    Parameter { name: "variables", about: "the number of variables", values: Values::Whole(1, 20) };
const CLAUSES: Parameter =
    Parameter { name: "clauses", about: "the number of clauses", values: Values::Whole(0, 1000) };
const LITERALS: Parameter =
    Parameter { name: "literals", about: "literals in each clause", values: Values::Whole(1, 100) };

/// A clause with its solutions.
struct Clause {
    literals: Vec<Lit>,
    vars: Vec<Var>,
    /// For each assignment to `vars`, the first in the lowest bit, whether it is a solution.
    solutions: Vec<bool>,
    /// The assignment that makes the first literal of each variable false.
    all_false: usize,
}

impl Clause {
    fn empty() -> Self {
        Self { literals: Vec::new(), vars: Vec::new(), solutions: vec![false], all_false: 0 }
    }

    fn add(&mut self, lit: Lit) {
        if self.literals.contains(&-lit) {
            // R3: a tautology, which every assignment satisfies.
            self.solutions.fill(true);
        } else if !self.literals.contains(&lit) {
            // R1 and R2: the old solutions with either value, and one in which only this is true.
            let bit = self.solutions.len();
            let (satisfying, falsifying) = if lit > 0 { (bit, 0) } else { (0, bit) };
            self.solutions.extend_from_within(..);
            self.solutions[self.all_false | satisfying] = true;
            self.all_false |= falsifying;
            self.vars.push(lit.unsigned_abs());
        }
        self.literals.push(lit);
    }

    /// Whether an assignment to all variables extends one of the solutions.
    fn admits(&self, row: u32) -> bool {
        let values = self.vars.iter().rev().map(|&var| usize::from(solutions::bit(row, var)));
        self.solutions[values.fold(0, |index, value| 2 * index + value)]
    }
}

fn generate(request: &Request, rng: &mut Random) -> Input {
    let settings = request.settings;
    let vars = settings.whole(&VARIABLES).unwrap_or(request.size);
    // The paper has two clauses a variable. A solver also needs formulas with no solution.
    let most = if request.mode.goal == Goal::Count { 2 * vars } else { 4 * vars };
    let clauses = settings.whole(&CLAUSES).unwrap_or_else(|| rng.random_range(vars..=most));
    let reuse = [0.0, 0.0, 0.05, 0.2][rng.random_range(0..4)];
    let mut problem = Problem::default();
    problem.vars = vars;
    let mut rows: Vec<u32> = (0..1 << vars).collect();
    for _ in 0..clauses {
        let usual = [1, 2, 2, 2, 3, 3, 3, 3, 3, 3, 3, 3, 4, 4, 4, 5][rng.random_range(0..16)];
        let length = settings.whole(&LITERALS).unwrap_or(vars.min(usual));
        let mut fresh = random::variables(vars, length, rng);
        let mut clause = Clause::empty();
        for _ in 0..length {
            let old =
                clause.vars.choose(rng).filter(|_| fresh.is_empty() || rng.random_bool(reuse));
            if let Some(var) = old.copied().or_else(|| fresh.pop()) {
                clause.add(random::literal(var, rng));
            }
        }
        rows.retain(|&row| clause.admits(row));
        problem.clauses.push(&clause.literals);
    }
    let case = request.mode.random_case(problem, rng);
    let known = solutions::answer(&case, rows, solutions::bit);
    Input::new(case, Some(known))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn solutions_of(clauses: &[&[Lit]]) -> usize {
        let grow = |literals: &&[Lit]| {
            let mut clause = Clause::empty();
            literals.iter().for_each(|&lit| clause.add(lit));
            clause
        };
        let clauses: Vec<Clause> = clauses.iter().map(grow).collect();
        (0..8).filter(|&row| clauses.iter().all(|clause| clause.admits(row))).count()
    }

    #[test]
    fn the_papers_examples_come_out_by_rule() {
        assert_eq!(solutions_of(&[&[1, 2, -3], &[1, 2]]), 6);
        assert_eq!(solutions_of(&[&[1, 2, -1]]), 8);
        assert_eq!(solutions_of(&[&[1, 2, 1]]), 6);
    }
}
