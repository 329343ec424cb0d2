//! How a run's time is shared out. It is told the time.
//!
//! Where time alone bounds a run, new cases get half of it at least. Triage has first claim on the
//! other half. It is never cut short, so a long one may put the end off.
//!
//! If most cases fail, asking the baseline about each takes half of the time by itself. So first
//! looks count as time on new cases, as far as they take no longer than the search.

use std::time::Duration;

use crate::tuning;

/// What a job's time is spent on.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Purpose {
    Search,
    FirstLook,
    CloserLook,
    /// A closer look that no verdict waits for.
    FollowUp,
    /// Finding what triggers a failure that is no news.
    Study,
    Shrink,
}

#[derive(Default)]
pub(super) struct Timetable {
    /// When the search ends, and when all else does. `None` in a run with no limit.
    ends: Option<(Duration, Duration)>,
    /// From when on it is late in the run.
    late: Option<Duration>,
    /// The time of all threads together that the search is owed, where time alone is the bound.
    half: Option<Duration>,
    threads: u32,
    spent: [Duration; 6],
    longest: [Duration; 6],
    /// The part of the search's time that a debugger has taken.
    debugging: Duration,
    /// Whether the search has gone on past the end, to get its half.
    was_put_off: bool,
    /// The jobs under way, each with its start.
    running: Vec<(Purpose, Duration)>,
}

impl Timetable {
    pub(super) fn new(threads: usize) -> Self {
        Self { threads: threads as u32, ..Self::default() }
    }

    /// The same for a run that goes from `now` to `end`, with a last `stretch` that starts no case.
    pub(super) fn until(
        self,
        now: Duration,
        end: Duration,
        stretch: Duration,
        adapts: bool,
    ) -> Self {
        let half = adapts.then(|| end.saturating_sub(now) * self.threads / 2);
        let late = Some(now + end.saturating_sub(now).mul_f64(tuning::LAST_FOLLOW_UP));
        Self { late, ends: Some((end.saturating_sub(stretch), end)), half, ..self }
    }

    /// The search has no use for more time.
    pub(super) fn forgo_half(&mut self) {
        self.half = None;
    }

    pub(super) fn start(&mut self, purpose: Purpose, now: Duration) {
        self.was_put_off |= purpose == Purpose::Search && self.ends.is_some_and(|it| now > it.1);
        self.running.push((purpose, now));
    }

    /// Ends a job. Its time `debugging` counts as the search's, as part of running a case: crashes
    /// then cannot come faster than they are judged.
    pub(super) fn finish(
        &mut self,
        purpose: Purpose,
        started: Duration,
        now: Duration,
        debugging: Duration,
    ) {
        let at = self.running.iter().position(|it| *it == (purpose, started));
        self.running.swap_remove(at.expect("it has started"));
        self.spent[purpose as usize] += (now - started).saturating_sub(debugging);
        self.spent[Purpose::Search as usize] += debugging;
        self.debugging += debugging;
        self.longest[purpose as usize] = self.longest[purpose as usize].max(now - started);
    }

    pub(super) fn first_looks(&self) -> Duration {
        self.spent[Purpose::FirstLook as usize]
    }

    /// The longest first look and the longest closer look, together.
    pub(super) fn longest_triage(&self) -> Duration {
        self.longest[Purpose::FirstLook as usize] + self.longest_closer_look()
    }

    fn longest_closer_look(&self) -> Duration {
        self.longest[Purpose::CloserLook as usize].max(self.longest[Purpose::FollowUp as usize])
    }

    pub(super) fn under_way(&self, purpose: Option<Purpose>) -> usize {
        self.running.iter().filter(|it| purpose.is_none_or(|own| own == it.0)).count()
    }

