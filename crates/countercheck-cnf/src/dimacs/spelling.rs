//! The ways to spell a weight.

use super::limits::MAX_WEIGHT_DIGITS;
use crate::{Layout, Lit, Number, Quirk, number};

/// The weight of `lit`, as the layout spells it. Where fractions meet another spelling, they take
/// the positive literals, so that one weighted variable shows both.
pub(super) fn weight(value: &Number, lit: Lit, layout: &Layout) -> String {
    let has = |quirk| layout.contains(&quirk);
    let (scientific, padded) = (has(Quirk::ScientificWeights), has(Quirk::PaddedWeights));
    let as_fraction = has(Quirk::FractionWeights) && (lit > 0 || !(scientific || padded));
    let Some(decimal) = (!as_fraction).then(|| number::decimal(value)).flatten() else {
        return format!("{}/{}", value.numer(), value.denom());
    };
    let (mut text, exponent) = if scientific || decimal.len() > MAX_WEIGHT_DIGITS {
        to_scientific(&decimal)
    } else {
        (decimal, String::new())
    };
    if padded {
        text += if text.contains('.') { "000" } else { ".000" };
    }
    text + &exponent
}

/// Splits `-12300` into `-1.23` and `e+4`.
fn to_scientific(decimal: &str) -> (String, String) {
    let (sign, unsigned) = decimal.split_at(usize::from(decimal.starts_with('-')));
    let digits = unsigned.replace('.', "");
    let Some(zeros) = digits.find(|digit| digit != '0') else {
        return ("0".into(), "e+0".into());
    };
    let exponent = unsigned.find('.').unwrap_or(unsigned.len()) as i64 - 1 - zeros as i64;
    let (first, rest) = digits.trim_matches('0').split_at(1);
    let point = if rest.is_empty() { "" } else { "." };
    (format!("{sign}{first}{point}{rest}"), format!("e{exponent:+}"))
}
