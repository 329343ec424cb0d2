//! Regular expressions that are written in the source.

use regex::Regex;

/// Compiles a pattern of our own, which must be valid.
pub fn pattern(text: &str) -> Regex {
    Regex::new(text).expect("the pattern is valid")
}
