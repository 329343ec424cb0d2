//! Interval arithmetic, for answers that are rounded or approximate.

use std::ops::{Add, Mul};

use countercheck_cnf::{Field, Number};

/// A closed interval, or in the complex plane the rectangle with these two corners. An exact answer is a single point.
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
        if self.is_real() && other.is_real() {
            return self.may_be_at_most(other) && other.may_be_at_most(self);
        }
        self.parts().iter().zip(&other.parts()).all(|(own, theirs)| own.meets(theirs))
    }

    pub(super) fn conjugate(&self) -> Self {
        let [real, imaginary] = self.parts();
        Self::of_parts(real, imaginary.negated())
    }

    /// Counts modulo a prime are exact, so their intervals are points.
    pub(super) fn reduced(self, field: Field) -> Self {
        Self { low: field.reduce(self.low), high: field.reduce(self.high) }
    }

    fn is_real(&self) -> bool {
        self.low.is_real() && self.high.is_real()
    }

    fn parts(&self) -> [Self; 2] {
        let ([a, b], [c, d]) = (self.low.parts(), self.high.parts());
        [Self { low: a, high: c }, Self { low: b, high: d }]
    }

    fn of_parts(real: Self, imaginary: Self) -> Self {
        real + Self { low: imaginary.low * Number::i(), high: imaginary.high * Number::i() }
    }

    fn negated(self) -> Self {
        Self { low: -self.high, high: -self.low }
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
        if !(self.is_real() && other.is_real()) {
            let ([a, b], [c, d]) = (self.parts(), other.parts());
            let real = a.clone() * c.clone() + (b.clone() * d.clone()).negated();
            return Self::of_parts(real, a * d + b * c);
        }
        let (a, b, c, d) = (&self.low, &self.high, &other.low, &other.high);
        Self::spanning([a * c, a * d, b * c, b * d])
    }
}
