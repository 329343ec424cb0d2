//! Which batch the search runs next, and at what size.

use std::time::Duration;

use crate::check::Failure;
use crate::seed;
use crate::source::{BatchSpec, Quota};
use crate::state::{OpenBatch, Results, State};
use crate::tuning;

pub(super) struct Sources {
    paces: Vec<Pace>,
    /// The batches that an earlier process began and did not finish.
    redo: Vec<(usize, u64)>,
    limit: Duration,
    /// Where time alone is the bound: how long a batch should take at most.
    slow_batch: Option<Duration>,
    /// The fewest variables at which a subject's cost has been seen to grow beyond what is quick.
    hard_from: Option<u32>,
}

/// How a source has fared.
struct Pace {
    quota: Quota,
    next: u64,
    spent: f64,
    running: u32,
    size_scale: f64,
    /// The most variables of a case that took too long.
    slow_at: u32,
    /// How many batches in a row have had nothing to ask.
    idle: u32,
}

impl Sources {
    pub(super) fn new(
        quotas: Vec<Quota>,
        state: &mut State,
        limit: Duration,
        slow_batch: Option<Duration>,
    ) -> Self {
        state.next_batches.resize(quotas.len(), 0);
        let pace = |(source, mut quota): (usize, Quota)| {
            quota.owed = if slow_batch.is_some() { quota.owed } else { quota.batches };
            let next = state.next_own(source, state.next_batches[source]);
            Pace { quota, next, spent: 0.0, running: 0, size_scale: 1.0, slow_at: 0, idle: 0 }
        };
        let paces = Vec::from_iter(quotas.into_iter().enumerate().map(pace));
        let open = state.open_batches.iter().rev().filter(|it| it.source < paces.len());
        let redo = open.map(|it| (it.source, it.index)).collect();
        Self { paces, redo, limit, slow_batch, hard_from: None }
    }

    pub(super) fn is_exhausted(&self) -> bool {
        self.redo.is_empty() && self.paces.iter().all(|pace| pace.next >= pace.quota.batches)
    }

    /// The share of all batches that have been issued.
    pub(super) fn share_done(&self) -> f64 {
        let done = self.paces.iter().map(|pace| pace.next.min(pace.quota.batches) as f64);
        done.sum::<f64>()
            / self.paces.iter().map(|pace| pace.quota.batches as f64).sum::<f64>().max(1.0)
    }

    /// The sources that still owe a batch.
    pub(super) fn unreached(&self, state: &State) -> Vec<usize> {
        let owes = |&source: &usize| {
            let open =
                state.open_batches.iter().filter(|it| it.source == source).map(|it| it.index);
            open.chain([self.paces[source].next]).any(|it| it < self.paces[source].quota.owed)
        };
        (0..self.paces.len()).filter(owes).collect()
    }

    /// A batch, and whether it is owed. Sources take turns; or, where time is the bound, each gets
    /// its share of the time, so that a few slow cases cannot eat the budget. Once the search is
    /// no longer open, there may still be time for what is owed.
    pub(super) fn issue(
        &mut self,
        state: &mut State,
        is_open: bool,
        takes_owed: bool,
    ) -> Option<(BatchSpec, bool)> {
        let may = |pace: &Pace, index| is_open || takes_owed && index < pace.quota.owed;
        let cost = |pace: &Pace| match self.slow_batch {
            None => pace.next as f64,
            Some(_) if pace.next < pace.quota.owed => -1.0,
            Some(slow) => {
                (pace.spent + f64::from(pace.running) * slow.as_secs_f64()) / pace.quota.share
            }
        };
        // A source's first batch may show that a file is too hard, which the next must know.
        let is_due = |(_, it): &(usize, &Pace)| {
            it.next < it.quota.batches && may(it, it.next) && (it.next > 1 || it.running == 0)
        };
        let (source, index) =
            match self.redo.iter().rposition(|&(source, index)| may(&self.paces[source], index)) {
                Some(at) => self.redo.remove(at),
                None => {
                    let due = self.paces.iter().enumerate().filter(is_due);
                    let (source, pace) =
                        due.min_by(|(_, a), (_, b)| cost(a).total_cmp(&cost(b)))?;
                    let index = pace.next;
                    state.open_batches.push(OpenBatch { source, index, handed_on: Vec::new() });
                    state.next_batches[source] = index + 1;
                    self.paces[source].next = state.next_own(source, index + 1);
                    (source, index)
                }
            };
        let pace = &mut self.paces[source];
        pace.running += 1;
        let batch = BatchSpec {
            source,
            index,
            size_scale: pace.size_scale,
            most_variables: self
                .hard_from
                .filter(|&it| it <= pace.slow_at)
                .map(|it| it.saturating_sub(1)),
            limit: self.limit,
            slow_call: self.slow_batch.map(|slow| slow / tuning::CALLS_IN_A_BATCH),
        };
        Some((batch, index < pace.quota.owed))
    }

