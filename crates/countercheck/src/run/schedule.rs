//! Which batch runs next. It reads no clock: whoever asks says what time it is.

use std::time::{Duration, Instant};

use crate::source::{BatchSpec, Quota};
use crate::state::Shard;
use crate::tuning;

#[derive(Default)]
pub(super) struct Schedule {
    sources: Vec<Pace>,
    shard: Option<Shard>,
    timetable: Option<Timetable>,
}

/// The times of a run that has a limit.
#[derive(Clone, Copy)]
pub(super) struct Timetable {
    /// From here on no batch starts unless it is owed, so that a late failure can still be shrunk.
    last_start: Instant,
    end: Instant,
    /// Where time alone is the bound: how long a batch should take at most.
    slow_batch: Option<Duration>,
}

impl Timetable {
    /// For fixed work, of which the time only bounds one sitting.
    pub(super) fn sitting(started: Instant, time: Duration) -> Self {
        let end = started + time;
        Self { last_start: end - tuning::last_stretch(time), end, slow_batch: None }
    }

    /// For a run that time alone bounds, and that has had `earlier` of it before it was resumed.
    pub(super) fn adaptive(
        started: Instant,
        time: Duration,
        earlier: Duration,
        slow_batch: Duration,
    ) -> Self {
        let left = time.saturating_sub(earlier);
        let last_start = started + left.saturating_sub(tuning::last_stretch(time));
        Self { last_start, end: started + left, slow_batch: Some(slow_batch) }
    }
}

/// How a source has fared.
struct Pace {
    quota: Quota,
    next: u64,
    spent: f64,
    running: u32,
    size_scale: f64,
    /// How many batches in a row have had nothing to ask.
    idle: u32,
}

impl Schedule {
    pub(super) fn new(
        quotas: Vec<Quota>,
        next: &[u64],
        shard: Option<Shard>,
        timetable: Option<Timetable>,
    ) -> Self {
        let pace =
            |(quota, &next)| Pace { quota, next, spent: 0.0, running: 0, size_scale: 1.0, idle: 0 };
        let mut schedule =
            Self { sources: quotas.into_iter().zip(next).map(pace).collect(), shard, timetable };
        (0..schedule.sources.len()).for_each(|source| schedule.skip_to_own(source));
        schedule
    }

    fn skip_to_own(&mut self, source: usize) {
        let next = &mut self.sources[source].next;
        *next = self.shard.map_or(*next, |shard| shard.next_own(source, *next));
    }

    fn slow_batch(&self) -> Option<Duration> {
        self.timetable?.slow_batch
    }

    /// When work that may take this `share` of the time that is left must end.
    pub(super) fn deadline_for(&self, share: f64, now: Instant) -> Option<Instant> {
        Some(now + self.timetable?.end.saturating_duration_since(now).mul_f64(share))
    }

    pub(super) fn is_exhausted(&self) -> bool {
        self.sources.iter().all(|pace| pace.next >= pace.quota.batches)
    }

    /// The share of all batches that have been issued.
    pub(super) fn share_done(&self) -> f64 {
        let done = self.sources.iter().map(|pace| pace.next.min(pace.quota.batches) as f64);
        done.sum::<f64>()
            / self.sources.iter().map(|pace| pace.quota.batches as f64).sum::<f64>().max(1.0)
    }

    /// Sources take turns; or, where time is the bound, each gets its share of the time, so that a
    /// few slow cases cannot eat the budget.
    pub(super) fn issue(&mut self, now: Instant) -> Option<BatchSpec> {
        let slow_batch = self.slow_batch();
        let is_late = self.timetable.is_some_and(|it| now >= it.last_start);
        let deadline = self.timetable.map(|it| it.end);
        let cost = |pace: &Pace| match slow_batch {
            None => pace.next as f64,
            Some(slow) => {
                (pace.spent + f64::from(pace.running) * slow.as_secs_f64()) / pace.quota.share
            }
        };
        let open = self.sources.iter().enumerate().filter(|(_, pace)| {
            pace.next < if is_late { pace.quota.owed } else { pace.quota.batches }
        });
        let (source, _) = open.min_by(|(_, a), (_, b)| cost(a).total_cmp(&cost(b)))?;
        let pace = &mut self.sources[source];
        let slow_call = slow_batch.map(|slow| slow / tuning::CALLS_IN_A_BATCH);
        let batch = BatchSpec {
            source,
            index: pace.next,
            size_scale: pace.size_scale,
            deadline: deadline.filter(|_| pace.next >= pace.quota.owed),
            slow_call,
        };
        pace.next += 1;
        pace.running += 1;
        self.skip_to_own(source);
        Some(batch)
    }

