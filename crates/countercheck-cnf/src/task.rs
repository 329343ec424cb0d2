//! What a subject is asked to do.

use serde::{Deserialize, Serialize};

/// The kind of question. With the problem's shape it gives the [`Task`].
///
/// Every goal has a number as its answer: a count, or 1 for satisfiable or true and 0 for not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Goal {
    /// Count the solutions, under the projection and weights if there are any.
    Count,
    /// Decide satisfiability. The problem has no projection, weights or prefix.
    Sat,
    /// Decide a quantified formula. The problem has no projection or weights.
    Qbf,
    /// Draw solutions over the shown variables. The problem has no weights or prefix.
    Sample,
}

/// A job that a subject may support, by its name in the competitions.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, strum::Display,
)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum Task {
    /// Model counting.
    Mc,
    /// Projected model counting.
    Pmc,
    /// Weighted model counting.
    Wmc,
    /// Projected weighted model counting.
    Pwmc,
    /// Satisfiability.
    Sat,
    /// Truth of a quantified formula.
    Qbf,
    /// Sampling solutions.
    Sample,
    /// Counting under complex weights, with or without a projection.
    Complex,
    /// Counting modulo a prime, with or without a projection and whole weights.
    Modular,
}

impl Task {
    /// Every task. Later releases may have more.
    pub const ALL: &[Self] = &[
        Self::Mc,
        Self::Pmc,
        Self::Wmc,
        Self::Pwmc,
        Self::Sat,
        Self::Qbf,
        Self::Sample,
        Self::Complex,
        Self::Modular,
    ];

    /// The four tasks of the model counting competition.
    pub const COUNTING: [Self; 4] = [Self::Mc, Self::Pmc, Self::Wmc, Self::Pwmc];

    /// Whether this is a counting task with a projection.
    pub fn is_projected(self) -> bool {
        matches!(self, Self::Pmc | Self::Pwmc)
    }

    /// Whether this is a counting task whose cases may have weights. A count of 0 then need not mean
    /// that there is no solution.
    pub fn is_weighted(self) -> bool {
        matches!(self, Self::Wmc | Self::Pwmc) || !self.is_ordered()
    }

    /// Whether one answer can be less than another.
    pub fn is_ordered(self) -> bool {
        !matches!(self, Self::Complex | Self::Modular)
    }
}

impl From<Task> for Goal {
    fn from(task: Task) -> Self {
        match task {
            Task::Mc | Task::Pmc | Task::Wmc | Task::Pwmc | Task::Complex | Task::Modular => {
                Self::Count
            }
            Task::Sat => Self::Sat,
            Task::Qbf => Self::Qbf,
            Task::Sample => Self::Sample,
        }
    }
}
