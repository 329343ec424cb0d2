//! A counter, a compiler, a preprocessor, solvers and a sampler with switchable faults, to test the tester.
//!
//! With no fault each specimen is right. A fault is one `if faults.has(..)` at the place where a
//! programmer could slip; [`FAULTS`] lists them. The `specimen` program runs them on files,
//! [`Specimen`] does the same in process, and [`Counter`] skips the parser and the printer.
//!
//! Nothing here shares logic with the oracle or the DIMACS reader, so each checks the other.

mod approx;
mod clauses;
mod compile;
mod count;
mod crash;
mod fault;
mod fields;
mod interface;
mod literal;
mod preprocess;
mod qbf;
mod reader;
mod sat;
mod specimen;
#[cfg(test)]
mod tests;
mod xor;

pub use count::Counter;
pub use crash::SEGFAULT;
pub use fault::{FAULTS, Fault, Stage};
pub use interface::{Error, Options, Reply, Species, Tuning};
pub use specimen::Specimen;
