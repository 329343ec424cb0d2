//! What real encoders write, and so what preprocessors look for: gates of every kind, cardinality
//! constraints, Bayesian networks and feature models.

mod builder;
mod shapes;

use countercheck_cnf::Task;
use rand::RngExt;

use crate::generator::{Request, independent};
use crate::random::Random;
use crate::{Generator, Input, shuffle};
use builder::Builder;

pub(super) const GENERATOR: Generator = Generator {
    name: "encoded",
    about: "gates of every kind, cardinality constraints, Bayesian networks and feature models",
    // Half of a modern counter is its preprocessor.
    share: 3.0,
    sizes: |task| match task {
        Task::Qbf | Task::Sample => None,
        Task::Sat => Some(10..=600),
        _ => Some(8..=90),
    },
    parameters: &[],
    check: independent,
    generate,
};

fn generate(request: &Request, rng: &mut Random) -> Input {
    let shapes =
        [shapes::circuit, shapes::circuit, shapes::cardinality, shapes::network, shapes::features];
    let shape = shapes[rng.random_range(0..shapes.len())];
    let mut builder = Builder::new(request.size, rng);
    shape(&mut builder);
    let (problem, is_auxiliary) = builder.finish();
    let mut roles = request.mode.roles(problem.vars, rng);
    // Users mostly project on the variables of their own model.
    if request.mode.projected && rng.random() {
        roles
            .iter_mut()
            .zip(is_auxiliary)
            .for_each(|(role, is_auxiliary)| role.shown = !is_auxiliary);
    }
    let mut case = request.mode.case(problem, &roles);
    if rng.random() {
        case.problem = shuffle(&case.problem, rng.random());
    }
    Input::new(case, None)
}
