//! Why a case says nothing either way.

use std::fmt;

use countercheck_cnf::Feature;
use countercheck_subject::Limit;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Doubt {
    /// The subject answered, but nothing can say whether rightly.
    NoAnswerKnown,
    /// It differs from this other subject, and nothing can say who is wrong.
    Disputed(String),
    /// The check, or the subject's profile, does not cover the case.
    Inapplicable,
    GaveUp,
    /// It cleanly refused a case with this feature.
    Refused(Feature),
    Exceeded(Limit),
    /// It computes in floating point, and the weights are beyond that range.
    Overflow,
    /// An approximate subject missed, and cannot be made to draw again.
    NoFreshSeed,
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoAnswerKnown => write!(f, "no answer is known"),
            Self::Disputed(rival) => {
                write!(f, "it disagrees with {rival}, and nothing shows it to be the wrong one")
            }
            Self::Inapplicable => write!(f, "the check does not apply to it"),
            Self::GaveUp => write!(f, "it gave up"),
            Self::Refused(feature) => write!(f, "it refused a case with {feature}"),
            Self::Exceeded(Limit::Time) => write!(f, "it took longer than --timeout"),
            Self::Exceeded(Limit::Memory) => write!(f, "it needed more than --memory"),
            Self::Exceeded(Limit::Output) => write!(f, "it wrote too much"),
            Self::NoFreshSeed => write!(
                f,
                "it missed its promise, but with no {{seed}} in its arguments that may be chance"
            ),
            Self::Overflow => write!(f, "the weights go beyond the range of floating point"),
        }
    }
}
