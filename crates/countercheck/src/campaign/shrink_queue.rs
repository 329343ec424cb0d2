//! Which failure is shrunk next, and for how long.
//!
//! Most failures repeat a fault that has been shrunk, but a second fault looks the same until it is
//! shrunk too. So each gets a brief try, and a long one unless it has come to look like a shrunk case.

use crate::finding::{Bucket, Classified, Evidence};

/// The first failure of a new bucket.
pub(super) struct Unshrunk {
    pub(super) bucket: usize,
    pub(super) found: Classified,
    pub(super) attempt: Attempt,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Attempt {
    /// No shrunk case explains the failure.
    Urgent,
    /// One may, as nothing tells the two apart yet.
    Brief,
    /// One may, but a brief try has left the two unlike.
    Second,
    /// One has the same message, or needs the same unusual thing.
    Routine,
}

impl Attempt {
    fn is_in_doubt(self) -> bool {
        matches!(self, Self::Brief | Self::Second)
    }

    /// Its share of the time that is left. One hard case must leave time for those that wait, and
    /// for those yet to be found.
    pub(super) fn share(self) -> f64 {
        match self {
            Self::Urgent => 0.6,
            Self::Second => 0.4,
            Self::Brief | Self::Routine => 0.08,
        }
    }

    /// Its most calls, where time bounds the run. A hundred shrink most cases of a simple fault.
    pub(super) fn most_calls(self) -> u64 {
        if self == Self::Brief { 100 } else { u64::MAX }
    }
}

#[derive(Default)]
pub(super) struct ShrinkQueue {
    waiting: Vec<Unshrunk>,
    /// How many are being shrunk now.
    pub(super) under_way: usize,
    /// The calls that have gone to failures in doubt.
    calls_in_doubt: u64,
}

impl ShrinkQueue {
    pub(super) fn is_empty(&self) -> bool {
        self.waiting.is_empty()
    }

    /// Whether a failure should be shrunk now, in a run that is bounded by time. Unless it is urgent,
    /// that depends on how many calls have gone to `searching` and to `shrinking`.
    pub(super) fn is_due(&self, searching: u64, shrinking: u64) -> bool {
        self.waiting.iter().any(|it| match it.attempt {
            Attempt::Urgent => true,
            Attempt::Brief | Attempt::Second => self.calls_in_doubt < searching / 2,
            Attempt::Routine => shrinking < searching / 3,
        })
    }

    /// Takes failures that have opened buckets, each with its bucket's position.
    pub(super) fn add(&mut self, opened: Vec<(usize, Classified)>, buckets: &[Bucket]) {
        self.waiting.extend(opened.into_iter().filter_map(|(bucket, found)| {
            Some(Unshrunk { bucket, found, attempt: attempt_due(&buckets[bucket], buckets)? })
        }));
    }

    /// The smallest urgent failure. Of the others, one of a size on which least has been spent, so
    /// that the many cases of one fault do not keep the few of another waiting.
    pub(super) fn start_next(&mut self, buckets: &[Bucket]) -> Option<Unshrunk> {
        let rank = |(at, it): (usize, &Unshrunk)| {
            let Bucket { key, evidence, .. } = &buckets[it.bucket];
            let magnitude = |evidence: &Evidence| evidence.variables.checked_ilog2();
            let alike = buckets.iter().filter(|other| match it.attempt {
                Attempt::Urgent => false,
                Attempt::Brief | Attempt::Routine => other.key.size_class == key.size_class,
                Attempt::Second => magnitude(&other.evidence) == magnitude(evidence),
            });
            let spent: u64 = alike.map(|other| other.evidence.calls).sum();
            let turn = (it.attempt != Attempt::Urgent, it.attempt == Attempt::Routine);
            (turn, spent, evidence.replay.case.cnf.len(), at)
        };
        let (.., at) = self.waiting.iter().enumerate().map(rank).min()?;
        self.under_way += 1;
        Some(self.waiting.swap_remove(at))
    }

