//! A problem, and how it is handed to a subject.

use std::collections::{BTreeMap, BTreeSet};

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::{Field, Goal, Problem, Task};

/// All that one call to a subject depends on.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Case {
    /// The formula.
    pub problem: Problem,
    /// The question.
    pub goal: Goal,
    /// How the file is laid out.
    pub layout: Layout,
    /// The subject's options that must not change the answer, each with its value.
    pub options: Options,
    /// The subject's own seed.
    pub seed: u32,
    /// The user's own file, if the subject gets that in place of our rewrite. It reads as `problem`.
    pub text: Option<Arc<str>>,
    /// The calls that the same process gets first, where a fault depends on what they leave behind.
    pub earlier: Arc<[Case]>,
}

/// Options by name. A name that ends in `=` is joined to its value, and a bare switch has the value `""`.
pub type Options = BTreeMap<String, String>;

/// Whether `options` has each value of `part`.
pub fn includes(options: &Options, part: &Options) -> bool {
    part.iter().all(|(name, value)| options.get(name) == Some(value))
}

/// How a file departs from the plainest form. Empty is the plainest.
pub type Layout = BTreeSet<Quirk>;

/// One legal way to write the same problem differently.
///
/// A quirk applies all through the file, so it is still there when the formula has shrunk.
/// Stored findings depend on the order of the quirks, so a new one goes last.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    Serialize,
    Deserialize,
    strum::Display,
    strum::VariantArray,
)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum Quirk {
    /// Clauses run over several lines.
    SplitClauses,
    /// Several clauses share a line.
    JoinedClauses,
    /// Comment lines stand before the header and among the clauses.
    Comments,
    /// Blank lines stand among the clauses.
    BlankLines,
    /// Runs of spaces surround the literals.
    ExtraSpaces,
    /// Projection and weight lines follow the clauses.
    DirectivesLast,
    /// The projection is spread over several lines.
    SplitProjection,
    /// Projected variables and weight lines come in falling order.
    ReversedDirectives,
    /// Weights are spelt `3/10`.
    FractionWeights,
    /// Weights are spelt `3e-1` or `1.23e+4`.
    ScientificWeights,
    /// Weights are spelt `0.3000` or `2.000`.
    PaddedWeights,
    /// The first projected variable, and the first weight line, come again at the end.
    RepeatedDirectives,
    /// Projected variables and weight lines come in no order.
    ShuffledDirectives,
}

impl Case {
    /// The seed of a case that has not drawn one, and the one that shrinking aims at.
    pub const PLAIN_SEED: u32 = 1;

    /// The problem in the plainest layout, with no options.
    pub fn new(problem: Problem, goal: Goal) -> Self {
        Self {
            problem,
            goal,
            layout: Layout::new(),
            options: Options::new(),
            seed: Self::PLAIN_SEED,
            text: None,
            earlier: Arc::default(),
        }
    }

    /// Another problem, handed over in the same way.
    pub fn with_problem(&self, problem: Problem) -> Self {
        Self {
            problem,
            goal: self.goal,
            layout: self.layout.clone(),
            options: self.options.clone(),
            seed: self.seed,
            text: None,
            earlier: self.earlier.clone(),
        }
    }

    /// The task that a subject must support to answer this case.
    pub fn task(&self) -> Task {
        let projected = self.problem.projection.is_some();
        match (self.goal, projected, self.problem.weights.is_some()) {
            (Goal::Count, ..) if self.problem.field == Field::Complex => Task::Complex,
            (Goal::Count, ..) if self.problem.field != Field::Rational => Task::Modular,
            (Goal::Count, false, false) => Task::Mc,
            (Goal::Count, true, false) => Task::Pmc,
            (Goal::Count, false, true) => Task::Wmc,
            (Goal::Count, true, true) => Task::Pwmc,
            (Goal::Sat, ..) => Task::Sat,
            (Goal::Qbf, ..) => Task::Qbf,
            (Goal::Sample, ..) => Task::Sample,
        }
    }
}
