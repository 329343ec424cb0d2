//! The one type of every count and weight.

use std::fmt;
use std::iter::{Product, Sum};
use std::ops::{Add, AddAssign, Div, Mul, MulAssign, Neg, Sub};

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

/// An exact real number of any size.
pub type Rational = num_rational::BigRational;

/// A count or a weight: an exact rational of any size, or a complex number with two such parts.
///
/// Real numbers are ordered as usual, and pay nothing for the others. Those are ordered only so
/// that they can be sorted.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Number {
    real: Rational,
    /// Never zero.
    imaginary: Option<Box<Rational>>,
}

impl Number {
    /// The fraction in its lowest terms.
    pub fn new(above: BigInt, below: BigInt) -> Self {
        Rational::new(above, below).into()
    }

    /// The number with these parts.
    pub fn complex(real: Rational, imaginary: Rational) -> Self {
        Self { real, imaginary: (!imaginary.is_zero()).then(|| imaginary.into()) }
    }

    /// The imaginary unit.
    pub fn i() -> Self {
        Self::complex(Rational::zero(), Rational::one())
    }

    /// The exact value of a finite double.
    pub fn from_float(value: f64) -> Option<Self> {
        Rational::from_float(value).map(Self::from)
    }

    /// Whether it has no imaginary part.
    pub fn is_real(&self) -> bool {
        self.imaginary.is_none()
    }

    /// Whether it is a whole number, and real.
    pub fn is_integer(&self) -> bool {
        self.is_real() && self.real.is_integer()
    }

    /// Whether it is real and below zero.
    pub fn is_negative(&self) -> bool {
        self.is_real() && self.real.is_negative()
    }

    /// The real part.
    pub fn real(&self) -> &Rational {
        &self.real
    }

    /// The real part.
    pub fn into_real(self) -> Rational {
        self.real
    }

    /// The real and the imaginary part.
    pub fn parts(&self) -> [Self; 2] {
        [self.real.clone().into(), self.imaginary().into()]
    }

    /// The numerator of the real part.
    pub fn numer(&self) -> &BigInt {
        self.real.numer()
    }

    /// The denominator of the real part.
    pub fn denom(&self) -> &BigInt {
        self.real.denom()
    }

    /// The least positive whole number that makes both parts whole.
    pub fn common_denom(&self) -> BigInt {
        self.imaginary.as_ref().map_or(self.denom().clone(), |it| it.denom().lcm(self.denom()))
    }

    /// Both parts times `scale`, which is a multiple of [`Self::common_denom`].
    pub fn scaled_parts(&self, scale: &BigInt) -> [BigInt; 2] {
        let scaled = |part: &Rational| part.numer() * (scale / part.denom());
        [scaled(&self.real), self.imaginary.as_deref().map(scaled).unwrap_or_default()]
    }

    /// The number to a power, which may be negative.
    pub fn pow(&self, exponent: i32) -> Self {
        let power = num_traits::pow(self.clone(), exponent.unsigned_abs() as usize);
        if exponent < 0 { Self::one() / power } else { power }
    }

    /// The same with the imaginary part negated.
    pub fn conjugate(&self) -> Self {
        Self::complex(self.real.clone(), -self.imaginary())
    }

    /// The absolute value. That of a complex number is rounded up, by at most one part in 65,536.
    pub fn abs(&self) -> Self {
        if self.is_real() {
            return self.real.abs().into();
        }
        let scale = self.common_denom() << 16;
        let square: BigInt = self.scaled_parts(&scale).iter().map(|part| part * part).sum();
        Self::new((square - 1u8).sqrt() + 1u8, scale)
    }

    /// What a real number is modulo a prime, unless its denominator is a multiple of that.
    pub fn modulo(&self, prime: u64) -> Option<Self> {
        let prime = BigInt::from(prime);
        let inverse = self.denom().modinv(&prime).filter(|_| self.is_real())?;
        Some(Rational::from((self.numer() * inverse).mod_floor(&prime)).into())
    }

    fn imaginary(&self) -> Rational {
        self.imaginary.as_deref().cloned().unwrap_or_default()
    }

