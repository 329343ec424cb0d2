//! From a new failure to the smallest case of the same fault, and all that its report shows.
//!
//! Shrinking decides nothing. It may be halted at any call, so each step leaves its result at once.

mod context;
mod descent;
mod needs;
mod options;

pub(crate) use descent::{Descent, Shrinker, Shrinking};
pub(crate) use needs::study;
