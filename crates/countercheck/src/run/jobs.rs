//! Doing one job, and entering its result.

use std::time::Duration;

use super::agenda::{Agenda, Done, Job, ShrinkJob};
use super::campaign::Campaign;
use super::engine::Engine;
use crate::check::{Caller, Failure, Halt, Meter};
use crate::finding::Bucket;
use crate::shrink::{Descent, Shrinker, study};
use crate::state::Results;
use crate::triage::Judge;
use crate::tuning;

/// Running out of time ends a job that the scheduler has given a limit, and is no error.
fn in_time(ended: Result<(), Halt>) -> Result<(), Halt> {
    ended.or_else(|halt| if let Halt::OutOfTime = halt { Ok(()) } else { Err(halt) })
}

impl Engine<'_> {
    pub(super) fn run(&self, job: Job) -> Result<Done, Halt> {
        let (Campaign { lab, work, clock, .. }, meter) = (*self.campaign, Meter::default());
        let mut debugging = Duration::ZERO;
        let (subject, ended) = match job {
            Job::Search(batch, end) => {
                let (started, mut results) = (clock.now(), Results::default());
                let ended = work.run(lab, batch, &|| end.saturating_sub(clock.now()), &mut results);
                let Agenda { sources, state, .. } = &mut *self.lock();
                sources.finish(state, batch, results, clock.now() - started, ended.is_ok());
                return in_time(ended).map(|()| Done::default());
            }
            Job::FirstLook(suspect, tells_apart) => {
                let mut judge = self.judge(suspect.subject, &meter);
                judge.tells_apart = tells_apart;
                let ruling = judge.first_look(suspect.failure.clone());
                debugging = meter.debugging();
                (suspect.subject, ruling.map(|it| self.lock().consider(suspect, it)))
            }
            Job::CloserLook(suspect, ruling) => {
                let ruling =
                    self.judge(suspect.subject, &meter).closer_look(*ruling, suspect.is_named);
                (suspect.subject, ruling.map(|it| self.lock().settle(suspect, it)))
            }
            Job::Study(subject, failure, time) => {
                let (calls, ended) = self.within(subject, time, |it| study(it.caller, failure));
                self.lock().state.observed[subject].note_aside(calls);
                return in_time(ended).map(|()| Done::default());
            }
            Job::Shrink(job) if job.bucket.unshrunk.as_ref().is_some_and(Failure::lacks_site) => {
                return self.locate(job, &meter).map(|()| Done::default());
            }
            Job::Shrink(job) => return self.shrink(job).map(|()| Done::default()),
        };
        self.lock().state.observed[subject].note_aside(meter.calls());
        ended.map(|()| Done { has_looked: meter.calls() > 0, debugging })
    }

    /// Debugs a crash whose first look had no time for that. It may then prove to need no shrinking.
    fn locate(&self, job: ShrinkJob, meter: &Meter) -> Result<(), Halt> {
        let Bucket { first, unshrunk, .. } = *job.bucket;
        let found = unshrunk.expect("only such a bucket is handed out");
        let found = self.judge(job.subject, meter).caller.debugged(found);
        let agenda = &mut *self.lock();
        agenda.queues.shrinking.retain(|it| *it != job.at);
        let (bucket, found) = (&mut agenda.state.buckets[job.at], found?);
        bucket.evidence.calls += meter.calls();
        if bucket.first == first {
            bucket.evidence.take_stack(&found);
            bucket.unshrunk = Some(found);
        }
        agenda.take_news();
        Ok(())
    }

    fn shrink(&self, ShrinkJob { at, bucket, subject, time }: ShrinkJob) -> Result<(), Halt> {
        let Campaign { clock, shrinking: settings, .. } = *self.campaign;
        let Bucket { first, mut evidence, unshrunk, half_shrunk, is_slippery, .. } = *bucket;
        let found = &unshrunk.expect("only such a bucket is handed out");
        let (is_timed, time, started) = (time.is_some(), time.or(settings.time), clock.now());
        let mut descent = Descent::new(found, half_shrunk);
        let from = descent.smallest.input.case.clone();
        // The last of the time goes to what the report shows, and to any proof that is due.
        let most = time.map(|it| it.mul_f64(tuning::WALKING_SHARE));
        let (walking, walked) = self.within(subject, most, |judge| {
            Shrinker { judge, settings, found, is_slippery }.descend(&mut descent)
        });
        // A timed run comes back to a walk that was still getting on.
        let goes_on = is_timed
            && matches!(walked, Err(Halt::OutOfTime))
            && !descent.is_minimal
            && descent.smallest.input.case != from;
        let half_shrunk = goes_on.then(|| descent.smallest.clone());
        let left = time.map(|it| it.saturating_sub(clock.now() - started));
        let mut has_slipped = false;
        let (explaining, explained) = self.within(subject, left, |judge| {
            Shrinker { judge, settings, found, is_slippery }.explain(
                descent,
                &mut evidence,
                &mut has_slipped,
            )
        });
        let (ended, agenda) = (in_time(walked).and(in_time(explained)), &mut *self.lock());
        agenda.queues.shrinking.retain(|it| *it != at);
        let bucket = &mut agenda.state.buckets[at];
        let calls = bucket.evidence.calls + walking + explaining;
        // An earlier case may have taken its place meanwhile.
        if bucket.first == first {
            bucket.evidence = evidence;
            if has_slipped && !is_slippery {
                (bucket.half_shrunk, bucket.is_slippery) = (None, true);
            } else if half_shrunk.is_some() {
                bucket.half_shrunk = half_shrunk;
            } else if ended.is_ok() {
                bucket.close();
            }
        }
        bucket.evidence.calls = calls;
        agenda.take_news();
        ended
    }

    fn judge<'m>(&'m self, at: usize, meter: &'m Meter<'m>) -> Judge<'m> {
        let Campaign { lab, accepted, .. } = *self.campaign;
        let accepted = accepted.get(at).map_or(&[][..], Vec::as_slice);
        Judge::new(Caller { lab, subject: &lab.subjects[at], meter }, accepted, true)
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
        let ended = work(self.judge(subject, &meter));
        (meter.calls(), ended)
    }
}
