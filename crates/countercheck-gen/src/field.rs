//! From a case over the rationals to one over complex numbers, or modulo a prime.
//!
//! Multiplying both weights of a variable multiplies the count. So every generator serves these
//! tasks, and an answer that is known by construction stays known.

use countercheck_cnf::number::int;
use countercheck_cnf::{Field, Number, Quirk, Task, Weight};
use num_traits::One;
use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::Input;
use crate::random::Random;

/// Up to this many variables, the oracle can be relied on where a known answer is given up.
const SMALL: u32 = 30;

/// The task over the rationals whose cases are made into cases of `task`.
pub(crate) fn base_task(task: Task, rng: &mut Random) -> Task {
    match task {
        Task::Complex => [Task::Wmc, Task::Pwmc][rng.random_range(0..2)],
        Task::Modular => Task::COUNTING[rng.random_range(0..4)],
        task => task,
    }
}

/// Turns weights in the complex plane. Where the two of a variable turn apart, terms can cancel.
pub(crate) fn complex(input: Input, rng: &mut Random) -> Input {
    let Input { mut case, mut known, .. } = input;
    let turns_apart = (known.is_none() || case.problem.vars <= SMALL) && rng.random_bool(0.7);
    let density = [0.2, 1.0, 1.0][rng.random_range(0..3)];
    let shown: Vec<_> = case.problem.shown().collect();
    case.problem.field = Field::Complex;
    for (var, weight) in case.problem.weights.get_or_insert_default() {
        if !rng.random_bool(density) {
            continue;
        }
        let turn = phase(rng);
        weight.positive *= &turn;
        match rng.random_range(0..8) {
            0 if turns_apart && rng.random_bool(0.3) => {
                (weight.negative, known) = (-&weight.positive, None)
            }
            1..6 if turns_apart => (weight.negative, known) = (&weight.negative * phase(rng), None),
            _ => {
                weight.negative *= &turn;
                known
                    .iter_mut()
                    .filter(|_| shown.binary_search(var).is_ok())
                    .for_each(|it| *it *= &turn);
            }
        }
    }
    Input::new(case, known)
}

fn phase(rng: &mut Random) -> Number {
    let [real, imaginary] = match rng.random_range(0..3) {
        0 => [[0, 10], [0, -10], [-10, 0], [10, 0]][rng.random_range(0..4)],
        1 => [[10, 10], [10, -10], [6, 8], [-8, 6], [5, -5]][rng.random_range(0..5)],
        _ => {
            [rng.random_range(-15..=15), [-1, 1][rng.random_range(0..2)] * rng.random_range(1..=15)]
        }
    };
    (int(real) + int(imaginary) * Number::i()) / int(10)
}

/// Draws a prime up to `limit`, and makes the weights whole. Some are left above the prime.
pub(crate) fn modular(input: Input, limit: u64, rng: &mut Random) -> Input {
    let Input { mut case, known, .. } = input;
    let field = Field::modulo_at_most(limit.min(match rng.random_range(0..4) {
        0 => *[2, 2, 3, 5, 7].choose(rng).expect("there are some"),
        1 => limit,
        _ => (limit as f64).powf(rng.random()) as u64,
    }));
    let Field::Modulo(prime) = field else { unreachable!() };
    let (shown, spreads): (Vec<_>, bool) = (case.problem.shown().collect(), rng.random());
    let mut factor = Number::one();
    for (var, weight) in case.problem.weights.iter_mut().flatten() {
        let unit = if spreads { int(rng.random_range(1..prime)) } else { Number::one() };
        let scale =
            int(num_integer::lcm(weight.positive.denom().clone(), weight.negative.denom().clone()))
                * unit;
        let is_too_large = |whole: &Number| whole.is_negative() || *whole > int(limit.max(1000));
        let [yes, no] = weight
            .both()
            .map(|it| it * &scale)
            .map(|it| if is_too_large(&it) { field.reduce(it) } else { it });
        *weight = Weight::new(yes, no);
        if shown.binary_search(var).is_ok() {
            factor *= scale;
        }
    }
    case.problem.field = field;
    case.layout.retain(|it| {
        ![Quirk::FractionWeights, Quirk::ScientificWeights, Quirk::PaddedWeights].contains(it)
    });
    Input::new(case, known.map(|it| field.reduce(it * factor)))
}
