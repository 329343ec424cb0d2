//! How a check can end.

use super::{Failure, Halt, Inconclusive};

/// Why a check did not pass.
#[derive(Clone)]
pub(super) enum Stop {
    Failed(Box<Failure>),
    Inconclusive(Inconclusive),
    Halted(Halt),
}

pub(super) type Verdict<T = ()> = Result<T, Stop>;

impl From<Failure> for Stop {
    fn from(failure: Failure) -> Self {
        Self::Failed(Box::new(failure))
    }
}

impl From<Inconclusive> for Stop {
    fn from(why: Inconclusive) -> Self {
        Self::Inconclusive(why)
    }
}

impl From<Halt> for Stop {
    fn from(halt: Halt) -> Self {
        Self::Halted(halt)
    }
}

/// Lets a verdict pass unless it is a failure or a halt.
pub(super) fn unless_failed(verdict: Verdict) -> Verdict {
    verdict.or_else(|stop| if let Stop::Inconclusive(_) = stop { Ok(()) } else { Err(stop) })
}

/// What a verdict holds, if it is no failure. Another build's failures are for its own trials.
pub(super) fn if_any<T>(verdict: Verdict<T>) -> Result<Option<T>, Halt> {
    match verdict {
        Err(Stop::Halted(halt)) => Err(halt),
        verdict => Ok(verdict.ok()),
    }
}
