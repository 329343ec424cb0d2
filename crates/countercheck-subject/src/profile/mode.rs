//! A second way in which a program does a task, such as in floating point.

use countercheck_cnf::{Case, Field, Options, Task};
use serde::Deserialize;

/// One entry of a profile's `modes`.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Mode {
    /// The tasks that it does.
    pub tasks: Vec<Task>,
    /// The options that choose it.
    pub options: Options,
    /// The options that it does not take.
    #[serde(default)]
    pub skip_options: Vec<String>,
    /// The most that the prime of a `modular` case may be.
    pub max_prime: Option<u64>,
}

impl Mode {
    pub(super) fn serves(&self, case: &Case) -> bool {
        let fits = |prime| self.max_prime.is_none_or(|most| prime <= most);
        self.tasks.contains(&case.task())
            && if let Field::Modulo(prime) = case.problem.field { fits(prime) } else { true }
    }
}
