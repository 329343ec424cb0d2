//! The unusual things that a case can hold.

use std::collections::HashSet;

use num_traits::Zero;
use serde::{Deserialize, Serialize};

use crate::{Case, Field, Goal, Lit, Number, Problem, number};

/// Something in a case that tools may not support, or that faults tend to depend on.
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
pub enum Feature {
    /// The subject is given an option.
    Options,
    /// The file is not in the plainest layout.
    Layout,
    /// The header declares no variable.
    NoVariables,
    /// There is no clause.
    NoClauses,
    /// A clause has no literal.
    EmptyClause,
    /// Two unit clauses contradict each other.
    OppositeUnits,
    /// A clause holds a literal and its negation.
    Tautology,
    /// A clause holds a literal twice.
    RepeatedLiteral,
    /// Two clauses have the same literals.
    RepeatedClause,
    /// A clause has one literal.
    UnitClause,
    /// A declared variable is in no clause.
    UnusedVariable,
    /// There is a projection.
    Projection,
    /// The projection leaves a variable out.
    HiddenVariable,
    /// The projection shows no variable.
    EmptyProjection,
    /// There are weights.
    Weights,
    /// A weight is zero.
    ZeroWeight,
    /// A weight is negative.
    NegativeWeight,
    /// A weight, such as 1/3, can be spelt only as a fraction.
    FractionWeight,
    /// A counted variable of a weighted problem has no weights.
    MissingWeight,
    /// A hidden variable has weights.
    HiddenWeight,
    /// A product of weights could overflow or underflow a double.
    BeyondDoubles,
    /// A variable that a quantified formula uses is in no block.
    FreeVariable,
    /// A quantifier block has no variable.
    EmptyBlock,
    /// Two adjacent blocks have the same quantifier.
    SplitBlock,
    /// It is counted in complex numbers.
    Complex,
    /// It is counted modulo a prime.
    Modulus,
    /// There is an XOR clause.
    Xor,
    /// An XOR clause has no literal.
    EmptyXor,
    /// An XOR clause holds a variable twice.
    RepeatInXor,
    /// A weight is above 1.
    LargeWeight,
    /// A variable's two weights do not sum to 1, and are not both 1.
    UnnormalisedWeight,
    /// A weight has more than nine digits after the point.
    LongWeight,
}

impl Feature {
    /// Whether the case holds this feature.
    pub fn is_in(self, case: &Case) -> bool {
        let problem = &case.problem;
        let mut clauses = problem.clauses.iter();
        let weights = || problem.weights.iter().flatten();
        let any_weight =
            |test: fn(&Number) -> bool| weights().flat_map(|(_, w)| w.both()).any(test);
        match self {
            Self::Options => !case.options.is_empty(),
            Self::Layout => !case.layout.is_empty(),
            Self::NoVariables => problem.vars == 0,
            Self::Complex => problem.field == Field::Complex,
            Self::Modulus => matches!(problem.field, Field::Modulo(_)),
            Self::Xor => !problem.xors.is_empty(),
            Self::EmptyXor => problem.xors.iter().any(<[Lit]>::is_empty),
            Self::RepeatInXor => problem
                .xors
                .iter()
                .any(|xor| by_variable(xor).windows(2).any(|w| w[0].abs() == w[1].abs())),
            Self::NoClauses => problem.all_clauses() == 0,
            Self::EmptyClause => clauses.any(<[Lit]>::is_empty),
            Self::OppositeUnits => {
                let units: HashSet<Lit> = clauses.filter(|c| c.len() == 1).map(|c| c[0]).collect();
                units.iter().any(|unit| units.contains(&-unit))
            }
            Self::Tautology => clauses.any(|c| by_variable(c).windows(2).any(|w| w[0] == -w[1])),
            Self::RepeatedLiteral => {
                clauses.any(|c| by_variable(c).windows(2).any(|w| w[0] == w[1]))
            }
            Self::RepeatedClause => {
                clauses.map(by_variable).collect::<HashSet<_>>().len() < problem.clauses.len()
            }
            Self::UnitClause => clauses.any(|clause| clause.len() == 1),
            Self::UnusedVariable => problem.occurs()[1..].contains(&false),
            Self::Projection => problem.projection.is_some(),
            Self::HiddenVariable => {
                problem.projection.as_ref().is_some_and(|p| p.len() < problem.vars as usize)
            }
            Self::EmptyProjection => problem.projection.as_ref().is_some_and(|p| p.is_empty()),
            Self::Weights => problem.weights.is_some(),
            Self::LargeWeight | Self::UnnormalisedWeight | Self::LongWeight
                if problem.field != Field::Rational =>
            {
                false
            }
            Self::LargeWeight => any_weight(|weight| *weight > number::int(1)),
            Self::UnnormalisedWeight => weights().any(|(_, weight)| !weight.is_normalised()),
            Self::LongWeight => any_weight(number::is_long),
            Self::ZeroWeight => any_weight(Number::is_zero),
            Self::NegativeWeight => any_weight(Number::is_negative),
            Self::FractionWeight => any_weight(|weight| !number::is_decimal(weight)),
            Self::MissingWeight => (problem.weights.as_ref())
                .is_some_and(|weights| problem.shown().any(|var| !weights.contains_key(&var))),
            Self::HiddenWeight => weights().any(|(&var, _)| !problem.is_shown(var)),
            Self::BeyondDoubles => {
                problem.weights.is_some() && !Self::Modulus.is_in(case) && beyond_doubles(problem)
            }
            Self::FreeVariable => case.goal == Goal::Qbf && has_free_variable(problem),
            Self::EmptyBlock => problem.prefix.iter().any(|block| block.vars.is_empty()),
            Self::SplitBlock => {
                problem.prefix.windows(2).any(|w| w[0].quantifier == w[1].quantifier)
            }
        }
    }
}

fn by_variable(clause: &[Lit]) -> Vec<Lit> {
    let mut sorted = clause.to_vec();
    sorted.sort_unstable_by_key(|&lit| (lit.abs(), lit));
    sorted
}

/// Bounds every partial product that a counter might form, in whatever order it multiplies.
fn beyond_doubles(problem: &Problem) -> bool {
    const SAFE_DECADES: f64 = 290.0;
    let (mut up, mut down) = (0.0, 0.0);
    for var in problem.shown() {
        let decades = problem.weight(var).both().map(number::log10);
        up += decades.iter().map(|d| 10f64.powf(*d)).sum::<f64>().log10().max(0.0);
        down += decades.into_iter().filter(|d| d.is_finite()).fold(0.0, f64::min);
    }
    up > SAFE_DECADES || down < -SAFE_DECADES
}

fn has_free_variable(problem: &Problem) -> bool {
    let mut unbound = problem.occurs();
    for &var in problem.prefix.iter().flat_map(|block| &block.vars) {
        unbound[var as usize] = false;
    }
    unbound.contains(&true)
}
