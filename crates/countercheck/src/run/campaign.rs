//! What a run is to do, and within what.

use std::time::Duration;

use super::Clock;
use super::agenda::{Agenda, Queues};
use super::sources::Sources;
use super::timetable::Timetable;
use crate::shrink::Shrinking;
use crate::source::Workload;
use crate::state::State;
use crate::subject::Lab;
use crate::triage::Accepted;
use crate::tuning;

#[derive(Clone, Copy)]
pub(crate) struct Campaign<'a> {
    pub(crate) lab: &'a Lab,
    pub(crate) work: &'a Workload,
    pub(crate) clock: &'a dyn Clock,
    /// Each subject's accepted findings, if any count.
    pub(crate) accepted: &'a [Vec<Accepted>],
    pub(crate) shrinking: Shrinking<'a>,
    pub(crate) threads: usize,
    /// The time that the user has given the run.
    pub(crate) time: Option<Duration>,
    /// When that time began, on the clock.
    pub(crate) started: Duration,
    /// Whether the search ends at the first finding that is not known.
    pub(crate) fail_fast: bool,
}

impl<'a> Campaign<'a> {
    /// A campaign on one thread, which runs to the end of its work.
    pub(crate) fn new(lab: &'a Lab, work: &'a Workload, clock: &'a dyn Clock) -> Self {
        let (shrinking, started) = (Shrinking::default(), Duration::ZERO);
        Self {
            lab,
            work,
            clock,
            accepted: &[],
            shrinking,
            threads: 1,
            time: None,
            started,
            fail_fast: false,
        }
    }

    /// The agenda for going on from `state`. With fixed work, the time bounds only this sitting.
    pub(super) fn agenda(&self, mut state: State) -> Agenda<'a> {
        let (lab, adapts) = (self.lab, state.plan.adapts());
        let start_up = lab.with_baselines().map(|it| it.start_up().took).max().unwrap_or_default();
        let (mut timetable, mut limit, mut slow_batch) =
            (Timetable::new(self.threads), lab.limits.time, None);
        if let Some(time) = state.plan.time(self.time) {
            let earlier = Duration::from_secs_f64(if adapts { state.seconds } else { 0.0 });
            let end = self.started + time.saturating_sub(earlier);
            timetable = timetable.until(
                self.clock.now(),
                end,
                tuning::last_stretch(time, start_up),
                adapts,
            );
            if adapts && !lab.is_timeout_given {
                // A few hard cases must not eat a short run, but a slow starter must get to answer.
                limit = limit.min((time / 25).max(tuning::SHORT_TIMEOUT).max(start_up * 4));
            }
            let share = time.mul_f64(self.threads as f64 / tuning::FEWEST_BATCHES);
            slow_batch =
                adapts.then(|| share.min(limit / 4).max(start_up * 3 * tuning::CALLS_IN_A_BATCH));
        }
        let sources = Sources::new(self.work.quotas(lab), &mut state, limit, slow_batch);
        Agenda {
            lab,
            state,
            sources,
            timetable,
            is_time_soft: self.time.is_none(),
            fail_fast: self.fail_fast,
            most_shrinking: self.threads.div_ceil(2),
            queues: Queues::default(),
        }
    }
}
