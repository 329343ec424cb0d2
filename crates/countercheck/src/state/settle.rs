//! Counting a failure once it has its verdict.

use super::{State, Suspect, Topic};
use crate::check::{Failure, Inconclusive};
use crate::finding::{Bucket, Key, Signature, add_breakages};
use crate::subject::Subject;
use crate::triage::Verdict;

impl State {
    /// The bucket of a new failure, or the key of the one that it would open. Where no order is
    /// promised, it leaves a bucket whose shrunk fault needs what its case lacks.
    pub(crate) fn bucket_for(
        &self,
        suspect: &Suspect,
        failure: &Failure,
    ) -> Result<usize, Box<Key>> {
        let mut key = Key::new(&self.plan.subjects[suspect.subject].name, failure, None);
        while let Some(at) = self.buckets.iter().position(|it| it.key == key) {
            if !self.plan.adapts() || !self.buckets[at].is_foreign_to(&failure.input.case) {
                return Ok(at);
            }
            key.class.push("another".into());
        }
        Err(key.into())
    }

    /// Whether a new failure would only be counted, as the run has failed by one just like it.
    pub(crate) fn is_repeat(&self, suspect: &Suspect, failure: &Failure) -> bool {
        self.bucket_for(suspect, failure).is_ok_and(|at| !self.comes_first(suspect, at))
    }

    /// With fixed work the earliest case stands for its bucket, in whatever order they are judged.
    fn comes_first(&self, suspect: &Suspect, bucket: usize) -> bool {
        !self.plan.adapts() && suspect.place < self.buckets[bucket].first
    }

    /// Counts a suspect's case under its verdict. `failure` is what that was given on. Says whether
    /// a bucket has got a new first case.
    pub(crate) fn settle(
        &mut self,
        subject: &Subject,
        suspect: Suspect,
        verdict: Verdict,
        failure: Failure,
    ) -> bool {
        let why = match &verdict {
            // Our rewrite of the file has passed.
            Verdict::Inconclusive(why @ Inconclusive::RefusedText(_)) => {
                self.observed[suspect.subject].note_untested(why.to_string());
                None
            }
            Verdict::Inconclusive(why) | Verdict::Hard(why, _) => Some(why),
            _ => None,
        };
        let trials = self.plan.trials.iter().zip(&mut self.trials).filter(|_| !suspect.is_counted);
        for (info, tally) in trials.filter(|(info, _)| suspect.trials.contains_key(&info.name)) {
            let is_whole_file = matches!(info.topic, Topic::File(_)) && suspect.place.0 == 0;
            tally.count(suspect.failure.input.case.task(), why, is_whole_file);
        }
        let observed = &mut self.observed[suspect.subject];
        if matches!(verdict, Verdict::New | Verdict::Old | Verdict::Accepted(_)) {
            *observed.failures.entry(failure.symptom.kind).or_default() +=
                suspect.trials.len() as u64;
        }
        if verdict == Verdict::New {
            observed.lines.extend(&suspect.failure.exhibits.lines);
        }
        let found = match verdict {
            Verdict::New => self.bucket_for(&suspect, &failure),
            Verdict::Accepted(id) => {
                let is_it = |it: &Bucket| {
                    it.key.subject == subject.name && it.key.accepted.as_ref() == Some(&id)
                };
                self.buckets
                    .iter()
                    .position(is_it)
                    .ok_or_else(|| Key::new(&subject.name, &failure, Some(id)).into())
            }
            Verdict::Old => {
                observed
                    .note_old(&failure, Key::new(&subject.name, &failure, None).class.join(", "));
                return false;
            }
            _ => return false,
        };
        let (at, is_news) = match found {
            Ok(at) if !self.comes_first(&suspect, at) => (at, false),
            Ok(at) => {
                let mut earlier =
                    self.open_bucket(self.buckets[at].key.clone(), subject, &suspect, failure);
                earlier.trials = std::mem::take(&mut self.buckets[at].trials);
                earlier.evidence.calls = self.buckets[at].evidence.calls;
                self.buckets[at] = earlier;
                (at, true)
            }
            Err(key) => {
                self.buckets.push(self.open_bucket(*key, subject, &suspect, failure));
                (self.buckets.len() - 1, true)
            }
        };
        add_breakages(&mut self.buckets[at].trials, suspect.trials);
        is_news
    }

    fn open_bucket(
        &self,
        key: Key,
        subject: &Subject,
        suspect: &Suspect,
        failure: Failure,
    ) -> Bucket {
        let mut bucket = Bucket::new(key, suspect.place, subject, failure);
        // What is accepted is not shrunk again.
        let is_it = |id| bucket.key.accepted.as_ref() == Some(id);
        if let Some(known) = self.known_findings.iter().find(|it| is_it(&it.id)) {
            let shape =
                known.signature.shape.filter(|_| known.replay.case == bucket.evidence.replay.case);
            bucket.evidence.signature = Signature { shape, ..known.signature.clone() };
        }
        bucket
    }
}
