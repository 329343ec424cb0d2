//! Doing one job, and entering its result.

use std::sync::{Mutex, MutexGuard};
use std::time::Duration;

use super::agenda::{Agenda, Job};
use super::campaign::Campaign;
use crate::check::{Caller, Halt, Meter};
use crate::finding::Evidence;
use crate::shrink::{Descent, Shrinker, study};
use crate::state::Results;
use crate::triage::Judge;
use crate::tuning;

/// What a thread needs for its jobs.
pub(super) struct Worker<'a, 'b> {
    pub(super) campaign: &'a Campaign<'a>,
    pub(super) agenda: &'b Mutex<Agenda<'a>>,
}

/// Running out of time ends a job that the scheduler has given a limit, and is no error.
fn in_time(ended: Result<(), Halt>) -> Result<(), Halt> {
    ended.or_else(|halt| if let Halt::OutOfTime = halt { Ok(()) } else { Err(halt) })
}

impl<'a> Worker<'a, '_> {
    pub(super) fn lock(&self) -> MutexGuard<'_, Agenda<'a>> {
        self.agenda.lock().unwrap_or_else(|poisoned| poisoned.into_inner())
    }

    /// Does a job, and says whether it was a look that took calls.
    pub(super) fn run(&self, job: Job) -> Result<bool, Halt> {
        let (Campaign { lab, work, clock, .. }, meter) = (*self.campaign, Meter::default());
        let started = clock.now();
        let judge = |subject: usize| self.judge(subject, &meter);
        let (subject, ended) = match job {
            Job::Search(batch, end) => {
                let mut results = Results::default();
                let ended = work.run(lab, batch, &|| end.saturating_sub(clock.now()), &mut results);
                let Agenda { sources, state, .. } = &mut *self.lock();
                sources.finish(state, batch, results, clock.now() - started, ended.is_ok());
                return in_time(ended).map(|()| false);
            }
            Job::FirstLook(suspect) => {
                let (subject, ruling) =
                    (suspect.subject, judge(suspect.subject).first_look(suspect.failure.clone()));
                (subject, ruling.map(|it| self.lock().consider(suspect, it)))
            }
            Job::CloserLook(suspect, ruling) => {
                let (subject, ruling) =
                    (suspect.subject, judge(suspect.subject).closer_look(ruling, suspect.is_named));
                (subject, ruling.map(|it| self.lock().settle(suspect, it)))
            }
            Job::Study(subject, failure, time) => {
                let (calls, ended) =
                    self.within(subject, time, |judge| study(judge.caller, failure));
                self.lock().state.observed[subject].note_aside(calls);
                return ended.map(|()| false);
            }
            Job::Shrink { bucket, first, subject, found, time } => {
                let (settings, mut descent) = (self.campaign.shrinking, Descent::new(&found));
                let mut evidence = Evidence::new(&lab.subjects[subject], &found, &found);
                // The last of the time goes to what the report shows, and to any proof that is due.
                let time = time.or(settings.time);
                let (walking, walked) = self.within(
                    subject,
                    time.map(|it| it.mul_f64(tuning::WALKING_SHARE)),
                    |judge| Shrinker { judge, settings, found: &found }.descend(&mut descent),
                );
                let left = time.map(|it| it.saturating_sub(clock.now() - started));
                let (explaining, explained) = self.within(subject, left, |judge| {
                    Shrinker { judge, settings, found: &found }.explain(descent, &mut evidence)
                });
                let (ended, agenda) = (walked.and(explained), &mut *self.lock());
                agenda.queues.shrinking.retain(|it| *it != bucket);
                let bucket = &mut agenda.state.buckets[bucket];
                let calls = bucket.evidence.calls + walking + explaining;
                // An earlier case may have taken its place meanwhile.
                if bucket.first == first {
                    bucket.evidence = evidence;
                    bucket.unshrunk.take_if(|_| ended.is_ok());
                }
                (bucket.evidence.calls, agenda.queues.has_news) = (calls, true);
                return ended.map(|()| false);
            }
        };
        self.lock().state.observed[subject].note_aside(meter.calls());
        ended.map(|()| meter.calls() > 0)
    }

    fn judge<'m>(&'m self, subject: usize, meter: &'m Meter<'m>) -> Judge<'m> {
        let lab = self.campaign.lab;
        Judge {
            caller: Caller { lab, subject: &lab.subjects[subject], meter },
            accepted: self.campaign.accepted.get(subject).map_or(&[], Vec::as_slice),
        }
    }

    /// Does work that ends when this time is up. Gives the calls that it made.
    fn within(
        &self,
        subject: usize,
        time: Option<Duration>,
        work: impl FnOnce(Judge) -> Result<(), Halt>,
    ) -> (u64, Result<(), Halt>) {
        let clock = self.campaign.clock;
        let end = time.map_or(Duration::MAX, |it| clock.now() + it);
        let time_left = || end.saturating_sub(clock.now());
        let meter = Meter::until(&time_left);
        let ended = in_time(work(self.judge(subject, &meter)));
        (meter.calls(), ended)
    }
}
