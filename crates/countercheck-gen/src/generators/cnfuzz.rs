//! CNFuzz (Brummayer, Lonsing and Biere, 2010): layers of variables, with mostly local clauses.

use std::ops::RangeInclusive;

use countercheck_cnf::{Goal, Problem, Task, Var};
use rand::RngExt;
use rand::seq::SliceRandom;

use crate::generator::{Request, independent};
use crate::parameters::Values;
use crate::random::{self, Plant, Random};
use crate::{Generator, Input, Parameter};

pub(super) const GENERATOR: Generator = Generator {
    name: "cnfuzz",
    about: "layers of variables, with clauses that mostly stay near their layer",
    share: 1.0,
    sizes: |task| match task {
        Task::Qbf => None,
        Task::Sat => Some(10..=1400),
        Task::Sample => Some(4..=30),
        _ => Some(4..=100),
    },
    parameters: &[LAYERS, WIDTH, RATIO],
    check: independent,
    generate,
};

const LAYERS: Parameter =
    Parameter { name: "layers", about: "the number of layers", values: Values::Whole(1, 100) };
const WIDTH: Parameter = Parameter {
    name: "width",
    about: "the most variables in a layer",
    values: Values::Whole(1, 1000),
};
const RATIO: Parameter = Parameter {
    name: "ratio",
    about: "clauses for each variable of a layer",
    values: Values::Real(0.0, 100.0),
};

const MOST_LAYERS: u32 = 20;

/// What a clause of the mean length takes off the logarithm of the count.
const BITS_PER_CLAUSE: f64 = 0.153;

struct Layer {
    vars: RangeInclusive<Var>,
    /// Those in no clause yet, which are taken first.
    fresh: Vec<Var>,
}

fn generate(request: &Request, rng: &mut Random) -> Input {
    let goal = request.mode.goal;
    let widths = widths(request, rng);
    let vars = widths.iter().sum();
    let given = request.settings.real(&RATIO);
    let easy = (goal != Goal::Sat && given.is_none())
        .then(|| random::easy_ratio(goal, vars, BITS_PER_CLAUSE, rng));
    let plant = Plant::when(easy > Some(3.0) && rng.random_bool(0.9), vars, rng);
    let mut problem = Problem::default();
    let mut layers = Vec::new();
    for width in widths {
        let vars = problem.vars + 1..=problem.vars + width;
        let mut fresh: Vec<Var> = vars.clone().collect();
        fresh.shuffle(rng);
        layers.push(Layer { vars, fresh });
        problem.vars += width;
        let ratio = given.unwrap_or_else(|| match easy {
            Some(ratio) => ratio * rng.random_range(0.9..1.1),
            None => rng.random_range(3.0..=4.5),
        });
        for _ in 0..(ratio * f64::from(width)).round() as usize {
            problem.clauses.push(plant.clause(&scope(&mut layers, problem.vars, rng), rng));
        }
    }
    Input::new(request.mode.random_case(problem, rng), None)
}

/// The number of variables in each layer.
fn widths(request: &Request, rng: &mut Random) -> Vec<Var> {
    let size = request.size;
    let layers = request.settings.whole(&LAYERS);
    let (least, widest) = match request.mode.goal {
        // Wide enough, if any width is, for the layers to reach the size.
        Goal::Sat => (10, (2 * size / MOST_LAYERS).saturating_sub(10).clamp(10, 70)..=70),
        _ => (4, 6..=16),
    };
    let width = request.settings.whole(&WIDTH).unwrap_or_else(|| rng.random_range(widest));
    let least = width.min(least);
    let mut widths = Vec::new();
    let mut left = if layers.is_some() { Var::MAX } else { size };
    while widths.len() < layers.unwrap_or(MOST_LAYERS) as usize
        && (widths.is_empty() || left >= least)
    {
        let vars = rng.random_range(least..=width).min(left);
        widths.push(vars);
        left -= vars;
    }
    widths
}

/// The different variables of a clause of the last layer.
fn scope(layers: &mut [Layer], vars: Var, rng: &mut Random) -> Vec<Var> {
    let mut length = 3;
    while rng.random_ratio(1, 3) {
        length += 1;
    }
    let mut scope = Vec::new();
    while scope.len() < vars.min(length) as usize {
        let back = rng.random::<u64>().trailing_ones() as usize;
        let layer = &mut layers[(layers.len() - 1).saturating_sub(back)];
        let var = layer.fresh.pop().unwrap_or_else(|| rng.random_range(layer.vars.clone()));
        if !scope.contains(&var) {
            scope.push(var);
        }
    }
    scope
}
