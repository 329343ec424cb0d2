//! Interval arithmetic, for answers that are rounded or approximate.

use std::ops::{Add, Mul};

use countercheck_cnf::Number;

/// A closed interval. An exact answer is a single point.
#[derive(Clone, Debug)]
pub(crate) struct Interval {
    pub(crate) low: Number,
    pub(crate) high: Number,
}

impl Interval {
    pub(crate) fn point(value: Number) -> Self {
        Self { low: value.clone(), high: value }
    }

    pub(crate) fn spanning(ends: impl IntoIterator<Item = Number> + Clone) -> Self {
        let (low, high) = (ends.clone().into_iter().min(), ends.into_iter().max());
        Self { low: low.unwrap_or_default(), high: high.unwrap_or_default() }
    }

    /// Whether some value in this interval is at most some value in the other.
    pub(crate) fn may_be_at_most(&self, other: &Self) -> bool {
        self.low <= other.high
    }

    pub(crate) fn meets(&self, other: &Self) -> bool {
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
