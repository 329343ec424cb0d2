//! The line on which a preprocessor leaves a factor: `c MUST MULTIPLY BY 8 0`, or `c MUST SHIFT BY 3 0`.

use super::ReadError;
use super::limits::MAX_WEIGHT_DIGITS;
use super::message::quote;
use super::words::Words;
use crate::Number;
use crate::number::{self, MAX_EXPONENT};

/// Reads what follows `c MUST`, unless that is prose. Older files have `2**K` for a number.
pub(super) fn parse(mut words: Words) -> Result<Option<Number>, ReadError> {
    let is_shift = words.eat("shift");
    if !is_shift && !words.eat("multiply") {
        return Ok(None);
    }
    let Some(word) = words.eat("by").then(|| words.next()).flatten() else {
        let form = if is_shift { "SHIFT BY BITS" } else { "MULTIPLY BY FACTOR" };
        return Err(words.error(format!("the line should read `c MUST {form} 0`")));
    };
    let text = String::from_utf8_lossy(word);
    let factor = match is_shift.then_some(&*text).or(text.strip_prefix("2**")) {
        _ if text.len() > MAX_WEIGHT_DIGITS => {
            Err(format!("it is past the limit of {MAX_WEIGHT_DIGITS} digits"))
        }
        Some(exponent) => (exponent.parse().ok().filter(|it| (0..=MAX_EXPONENT).contains(it)))
            .map(|exponent| number::power(2, exponent))
            .ok_or(format!("its exponent is not from 0 to {MAX_EXPONENT}")),
        None => number::parse(&text).map_err(|error| error.to_string()),
    };
    let factor = factor
        .map_err(|why| words.error(format!("the factor {} is refused: {why}", quote(word))))?;
    words.eat("0");
    words.end("the factor").map(|()| Some(factor))
}
