//! Exact numbers, and their spellings.

mod complex;
mod value;

use num_bigint::BigInt;
use num_traits::{One, Pow, Signed, ToPrimitive, Zero};

pub use complex::{parse_complex, split_complex};
pub use value::{Number, Rational};

/// The largest power of ten, either way, that a spelling may carry.
pub const MAX_EXPONENT: i32 = 100_000;

/// Why a text is not a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum NumberError {
    /// It is no integer, decimal or fraction.
    #[error("it is not a number such as 3, 0.3, 1.23e+4 or 3/10")]
    Malformed,
    /// It is a fraction over zero.
    #[error("it divides by zero")]
    ZeroDenominator,
    /// Its exponent is past [`MAX_EXPONENT`].
    #[error("its exponent is past the limit of ±{MAX_EXPONENT}")]
    ExponentTooLarge,
}

/// A whole number.
pub fn int(value: impl Into<BigInt>) -> Number {
    Rational::from_integer(value.into()).into()
}

/// `base` to the power `exponent`, which may be negative.
pub fn power(base: u32, exponent: i32) -> Number {
    Rational::from_integer(base.into()).pow(exponent).into()
}

/// Reads `3`, `0.3`, `1.23e+4` or `3/10` exactly.
pub fn parse(text: &str) -> Result<Number, NumberError> {
    match text.split_once('/') {
        None => parse_decimal(text).map(|(value, _)| value),
        Some((above, below)) => {
            let ((above, up), (below, down)) = (digits_and_place(above)?, digits_and_place(below)?);
            if below.is_zero() {
                return Err(NumberError::ZeroDenominator);
            }
            Ok(shift_point(Number::new(above, below), up - down))
        }
    }
}

/// Reads a decimal, and gives with it the power of ten that its last digit stands for.
pub fn parse_decimal(text: &str) -> Result<(Number, i32), NumberError> {
    let (digits, place) = digits_and_place(text)?;
    Ok((shift_point(int(digits), place), place))
}

fn digits_and_place(text: &str) -> Result<(BigInt, i32), NumberError> {
    let all_digits = |part: &str| !part.is_empty() && part.bytes().all(|b| b.is_ascii_digit());
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = unsigned(mantissa).split_once('.').unwrap_or((unsigned(mantissa), ""));
    let digits = [whole, fraction].concat();
    if !all_digits(&digits) || !all_digits(unsigned(exponent)) {
        return Err(NumberError::Malformed);
    }
    let place = (exponent.parse::<i64>().ok())
        .and_then(|exponent| exponent.checked_sub(fraction.len() as i64))
        .filter(|place| place.unsigned_abs() <= MAX_EXPONENT as u64)
        .ok_or(NumberError::ExponentTooLarge)? as i32;
    let magnitude: BigInt = digits.parse().map_err(|_| NumberError::Malformed)?;
    Ok((if mantissa.starts_with('-') { -magnitude } else { magnitude }, place))
}

/// `number` times ten to the power `places`. Only twos and fives can cancel, which spares the
/// greatest common divisor, whose time is quadratic in the exponent.
fn shift_point(number: Number, places: i32) -> Number {
    if places == 0 || number.is_zero() {
        return number;
    }
    let (mut above, mut below) = number.into_real().into_raw();
    let (grows, shrinks) =
        if places > 0 { (&mut above, &mut below) } else { (&mut below, &mut above) };
    for prime in [2u32, 5] {
        let mut left = places.unsigned_abs();
        while left > 0 && (&*shrinks % prime).is_zero() {
            *shrinks /= prime;
            left -= 1;
        }
        *grows *= BigInt::from(prime).pow(left);
    }
    Rational::new_raw(above, below).into()
}

fn unsigned(text: &str) -> &str {
    text.strip_prefix(['+', '-']).unwrap_or(text)
}

