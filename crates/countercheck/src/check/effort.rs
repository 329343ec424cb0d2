//! How much a check may spend, and how sure it must be.

use std::time::{Duration, Instant};

use countercheck_oracle::Budget;

/// The work that the oracle may usually spend on a case, in about milliseconds.
pub(crate) const ORACLE_BUDGET: u64 = 400;

/// How many times its time limit a tiny formula gets on its second try, before it counts as a hang.
pub(crate) const SECOND_TRY: u32 = 3;

/// The time limit of that second try.
pub(crate) fn second_try(limit: Duration) -> Duration {
    limit.max(Duration::from_secs(1)) * SECOND_TRY
}

#[derive(Clone, Copy)]
pub(crate) struct Effort {
    /// When every call ends.
    pub(crate) deadline: Option<Instant>,
    /// If the case itself takes longer than this, the check gives up.
    pub(crate) slow_after: Option<Duration>,
    /// A time limit in place of the run's, for a case that has been seen to hang.
    pub(crate) hang_after: Option<Duration>,
    /// The work that the oracle may spend on a case.
    pub(crate) oracle: Budget,
    /// Whether a few misses convict an approximate subject, and one timeout counts as a hang. That
    /// is for probing and shrinking a proven fault, and the result must then be proven in full.
    pub(crate) is_quick: bool,
    /// Whether a caller's first call goes to a worker that has answered nothing before.
    pub(crate) fresh_worker: bool,
    /// Whether any answer passes. Variants of a crash need no oracle.
    pub(crate) takes_any_answer: bool,
}

impl Effort {
    /// Enough to prove a fault.
    pub(crate) fn until(deadline: Option<Instant>) -> Self {
        let oracle = Budget::millis(ORACLE_BUDGET);
        Self {
            deadline,
            slow_after: None,
            hang_after: None,
            oracle,
            is_quick: false,
            fresh_worker: false,
            takes_any_answer: false,
        }
    }

    /// The same, but over after `time` at the latest.
    pub(crate) fn within(self, time: Duration) -> Self {
        let soon = Instant::now() + time;
        Self { deadline: Some(self.deadline.map_or(soon, |deadline| deadline.min(soon))), ..self }
    }

    pub(crate) fn quick(self) -> Self {
        Self { is_quick: true, ..self }
    }
}