    /// Counts a batch. One that is owed and was not `whole` stays open, for a resumed run to do
    /// again; but its failures are handed on at once, as they may not come again.
    pub(super) fn finish(
        &mut self,
        state: &mut State,
        batch: BatchSpec,
        mut results: Results,
        took: Duration,
        is_whole: bool,
    ) {
        let was_idle = results.observed.iter().all(|(_, observed)| observed.calls == 0);
        self.pace(batch, took, was_idle);
        let is_it = |it: &OpenBatch| (it.source, it.index) == (batch.source, batch.index);
        let at = state.open_batches.iter().position(is_it).expect("it was issued");
        let open = &mut state.open_batches[at];
        let earlier = open.handed_on.clone();
        results.suspects.retain(|it| {
            // A flaky subject may fail the same case in another way this time.
            let Failure { input, symptom, .. } = &it.failure;
            let mark = seed::derive((it.trials.keys().next(), &input.case, symptom.key()));
            open.handed_on.push(mark);
            !earlier.contains(&mark)
        });
        if is_whole || batch.index >= self.paces[batch.source].quota.owed {
            state.open_batches.swap_remove(at);
        } else {
            results.trials.clear();
        }
        state.count(results);
    }

    /// Sizes fall quickly after a slow batch, and creep back up after quick ones.
    fn pace(&mut self, batch: BatchSpec, took: Duration, was_idle: bool) {
        let pace = &mut self.paces[batch.source];
        pace.running -= 1;
        pace.spent += took.as_secs_f64()
            * if batch.index < pace.quota.enough { 1.0 } else { tuning::COST_AFTER_ENOUGH };
        let Some(slow) = self.slow_batch else { return };
        pace.idle = if was_idle { pace.idle + 1 } else { 0 };
        if pace.idle == tuning::IDLE_BATCHES {
            pace.quota.batches = pace.next;
        }
        pace.size_scale = match took > slow {
            true => (pace.size_scale * tuning::SIZE_AFTER_SLOW).max(tuning::SMALLEST_SIZE),
            false => (pace.size_scale + tuning::SIZE_STEP).min(1.0),
        };
    }

    /// Notes that a case of a source took too long, with default options.
    pub(super) fn note_slow(&mut self, source: usize, variables: u32) {
        self.paces
            .get_mut(source)
            .into_iter()
            .for_each(|it| it.slow_at = it.slow_at.max(variables));
    }

    /// From now on, a source that is slow at this size keeps below it. Others have formulas that
    /// the subject finds easy at any size.
    pub(super) fn note_hard(&mut self, variables: u32) {
        self.hard_from = Some(self.hard_from.map_or(variables, |it| it.min(variables)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::state::Shard;

    const SLOW: Duration = Duration::from_millis(600);

    fn endless() -> Quota {
        Quota::new(u64::MAX, 1.0)
    }

    /// The batches of 57 seconds. `took` gives a batch's milliseconds, and one that takes none is idle.
    fn batches(
        quotas: &[Quota],
        shard: Option<Shard>,
        took: impl Fn(BatchSpec) -> u64,
    ) -> Vec<BatchSpec> {
        let (mut state, mut now, mut issued) = (State { shard, ..State::default() }, 0, Vec::new());
        let mut sources = Sources::new(quotas.into(), &mut state, SLOW, Some(SLOW));
        while let Some((batch, _)) = sources.issue(&mut state, now < 57_000, false) {
            issued.push(batch);
            sources.pace(batch, Duration::from_millis(took(batch)), took(batch) == 0);
            now += took(batch);
        }
        issued
    }

    fn count(issued: &[BatchSpec], source: usize) -> usize {
        issued.iter().filter(|batch| batch.source == source).count()
    }

    #[test]
    fn sources_share_the_time_and_not_the_batches() {
        let quotas = [endless(), endless(), Quota::new(u64::MAX, 2.0)];
        let issued = batches(&quotas, None, |batch| [250, 10, 10][batch.source]);
        let seconds =
            [0, 1, 2].map(|at| (count(&issued, at) as f64 * [0.25, 0.01, 0.01][at]) as u32);
        assert_eq!(seconds, [14, 14, 28]);
    }

    #[test]
    fn a_source_that_has_had_enough_gets_a_tenth_of_its_share() {
        let issued = batches(&[Quota { enough: 200, ..endless() }, endless()], None, |_| 10);
        assert_eq!((count(&issued, 0) - 200, count(&issued, 1) - 200), (482, 4818));
    }

    #[test]
    fn sizes_settle_below_what_is_slow_and_come_back() {
        let sizes = |took: fn(BatchSpec) -> u64| {
            Vec::from_iter(batches(&[endless()], None, took).iter().map(|it| it.size_scale))
        };
        let cliff = sizes(|batch| if batch.size_scale > 0.6 { 1000 } else { 50 });
        assert!(cliff[5..].iter().all(|size| (0.5..0.62).contains(size)), "{cliff:?}");
        let hiccup = sizes(|batch| if batch.index < 20 { 1000 } else { 50 });
        assert_eq!((hiccup[20], hiccup[hiccup.len() - 1]), (tuning::SMALLEST_SIZE, 1.0));
    }

    #[test]
    fn a_source_that_has_run_dry_is_closed() {
        let issued = batches(&[endless(), endless()], None, |batch| [0, 1000][batch.source]);
        assert_eq!([0, 1].map(|at| count(&issued, at)), [tuning::IDLE_BATCHES as usize, 57]);
    }

    #[test]
    fn shards_split_the_batches_with_no_overlap_or_gap() {
        let sorted = |shards: Vec<Option<Shard>>| {
            let quotas = [5, 1, 8].map(|batches| Quota::new(batches, 1.0));
            let all = shards.into_iter().flat_map(|shard| batches(&quotas, shard, |_| 1));
            let mut all = Vec::from_iter(all.map(|it| (it.source, it.index)));
            all.sort_unstable();
            all
        };
        for of in 1..12 {
            assert_eq!(
                sorted((1..=of).map(|part| Some(Shard { part, of })).collect()),
                sorted(vec![None])
            );
        }
    }
}
