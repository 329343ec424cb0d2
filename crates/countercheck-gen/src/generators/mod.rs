//! The generators, one a file.
//!
//! To add one, write a file with a `GENERATOR` constant, and list it in `GENERATORS`. The crate's
//! tests then check its known answers against the oracle, for every task that it serves. If it
//! builds a `Recipe` from solved parts, it gets projections, weights, disguises and shrinking by
//! rebuilding with no more code.

mod banded;
mod blocksqbf;
mod clause_builder;
mod cnfuzz;
mod composed;
mod degenerate;
mod encoded;
mod enumerator;
mod extremes;
mod fuzzsat;
mod hard;
mod parity;
mod qbfuzz;
mod three_sat;
mod xor;

use crate::Generator;
pub use degenerate::smallest;

/// Every generator.
pub static GENERATORS: &[Generator] = &[
    enumerator::GENERATOR,
    three_sat::GENERATOR,
    cnfuzz::GENERATOR,
    fuzzsat::GENERATOR,
    clause_builder::GENERATOR,
    composed::GENERATOR,
    parity::GENERATOR,
    extremes::GENERATOR,
    hard::GENERATOR,
    degenerate::GENERATOR,
    blocksqbf::GENERATOR,
    qbfuzz::GENERATOR,
    xor::GENERATOR,
    encoded::GENERATOR,
    banded::GENERATOR,
];
