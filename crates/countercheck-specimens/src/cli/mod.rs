//! The parts of the `specimen` program that the library does without.

pub(crate) mod arguments;
pub(crate) mod misbehave;

pub(crate) type Failure = Box<dyn std::error::Error>;
