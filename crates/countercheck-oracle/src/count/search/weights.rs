//! Weights scaled to whole numbers, so that the search reduces no fraction.

use countercheck_cnf::number::Rational;
use countercheck_cnf::{Number, Problem};
use num_bigint::BigInt;
use num_complex::Complex;
use num_integer::Integer;
use num_traits::{One, Zero};

use super::int::Int;
use crate::budget::Meter;
use crate::formula::{Code, Formula, is_positive, var_of};

/// More unused variables than this give a count that takes over 128 MB to write down.
const MAX_UNUSED: usize = 1 << 30;

/// The whole-number weights of one variable.
#[derive(Clone)]
struct Scaled {
    positive: Int,
    negative: Int,
    sum: Int,
}

pub(super) struct Weights {
    /// For each variable of the formula, unless it is hidden or has no weights.
    scaled: Vec<Option<Box<Scaled>>>,
    /// The product of the sums of the weighted variables that the formula does not use.
    unused_weight: Int,
    /// The number of shown variables that are neither used nor weighted.
    unused_plain: usize,
    /// The product of the factors by which the weights were scaled.
    scale: Int,
}

impl Weights {
    pub(super) fn new(
        problem: &Problem,
        formula: &Formula,
        shown: &[bool],
        meter: &mut Meter,
    ) -> Option<Self> {
        let counted = problem.projection.as_ref().map_or(problem.vars as usize, |set| set.len());
        let mut weights = Self {
            scaled: vec![None; formula.vars()],
            unused_weight: Int::ONE,
            unused_plain: counted - shown.iter().filter(|&&shown| shown).count(),
            scale: Int::ONE,
        };
        for (&name, weight) in problem.weights.iter().flatten() {
            if !problem.is_shown(name) {
                continue;
            }
            let denominators = weight.both().map(Number::common_denom);
            let scale = if denominators[0] == denominators[1] {
                denominators[0].clone()
            } else {
                meter.spend(gcd_steps(&denominators[0], &denominators[1]))?;
                denominators[0].lcm(&denominators[1])
            };
            meter.spend(100)?;
            let [positive, negative] = weight.both().map(|weight| {
                let [real, imaginary] = weight.scaled_parts(&scale);
                Complex::new(real, imaginary)
            });
            let sum = Int::from(&positive + &negative);
            weights.scale.multiply(&Complex::from(scale).into(), meter)?;
            if let Some(var) = formula.find(name) {
                let scaled = Scaled { positive: positive.into(), negative: negative.into(), sum };
                weights.scaled[var] = Some(Box::new(scaled));
            } else {
                weights.unused_weight.multiply(&sum, meter)?;
                weights.unused_plain -= 1;
            }
        }
        (weights.unused_plain <= MAX_UNUSED).then_some(weights)
    }

    /// The literal's weight, if its variable has weights.
    pub(super) fn of(&self, lit: Code) -> Option<&Int> {
        let scaled = self.scaled[var_of(lit)].as_ref()?;
        Some(if is_positive(lit) { &scaled.positive } else { &scaled.negative })
    }

    /// The weight of all assignments to these shown variables together.
    pub(super) fn of_free(
        &self,
        vars: impl Iterator<Item = usize>,
        meter: &mut Meter,
    ) -> Option<Int> {
        let (mut product, mut plain) = (Int::ONE, 0);
        for var in vars {
            match &self.scaled[var] {
                Some(scaled) => product.multiply(&scaled.sum, meter)?,
                None => plain += 1,
            }
        }
        product.multiply(&Int::power_of_two(plain), meter)?;
        Some(product)
    }

    /// The problem's count, given the formula's count under the scaled weights.
    pub(super) fn unscale(self, mut count: Int, meter: &mut Meter) -> Option<Number> {
        count.multiply(&self.unused_weight, meter)?;
        meter.spend(self.unused_plain / 64 * (1 + self.scale.words()))?;
        let (Complex { re, im }, scale) = (count.into(), Complex::from(self.scale).re);
        let mut unscaled = |part: BigInt| {
            if scale.is_one() || part.is_zero() {
                return Some(Rational::from(part << self.unused_plain));
            }
            meter.spend(gcd_steps(&part, &scale))?;
            Some(Rational::new(part << self.unused_plain, scale.clone()))
        };
        Some(Number::complex(unscaled(re)?, unscaled(im)?))
    }
}

fn gcd_steps(left: &BigInt, right: &BigInt) -> usize {
    let bits = left.bits().max(right.bits()) as usize;
    bits.saturating_mul(2 + bits / 256)
}
