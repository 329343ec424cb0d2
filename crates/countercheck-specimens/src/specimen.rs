//! A whole specimen: a file's text in, output and an exit code out.

use crate::fault::Faults;
use crate::{
    Counter, Error, Options, Reply, Species, approx, compile, count, fields, preprocess, qbf,
    reader, sat, xor,
};

/// One of the programs under test, with some faults switched on.
#[derive(Clone, Debug)]
pub struct Specimen {
    species: Species,
    faults: Faults,
    options: Options,
}

impl Specimen {
    /// The specimen with the named faults.
    pub fn new(species: Species, fault_names: &[&str], options: Options) -> Result<Self, Error> {
        Ok(Self { species, faults: Faults::named(species, fault_names)?, options })
    }

    /// Reads a file's text with the specimen's own parser.
    pub fn read(&self, text: &str) -> Result<countercheck_cnf::Problem, Error> {
        reader::read(text, self.faults, self.species == Species::Xor)
    }

    /// Answers a file's text.
    ///
    /// # Panics
    ///
    /// Where a fault crashes the program: with the assertion's text or [`SEGFAULT`](crate::SEGFAULT).
    pub fn reply(&self, text: &str) -> Result<Reply, Error> {
        let Self { species, faults, options } = *self;
        let problem = self.read(text)?;
        if problem.weights.is_some()
            && matches!(
                species,
                Species::Approx | Species::Sat | Species::Qbf | Species::Sample | Species::Support
            )
        {
            return Err(Error::Weights(species));
        }
        let counter = Counter { faults, options };
        let solved = |output| Reply { output, file: String::new(), code: 0 };
        let wrote = |file| Reply { output: String::new(), file, code: 0 };
        Ok(match species {
            Species::Count => solved(count::report(&counter, &problem)),
            Species::Approx => solved(approx::report(&counter, &problem)),
            Species::Sample => solved(count::report_samples(&counter, &problem)),
            Species::Sat => sat::reply(&problem, options.partial_models, faults),
            Species::Compile => compile::reply(&problem, options, faults),
            Species::Reduce => wrote(preprocess::report(&problem, faults)),
            Species::Support => wrote(preprocess::report_support(&problem, faults)),
            Species::Complex => solved(fields::report_complex(&problem, faults)),
            Species::Modular => solved(fields::report_modular(&problem, options.prime, faults)),
            Species::Xor => solved(count::report(&counter, &xor::encode(problem, faults))),
            Species::Qbf => qbf::reply(&problem, faults),
        })
    }
}
