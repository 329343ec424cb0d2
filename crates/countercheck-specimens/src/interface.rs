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
    /// The knowledge compiler.
    Compile,
    /// The preprocessor.
    Reduce,
    /// The preprocessor that only names an independent support.
    Support,
    /// The counter over complex numbers.
    Complex,
    /// The counter modulo a prime.
    Modular,
    /// The exact counter, with XOR clauses.
    Xor,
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
    /// The counter's finer settings.
    pub tuning: Tuning,
    /// The approximate counter promises a factor of 1 + `epsilon`.
    pub epsilon: f64,
    /// The chance that the approximate counter may miss that factor.
    pub delta: f64,
    /// How many samples to draw.
    pub samples: usize,
    /// Whether the SAT solver prints only the literals that its model needs.
    pub partial_models: bool,
    /// Whether the compiler writes c2d's format, and not d4's.
    pub c2d_format: bool,
    /// The modulus of the counter that has one.
    pub prime: u64,
}

/// The settings that `specimen count --help` lists beside those of [`Options`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tuning {
    /// The decisions before the first restart.
    pub restart_first: u64,
    /// The cache's entries at its first eviction.
    pub eviction_first: usize,
    /// An entry with a key this short is quicker to count again than to keep.
    pub cheap_key: usize,
    /// The value that a decision tries first; with `None`, the seed chooses.
    pub polarity: Option<bool>,
    /// Whether ties between variables go by their occurrences, and not by their numbers.
    pub occurrences: bool,
    /// Whether the largest component is counted first.
    pub largest_first: bool,
    /// Whether a decision first looks for a conflict in its second branch.
    pub lookahead: bool,
    /// Whether preprocessing eliminates hidden variables.
    pub eliminate: bool,
    /// The decisions between two flips of the polarity. It is divided by, unchecked.
    pub flip_every: u64,
    /// What the count is reduced by, unless it is 0.
    pub modulo: u64,
    /// Whether statistics are printed.
    pub statistics: bool,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            restart_first: 32,
            eviction_first: 1024,
            cheap_key: 4,
            polarity: None,
            occurrences: true,
            largest_first: false,
            lookahead: false,
            eliminate: true,
            flip_every: 1_000_000_000,
            modulo: 0,
            statistics: false,
        }
    }
}

/// What a specimen answers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reply {
    /// Its standard output.
    pub output: String,
    /// The circuit or the formula that it writes, if it is that kind of program.
    pub file: String,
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
    /// The file has weights, and the specimen cannot use them.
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
            tuning: Tuning::default(),
            epsilon: 0.8,
            delta: 0.2,
            samples: 1,
            partial_models: false,
            c2d_format: false,
            prime: 2,
        }
    }
}