/// A real number as a plain decimal, unless that would never end.
pub fn decimal(number: &Number) -> Option<String> {
    let places = decimal_places(number)?;
    let scaled = number.numer().abs() * BigInt::from(10).pow(places) / number.denom();
    let mut text = scaled.to_string();
    if places > 0 {
        text.insert_str(0, &"0".repeat((places + 1).saturating_sub(text.len())));
        text.insert(text.len() - places, '.');
    }
    Some(if number.is_negative() { format!("-{text}") } else { text })
}

/// Whether the decimals of both parts end.
pub fn is_decimal(number: &Number) -> bool {
    decimal_places(number).is_some()
        && (number.is_real() || decimal_places(&number.parts()[1]).is_some())
}

/// Whether it is a decimal with more than the nine places that the competition of 2021 allowed.
pub fn is_long(number: &Number) -> bool {
    is_decimal(number) && !(number * power(10, 9)).is_integer()
}

/// How many digits follow the point in the number's decimal, if it ends.
pub(crate) fn decimal_places(number: &Number) -> Option<usize> {
    let twos = number.denom().trailing_zeros().unwrap_or(0) as usize;
    let mut rest = number.denom() >> twos;
    let mut fives = 0;
    while (&rest % 5u32).is_zero() {
        rest /= 5u32;
        fives += 1;
    }
    rest.is_one().then_some(twos.max(fives))
}

/// The number's plainest exact spelling: a decimal where one ends, else a fraction.
pub fn spell(number: &Number) -> String {
    let real = |part: &Number| decimal(part).unwrap_or_else(|| part.real().to_string());
    if number.is_real() { real(number) } else { spell_complex(number, real) }
}

/// `A+Bi` or `A-Bi`, with both parts spelt by `real`.
pub fn spell_complex(number: &Number, real: impl Fn(&Number) -> String) -> String {
    let [a, b] = number.parts();
    format!("{}{}{}i", real(&a), if b.is_negative() { '-' } else { '+' }, real(&b.abs()))
}

/// The base-10 logarithm of the absolute value, at any size; minus infinity for zero.
pub fn log10(number: &Number) -> f64 {
    let of = |value: &BigInt| {
        let dropped = value.bits().saturating_sub(64);
        let top = (value.magnitude() >> dropped).to_f64().unwrap_or(f64::NAN);
        top.log10() + dropped as f64 * std::f64::consts::LOG10_2
    };
    match number.is_real() {
        true => of(number.numer()) - of(number.denom()),
        false => log10(&(number * number.conjugate())) / 2.0,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_reads_exactly() {
        for text in ["0.3", ".3", "+0.300", "3e-1", "0.03E+1", "3/10", "1.5/5"] {
            assert_eq!(parse(text), Ok(int(3) / int(10)), "{text}");
        }
        assert_eq!(parse_decimal("-1.23e+4"), Ok((int(-12300), 2)));
    }

    #[test]
    fn numbers_are_read_in_lowest_terms() {
        for (text, above, below) in
            [("-0.250", -1, 4), ("0.00", 0, 1), ("3e2/-40", -15, 2), ("6/4e1", 3, 20)]
        {
            assert_eq!(
                parse(text).unwrap().into_real().into_raw(),
                (above.into(), below.into()),
                "{text}"
            );
        }
    }

    #[test]
    fn what_is_no_number_says_why() {
        for text in ["", ".", "-", "1e", "e1", "1.2.3", "--1", "1_0", "nan", "inf", "1/2/3"] {
            assert_eq!(parse(text), Err(NumberError::Malformed), "{text}");
        }
        assert_eq!(parse("1/0"), Err(NumberError::ZeroDenominator));
        assert_eq!(parse("1e999999999999999999999"), Err(NumberError::ExponentTooLarge));
    }

    #[test]
    fn spelling_is_the_inverse_of_reading() {
        for text in ["0", "12", "-0.005", "1.25", "1/3", "-22/7"] {
            assert_eq!(spell(&parse(text).unwrap()), text);
        }
    }

    #[test]
    fn logarithms_work_past_the_range_of_doubles() {
        assert!((log10(&power(10, -5000)) + 5000.0).abs() < 1e-9);
        assert_eq!(log10(&int(0)), f64::NEG_INFINITY);
    }
}
