//! Which failure is shrunk next, and for how long.
//!
//! Most failures repeat a fault that has been shrunk, but a second fault can look the same until it
//! is shrunk too. So those get what time the search can spare.

use crate::finding::{Bucket, Classified, Evidence};
use crate::tuning;

/// The first failure of a new bucket.
pub(super) struct Unshrunk {
    pub(super) bucket: usize,
    pub(super) found: Classified,
    /// Whether no shrunk case explains it.
    is_urgent: bool,
}

impl Unshrunk {
    /// Its share of the time that is left. One hard case must leave time for those that wait, and
    /// for those yet to be found.
    pub(super) fn share(&self) -> f64 {
        if self.is_urgent { tuning::URGENT_SHARE_OF_TIME } else { tuning::OTHER_SHARE_OF_TIME }
    }
}

#[derive(Default)]
pub(super) struct ShrinkQueue {
    waiting: Vec<Unshrunk>,
    /// How many are being shrunk now.
    pub(super) under_way: usize,
}

impl ShrinkQueue {
    pub(super) fn is_empty(&self) -> bool {
        self.waiting.is_empty()
    }

    /// Whether a failure should be shrunk now, in a run that is bounded by time. That depends on how
    /// many calls have gone to `searching` and to `shrinking`. What waits gets the end of the run.
    pub(super) fn is_due(&self, searching: u64, shrinking: u64) -> bool {
        self.waiting.iter().any(|it| shrinking <= tuning::shrinking_calls(searching, it.is_urgent))
    }

    /// Takes failures that have opened buckets, each with its bucket's position.
    pub(super) fn add(&mut self, opened: Vec<(usize, Classified)>, buckets: &[Bucket]) {
        self.waiting.extend(opened.into_iter().map(|(bucket, found)| Unshrunk {
            bucket,
            found,
            is_urgent: is_urgent(&buckets[bucket], buckets),
        }));
    }

    /// The smallest urgent failure, or else the smallest of all.
    pub(super) fn start_next(&mut self, buckets: &[Bucket]) -> Option<Unshrunk> {
        let rank = |(at, it): (usize, &Unshrunk)| {
            (!it.is_urgent, buckets[it.bucket].evidence.replay.case.cnf.len(), at)
        };
        let (.., at) = self.waiting.iter().enumerate().map(rank).min()?;
        self.under_way += 1;
        Some(self.waiting.swap_remove(at))
    }

    /// Puts the evidence in its bucket.
    pub(super) fn finish(&mut self, job: &Unshrunk, evidence: Evidence, buckets: &mut [Bucket]) {
        buckets[job.bucket].evidence = evidence;
        for waiting in &mut self.waiting {
            waiting.is_urgent = is_urgent(&buckets[waiting.bucket], buckets);
        }
    }
}

fn is_urgent(bucket: &Bucket, buckets: &[Bucket]) -> bool {
    let own = &bucket.evidence;
    let explains = |Bucket { key, evidence, .. }: &Bucket| {
        // A case with default options would replace a larger one that needs others.
        let is_plainer = !own.has_options() && evidence.has_options() && !evidence.is_tiny();
        key.subject == bucket.key.subject
            && key.accepted.is_none()
            && evidence.is_minimal()
            && own.signature.joins(&evidence.signature)
            && !is_plainer
    };
    !buckets.iter().any(explains)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::finding::sketch_bucket;

    #[test]
    fn a_new_failure_is_urgent_unless_a_shrunk_one_explains_it() {
        let is_urgent = |case, shrunk| is_urgent(&sketch_bucket(case), &[sketch_bucket(shrunk)]);
        assert!(is_urgent("cut 30", "tiny 2 tautology"));
        assert!(is_urgent("cut 30", "intricate 9 has:--look"));
        assert!(!is_urgent("cut 30 tautology", "tiny 1 tautology"));
    }
}
