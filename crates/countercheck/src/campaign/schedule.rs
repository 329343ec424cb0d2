//! Which unit runs next.

use std::time::{Duration, Instant};

use super::{Lane, Shard, Unit};

pub(super) struct Schedule {
    lanes: Vec<Pace>,
    shard: Option<Shard>,
    /// In a run bounded by time alone: how long a unit should take at most.
    slow_unit: Option<Duration>,
}

/// How a lane has fared.
struct Pace {
    lane: Lane,
    next: u64,
    spent: f64,
    running: u32,
    reach: f64,
    /// How many units in a row have had nothing to ask.
    idle: u32,
}

impl Schedule {
    pub(super) fn new(
        lanes: Vec<Lane>,
        next: &[u64],
        shard: Option<Shard>,
        slow_unit: Option<Duration>,
    ) -> Self {
        let pace = |(lane, &next)| Pace { lane, next, spent: 0.0, running: 0, reach: 1.0, idle: 0 };
        let mut schedule =
            Self { lanes: lanes.into_iter().zip(next).map(pace).collect(), shard, slow_unit };
        (0..schedule.lanes.len()).for_each(|lane| schedule.skip_to_own(lane));
        schedule
    }

    fn skip_to_own(&mut self, lane: usize) {
        let next = &mut self.lanes[lane].next;
        *next = self.shard.map_or(*next, |shard| shard.next_own(lane, *next));
    }

    pub(super) fn is_exhausted(&self) -> bool {
        self.lanes.iter().all(|pace| pace.next >= pace.lane.units)
    }

    /// The share of all units that have been issued.
    pub(super) fn share_done(&self) -> f64 {
        let done = self.lanes.iter().map(|pace| pace.next.min(pace.lane.units) as f64);
        done.sum::<f64>()
            / self.lanes.iter().map(|pace| pace.lane.units as f64).sum::<f64>().max(1.0)
    }

    /// Lanes take turns; or, where time is the bound, each gets its share of the time, so that a
    /// few slow cases cannot eat the budget.
    pub(super) fn issue(&mut self, deadline: Option<Instant>) -> Option<Unit> {
        let cost = |pace: &Pace| match self.slow_unit {
            None => pace.next as f64,
            Some(slow) => {
                (pace.spent + f64::from(pace.running) * slow.as_secs_f64()) / pace.lane.share
            }
        };
        let open = self.lanes.iter().enumerate().filter(|(_, pace)| pace.next < pace.lane.units);
        let (lane, _) = open.min_by(|(_, a), (_, b)| cost(a).total_cmp(&cost(b)))?;
        let pace = &mut self.lanes[lane];
        let patience = self.slow_unit.map(|slow| slow / 6);
        let unit = Unit { lane, index: pace.next, reach: pace.reach, deadline, patience };
        pace.next += 1;
        pace.running += 1;
        self.skip_to_own(lane);
        Some(unit)
    }

    /// Sizes fall quickly after a slow unit, and creep back up after quick ones.
    pub(super) fn finish(&mut self, unit: Unit, took: Duration, was_idle: bool) {
        /// A lane that has run dry is closed, where only time would otherwise end it.
        const DRY: u32 = 30;
        let pace = &mut self.lanes[unit.lane];
        pace.running -= 1;
        pace.spent += took.as_secs_f64();
        if let Some(slow) = self.slow_unit {
            pace.idle = if was_idle { pace.idle + 1 } else { 0 };
            if pace.idle == DRY {
                pace.lane.units = pace.next;
            }
            pace.reach =
                if took > slow { pace.reach * 0.85 } else { (pace.reach + 0.01).min(1.0) }.max(0.2);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn units(shard: Option<Shard>) -> Vec<(u64, usize)> {
        let lanes = [5, 1, 8].map(|units| Lane { units, share: 1.0 });
        let mut schedule = Schedule::new(lanes.into(), &[0; 3], shard, None);
        std::iter::from_fn(|| schedule.issue(None)).map(|unit| (unit.index, unit.lane)).collect()
    }

    #[test]
    fn shards_split_the_units_with_no_overlap_or_gap() {
        for of in 1..12 {
            let mut all: Vec<_> =
                (1..=of).flat_map(|part| units(Some(Shard { part, of }))).collect();
            all.sort_unstable();
            assert_eq!(all, units(None));
        }
    }
}
