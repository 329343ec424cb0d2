//! Integers that allocate only once they outgrow 128 bits, or gain an imaginary part.

use std::mem;

use num_bigint::BigInt;
use num_complex::Complex;
use num_traits::{ToPrimitive, Zero};

use crate::budget::Meter;

#[derive(Clone, Debug)]
pub(super) enum Int {
    Small(i128),
    Big(BigInt),
    Gaussian(Box<Complex<BigInt>>),
}

use Int::{Big, Gaussian, Small};

impl Int {
    pub(super) const ZERO: Self = Small(0);
    pub(super) const ONE: Self = Small(1);

    pub(super) fn power_of_two(exponent: usize) -> Self {
        if exponent < 127 { Small(1 << exponent) } else { Big(BigInt::from(1) << exponent) }
    }

    pub(super) fn is_zero(&self) -> bool {
        match self {
            Small(value) => *value == 0,
            Big(value) => value.is_zero(),
            Gaussian(value) => value.is_zero(),
        }
    }

    /// The 64-bit words held on the heap.
    pub(super) fn words(&self) -> usize {
        match self {
            Small(_) => 0,
            Big(value) => value.bits() as usize / 64 + 1,
            Gaussian(value) => (value.re.bits() + value.im.bits()) as usize / 64 + 10,
        }
    }

    pub(super) fn add(&mut self, other: &Self) {
        if let (Small(left), Small(right)) = (&mut *self, other)
            && let Some(sum) = left.checked_add(*right)
        {
            *left = sum;
            return;
        }
        let left = Complex::from(mem::replace(self, Self::ZERO));
        *self = match other {
            Small(right) if left.im.is_zero() => Big(left.re + right),
            Big(right) if left.im.is_zero() => Big(left.re + right),
            _ => (left + Complex::from(other.clone())).into(),
        };
    }

    /// Multiplies by `other`, if the meter pays for it.
    #[must_use]
    pub(super) fn multiply(&mut self, other: &Self, meter: &mut Meter) -> Option<()> {
        if let (Small(left), Small(right)) = (&mut *self, other)
            && let Some(product) = left.checked_mul(*right)
        {
            *left = product;
            return Some(());
        }
        meter.spend(15 + (self.words() + 1) * (other.words() + 1) / 4)?;
        let left = Complex::from(mem::replace(self, Self::ZERO));
        *self = match other {
            Small(right) if left.im.is_zero() => Big(left.re * right),
            Big(right) if left.im.is_zero() => Big(left.re * right),
            _ => (left * Complex::from(other.clone())).into(),
        };
        Some(())
    }
}

impl From<Complex<BigInt>> for Int {
    fn from(value: Complex<BigInt>) -> Self {
        match value.im.is_zero() {
            true => value.re.to_i128().map_or(Big(value.re), Small),
            false => Gaussian(value.into()),
        }
    }
}

impl From<Int> for Complex<BigInt> {
    fn from(value: Int) -> Self {
        match value {
            Small(value) => BigInt::from(value).into(),
            Big(value) => value.into(),
            Gaussian(value) => *value,
        }
    }
}
