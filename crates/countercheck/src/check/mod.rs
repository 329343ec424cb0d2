//! Judging a subject on one case.
//!
//! A check is written once: the search, the shrinker, `reduce` and `replay` all call [`Judge::run`].

mod assignments;
mod doubt;
mod failure;
mod interval;
mod judge;
mod law;
mod observed;
pub(crate) mod relations;
mod statistics;
mod symptom;
mod truth;
mod vote;

use std::io;

use serde::{Deserialize, Serialize};

pub(crate) use doubt::Doubt;
pub(crate) use failure::{Failure, Kind};
pub(crate) use judge::{Judge, ORACLE_BUDGET};
pub(crate) use observed::{Observed, add};

/// What a case is held to.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Check {
    /// The right answer: known by construction, else from the oracle, else from other subjects.
    Answer,
    /// A metamorphic relation, with the salt that fixes its random choices.
    Relation { name: String, salt: u32 },
    /// Solutions that were found, which the count must reach.
    Witnesses,
    /// The subject is the user's script, which exits 0 while the fault is there.
    Script,
}

/// Why a check did not pass.
#[derive(Debug)]
pub(crate) enum Stop {
    Failed(Box<Failure>),
    Inconclusive(Doubt),
    /// The run itself cannot go on: its time is up, it was interrupted, or the machine failed.
    Halted(io::Error),
}

pub(crate) type Judged<T> = Result<T, Stop>;

impl Clone for Stop {
    fn clone(&self) -> Self {
        match self {
            Self::Failed(failure) => Self::Failed(failure.clone()),
            Self::Inconclusive(reason) => Self::Inconclusive(reason.clone()),
            Self::Halted(error) => Self::Halted(io::Error::new(error.kind(), error.to_string())),
        }
    }
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        Self::Halted(error)
    }
}

impl From<Failure> for Stop {
    fn from(failure: Failure) -> Self {
        Self::Failed(Box::new(failure))
    }
}

fn inconclusive<T>(doubt: Doubt) -> Judged<T> {
    Err(Stop::Inconclusive(doubt))
}

/// The failure in a verdict, if there is one.
pub(crate) fn failure_in(verdict: Judged<()>) -> io::Result<Option<Failure>> {
    match verdict {
        Ok(()) | Err(Stop::Inconclusive(_)) => Ok(None),
        Err(Stop::Failed(failure)) => Ok(Some(*failure)),
        Err(Stop::Halted(error)) => Err(error),
    }
}

/// The verdict on the case of an earlier finding, where a clean refusal counts as a repair.
pub(crate) fn forgiving_refusal(verdict: Judged<()>) -> Judged<()> {
    match verdict {
        Err(Stop::Inconclusive(Doubt::Refused(_))) => Ok(()),
        verdict => verdict,
    }
}

/// Lets a verdict pass unless it is a failure or a halt.
fn unless_failed(verdict: Judged<()>) -> Judged<()> {
    failure_in(verdict)?.map_or(Ok(()), |failure| Err(failure.into()))
}
