//! How far off a weighted count is.
//!
//! A program that rounds too much is wrong on nearly every weighted formula. Without this, a case
//! that shows a worse fault would shrink to one that only shows the rounding.

use countercheck_cnf::{Case, Feature, Goal, Number, number};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Deviation {
    /// The first six digits are right.
    Slight,
    /// Not even the first three are.
    Gross,
}

impl Deviation {
    /// The gap between the two keeps errors of about one size from falling on both sides.
    /// `scale` gives what rounding errors are relative to.
    pub(super) fn of(case: &Case, error: &Number, scale: impl FnOnce() -> Number) -> Option<Self> {
        // A residue has no leading digits, and out of range, rounding alone loses them all.
        let has_digits = case.goal == Goal::Count
            && Feature::Weights.is_in(case)
            && !Feature::Modulus.is_in(case)
            && !Feature::BeyondDoubles.is_in(case);
        let right_digits = has_digits.then(|| number::log10(&scale()) - number::log10(error))?;
        match right_digits {
            6.0.. => Some(Self::Slight),
            ..3.0 => Some(Self::Gross),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use countercheck_cnf::{Field, Problem, Weight};

    use super::*;

    #[test]
    fn only_a_weighted_count_is_slightly_or_grossly_off() {
        let of = |problem: &Problem, exponent| {
            let case = Case::new(problem.clone(), Goal::Count);
            Deviation::of(&case, &-number::power(10, exponent), || number::int(5))
        };
        let plain = Problem::new(1, [[1]]);
        let mut weighted =
            plain.clone().weighted([(1, Weight::new(number::int(5), number::int(2)))]);
        assert_eq!(
            [-7, -4, -1].map(|exponent| of(&weighted, exponent)),
            [Some(Deviation::Slight), None, Some(Deviation::Gross)]
        );
        weighted.field = Field::Modulo(7);
        assert_eq!([of(&plain, 0), of(&weighted, 0)], [None, None]);
    }
}
