//! Simpler numbers to count in: the rationals, a lower prime, or weights with only one part.

use countercheck_cnf::{Field, Number, Problem, Var};

use super::pass::Pass;

pub(super) const DROP: Pass = Pass::once(|input, _| {
    let problem = input.problem();
    (problem.field != Field::Rational && complex(problem).next().is_none())
        .then(|| input.edited(|problem| problem.field = Field::Rational))
});

/// Tries 2 first, and then the highest prime below each power of two.
pub(super) const LOWER_PRIME: Pass = Pass::one_by_one(
    |input| prime(input.problem()).map_or(0, |prime| (prime - 1).ilog2() as usize),
    |input, place| {
        let bits = (prime(input.problem())? - 1).ilog2() - place.start as u32;
        let mut problem = input.problem().clone();
        problem.set_modulus(Field::modulo_at_most(1 << bits)).ok()?;
        Some(input.changed(problem))
    },
);

/// Each complex weight becomes its real part, or else i.
pub(super) const TO_ONE_PART: Pass = Pass::one_by_one(
    |input| 2 * complex(input.problem()).count(),
    |input, place| {
        let (var, is_positive) = complex(input.problem()).nth(place.start / 2)?;
        let mut problem = input.problem().clone();
        let both = problem.weights.as_mut()?.get_mut(&var)?;
        let weight = if is_positive { &mut both.positive } else { &mut both.negative };
        *weight = if place.start % 2 == 1 { weight.real().clone().into() } else { Number::i() };
        Some(input.changed(problem))
    },
);

fn prime(problem: &Problem) -> Option<u64> {
    if let Field::Modulo(prime) = problem.field { Some(prime) } else { None }
}

/// The literals whose weights are not real.
fn complex(problem: &Problem) -> impl Iterator<Item = (Var, bool)> {
    let literals = problem
        .weights
        .iter()
        .flatten()
        .flat_map(|(&var, it)| [(var, true, &it.positive), (var, false, &it.negative)]);
    literals
        .filter(|(.., weight)| !weight.is_real())
        .map(|(var, is_positive, _)| (var, is_positive))
}
