//! Seeded inputs for each task, from degenerate to hard enough for thousands of decisions.

use std::ops::RangeInclusive;

use countercheck_cnf::dimacs::{self, Dialect};
use countercheck_cnf::number::int;
use countercheck_cnf::{Block, Layout, Lit, Problem, Quantifier, Quirk, Task, Var, Weight};
use rand::rngs::Xoshiro256PlusPlus as Rng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use strum::VariantArray;

use crate::{Error, Options, Reply, Species, Specimen, Tuning};

pub(super) struct Input {
    pub(super) task: Task,
    pub(super) problem: Problem,
    pub(super) text: String,
    options: Options,
}

impl Input {
    pub(super) fn new(task: Task, seed: u64) -> Self {
        let rng = &mut Rng::seed_from_u64(seed);
        let mut problem = match (task, seed % 16) {
            (Task::Qbf, 0) => blocks(rng),
            (Task::Qbf, 1..8) => quantified(random(16, 24, 3..=5, rng), rng),
            (Task::Qbf, _) => quantified(tiny(rng), rng),
            (Task::Sat, 0) => random(100, 420, 3..=3, rng),
            (Task::Sat, 1) => random(40, 390, 4..=4, rng),
            (Task::Sat, 2) => random(30, 50, 2..=3, rng),
            (Task::Sample, 0..4) => random(30, 30, 2..=4, rng),
            (Task::Sat | Task::Sample, _) => tiny(rng),
            (Task::Mc, 0) => random(36, 64, 3..=3, rng),
            (Task::Mc, 1) => banded(1200, rng),
            (Task::Mc, 2) if seed % 64 == 2 => random(40_000, 300, 1..=2, rng),
            (_, 2) => random(400, 2, 10..=300, rng),
            (_, 3) => banded(100, rng),
            (_, 4) => random(20, 30, 2..=4, rng),
            (_, 5) => random(9, 60, 5..=9, rng),
            _ => tiny(rng),
        };
        if task.is_projected() || task == Task::Sample {
            let share = *[0.3, 0.7, 1.0].choose(rng).unwrap();
            problem.projection =
                Some((1..=problem.vars).filter(|_| rng.random_bool(share)).collect());
        }
        if task.is_weighted() {
            let entry = |var| rng.random_bool(0.9).then(|| (var, weight(rng)));
            problem.weights = Some((1..=problem.vars).filter_map(entry).collect());
        }
        let layout: Layout =
            Quirk::VARIANTS.iter().copied().filter(|_| rng.random_bool(0.2)).collect();
        let options = Options {
            seed,
            cache: problem.vars > 50 || rng.random_bool(0.8),
            restarts: rng.random(),
            preprocess: problem.vars > 50 || rng.random_bool(0.8),
            samples: 20,
            partial_models: rng.random(),
            tuning: if problem.vars > 50 || seed % 32 < 16 {
                Tuning::default()
            } else {
                tuning(rng)
            },
            ..Options::default()
        };
        Self { task, text: dimacs::write(&problem, &layout, &Dialect::default()), problem, options }
    }

    pub(super) fn reply(&self, faults: &[&str]) -> Result<Reply, Error> {
        let species = self.task.to_string().parse().unwrap_or(Species::Count);
        Specimen::new(species, faults, self.options).unwrap().reply(&self.text)
    }
}

fn tuning(rng: &mut Rng) -> Tuning {
    Tuning {
        restart_first: rng.random_range(0..3),
        eviction_first: rng.random_range(0..3),
        cheap_key: rng.random_range(0..5),
        polarity: Some(rng.random()),
        occurrences: rng.random(),
        largest_first: rng.random(),
        lookahead: rng.random(),
        eliminate: rng.random(),
        flip_every: rng.random_range(1..10),
        ..Tuning::default()
    }
}

fn signed(var: Var, rng: &mut Rng) -> Lit {
    if rng.random() { var as Lit } else { -(var as Lit) }
}

/// A variable has one sign within a clause, so that long clauses are no tautologies.
fn clause(vars: RangeInclusive<Var>, length: usize, rng: &mut Rng) -> Vec<Lit> {
    let mut clause: Vec<Lit> = Vec::new();
    while clause.len() < length {
        let lit = signed(rng.random_range(vars.clone()), rng);
        if !clause.contains(&lit) && !clause.contains(&-lit) {
            clause.push(lit);
        }
    }
    clause
}

fn random(vars: Var, clauses: usize, lengths: RangeInclusive<usize>, rng: &mut Rng) -> Problem {
    Problem::new(
        vars,
        (0..clauses).map(|_| clause(1..=vars, rng.random_range(lengths.clone()), rng)),
    )
}

/// With empty clauses, repeats and tautologies.
fn tiny(rng: &mut Rng) -> Problem {
    let vars = rng.random_range(0..=5);
    let clauses = (0..rng.random_range(0..=6)).map(|_| {
        let length = if vars == 0 || rng.random_bool(0.03) { 0 } else { rng.random_range(1..=3) };
        (0..length).map(|_| signed(rng.random_range(1..=vars), rng)).collect::<Vec<_>>()
    });
    Problem::new(vars, clauses)
}

/// Each clause stays within five neighbouring variables.
fn banded(vars: Var, rng: &mut Rng) -> Problem {
    Problem::new(vars, (1..vars - 4).map(|first| clause(first..=first + 4, 3, rng)))
}

fn weight(rng: &mut Rng) -> Weight {
    let mut draw = || int(rng.random_range(-3..12)) / int(*[1, 3, 10, 10].choose(rng).unwrap());
    Weight::new(draw(), draw())
}

/// Some variables stay free, and blocks may be empty or repeat a quantifier.
fn quantified(mut problem: Problem, rng: &mut Rng) -> Problem {
    let quantifiers = [Quantifier::Exists, Quantifier::Forall];
    let block = |index: usize| Block { quantifier: quantifiers[index % 2], vars: Vec::new() };
    problem.prefix = (rng.random_range(0..2)..rng.random_range(3..12)).map(block).collect();
    let blocks = problem.prefix.len();
    for var in 1..=problem.vars {
        if let Some(block) = problem.prefix.get_mut(rng.random_range(0..=blocks)) {
            block.vars.push(var);
        }
    }
    problem
}

/// BlocksQBF's shape, at two thirds of its size.
fn blocks(rng: &mut Rng) -> Problem {
    use Quantifier::{Exists, Forall};
    let shape = [(Exists, 1..=10, 2), (Forall, 11..=16, 2), (Exists, 17..=32, 1)];
    let mut draw = || shape.clone().map(|(_, vars, length)| clause(vars, length, rng)).concat();
    let mut problem = Problem::new(32, (0..100).map(|_| draw()));
    problem.prefix =
        shape.map(|(quantifier, vars, _)| Block { quantifier, vars: vars.collect() }).into();
    problem
}
