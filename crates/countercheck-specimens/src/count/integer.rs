//! Whole numbers that stay in a machine word for as long as they fit.

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use crate::fault::{Faults, Slip};

/// `Big` holds only what `Word` cannot.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Integer {
    Word(i64),
    Big(BigInt),
}

impl Integer {
    pub(super) const ZERO: Self = Self::Word(0);
    pub(super) const ONE: Self = Self::Word(1);

    pub(super) fn power_of_two(exponent: usize, faults: Faults) -> Self {
        match exponent {
            _ if faults.has(Slip::Shift32Bits) => Self::Word(1 << (exponent % 32)),
            ..63 => Self::Word(1 << exponent),
            _ => Self::Big(BigInt::from(1) << exponent),
        }
    }

    pub(super) fn is_zero(&self) -> bool {
        matches!(self, Self::Word(0))
    }

    pub(super) fn is_negative(&self) -> bool {
        match self {
            Self::Word(word) => *word < 0,
            Self::Big(big) => big.is_negative(),
        }
    }

    pub(super) fn plus(self, other: &Self, faults: Faults) -> Self {
        let mut sum = match (self, other) {
            (Self::Word(a), &Self::Word(b)) => match a.checked_add(b) {
                Some(sum) => return Self::Word(sum),
                None => BigInt::from(a) + b,
            },
            (Self::Big(a), Self::Word(b)) => a + b,
            (Self::Word(a), Self::Big(b)) => a + b,
            (Self::Big(a), Self::Big(b)) => a + b,
        };
        if faults.has(Slip::SumWraps128Bits) {
            sum %= BigInt::from(1) << 128;
        }
        sum.into()
    }

    pub(super) fn times(self, other: &Self, faults: Faults) -> Self {
        let mut product = match (self, other) {
            (same, Self::Word(1)) => return same,
            (Self::Word(a), &Self::Word(b)) => match a.checked_mul(b) {
                Some(product) => return Self::Word(product),
                None if faults.has(Slip::ProductWraps64Bits) => (a.wrapping_mul(b) as u64).into(),
                None => BigInt::from(a) * b,
            },
            (Self::Big(a), Self::Word(b)) => a * b,
            (Self::Word(a), Self::Big(b)) => a * b,
            (Self::Big(a), Self::Big(b)) => a * b,
        };
        if faults.has(Slip::LowDigitsLost) {
            let lost = product.bits().saturating_sub(512);
            product = product >> lost << lost;
        }
        product.into()
    }
}

impl From<BigInt> for Integer {
    fn from(big: BigInt) -> Self {
        big.to_i64().map_or(Self::Big(big), Self::Word)
    }
}

impl From<Integer> for BigInt {
    fn from(integer: Integer) -> Self {
        match integer {
            Integer::Word(word) => word.into(),
            Integer::Big(big) => big,
        }
    }
}
