//! How long the shrinker waits for a hang.
//!
//! The hang has been proven with a long wait. Each candidate gets only a short one, and the smallest
//! must then exceed the run's time limit.

use std::time::{Duration, Instant};

use crate::check::{Caller, Effort, Failure, SECOND_TRY, second_try, textbook};

/// The limit of a proof's first try. Its second try then lasts for the run's `limit`.
pub(super) fn first_try(limit: Duration) -> Duration {
    limit / SECOND_TRY
}

/// The time to set aside for proving the smallest case.
pub(super) fn time_for_proof(limit: Duration) -> Duration {
    /// For starting and ending the calls.
    const SLACK: Duration = Duration::from_secs(1);
    limit + second_try(first_try(limit)) + SLACK
}

/// How long to wait for each candidate: well over what the subject takes to start.
pub(super) fn patience(caller: &mut Caller, hang: &Failure, effort: Effort) -> Option<Duration> {
    let easy = textbook::cases(hang.input.case.task()).swap_remove(0);
    let started = Instant::now();
    caller.aside(|it| it.ask(&easy, Effort { hang_after: None, ..effort })).ok()?;
    Some((started.elapsed() * 10).max(Duration::from_millis(300)).min(caller.lab.limits.time))
}
