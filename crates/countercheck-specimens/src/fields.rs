//! The counters over complex numbers and modulo a prime. They evaluate the compiler's smooth circuit.

use countercheck_cnf::{Lit, Number, Problem, number};
use num_traits::{ToPrimitive, Zero};

use crate::compile::{self, Algebra};
use crate::fault::{Faults, Slip};

fn weight(problem: &Problem, lit: Lit) -> Number {
    problem.weight(lit.unsigned_abs()).both()[usize::from(lit < 0)].clone()
}

struct Complex<'a>(&'a Problem, Faults);

impl Algebra for Complex<'_> {
    /// The real and the imaginary part.
    type Value = [Number; 2];

    fn constant(&self, value: bool) -> Self::Value {
        [number::int(u8::from(value)), Number::zero()]
    }

    fn literal(&self, lit: Lit) -> Self::Value {
        weight(self.0, lit).parts()
    }

    fn plus(&self, [a, b]: Self::Value, [c, d]: Self::Value) -> Self::Value {
        let cancels = !a.is_zero() && a == -&c && b == -&d;
        if cancels && self.1.has(Slip::ComplexCancelledSumUnset) {
            self.constant(true)
        } else {
            [a + c, b + d]
        }
    }

    fn times(&self, [a, b]: Self::Value, [c, d]: Self::Value) -> Self::Value {
        if c.is_zero() && self.1.has(Slip::ComplexImaginaryIsZero) {
            return self.constant(false);
        }
        let real = &a * &c - &b * &d;
        let first = if self.1.has(Slip::ComplexProductInPlace) { &real } else { &a };
        let imaginary = first * d + b * c;
        [real, imaginary]
    }
}

pub(crate) fn report_complex(problem: &Problem, faults: Faults) -> String {
    let [real, imaginary] = compile::evaluate(problem, &Complex(problem, faults));
    let is_unsigned = faults.has(Slip::ComplexSignByRealPart) && real.is_zero();
    let sign = if imaginary.is_negative() && !is_unsigned { '-' } else { '+' };
    format!("c s type amc-complex\nc s exact arb frac {real} {sign} {}i\n", imaginary.abs())
}

struct Modular<'a>(&'a Problem, u128, Faults);

impl Algebra for Modular<'_> {
    type Value = u128;

    fn constant(&self, value: bool) -> u128 {
        value.into()
    }

    fn literal(&self, lit: Lit) -> u128 {
        let Self(problem, prime, faults) = *self;
        match weight(problem, lit).to_u128().unwrap_or_default() {
            weight if faults.has(Slip::ModularWeight16Bits) => weight % (1 << 16) % prime,
            weight
                if faults.has(Slip::ModularMultipleIsUnset)
                    && weight > 0
                    && weight % prime == 0 =>
            {
                1
            }
            weight => weight % prime,
        }
    }

    fn plus(&self, one: u128, other: u128) -> u128 {
        let sum = one + other;
        (if self.2.has(Slip::ModularSum31Bits) { sum % (1 << 31) } else { sum }) % self.1
    }

    fn times(&self, one: u128, other: u128) -> u128 {
        let product = one * other;
        (if self.2.has(Slip::ModularProduct32Bits) { product % (1 << 32) } else { product })
            % self.1
    }
}

pub(crate) fn report_modular(problem: &Problem, prime: u64, faults: Faults) -> String {
    let count = compile::evaluate(problem, &Modular(problem, prime.into(), faults));
    format!("c s exact modprime {count} mod {prime}\n")
}
