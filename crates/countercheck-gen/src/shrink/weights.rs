//! Simpler weights. 1 is the simplest, then 0, 0.5, 2 and -1, then those of few digits and
//! a small exponent.

use std::ops::Range;

use countercheck_cnf::number::{int, is_decimal, log10, power};
use countercheck_cnf::{Field, Number, Problem, Var, Weight};
use num_traits::{One, Zero};

use super::pass::{Pass, within};
use crate::Input;

/// The pass that makes the changes which a function of the problem lists.
macro_rules! replacing {
    ($changes:expr) => {
        Pass::in_chunks(
            |input| $changes(input.problem()).len(),
            |input, places| Some(replace(input, $changes(input.problem()), places)),
        )
    };
}

pub(super) const DROP: Pass = Pass::once(|input, _| match input.problem().field {
    Field::Modulo(_) => Some(input.edited(|problem| problem.weights = None)),
    _ => Some(input.changed(input.problem().clone().unweighted())),
});

pub(super) const DROP_HIDDEN: Pass = Pass::in_chunks(
    |input| hidden(input.problem()).count(),
    |input, places| {
        let mut problem = input.problem().clone();
        for var in within(hidden(input.problem()), places) {
            problem.weights.as_mut()?.remove(&var);
        }
        Some(input.equivalent(problem))
    },
);

pub(super) const BOTH_TO_ONE: Pass = replacing!(|it| pairs(it, |_| Some(Weight::default())));
pub(super) const BOTH_TO_PLAIN: Pass = replacing!(|it| pairs(it, plain_pair));
pub(super) const TO_ONE: Pass = replacing!(|it| singles(it, |_| Number::one()));
pub(super) const TO_PLAIN: Pass = replacing!(|it| singles(it, plain));
pub(super) const TO_ONE_DIGIT: Pass = replacing!(|it| singles(it, |w| first_digits(w, 1)));
pub(super) const HALVE_DIGITS: Pass = replacing!(|it| singles(it, |w| fewer_digits(w, 2)));
pub(super) const DROP_DIGITS: Pass = replacing!(|it| singles(it, |w| fewer_digits(w, 8)));
pub(super) const HALVE_EXPONENT: Pass = replacing!(|it| singles(it, |w| nearer_one(w, 2.0)));
pub(super) const LOWER_EXPONENT: Pass = replacing!(|it| singles(it, |w| nearer_one(w, 8.0)));

/// New weights for a variable's true and false literal; `None` leaves one as it is.
type Change = (Var, [Option<Number>; 2]);

fn entries(problem: &Problem) -> impl Iterator<Item = (Var, &Weight)> {
    problem.weights.iter().flatten().map(|(&var, weight)| (var, weight))
}

fn hidden(problem: &Problem) -> impl Iterator<Item = Var> {
    entries(problem).map(|(var, _)| var).filter(|&var| !problem.is_shown(var))
}

fn pairs(problem: &Problem, simpler: fn(&Weight) -> Option<Weight>) -> Vec<Change> {
    let change = |(var, old)| {
        let new = simpler(old).filter(|new| new != old)?;
        Some((var, [Some(new.positive), Some(new.negative)]))
    };
    entries(problem).filter_map(change).collect()
}

fn singles(problem: &Problem, simpler: fn(&Number) -> Number) -> Vec<Change> {
    let changes = entries(problem).flat_map(|(var, weight)| {
        let [yes, no] = weight.both().map(|old| Some(simpler(old)).filter(|new| new != old));
        [(var, [yes, None]), (var, [None, no])]
    });
    changes.filter(|(_, new)| new.iter().any(Option::is_some)).collect()
}

fn replace(input: &Input, changes: Vec<Change>, places: Range<usize>) -> Input {
    input.edited(|problem| {
        let weights = problem.weights.get_or_insert_default();
        for (var, [yes, no]) in within(changes, places) {
            let old = weights.remove(&var).unwrap_or_default();
            weights
                .insert(var, Weight::new(yes.unwrap_or(old.positive), no.unwrap_or(old.negative)));
        }
    })
}

/// The plainest pair that cancels, or sums to 1, as this one does.
fn plain_pair(weight: &Weight) -> Option<Weight> {
    match weight.sum() {
        sum if sum.is_zero() => Some(Weight::new(int(1), int(-1))),
        sum => sum.is_one().then(|| Weight::new(power(2, -1), power(2, -1))),
    }
}

fn plain(weight: &Number) -> Number {
    match weight {
        _ if weight.is_zero() || weight.is_one() => weight.clone(),
        _ if !weight.is_real() => weight.clone(),
        _ if weight.is_negative() => int(-1),
        _ if *weight < Number::one() => power(2, -1),
        _ => int(2),
    }
}

/// A very large or small weight with one in `parts` taken off its decimal exponent.
fn nearer_one(weight: &Number, parts: f64) -> Number {
    let exponent = if weight.is_zero() { 0.0 } else { log10(weight) };
    let is_extreme = exponent.abs() >= 10.0;
    weight * power(10, if is_extreme { -(exponent / parts) as i32 } else { 0 })
}

/// A long decimal weight with one in `parts` of its digits cut off.
fn fewer_digits(weight: &Number, parts: i32) -> Number {
    const FEW: i32 = 7;
    const MOST: i32 = 64;
    let fits = |digits: &i32| first_digits(weight, *digits) == *weight;
    if !is_decimal(weight) || fits(&FEW) {
        return weight.clone();
    }
    first_digits(weight, (FEW..MOST).find(fits).unwrap_or(MOST) * (parts - 1) / parts)
}

fn first_digits(weight: &Number, digits: i32) -> Number {
    if weight.is_zero() {
        return weight.clone();
    }
    if !weight.is_real() {
        let [real, imaginary] = weight.parts().each_ref().map(|part| first_digits(part, digits));
        return real + imaginary * Number::i();
    }
    // The logarithm is rounded, so the first digit may lie a place to either side of it.
    let place = log10(weight).floor() as i32;
    let first = [place + 1, place].into_iter().find(|&place| weight.abs() >= power(10, place));
    let last = power(10, first.unwrap_or(place - 1) + 1 - digits);
    Number::from((weight / &last).real().trunc()) * last
}
