//! The true counts that an answer allows.

use std::ops::{Add, Mul};

use countercheck_cnf::{Case, Feature, Goal, Number, number};
use countercheck_subject::Answer;
use countercheck_subject::profile::Promise;
use num_traits::Signed;

use super::Judge;

/// A closed interval. An exact answer is a single point.
#[derive(Clone, Debug)]
pub(super) struct Interval {
    pub(super) low: Number,
    pub(super) high: Number,
}

impl Interval {
    pub(super) fn point(value: Number) -> Self {
        Self { low: value.clone(), high: value }
    }

    fn spanning(ends: impl IntoIterator<Item = Number> + Clone) -> Self {
        let (low, high) = (ends.clone().into_iter().min(), ends.into_iter().max());
        Self { low: low.unwrap_or_default(), high: high.unwrap_or_default() }
    }

    /// Whether some value in this interval is at most some value in the other.
    pub(super) fn may_be_at_most(&self, other: &Self) -> bool {
        self.low <= other.high
    }

    pub(super) fn meets(&self, other: &Self) -> bool {
        self.may_be_at_most(other) && other.may_be_at_most(self)
    }
}

impl Add for Interval {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { low: self.low + other.low, high: self.high + other.high }
    }
}

impl Mul for Interval {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let (a, b, c, d) = (&self.low, &self.high, &other.low, &other.high);
        Self::spanning([a * c, a * d, b * c, b * d])
    }
}

/// A figure from a profile as the decimal that was written, not as the double nearest to it.
fn as_written(value: f64) -> Number {
    number::parse(&format!("{value:e}")).unwrap_or_default()
}

impl Judge<'_> {
    /// The promise that an answer comes with, if it is approximate.
    pub(super) fn promise(&self, answer: &Answer) -> Option<Promise> {
        self.subject.profile().approximate.or(answer.approximate.then_some(Promise::COMPETITION))
    }

    /// The true counts that `answer` allows, if it is honest and keeps its promise this time.
    pub(super) fn interval(&self, case: &Case, answer: &Answer) -> Interval {
        let mut interval = Interval::point(answer.value.clone());
        if let Some(rounding) = &answer.rounding {
            let scale = self.scale(case, answer);
            let error = &rounding.absolute + as_written(rounding.relative) * scale;
            interval = interval + Interval { low: -&error, high: error };
        }
        let one = || number::int(1);
        if let Some(promise) = self.promise(answer) {
            let factor = one() + as_written(promise.epsilon);
            interval = interval * Interval { low: factor.recip(), high: factor };
        }
        let tolerance = self.subject.profile().tolerance;
        if tolerance > 0.0 {
            let share = as_written(tolerance);
            interval =
                interval * Interval::spanning([one() + &share, one() - share].map(|f| f.recip()));
        }
        interval
    }

    /// What rounding errors are relative to. Where weights can cancel, the result may be far
    /// smaller than the terms that were rounded.
    fn scale(&self, case: &Case, answer: &Answer) -> Number {
        if !Feature::NegativeWeight.is_in(case) {
            return answer.value.abs();
        }
        let absolute = case.problem.clone().with_absolute_weights();
        let all_assignments = || absolute.shown().map(|var| absolute.weight(var).sum()).product();
        self.oracle(&absolute, Goal::Count).unwrap_or_else(all_assignments)
    }
}
