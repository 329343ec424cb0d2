//! The times of a build and of its baseline.

use std::time::Duration;

use serde::{Deserialize, Serialize};

/// A shorter time is mostly start-up and rounding, and is taken to be this.
pub(crate) const MEASURABLE: Duration = Duration::from_millis(50);

/// What one build took on one formula.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Time {
    /// Its CPU time, or the limit if it gave no answer.
    pub(crate) seconds: f64,
    pub(crate) is_solved: bool,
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

    pub(super) fn is_lost(self, factor: f64) -> bool {
        self.baseline.is_solved && self.ratio() >= factor
    }
}
