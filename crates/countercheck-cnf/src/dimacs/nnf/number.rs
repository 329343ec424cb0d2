//! The numbers in the lines of a circuit.

use crate::dimacs::ReadError;
use crate::dimacs::message::quote;
use crate::dimacs::words::{Words, natural};

/// The next word, which is `what`: a whole number that is not negative.
pub(super) fn number(words: &mut Words, what: &str) -> Result<u32, ReadError> {
    let Some(word) = words.next() else {
        return Err(words.error(format!("the line ends before {what}; the file may be cut short")));
    };
    match natural(word).map(u32::try_from) {
        Some(Ok(number)) => Ok(number),
        Some(Err(_)) => Err(words.error(format!(
            "{} is past the limit of {} for {what}",
            quote(word),
            u32::MAX
        ))),
        None => Err(words.error(format!("{} stands where {what} should", quote(word)))),
    }
}
