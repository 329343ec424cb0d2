//! The spellings of a weight: `0.3`, `1.23e+4`, `3/10` and `0.3-2i`.

use countercheck_cnf::Number;
use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use crate::fault::{Faults, Slip};

pub(super) fn read(text: &str, faults: Faults) -> Option<Number> {
    if let Some(both) = text.strip_suffix('i') {
        let signs = both.match_indices(['+', '-']).map(|(at, _)| at);
        let sign = signs.rev().find(|&at| !both[..at].ends_with(['e', 'E']))?;
        return Some(read(&both[..sign], faults)? + read(&both[sign..], faults)? * Number::i());
    }
    let Some((above, below)) = text.split_once('/') else {
        return decimal(text, faults);
    };
    let (above, below) = (decimal(above, faults)?, decimal(below, faults)?);
    if faults.has(Slip::FractionReadAsNumerator) {
        return Some(above);
    }
    (!below.is_zero()).then(|| above / below)
}

fn decimal(text: &str, faults: Faults) -> Option<Number> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let mut exponent = i64::from(exponent.parse::<i16>().ok()?);
    if faults.has(Slip::ExponentSignLost) {
        exponent = exponent.abs();
    }
    let (whole, mut fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    exponent -= fraction.len() as i64;
    if faults.has(Slip::PaddedWeightShrinks) {
        fraction = fraction.trim_end_matches('0');
    }
    let mut digits: BigInt = [whole, fraction].concat().parse().ok()?;
    if faults.has(Slip::MinusZeroLosesSign) && whole.parse() == Ok(0) {
        digits = digits.abs();
    }
    let scale = BigInt::from(10).pow(exponent.unsigned_abs().try_into().ok()?);
    Some(if exponent < 0 {
        Number::new(digits, scale)
    } else {
        Number::new(digits * scale, 1.into())
    })
}
