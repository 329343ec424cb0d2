//! What goes into a specimen, and what comes out.

/// A specimen, by its subcommand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display, strum::EnumString)]
#[strum(serialize_all = "lowercase")]
pub enum Species {
    /// The exact counter.
    Count,
    /// The approximate counter.
    Approx,
    /// The SAT solver.
    Sat,
    /// The QBF solver.
    Qbf,
    /// The uniform sampler.
    Sample,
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
