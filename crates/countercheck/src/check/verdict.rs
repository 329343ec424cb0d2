//! How a check can end.

use std::io;

use countercheck_subject::Limit;

use super::Failure;

/// Why a check did not pass.
#[derive(Debug, thiserror::Error)]
#[error("{self:?}")]
pub(crate) enum Stop {
    Failed(Box<Failure>),
    /// It failed, but not in a way that fails the run.
    Excused(Box<Failure>),
    Inconclusive(#[from] Inconclusive),
    /// The run itself cannot go on: its time is up, it was interrupted, or the machine failed.
    Halted(#[from] io::Error),
}

pub(crate) type Verdict<T = ()> = Result<T, Stop>;

impl Clone for Stop {
    fn clone(&self) -> Self {
        match self {
            Self::Failed(failure) => Self::Failed(failure.clone()),
            Self::Excused(failure) => Self::Excused(failure.clone()),
            Self::Inconclusive(reason) => Self::Inconclusive(reason.clone()),
            Self::Halted(error) => Self::Halted(io::Error::new(error.kind(), error.to_string())),
        }
    }
}

impl From<Failure> for Stop {
    fn from(failure: Failure) -> Self {
        Self::Failed(Box::new(failure))
    }
}

/// The failure in a verdict, if there is one that is not excused.
pub(crate) fn failure_in(verdict: Verdict) -> io::Result<Option<Failure>> {
    match verdict {
        Ok(()) | Err(Stop::Inconclusive(_) | Stop::Excused(_)) => Ok(None),
        Err(Stop::Failed(failure)) => Ok(Some(*failure)),
        Err(Stop::Halted(error)) => Err(error),
    }
}

/// The verdict on the case of an earlier finding, where a clean refusal counts as a repair.
pub(crate) fn forgiving_refusal(verdict: Verdict) -> Verdict {
    match verdict {
        Err(Stop::Inconclusive(Inconclusive::Refused(_))) => Ok(()),
        verdict => verdict,
    }
}

/// Lets a verdict pass unless it is a failure or a halt.
pub(super) fn unless_failed(verdict: Verdict) -> Verdict {
    failure_in(verdict)?.map_or(Ok(()), |failure| Err(failure.into()))
}

/// Why a case says nothing either way.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Inconclusive {
    #[error("no answer is known")]
    NoAnswerKnown,
    #[error("it disagrees with {0}, and nothing shows it to be the wrong one")]
    Disputed(String),
    /// The check, or the subject's profile, does not cover the case.
    #[error("the check does not apply to it")]
    Inapplicable,
    #[error("its circuit was too hard to check")]
    Unverified,
    #[error("its reduced formula was too hard to count; --against names a counter for those")]
    Uncounted,
    #[error("it gave up")]
    GaveUp,
    #[error("it refused a case with {0}, which it need not accept")]
    Refused(String),
    #[error("the baseline gave no answer in time")]
    BaselineGaveUp,
    #[error("it refused its options")]
    RefusedOptions,
    #[error("its stored case has an option that the profile would not pass")]
    ForeignOptions,
    #[error("{}", match .0 {
        Limit::Time => "it took longer than --timeout",
        Limit::Memory => "it needed more than --memory",
        Limit::Output => "it wrote too much",
    })]
    Exceeded(Limit),
    /// The first call took longer than the effort allows.
    #[error("a slow call was stopped to save time")]
    Slow,
    #[error("the weights go beyond the range of floating point")]
    Overflow,
    #[error("it missed its promise, but with no {{seed}} in its arguments that may be chance")]
    NoFreshSeed,
}

impl Inconclusive {
    /// Whether the call ended with no answer, for want of time or memory.
    pub(crate) fn is_giving_up(&self) -> bool {
        matches!(self, Self::GaveUp | Self::Exceeded(_) | Self::Slow)
    }
}
