//! The generators, one a file.

mod blocksqbf;
mod clause_builder;
mod cnfuzz;
mod composed;
mod degenerate;
mod enumerator;
mod extremes;
mod fuzzsat;
mod hard;
mod parity;
mod qbfuzz;
mod three_sat;
mod xor;

use crate::Generator;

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
];
