//! Formulas that a preprocessor can do little with, and whose search is still short.
//!
//! Much of a counter runs only if some thirty variables are left. Here hardly any is fixed or defined,
//! and each is in too many clauses to be eliminated, but the treewidth is small.

use countercheck_cnf::{Problem, Task};
use rand::RngExt;

use crate::generator::{Request, independent};
use crate::random::{self, Plant, Random};
use crate::{Generator, Input, shuffle};

pub(super) const GENERATOR: Generator = Generator {
    name: "banded",
    about: "clauses on neighbouring variables, which survive preprocessing",
    // Its calls are the dearest, and most wrong counts of real counters need such a search.
    share: 4.0,
    sizes: |task| (!matches!(task, Task::Qbf | Task::Sample | Task::Sat)).then_some(30..=90),
    parameters: &[],
    check: independent,
    generate,
};

fn generate(request: &Request, rng: &mut Random) -> Input {
    let vars = request.size;
    let (plant, band) = (Plant::new(vars, rng), rng.random_range(6..=12).min(vars));
    let (width, ratio) = if rng.random() { (3, 1.5..2.8) } else { (4, 2.5..5.0) };
    let count = (f64::from(vars) * rng.random_range(ratio)) as u32;
    let mut clauses = Vec::new();
    for at in 0..count {
        let start = (at * vars / count).saturating_sub(band / 2).min(vars - band);
        let scope =
            Vec::from_iter(random::variables(band, width, rng).iter().map(|var| start + var));
        clauses.push(plant.clause(&scope, rng));
    }
    // A learnt clause can then join components that the formula keeps apart.
    for _ in 0..rng.random_range(0..3) {
        clauses.push(plant.clause(&random::variables(vars, 3, rng), rng));
    }
    let problem = shuffle(&Problem::new(vars, clauses), rng.random());
    Input::new(request.mode.random_case(problem, rng), None)
}