    /// Applies a sum or a difference to each part.
    fn by_parts(&self, other: &Self, apply: fn(&Rational, &Rational) -> Rational) -> Self {
        let real = apply(&self.real, &other.real);
        match self.is_real() && other.is_real() {
            true => real.into(),
            false => Self::complex(real, apply(&self.imaginary(), &other.imaginary())),
        }
    }

    fn times(&self, other: &Self) -> Self {
        if self.is_real() && other.is_real() {
            return (&self.real * &other.real).into();
        }
        let (a, b, c, d) = (&self.real, self.imaginary(), &other.real, other.imaginary());
        Self::complex(a * c - &b * &d, a * d + b * c)
    }

    fn over(&self, other: &Self) -> Self {
        match other.is_real() {
            true => Self::complex(&self.real / &other.real, self.imaginary() / &other.real),
            false => self.times(&other.conjugate()).over(&other.times(&other.conjugate())),
        }
    }
}

/// An operator for each mix of values and references.
macro_rules! operator {
    ($trait:ident $method:ident $apply:expr) => {
        operator!($trait $method $apply, Number, Number);
        operator!($trait $method $apply, Number, &Number);
        operator!($trait $method $apply, &Number, Number);
        operator!($trait $method $apply, &Number, &Number);
    };
    ($trait:ident $method:ident $apply:expr, $left:ty, $right:ty) => {
        impl $trait<$right> for $left {
            type Output = Number;

            fn $method(self, other: $right) -> Number {
                ($apply as fn(&Number, &Number) -> Number)(&self, &other)
            }
        }
    };
}

operator!(Add add |a, b| a.by_parts(b, |a, b| a + b));
operator!(Sub sub |a, b| a.by_parts(b, |a, b| a - b));
operator!(Mul mul Number::times);
operator!(Div div Number::over);

impl<T: std::borrow::Borrow<Self>> AddAssign<T> for Number {
    fn add_assign(&mut self, other: T) {
        *self = &*self + other.borrow();
    }
}

impl<T: std::borrow::Borrow<Self>> MulAssign<T> for Number {
    fn mul_assign(&mut self, other: T) {
        *self = self.times(other.borrow());
    }
}

impl Neg for Number {
    type Output = Self;

    fn neg(self) -> Self {
        Self { real: -self.real, imaginary: self.imaginary.map(|it| Box::new(-*it)) }
    }
}

impl Neg for &Number {
    type Output = Number;

    fn neg(self) -> Number {
        -self.clone()
    }
}

impl Sum for Number {
    fn sum<I: Iterator<Item = Self>>(all: I) -> Self {
        all.fold(Self::zero(), Add::add)
    }
}

impl Product for Number {
    fn product<I: Iterator<Item = Self>>(all: I) -> Self {
        all.fold(Self::one(), Mul::mul)
    }
}

impl Zero for Number {
    fn zero() -> Self {
        Self::default()
    }

    fn is_zero(&self) -> bool {
        self.is_real() && self.real.is_zero()
    }
}

impl One for Number {
    fn one() -> Self {
        Rational::one().into()
    }

    fn is_one(&self) -> bool {
        self.is_real() && self.real.is_one()
    }
}

impl ToPrimitive for Number {
    fn to_i64(&self) -> Option<i64> {
        self.real.to_i64().filter(|_| self.is_real())
    }

    fn to_u64(&self) -> Option<u64> {
        self.real.to_u64().filter(|_| self.is_real())
    }

    fn to_f64(&self) -> Option<f64> {
        self.real.to_f64().filter(|_| self.is_real())
    }
}

impl From<Rational> for Number {
    fn from(real: Rational) -> Self {
        Self { real, imaginary: None }
    }
}

/// As `3`, `3/10` or `3/10-1/2i`.
impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.imaginary {
            None => write!(f, "{}", self.real),
            Some(it) => write!(f, "{}{}{it}i", self.real, if it.is_negative() { "" } else { "+" }),
        }
    }
}

impl fmt::Debug for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
