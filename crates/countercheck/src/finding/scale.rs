//! How large a case is, in the ways that a program may have a limit on.

use std::ops::RangeInclusive;

use countercheck_cnf::{Field, Number, Problem, Weight, number};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Scale {
    /// The literals of its longest clause.
    pub(super) width: usize,
    /// The bits of its right answer, once each variable's two weights are scaled to whole numbers
    /// by their least common denominator. Modulo a prime the answer says nothing of that, so it is 0.
    pub(super) bits: usize,
    /// The same for a program that scales them by the product of their denominators.
    pub(super) most_bits: usize,
}

impl Scale {
    pub(super) fn of(problem: &Problem, right: Option<&Number>) -> Self {
        let clauses = problem.clauses.iter().chain(problem.xors.iter());
        let width = clauses.map(<[_]>::len).max().unwrap_or(0);
        if let Field::Modulo(_) = problem.field {
            return Self { width, ..Self::default() };
        }
        let bits_with = |factor: fn(&Weight) -> Number| {
            let shown = problem.weights.iter().flatten().filter(|(var, _)| problem.is_shown(**var));
            let added: f64 = shown.map(|(_, weight)| number::log10(&factor(weight))).sum();
            ((right.map_or(0.0, number::log10) + added) * std::f64::consts::LOG2_10).ceil() as usize
        };
        let least = |weight: &Weight| {
            let [one, other] = weight.both().map(Number::denom);
            number::int(one * Number::new(other.clone(), one.clone()).numer())
        };
        let product = |it: &Weight| number::int(it.positive.denom() * it.negative.denom());
        Self { width, bits: bits_with(least), most_bits: bits_with(product) }
    }

    /// Where the limit lies that a smallest case of this scale has met, if it has met one.
    pub(super) fn limit(self, variables: usize) -> RangeInclusive<usize> {
        let low = variables.max(self.width).max(self.bits);
        low..=low.max(self.most_bits)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn weights_count_towards_the_bits_of_an_answer() {
        let weight = Weight::new(number::power(2, -3), number::power(2, -5));
        let problem = Problem::new(1, [[1]]).weighted([(1, weight)]);
        let limit = |problem, right| Scale::of(problem, Some(&right)).limit(0);
        assert_eq!(limit(&problem, number::int(5) / number::int(8)), 5..=8);
        assert_eq!(limit(&problem, number::int(0)), 1..=1);
        let mut modular = problem.clone();
        modular.field = Field::Modulo(2_147_483_647);
        assert_eq!(limit(&modular, number::int(2_000_000_000)), 1..=1);
    }
}
