//! Families of formulas that grow for as long as it takes to time a program. Each leans on one thing
//! that counters rely on, and is much slower without it.

use countercheck_cnf::{Block, Case, Field, Lit, Problem, Quantifier, Task, Var, Weight, number};
use rand::{RngExt, SeedableRng};

use crate::random::{self, Plant, Random};

/// A family of formulas, from small to large.
pub struct Family {
    /// What it leans on.
    pub name: &'static str,
    /// The variables at step 0.
    first: f64,
    /// How many times as many each step has. That about doubles a counter's time.
    growth: f64,
    clauses: fn(Var, &mut Random) -> Vec<Vec<Lit>>,
}

/// Every family.
pub static FAMILIES: &[Family] = &[
    Family { name: "components", first: 40.0, growth: 1.5, clauses: components },
    Family { name: "caching", first: 30.0, growth: 1.5, clauses: band },
    Family { name: "treewidth", first: 25.0, growth: 1.35, clauses: grid },
    Family { name: "learning", first: 60.0, growth: 1.15, clauses: threshold },
    Family { name: "preprocessing", first: 40.0, growth: 1.5, clauses: definitions },
];

impl Family {
    /// The variables of its formulas at a step, counted from 0.
    pub fn variables(&self, step: u32) -> Var {
        (self.first * self.growth.powf(step.into())) as Var
    }

    /// One of its formulas, as a case of the task.
    pub fn case(&self, vars: Var, task: Task, seed: u64) -> Case {
        let mut problem =
            Problem::new(vars, (self.clauses)(vars, &mut Random::seed_from_u64(seed)));
        if task.is_projected() {
            problem = problem.projected((1..=vars).filter(|var| var % 4 != 0));
        }
        if task.is_weighted() && task != Task::Modular {
            let tenths = |count: u8| number::int(count) / number::int(10);
            let weights =
                Vec::from_iter(problem.shown().map(|var| (var, Weight::new(tenths(3), tenths(7)))));
            problem = problem.weighted(weights);
        }
        match task {
            Task::Complex => problem.field = Field::Complex,
            Task::Modular => problem.field = Field::Modulo(2),
            Task::Qbf => {
                let (outer, inner) = (1..=vars).partition(|var| var % 8 == 0);
                problem.prefix = vec![
                    Block { quantifier: Quantifier::Forall, vars: outer },
                    Block { quantifier: Quantifier::Exists, vars: inner },
                ];
            }
            _ => {}
        }
        Case::new(problem, task.into())
    }
}

/// Three different variables of the `count` that follow the first `skipped`.
fn three_of(skipped: Var, count: Var, rng: &mut Random) -> Vec<Var> {
    random::variables(count, 3, rng).into_iter().map(|var| skipped + var).collect()
}

/// Parts that share only a few variables, so that they fall apart during the search, and no sooner.
fn components(vars: Var, rng: &mut Random) -> Vec<Vec<Lit>> {
    const SHARED: Var = 3;
    const PART: Var = 18;
    let (plant, mut clauses) = (Plant::new(vars, rng), Vec::new());
    for skipped in (SHARED..vars).step_by(PART as usize) {
        let count = PART.min(vars - skipped);
        for at in 0..2 * count {
            let mut scope = three_of(skipped, count, rng);
            scope.extend((at < SHARED).then_some(at + 1));
            clauses.push(plant.clause(&scope, rng));
        }
    }
    clauses
}

/// Clauses on neighbours in a long row, whose far end is the same formula on many branches.
fn band(vars: Var, rng: &mut Random) -> Vec<Vec<Lit>> {
    let (plant, width) = (Plant::new(vars, rng), vars.min(12));
    let starts = (0..=vars - width).flat_map(|start| [start; 2]);
    starts.map(|start| plant.clause(&three_of(start, width, rng), rng)).collect()
}

/// A clause on each cell of a square and two of its neighbours, which calls for a good order.
fn grid(vars: Var, rng: &mut Random) -> Vec<Vec<Lit>> {
    let (plant, side) = (Plant::new(vars, rng), vars.isqrt());
    let cells = (1..=vars - side).filter(|cell| cell % side != 0);
    cells.map(|cell| plant.clause(&[cell, cell + 1, cell + side], rng)).collect()
}

/// Random 3-SAT with few solutions or none, where nearly all the time goes to conflicts.
fn threshold(vars: Var, rng: &mut Random) -> Vec<Vec<Lit>> {
    (0..vars * 43 / 10).map(|_| random::clause(vars, 3, rng)).collect()
}

/// Gates and copies of a few inputs, all of which a preprocessor can take out.
fn definitions(vars: Var, rng: &mut Random) -> Vec<Vec<Lit>> {
    let (inputs, mut clauses) = ((vars.ilog2() * 2).min(vars), Vec::new());
    for out in (inputs + 1..=vars).map(|var| var as Lit) {
        let [a, b] = random::clause(out as Var - 1, 2, rng)[..] else { continue };
        clauses.extend(match rng.random() {
            true => vec![vec![-out, a], vec![-out, b], vec![out, -a, -b]],
            false => vec![vec![-out, a], vec![out, -a]],
        });
    }
    clauses
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_family_serves_each_task_at_any_size() {
        for (family, &task) in
            FAMILIES.iter().flat_map(|it| Task::ALL.iter().map(move |task| (it, task)))
        {
            for vars in (1..20).chain([family.variables(3)]) {
                let case = family.case(vars, task, 1);
                assert_eq!((case.task(), case.problem.occurs().len()), (task, vars as usize + 1));
            }
        }
    }
}
