//! Small formulas with the oddities that parsers and preprocessors trip over.
//!
//! Each starts plain and satisfiable. Half get exactly one oddity, so that a subject which does
//! not support some still meets all the others.

mod clauses;
mod edits;
mod prefix;
mod projection;
mod weights;

use std::collections::BTreeSet;

use countercheck_cnf::{Case, Goal, Lit, Problem, Task, Var, Weight, number};
use rand::RngExt;
use rand::seq::SliceRandom;

use crate::generator::{Request, independent};
use crate::random::{self, Plant, Random};
use crate::{Generator, Input, solutions};

pub(super) const GENERATOR: Generator = Generator {
    name: "degenerate",
    about: "empty, fixed, repeated and otherwise odd clauses, projections, weights and prefixes",
    // The faults that take longest to catch are those that only it shows.
    share: 2.0,
    sizes: |task| Some(if task.is_weighted() || task == Task::Qbf { 2..=12 } else { 2..=15 }),
    parameters: &[],
    check: independent,
    generate,
};

/// The few smallest odd formulas, which no seed is to miss. The plainest task has them all, and
/// each other the first two.
pub fn smallest(tasks: &[Task]) -> Vec<Input> {
    const FORMULAS: [(Var, &[&[Lit]]); 7] = [
        (0, &[]),
        (1, &[]),
        (0, &[&[]]),
        (1, &[&[]]),
        (1, &[&[1]]),
        (1, &[&[1], &[-1]]),
        (1, &[&[1, -1]]),
    ];
    let input = |task: Task, (vars, clauses): (Var, &[&[Lit]])| {
        let mut problem = Problem::new(vars, clauses);
        if task.is_projected() {
            problem = problem.projected(1..=vars);
        }
        if task.is_weighted() {
            let [yes, no] = [1, 3].map(|quarters| number::int(quarters) / number::int(4));
            problem = problem.weighted((vars > 0).then(|| (1, Weight::new(yes, no))));
        }
        Input::new(Case::new(problem, task.into()), None)
    };
    let tasks = tasks.iter().filter(|task| task.is_ordered()).enumerate();
    let formulas = |at| FORMULAS.into_iter().take(if at == 0 { FORMULAS.len() } else { 2 });
    tasks.flat_map(|(at, &task)| formulas(at).map(move |it| input(task, it))).collect()
}

fn generate(request: &Request, rng: &mut Random) -> Input {
    let mode = request.mode;
    let vars = rng.random_range(request.size.div_ceil(2).max(2).min(request.size)..=request.size);
    let mut case = mode.random_case(plain(vars, rng), rng);
    let mut oddities = clauses::ODDITIES.to_vec();
    if mode.projected {
        oddities.extend(projection::ODDITIES);
    }
    if mode.weighted {
        oddities.extend(weights::ODDITIES);
    }
    if mode.goal == Goal::Qbf {
        case.problem.prefix = prefix::plain(vars, rng);
        oddities.extend(prefix::ODDITIES);
    }
    oddities.shuffle(rng);
    for oddity in &oddities[..[1, 1, 1, 1, 2, 2, 3, 5][rng.random_range(0..8)]] {
        oddity(&mut case, rng);
    }
    let rows = solutions::of_clauses(case.problem.vars, &case.problem.clauses);
    let known = match mode.goal {
        Goal::Qbf => prefix::answer(&case.problem, &rows),
        _ => solutions::answer(&case, rows, solutions::bit),
    };
    Input::new(case, Some(known))
}

/// Different clauses of two or three literals that use every variable and have a solution.
fn plain(vars: Var, rng: &mut Random) -> Problem {
    let plant = Plant::new(vars, rng);
    let density = rng.random_range(0.0..1.0);
    let mut used = BTreeSet::new();
    let mut clauses = BTreeSet::new();
    for var in 1..=vars {
        if !used.contains(&var) || rng.random_bool(density) {
            let mut scope = random::variables(vars, rng.random_range(2..=3), rng);
            if !scope.contains(&var) {
                scope[0] = var;
            }
            scope.sort_unstable();
            clauses.insert(plant.clause(&scope, rng));
            used.extend(scope);
        }
    }
    let mut clauses = Vec::from_iter(clauses);
    clauses.shuffle(rng);
    Problem::new(vars, clauses)
}
