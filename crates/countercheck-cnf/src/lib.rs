//! Problems, circuits, exact numbers and their file formats for countercheck.
//!
//! This crate starts no process and opens no file. It is internal: depend on `countercheck`.

mod case;
pub mod circuit;
mod clauses;
pub mod dimacs;
mod feature;
pub mod number;
mod problem;
mod task;
mod xor;

pub use case::{Case, Layout, Options, Quirk, includes};
pub use circuit::Circuit;
pub use clauses::Clauses;
pub use feature::Feature;
pub use number::Number;
pub use problem::{Block, Field, Problem, Quantifier, Weight};
pub use task::{Goal, Task};

/// A variable, numbered from 1.
pub type Var = u32;

/// A literal as DIMACS writes it: a variable, negative when negated, never 0.
pub type Lit = i32;
