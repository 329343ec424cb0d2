//! Which batch runs next.

use std::time::{Duration, Instant};

use crate::sources::{BatchSpec, Quota};
use crate::state::Shard;

#[derive(Default)]
pub(super) struct Schedule {
    sources: Vec<Pace>,
    shard: Option<Shard>,
    /// In a run bounded by time alone: how long a batch should take at most.
    slow_batch: Option<Duration>,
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
        slow_batch: Option<Duration>,
    ) -> Self {
        let pace =
            |(quota, &next)| Pace { quota, next, spent: 0.0, running: 0, size_scale: 1.0, idle: 0 };
        let mut schedule =
            Self { sources: quotas.into_iter().zip(next).map(pace).collect(), shard, slow_batch };
        (0..schedule.sources.len()).for_each(|source| schedule.skip_to_own(source));
        schedule
    }

    fn skip_to_own(&mut self, source: usize) {
        let next = &mut self.sources[source].next;
        *next = self.shard.map_or(*next, |shard| shard.next_own(source, *next));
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
    /// few slow cases cannot eat the budget. Once it `is_late`, only batches that are owed start.
    pub(super) fn issue(&mut self, deadline: Option<Instant>, is_late: bool) -> Option<BatchSpec> {
        let cost = |pace: &Pace| match self.slow_batch {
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
        let slow_call = self.slow_batch.map(|slow| slow / 6);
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
        /// A source that has run dry is closed, where only time would otherwise end it.
        const DRY: u32 = 30;
        let pace = &mut self.sources[batch.source];
        pace.running -= 1;
        pace.spent += took.as_secs_f64() * if batch.index < pace.quota.enough { 1.0 } else { 10.0 };
        if let Some(slow) = self.slow_batch {
            pace.idle = if was_idle { pace.idle + 1 } else { 0 };
            if pace.idle == DRY {
                pace.quota.batches = pace.next;
            }
            pace.size_scale = if took > slow {
                pace.size_scale * 0.85
            } else {
                (pace.size_scale + 0.01).min(1.0)
            }
            .max(0.2);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn batches(shard: Option<Shard>) -> Vec<(u64, usize)> {
        let quotas = [5, 1, 8].map(|batches| Quota::new(batches, 1.0));
        let mut schedule = Schedule::new(quotas.into(), &[0; 3], shard, None);
        std::iter::from_fn(|| schedule.issue(None, false))
            .map(|batch| (batch.index, batch.source))
            .collect()
    }

    #[test]
    fn a_source_that_has_had_enough_gets_a_tenth_of_its_share() {
        let endless = Quota::new(u64::MAX, 1.0);
        let quotas = vec![Quota { enough: 100, ..endless }, endless];
        let took = Duration::from_millis(1);
        let mut schedule = Schedule::new(quotas, &[0; 2], None, Some(took * 2));
        let mut counts = [0; 2];
        for _ in 0..200 + 1100 {
            let batch = schedule.issue(None, false).unwrap();
            counts[batch.source] += 1;
            schedule.finish(batch, took, false);
        }
        assert!((199..=201).contains(&counts[0]), "{counts:?}");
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
