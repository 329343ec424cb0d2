//! A whole specimen: a file's text in, output and an exit code out.

use crate::fault::Faults;
use crate::{Counter, Species, approx, count, qbf, reader, sat};

/// One of the programs under test, with some faults switched on.
#[derive(Clone, Debug)]
pub struct Specimen {
    species: Species,
    faults: Faults,
    options: Options,
}

/// The settings of all specimens; each reads those that concern it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Options {
    /// Decides every random choice.
    pub seed: u64,
    /// Whether the counter caches components.
    pub cache: bool,
    /// Whether the counter restarts.
    pub restarts: bool,
    /// Whether the counter preprocesses.
    pub preprocess: bool,
    /// The approximate counter promises a factor of 1 + `epsilon`.
    pub epsilon: f64,
    /// The chance that the approximate counter may miss that factor.
    pub delta: f64,
    /// How many samples to draw.
    pub samples: usize,
    /// Whether the SAT solver prints only the literals that its model needs.
    pub partial_models: bool,
}

/// What a specimen answers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reply {
    /// Its standard output.
    pub output: String,
    /// Its exit code.
    pub code: u8,
}

/// Why a specimen gives no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// The specimen has no fault of this name.
    #[error("`{species}` has no fault `{name}`; `specimen faults` lists them")]
    UnknownFault {
        /// The specimen asked for.
        species: Species,
        /// The name given.
        name: String,
    },
    /// The file is not DIMACS.
    #[error("line {line}: {cause}")]
    Syntax {
        /// The line, from 1.
        line: usize,
        /// What is wrong with it.
        cause: String,
    },
    /// The file has weights, and the specimen is not the exact counter.
    #[error("`{0}` takes no weights")]
    Weights(Species),
}

impl Default for Options {
    fn default() -> Self {
        Self {
            seed: 1,
            cache: true,
            restarts: false,
            preprocess: true,
            epsilon: 0.8,
            delta: 0.2,
            samples: 1,
            partial_models: false,
        }
    }
}

impl Specimen {
    /// The specimen with the named faults.
    pub fn new(species: Species, fault_names: &[&str], options: Options) -> Result<Self, Error> {
        Ok(Self { species, faults: Faults::named(species, fault_names)?, options })
    }

    /// Reads a file's text with the specimen's own parser.
    pub fn read(&self, text: &str) -> Result<countercheck_cnf::Problem, Error> {
        reader::read(text, self.faults)
    }

    /// Answers a file's text.
    ///
    /// # Panics
    ///
    /// Where a fault crashes the program: with the assertion's text or [`SEGFAULT`](crate::SEGFAULT).
    pub fn reply(&self, text: &str) -> Result<Reply, Error> {
        let Self { species, faults, options } = *self;
        let problem = self.read(text)?;
        if problem.weights.is_some() && species != Species::Count {
            return Err(Error::Weights(species));
        }
        let counter = Counter { faults, options };
        let solved = |output| Reply { output, code: 0 };
        Ok(match species {
            Species::Count => solved(count::report(&counter, &problem)),
            Species::Approx => solved(approx::report(&counter, &problem)),
            Species::Sample => solved(count::report_samples(&counter, &problem)),
            Species::Sat => sat::reply(&problem, options.partial_models, faults),
            Species::Qbf => qbf::reply(&problem, faults),
        })
    }
}
