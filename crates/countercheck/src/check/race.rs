//! The times of a build and of its baseline.

use std::time::Duration;

use countercheck_subject::{Outcome, Reply};
use serde::{Deserialize, Serialize};

/// How many times the baseline's time makes a finding.
pub(crate) const SLOWER: f64 = 5.0;
/// A shorter time is mostly start-up and rounding, and is taken to be this.
pub(crate) const MEASURABLE: Duration = Duration::from_millis(50);

/// What one build took on one formula.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Time {
    /// Its CPU time, or how long it had if it gave no answer.
    pub(crate) seconds: f64,
    pub(crate) is_solved: bool,
}

impl Time {
    pub(crate) fn of(reply: &Reply) -> Self {
        let is_solved = matches!(reply.outcome, Outcome::Answered(_) | Outcome::Wrote(_));
        Self { seconds: if is_solved { reply.work() } else { reply.took }.as_secs_f64(), is_solved }
    }
}

/// The two builds on one formula.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Race {
    pub(crate) baseline: Time,
    pub(crate) own: Time,
}

impl Race {
    pub(crate) fn ratio(self) -> f64 {
        let [own, baseline] =
            [self.own, self.baseline].map(|it| it.seconds.max(MEASURABLE.as_secs_f64()));
        own / baseline
    }
}
