//! Generators, transformations and shrinking for countercheck.
//!
//! This crate starts no process and opens no file, and none of its answers comes from the oracle.
//! It is internal: depend on `countercheck`.

mod bound;
mod field;
mod generator;
mod generators;
mod input;
mod mode;
mod mutate;
mod parameters;
mod random;
mod recipe;
mod sampling;
pub mod scaled;
mod shrink;
mod solutions;
pub mod transform;

pub use bound::{Bound, BoundError};
pub use generator::Generator;
pub use generators::{GENERATORS, smallest};
pub use input::Input;
pub use mutate::{mutate, shuffle, with_oddities};
pub use parameters::{Parameter, ParameterError, Parameters};
pub use shrink::CaseTree;
