//! How much a check may spend, and how sure it must be.

use std::time::{Duration, Instant};

use countercheck_oracle::Budget;
use countercheck_subject::Limits;

use crate::tuning;

#[derive(Clone, Copy)]
pub(crate) struct Effort {
    /// When every call ends.
    pub(crate) deadline: Option<Instant>,
    /// If the case itself takes longer than this, the check gives up.
    pub(crate) slow_after: Option<Duration>,
    /// Limits in place of the run's. Under them, giving up is a failure, and else inconclusive.
    pub(crate) must_finish: Option<Limits>,
    /// The work that the oracle may spend on a case.
    pub(crate) oracle: Budget,
    /// Whether a few misses convict an approximate subject. That is for probing and shrinking a
    /// proven fault, and the result must then be proven in full.
    pub(crate) is_quick: bool,
    /// Whether a caller's first call goes to a worker that has answered nothing before.
    pub(crate) fresh_worker: bool,
    /// Whether any answer passes. Variants of a crash need no oracle.
    pub(crate) takes_any_answer: bool,
    /// Whether a failure is held against the accepted findings and the baseline.
    pub(crate) excuses: bool,
}

impl Effort {
    /// Enough to prove a fault.
    pub(crate) fn until(deadline: Option<Instant>) -> Self {
        let oracle = Budget::millis(tuning::ORACLE_BUDGET);
        Self {
            deadline,
            slow_after: None,
            must_finish: None,
            oracle,
            is_quick: false,
            fresh_worker: false,
            takes_any_answer: false,
            excuses: true,
        }
    }

    /// The same, but over after `time` at the latest.
    pub(crate) fn within(self, time: Duration) -> Self {
        let soon = Instant::now() + time;
        Self { deadline: Some(self.deadline.map_or(soon, |deadline| deadline.min(soon))), ..self }
    }

    pub(crate) fn without_excuses(self) -> Self {
        Self { excuses: false, ..self }
    }

    pub(crate) fn quick(self) -> Self {
        Self { is_quick: true, ..self }
    }
}
