//! Which failure is shrunk next.

use crate::finding::{Bucket, Classified, Evidence};

/// The first failure of a new bucket.
pub(super) struct Unshrunk {
    pub(super) bucket: usize,
    pub(super) found: Classified,
    /// Whether a finding that has been shrunk seems to explain it.
    pub(super) is_repeat: bool,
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

    /// Whether a failure waits that no finding explains.
    pub(super) fn has_news(&self) -> bool {
        self.waiting.iter().any(|it| !it.is_repeat)
    }

    /// Takes failures that have opened buckets, each with its bucket's position.
    pub(super) fn add(&mut self, opened: Vec<(usize, Classified)>, buckets: &[Bucket]) {
        self.waiting.extend(opened.into_iter().map(|(bucket, found)| Unshrunk {
            bucket,
            found,
            is_repeat: is_repeat(&buckets[bucket], buckets),
        }));
    }

    /// The smallest waiting failure. Repeats wait longest.
    pub(super) fn start_next(&mut self, buckets: &[Bucket]) -> Option<Unshrunk> {
        let urgency = |(at, it): (usize, &Unshrunk)| {
            (it.is_repeat, buckets[it.bucket].evidence.replay.case.cnf.len(), at)
        };
        let (_, _, at) = self.waiting.iter().enumerate().map(urgency).min()?;
        self.under_way += 1;
        Some(self.waiting.swap_remove(at))
    }

    /// Puts the evidence in its bucket. A repeat that `was_hurried`, and has come to look like a new
    /// fault half way, waits again: it is not to be a finding of its own for want of time.
    pub(super) fn finish(
        &mut self,
        job: Unshrunk,
        was_hurried: bool,
        evidence: Evidence,
        buckets: &mut [Bucket],
    ) {
        let kept = &mut buckets[job.bucket].evidence;
        let (is_first_try, calls) = (kept.calls == 0, kept.calls + evidence.calls);
        if is_first_try || evidence.is_minimal() || evidence.size() < kept.size() {
            *kept = evidence;
        }
        kept.calls = calls;
        let is_cut_short = was_hurried && is_first_try && !kept.is_minimal();
        if job.is_repeat && is_cut_short && !is_repeat(&buckets[job.bucket], buckets) {
            self.waiting.push(job);
        }
        for waiting in &mut self.waiting {
            waiting.is_repeat = is_repeat(&buckets[waiting.bucket], buckets);
        }
    }
}

/// Whether a shrunk case explains the bucket. If that case needs options and is not tiny, one that
/// has none is still worth a full try: it would replace it, and show that the defaults fail too.
fn is_repeat(bucket: &Bucket, buckets: &[Bucket]) -> bool {
    let mut tried = buckets.iter().filter(|other| {
        other.evidence.calls > 0
            && other.key.subject == bucket.key.subject
            && bucket.evidence.sighting().is_same_fault(other.evidence.sighting())
    });
    tried.clone().any(|it| it.evidence.is_minimal())
        && (bucket.evidence.has_options()
            || tried.any(|it| !it.evidence.has_options() || it.evidence.is_tiny()))
}
