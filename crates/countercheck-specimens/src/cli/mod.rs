//! The parts of the `specimen` program that the library does without.

pub(crate) mod arguments;
pub(crate) mod misbehave;