    /// Puts the evidence in its bucket. A first try that `was_hurried` may be followed by another, so
    /// that want of time makes no case a finding of its own, and hides none in another.
    pub(super) fn finish(
        &mut self,
        job: Unshrunk,
        was_hurried: bool,
        evidence: Evidence,
        buckets: &mut [Bucket],
    ) {
        self.calls_in_doubt += if job.attempt.is_in_doubt() { evidence.calls } else { 0 };
        let kept = &mut buckets[job.bucket].evidence;
        let (is_first_try, calls) = (kept.calls == 0, kept.calls + evidence.calls);
        if is_first_try || evidence.is_settled() || evidence.size() < kept.size() {
            *kept = evidence;
        }
        kept.calls = calls;
        let is_cut_short = was_hurried && is_first_try && calls > 0 && !kept.is_settled();
        if is_cut_short && job.attempt != Attempt::Urgent {
            self.waiting.push(job);
        }
        self.waiting.retain_mut(|it| {
            attempt_due(&buckets[it.bucket], buckets).map(|due| it.attempt = due).is_some()
        });
    }
}

/// What a bucket that has not been shrunk to the end is still worth, if anything.
fn attempt_due(bucket: &Bucket, buckets: &[Bucket]) -> Option<Attempt> {
    let own = &bucket.evidence;
    let is_same = |other: &&Bucket| {
        other.evidence.calls > 0
            && other.key.subject == bucket.key.subject
            && own.sighting().is_same_fault(other.evidence.sighting())
    };
    let tried = Vec::from_iter(buckets.iter().filter(is_same).map(|it| &it.evidence));
    let shrunk = || tried.iter().filter(|it| it.is_settled());
    // It would replace a larger case that needs options, and show that the defaults fail too.
    let is_plainer = !own.has_options() && tried.iter().all(|it| it.has_options() && !it.is_tiny());
    if shrunk().next().is_none() || is_plainer {
        Some(Attempt::Urgent)
    } else if shrunk().any(|it| own.sighting().shares_something_rare_with(it.sighting())) {
        (own.calls == 0).then_some(Attempt::Routine)
    } else if own.calls == 0 {
        Some(Attempt::Brief)
    } else {
        (!shrunk().any(|it| looks_like(own, it))).then_some(Attempt::Second)
    }
}

/// Whether a half-shrunk case has come so close to a shrunk one that going on would show nothing new.
fn looks_like(case: &Evidence, shrunk: &Evidence) -> bool {
    if shrunk.is_tiny() {
        case.variables == shrunk.variables
            && case.signature.triggers() == shrunk.signature.triggers()
    } else {
        (shrunk.variables..=2 * shrunk.variables).contains(&case.variables)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::finding::sketch_bucket;

    fn due(case: &str, shrunk: &str) -> Option<Attempt> {
        attempt_due(&sketch_bucket(case), &[sketch_bucket(&format!("{shrunk} calls=50"))])
    }

    #[test]
    fn a_new_failure_is_as_urgent_as_it_is_unlike_the_shrunk_ones() {
        assert_eq!(due("cut 30 tautology", "tiny 2"), Some(Attempt::Urgent));
        assert_eq!(due("cut 30", "intricate 9 --look has:--look"), Some(Attempt::Urgent));
        assert_eq!(due("cut 30", "tiny 2"), Some(Attempt::Brief));
        assert_eq!(due("cut 30 tautology", "tiny 1 tautology"), Some(Attempt::Routine));
    }

    #[test]
    fn a_second_try_is_for_a_case_that_has_not_come_to_look_like_a_shrunk_one() {
        for (case, shrunk) in
            [("cut 284", "intricate 15"), ("cut 5", "intricate 15"), ("cut 5", "tiny 3")]
        {
            assert_eq!(due(&format!("{case} calls=100"), shrunk), Some(Attempt::Second), "{case}");
        }
        assert_eq!(due("cut 20 calls=100", "intricate 15"), None);
        assert_eq!(due("cut 30 tautology calls=100", "tiny 1 tautology"), None);
    }
}