    /// What holds up new cases now, in words.
    pub(super) fn doing(&self) -> &'static str {
        let has = |purpose| self.under_way(Some(purpose)) > 0;
        let looks = [Purpose::FirstLook, Purpose::CloserLook, Purpose::FollowUp];
        match (has(Purpose::Shrink), looks.into_iter().any(has)) {
            (true, _) => "; shrinking a failure",
            (_, true) => "; looking into a slow or failing case",
            _ => "",
        }
    }

    fn spent(&self, purpose: Purpose, now: Duration) -> Duration {
        let running = self.running.iter().filter(|it| it.0 == purpose).map(|it| now - it.1);
        self.spent[purpose as usize] + running.sum::<Duration>()
    }

    /// The time that has gone to all but the search.
    fn aside(&self, now: Duration) -> Duration {
        use Purpose::{CloserLook, FirstLook, FollowUp, Shrink, Study};
        [FirstLook, CloserLook, FollowUp, Study, Shrink].map(|it| self.spent(it, now)).iter().sum()
    }

    /// The time of first looks that counts as time on new cases.
    fn credit(&self, now: Duration) -> Duration {
        self.spent(Purpose::FirstLook, now).min(self.spent(Purpose::Search, now))
    }

    /// When the search ends, as things stand: on time, or else once it has had its half.
    pub(super) fn search_end(&self, now: Duration) -> Duration {
        let owed = self
            .half
            .unwrap_or_default()
            .saturating_sub(self.spent(Purpose::Search, now) + self.credit(now));
        let end = self.ends.map_or(Duration::MAX, |it| it.0);
        if owed.is_zero() { end } else { end.max(now + owed) }
    }

    /// When a call of the search is stopped, if it has not ended by then.
    pub(super) fn last_call(&self, now: Duration) -> Duration {
        let stretch = self.ends.map(|(search, all)| all - search).unwrap_or_default();
        self.search_end(now).saturating_add(stretch / 2)
    }

    pub(super) fn is_over(&self, now: Duration) -> bool {
        self.ends.is_some_and(|it| now >= it.1) && now >= self.search_end(now)
    }

    /// Whether a look may start past the end. One of its kind may have put the end off already.
    pub(super) fn has_overtime_for(&self, purpose: Purpose, now: Duration) -> bool {
        let is_within_a_triage =
            self.ends.is_none_or(|it| now <= it.1 + self.longest_closer_look());
        !self.was_put_off || purpose == Purpose::FirstLook && is_within_a_triage
    }

    /// Whether a job may take time from the search.
    pub(super) fn may_interrupt(&self, purpose: Purpose, now: Duration) -> bool {
        let Some(half) = self.half else { return true };
        match purpose {
            // One long closer look must not leave all later failures undecided.
            Purpose::FirstLook => {
                let is_closer =
                    |it: &&(Purpose, _)| matches!(it.0, Purpose::CloserLook | Purpose::FollowUp);
                let looks = self.running.iter().filter(is_closer).map(|it| now - it.1);
                let longest = looks.fold(self.longest_closer_look(), Duration::max);
                self.aside(now).saturating_sub(longest + self.credit(now)) < half
            }
            Purpose::Search | Purpose::CloserLook => self.aside(now) < half,
            Purpose::FollowUp | Purpose::Study | Purpose::Shrink => {
                self.spare(now) > Duration::ZERO
            }
        }
    }

    /// What is left for work that no verdict waits for.
    fn spare(&self, now: Duration) -> Duration {
        let most = self.half.map_or(Duration::MAX, |half| half.mul_f64(tuning::SPARE_SHARE));
        most.saturating_sub(self.aside(now))
    }

    /// Whether this purpose has had no more than this share of the search's time.
    pub(super) fn is_within(&self, purpose: Purpose, share: f64, now: Duration) -> bool {
        self.spent(purpose, now) <= self.spent(Purpose::Search, now).mul_f64(share)
    }

    /// Whether a debugger may take more time where no verdict waits for it.
    pub(super) fn has_time_to_debug(&self, now: Duration) -> bool {
        self.debugging <= self.spent(Purpose::Search, now).mul_f64(tuning::DEBUGGER_SHARE)
            && self.ends.is_none_or(|it| now < it.0)
    }

    /// Whether a closer look that is not needed would come too late in the run.
    pub(super) fn is_late(&self, now: Duration) -> bool {
        self.late.is_some_and(|it| now >= it)
    }

    /// The time for work that may take this `share` of what is left, in a run with a limit.
    pub(super) fn allowance(
        &self,
        share: f64,
        is_searching: bool,
        now: Duration,
    ) -> Option<Duration> {
        let time = self.ends?.1.saturating_sub(now).mul_f64(share);
        Some(if is_searching { time.min(self.spare(now)) } else { time })
    }
}