    /// Sizes fall quickly after a slow batch, and creep back up after quick ones.
    pub(super) fn finish(&mut self, batch: BatchSpec, took: Duration, was_idle: bool) {
        let slow_batch = self.slow_batch();
        let pace = &mut self.sources[batch.source];
        pace.running -= 1;
        pace.spent += took.as_secs_f64()
            * if batch.index < pace.quota.enough { 1.0 } else { tuning::COST_AFTER_ENOUGH };
        if let Some(slow) = slow_batch {
            pace.idle = if was_idle { pace.idle + 1 } else { 0 };
            if pace.idle == tuning::IDLE_BATCHES {
                pace.quota.batches = pace.next;
            }
            pace.size_scale = if took > slow {
                pace.size_scale * tuning::SIZE_AFTER_SLOW
            } else {
                (pace.size_scale + tuning::SIZE_STEP).min(1.0)
            }
            .max(tuning::SMALLEST_SIZE);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn batches(shard: Option<Shard>) -> Vec<(u64, usize)> {
        let quotas = [5, 1, 8].map(|batches| Quota::new(batches, 1.0));
        let mut schedule = Schedule::new(quotas.into(), &[0; 3], shard, None);
        std::iter::from_fn(|| schedule.issue(Instant::now()))
            .map(|batch| (batch.index, batch.source))
            .collect()
    }

    const MINUTE: Duration = Duration::from_secs(60);
    const SLOW: Duration = Duration::from_millis(600);

    fn endless() -> Quota {
        Quota::new(u64::MAX, 1.0)
    }

    /// Runs a minute, less `earlier`, on a clock of our own. `took` gives a batch's milliseconds,
    /// and a batch that takes none is idle. Gives each batch with the second at which it started.
    fn simulate(
        quotas: &[Quota],
        earlier: u64,
        took: impl Fn(BatchSpec) -> u64,
    ) -> Vec<(f64, BatchSpec)> {
        let (started, mut issued) = (Instant::now(), Vec::new());
        let timetable = Timetable::adaptive(started, MINUTE, Duration::from_secs(earlier), SLOW);
        let mut schedule =
            Schedule::new(quotas.into(), &vec![0; quotas.len()], None, Some(timetable));
        let mut now = started;
        while let Some(batch) = schedule.issue(now) {
            issued.push(((now - started).as_secs_f64(), batch));
            let took = Duration::from_millis(took(batch));
            schedule.finish(batch, took, took.is_zero());
            now += took;
        }
        issued
    }

    fn count(issued: &[(f64, BatchSpec)], source: usize) -> usize {
        issued.iter().filter(|(_, batch)| batch.source == source).count()
    }

    #[test]
    fn sources_share_the_time_and_not_the_batches() {
        let quotas = [endless(), endless(), Quota::new(u64::MAX, 2.0)];
        let issued = simulate(&quotas, 0, |batch| [250, 10, 10][batch.source]);
        let seconds =
            [0, 1, 2].map(|at| (count(&issued, at) as f64 * [0.25, 0.01, 0.01][at]) as u32);
        assert_eq!(seconds, [14, 14, 28]);
    }

    #[test]
    fn a_source_that_has_had_enough_gets_a_tenth_of_its_share() {
        let issued = simulate(&[Quota { enough: 200, ..endless() }, endless()], 0, |_| 10);
        assert_eq!((count(&issued, 0) - 200, count(&issued, 1) - 200), (482, 4818));
    }

    #[test]
    fn the_end_of_a_run_is_left_for_shrinking_and_for_what_is_owed() {
        let last_start = |quota| simulate(&[quota], 0, |_| 1000).last().unwrap().0;
        assert_eq!(last_start(endless()), 56.0);
        assert_eq!(last_start(Quota { owed: 100, ..endless() }), 99.0);
    }

    #[test]
    fn only_a_batch_that_is_not_owed_has_a_deadline() {
        let issued = simulate(&[Quota { owed: 1, ..endless() }], 0, |_| 1000);
        assert_eq!([0, 1].map(|at| issued[at].1.deadline.is_some()), [false, true]);
    }

    #[test]
    fn a_resumed_run_gets_the_time_that_was_left() {
        assert_eq!(simulate(&[endless()], 40, |_| 1000).len(), 17);
        assert_eq!(simulate(&[endless()], 70, |_| 1000).len(), 0);
    }

    #[test]
    fn sizes_settle_below_what_is_slow_and_come_back() {
        let sizes = |took: fn(BatchSpec) -> u64| {
            Vec::from_iter(simulate(&[endless()], 0, took).iter().map(|it| it.1.size_scale))
        };
        let cliff = sizes(|batch| if batch.size_scale > 0.6 { 1000 } else { 50 });
        assert!(cliff[5..].iter().all(|size| (0.5..0.62).contains(size)), "{cliff:?}");
        let hiccup = sizes(|batch| if batch.index < 20 { 1000 } else { 50 });
        assert_eq!((hiccup[20], hiccup[hiccup.len() - 1]), (tuning::SMALLEST_SIZE, 1.0));
    }

    #[test]
    fn a_source_that_has_run_dry_is_closed() {
        let issued = simulate(&[endless(), endless()], 0, |batch| [0, 1000][batch.source]);
        assert_eq!([0, 1].map(|at| count(&issued, at)), [tuning::IDLE_BATCHES as usize, 57]);
    }

    #[test]
    fn shrinking_gets_its_share_of_what_is_left() {
        let started = Instant::now();
        let schedule =
            Schedule::new(Vec::new(), &[], None, Some(Timetable::sitting(started, MINUTE)));
        assert_eq!(
            schedule.deadline_for(0.5, started + MINUTE / 2),
            Some(started + MINUTE * 3 / 4)
        );
        assert_eq!(schedule.deadline_for(0.5, started + MINUTE * 2), Some(started + MINUTE * 2));
    }

    #[test]
    fn shards_split_the_batches_with_no_overlap_or_gap() {
        for of in 1..12 {
            let mut all: Vec<_> =
                (1..=of).flat_map(|part| batches(Some(Shard { part, of }))).collect();
            all.sort_unstable();
            assert_eq!(all, batches(None));
        }
    }
}
