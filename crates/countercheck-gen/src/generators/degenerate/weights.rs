//! Odd weights, and their spellings.

use countercheck_cnf::number::{int, power};
use countercheck_cnf::{Case, Number, Quirk, Var, Weight};
use rand::RngExt;

use super::edits::{Oddity, fix, set_free, some};
use crate::random::{Random, log_uniform};

pub(super) const ODDITIES: &[Oddity] = &[
    |case, rng| reweigh(case, rng, |rng| [int(0), short(rng)]),
    |case, rng| reweigh(case, rng, |_| [int(0), int(1)]),
    |case, rng| reweigh(case, rng, |_| [int(0), int(0)]),
    |case, rng| reweigh(case, rng, |_| [int(1), int(1)]),
    |case, rng| reweigh(case, rng, |rng| [int(1), short(rng)]),
    |case, rng| reweigh(case, rng, |rng| [(); 2].map(|()| int(log_uniform(2, 1000, rng)))),
    |case, rng| reweigh(case, rng, |rng| [-short(rng), short(rng)]),
    |case, rng| reweigh(case, rng, |rng| [-short(rng), -short(rng)]),
    |case, rng| reweigh(case, rng, |rng| summing_to(0, short(rng))),
    |case, rng| reweigh(case, rng, |rng| summing_to(1, fraction(rng))),
    |case, rng| reweigh(case, rng, |rng| [fraction(rng), fraction(rng)]),
    |case, rng| reweigh(case, rng, |rng| [far(1, rng), short(rng)]),
    |case, rng| reweigh(case, rng, |rng| [far(-1, rng), short(rng)]),
    |case, rng| reweigh(case, rng, |rng| summing_to(1, long(rng))),
    |case, rng| set_free(case, &some_shown(case, rng)),
    |case, rng| fix(case, &some_shown(case, rng), rng),
    missing,
    on_hidden_variables,
    |case, _| spell(case, Quirk::FractionWeights),
    |case, _| spell(case, Quirk::ScientificWeights),
    |case, _| spell(case, Quirk::PaddedWeights),
];

fn some_shown(case: &Case, rng: &mut Random) -> Vec<Var> {
    some(case.problem.shown(), rng)
}

/// Gives some shown variables these weights, either way round. They may also be free or fixed.
fn reweigh(case: &mut Case, rng: &mut Random, pair: fn(&mut Random) -> [Number; 2]) {
    let vars = some_shown(case, rng);
    for &var in &vars {
        let [a, b] = pair(rng);
        let weight = if rng.random() { Weight::new(a, b) } else { Weight::new(b, a) };
        case.problem.weights.get_or_insert_default().insert(var, weight);
    }
    match rng.random_range(0..6) {
        0 => set_free(case, &vars),
        1 => fix(case, &vars, rng),
        _ => {}
    }
}

fn missing(case: &mut Case, rng: &mut Random) {
    let vars = some_shown(case, rng);
    case.problem.weights.get_or_insert_default().retain(|var, _| !vars.contains(var));
}

fn on_hidden_variables(case: &mut Case, rng: &mut Random) {
    for var in some((1..=case.problem.vars).filter(|&var| !case.problem.is_shown(var)), rng) {
        let weight = Weight::new(short(rng), short(rng));
        case.problem.weights.get_or_insert_default().insert(var, weight);
    }
}

/// A file has one spelling.
fn spell(case: &mut Case, spelling: Quirk) {
    case.layout.retain(|&quirk| quirk == Quirk::SplitProjection);
    case.layout.insert(spelling);
}

fn summing_to(sum: u32, weight: Number) -> [Number; 2] {
    [int(sum) - &weight, weight]
}

fn short(rng: &mut Random) -> Number {
    int(rng.random_range(1..=20)) / int(10)
}

/// Below 1, with no end to its decimal.
fn fraction(rng: &mut Random) -> Number {
    let denominator = [3, 3, 7, 11, 13][rng.random_range(0..5)];
    int(rng.random_range(1..denominator)) / int(denominator)
}

/// Huge or tiny; mostly a double still holds it.
fn far(direction: i32, rng: &mut Random) -> Number {
    int(rng.random_range(1..1000)) * power(10, direction * log_uniform(6, 400, rng) as i32)
}

/// Below 1, with more digits than a float or a double keeps.
fn long(rng: &mut Random) -> Number {
    let digits = rng.random_range(8..=36);
    int(rng.random_range(1..10u128.pow(digits))) * power(10, -(digits as i32))
}
