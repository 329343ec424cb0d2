//! An approximate counter that is as bad as its promise allows.

use std::hash::{DefaultHasher, Hash, Hasher};

use countercheck_cnf::number::int;
use countercheck_cnf::{Number, Problem};
use num_traits::Zero;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::fault::Slip;
use crate::{Counter, Options, count};

/// How much of ε it uses: all, but for what a reader may lose by holding ε in a double.
const EPSILON_USED: f64 = 0.999;
/// How much of δ it uses.
const DELTA_USED: f64 = 0.95;

/// Estimates the count, and gives the whole output.
pub(crate) fn report(counter: &Counter, problem: &Problem) -> String {
    let count = counter.count(problem);
    let estimate = if counter.faults.has(Slip::OffByThree) {
        count * int(3)
    } else {
        let mut hasher = DefaultHasher::new();
        (problem, counter.options.seed).hash(&mut hasher);
        blur(count, &counter.options, &mut Xoshiro256PlusPlus::seed_from_u64(hasher.finish()))
    };
    let heading = count::heading(problem, !estimate.is_zero(), &estimate, counter.faults);
    format!("{heading}c s approx arb int {estimate}\n")
}

fn blur(count: Number, options: &Options, rng: &mut impl RngExt) -> Number {
    let edge = 1.0 + EPSILON_USED * options.epsilon;
    let misses = rng.random::<f64>() < DELTA_USED * options.delta;
    let factor = match rng.random() {
        _ if misses => edge * rng.random_range(4.0..64.0),
        true => edge,
        false => edge.powf(rng.random()),
    };
    let factor = Number::from_float(factor).unwrap_or_else(|| int(1));
    // Rounding is towards the count. A small count cannot miss downwards without reaching 0.
    if rng.random() || (misses && count < factor) {
        (count * factor).real().floor().into()
    } else {
        (count / factor).real().ceil().into()
    }
}
