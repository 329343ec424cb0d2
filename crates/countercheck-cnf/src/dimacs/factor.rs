//! The line on which a preprocessor leaves a factor: `c MUST MULTIPLY BY 8 0`.

use super::ReadError;
use super::limits::MAX_WEIGHT_DIGITS;
use super::message::quote;
use super::words::Words;
use crate::Number;
use crate::number::{self, MAX_EXPONENT};

/// Reads what follows `c MUST MULTIPLY`: a number, or `2**K` in older files.
pub(super) fn parse(mut words: Words) -> Result<Number, ReadError> {
    let Some(word) = words.eat("by").then(|| words.next()).flatten() else {
        return Err(words.error("the line should read `c MUST MULTIPLY BY FACTOR 0`"));
    };
    let text = String::from_utf8_lossy(word);
    let factor = match text.strip_prefix("2**") {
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
    words.end("the factor").map(|()| factor)
}
