//! 3SATGen (Brummayer, Lonsing and Biere, 2010): uniform random 3-SAT.

use countercheck_cnf::{Goal, Problem, Task, Var};
use rand::RngExt;

use crate::generator::{Request, independent};
use crate::parameters::Values;
use crate::random::{self, Plant, Random};
use crate::{Generator, Input, Parameter};

pub(super) const GENERATOR: Generator = Generator {
    name: "3satgen",
    about: "uniform random clauses of three literals",
    share: 1.0,
    sizes: |task| match task {
        Task::Qbf => None,
        Task::Sat => Some(10..=400),
        Task::Sample => Some(4..=30),
        _ => Some(4..=100),
    },
    parameters: &[VARIABLES, RATIO],
    check: independent,
    generate,
};

const VARIABLES: Parameter = Parameter {
    name: "variables",
    about: "the number of variables",
    values: Values::Whole(1, 100_000),
};
const RATIO: Parameter = Parameter {
    name: "ratio",
    about: "clauses for each variable",
    values: Values::Real(0.0, 100.0),
};

fn generate(request: &Request, rng: &mut Random) -> Input {
    let goal = request.mode.goal;
    let vars = request.settings.whole(&VARIABLES).unwrap_or(request.size);
    let (ratio, planted) = match request.settings.real(&RATIO) {
        Some(ratio) => (ratio, false),
        None if goal == Goal::Sat => (rng.random_range(3.0..=5.0), false),
        None if goal == Goal::Count && rng.random_bool(0.15) => (rng.random_range(0.3..0.6), false),
        None => {
            let ratio = random::easy_ratio(goal, vars, bits_per_clause(3), rng);
            (ratio, ratio > 3.5 && rng.random_bool(0.85))
        }
    };
    let plant = Plant::when(planted, vars, rng);
    Input::new(request.mode.random_case(formula(vars, 3, ratio, &plant, rng), rng), None)
}

/// Uniform clauses of `width` different variables.
pub(super) fn formula(
    vars: Var,
    width: u32,
    ratio: f64,
    plant: &Plant,
    rng: &mut Random,
) -> Problem {
    let clauses = (f64::from(vars) * ratio).round() as usize;
    Problem::new(
        vars,
        (0..clauses).map(|_| plant.clause(&random::variables(vars, width, rng), rng)),
    )
}

/// What one random clause takes off the base-2 logarithm of the expected count.
pub(super) fn bits_per_clause(width: u32) -> f64 {
    -(1.0 - 1.0 / f64::from(1 << width)).log2()
}
