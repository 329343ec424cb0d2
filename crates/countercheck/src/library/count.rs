//! What a user's counter returns.

use countercheck_cnf::number;
use countercheck_subject::{Answer, Rounding};
use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;

/// A counter's answer.
///
/// It is made from any integer, from `num`'s `BigUint`, `BigInt` or `BigRational`, which are held
/// to be exact, or from an `f64`, which is held to nine digits. `None`, or a float that is not
/// finite, says that the counter gave up; that is inconclusive on a hard formula, and a
/// finding on an easy one within [`Harness::max_variables`](crate::Harness::max_variables).
#[derive(Clone, Debug)]
pub struct Count(pub(super) Option<Answer>);

macro_rules! from_integers {
    ($($integer:ty)*) => {$(
        impl From<$integer> for Count {
            fn from(count: $integer) -> Self {
                Self(Some(Answer::exact(number::int(count))))
            }
        }
    )*};
}

from_integers!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize BigUint BigInt);

impl From<BigRational> for Count {
    fn from(count: BigRational) -> Self {
        Self(Some(Answer::exact(count.into())))
    }
}

impl From<f64> for Count {
    fn from(count: f64) -> Self {
        let rounding = Rounding { absolute: number::int(0), relative: 1e-9, may_underflow: true };
        let rounding = Some(Box::new(rounding));
        Self(
            BigRational::from_float(count)
                .map(|value| Answer { rounding, ..Answer::exact(value.into()) }),
        )
    }
}

impl<T: Into<Self>> From<Option<T>> for Count {
    fn from(count: Option<T>) -> Self {
        count.map_or(Self(None), Into::into)
    }
}
