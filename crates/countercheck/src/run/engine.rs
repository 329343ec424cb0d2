//! The threads of a campaign: workers that search and shrink, and one that saves and shows.

use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, MutexGuard};
use std::time::{Duration, Instant};
use std::{io, thread};

use anyhow::Result;
use countercheck_subject::interrupted;

use super::progress::Progress;
use super::schedule::{Schedule, Timetable};
use super::shrink_queue::{ShrinkQueue, Unshrunk};
use crate::check::{Caller, Effort};
use crate::report::OutFolder;
use crate::shrink::{Shrinker, Shrinking};
use crate::source::{BatchSpec, Workload};
use crate::state::{Results, State};
use crate::subject::Lab;
use crate::tuning;

/// How many finished batches may wait for a slower, earlier one. It keeps memory flat.
const WINDOW: usize = 4096;
/// The oracle and the shrinker do not recurse, but a library's subject may.
const STACK: usize = 64 << 20;

pub(crate) struct Campaign<'a> {
    pub(crate) lab: &'a Lab,
    pub(crate) work: &'a Workload,
    /// With `None`, failures are kept as they are found.
    pub(crate) shrinking: Option<Shrinking<'a>>,
    pub(crate) threads: usize,
    /// The time for the whole run, counted from `started`.
    pub(crate) time: Option<Duration>,
    /// Whether time alone bounds the run, so that sizes and shares may adapt to it.
    pub(crate) adapts: bool,
    pub(crate) started: Instant,
    /// What the slowest subject takes on a trivial formula.
    pub(crate) start_up: Duration,
    /// Whether the search ends at the first finding that is not known.
    pub(crate) fail_fast: bool,
}

#[derive(Default)]
struct Shared {
    state: State,
    schedule: Schedule,
    issued: u64,
    counted: u64,
    running: usize,
    /// Finished batches, by the order in which they were issued.
    waiting: BTreeMap<u64, (BatchSpec, Results)>,
    to_shrink: ShrinkQueue,
    workers: usize,
    /// Whether the findings have changed since they were written.
    news: bool,
    /// Whether they have since they were announced.
    unannounced: bool,
    error: Option<anyhow::Error>,
}

struct Engine<'a> {
    campaign: &'a Campaign<'a>,
    shared: Mutex<Shared>,
    changed: Condvar,
}

impl<'a> Campaign<'a> {
    /// A campaign on one thread, which runs to the end of its work.
    pub(crate) fn new(lab: &'a Lab, work: &'a Workload, shrinking: Option<Shrinking<'a>>) -> Self {
        let (started, start_up) = (Instant::now(), Duration::ZERO);
        Self {
            lab,
            work,
            shrinking,
            threads: 1,
            time: None,
            adapts: false,
            started,
            start_up,
            fail_fast: false,
        }
    }

    /// Goes on from `state` until the work or the time runs out, saving to `out` on the way.
    pub(crate) fn run(&self, mut state: State, mut out: Option<&mut OutFolder>) -> Result<State> {
        let quotas = self.work.quotas(self.lab);
        state.next_batches.resize(quotas.len(), 0);
        let earlier = Duration::from_secs_f64(state.seconds);
        let timetable = self.time.map(|time| match self.adapts {
            true => Timetable::adaptive(self.started, time, earlier, self.slow_batch(time)),
            false => Timetable::sitting(self.started, time),
        });
        let schedule = Schedule::new(quotas, &state.next_batches, state.shard, timetable);
        let shared =
            Mutex::new(Shared { schedule, state, workers: self.threads, ..Shared::default() });
        let engine = Engine { campaign: self, shared, changed: Condvar::new() };
        thread::scope(|scope| {
            for _ in 0..self.threads {
                let worker =
                    thread::Builder::new().stack_size(STACK).spawn_scoped(scope, || engine.work());
                if let Err(error) = worker {
                    let mut shared = engine.lock();
                    shared.workers -= 1;
                    shared.error = Some(error.into());
                }
            }
            if let Some(out) = &mut out {
                engine.supervise(out, earlier);
            }
        });
        engine.conclude(out)
    }

    /// How long a batch should take at most, in a run of this length.
    fn slow_batch(&self, time: Duration) -> Duration {
        let share = time.mul_f64(self.threads as f64 / tuning::FEWEST_BATCHES);
        share.min(self.lab.limits.time / 4).max(self.start_up * 3 * tuning::CALLS_IN_A_BATCH)
    }
}

impl Shared {
    fn is_stopping(&self) -> bool {
        self.error.is_some() || interrupted()
    }

    /// A failure that waits to be shrunk lives only in memory, so the state is then not saved.
    fn is_resumable(&self) -> bool {
        self.to_shrink.is_empty() && self.to_shrink.under_way == 0
    }

    /// Whether shrinking goes before searching.
    fn is_shrinking_due(&self, adapts: bool) -> bool {
        let searching: u64 = self.state.observed.iter().map(|observed| observed.calls).sum();
        let shrinking = || self.state.calls() - self.state.setup_calls - searching;
        !self.to_shrink.is_empty() && (!adapts || self.to_shrink.is_due(searching, shrinking()))
    }

    /// The next failure to shrink, and when that must end.
    fn next_to_shrink(&mut self) -> Option<(Unshrunk, Option<Instant>)> {
        let job = self.to_shrink.start_next(&self.state.buckets)?;
        let is_last =
            self.to_shrink.is_empty() && self.running == 0 && self.schedule.is_exhausted();
        let share = if is_last { 1.0 } else { job.share() };
        Some((job, self.schedule.deadline_for(share, Instant::now())))
    }

    fn fail(&mut self, error: io::Error) {
        if !interrupted() && error.kind() != io::ErrorKind::TimedOut {
            self.error.get_or_insert(error.into());
        }
    }
}

/// Lets the others know when a worker has gone, even by a panic.
struct Leaving<'a>(&'a Engine<'a>);

impl Drop for Leaving<'_> {
    fn drop(&mut self) {
        let mut shared = self.0.lock();
        shared.workers -= 1;
        if thread::panicking() {
            shared.error.get_or_insert_with(|| anyhow::anyhow!("a worker panicked"));
        }
        self.0.changed.notify_all();
    }
}

impl Engine<'_> {
    fn lock(&self) -> MutexGuard<'_, Shared> {
        self.shared.lock().unwrap_or_else(|poisoned| poisoned.into_inner())
    }

    fn wait<'g>(&self, shared: MutexGuard<'g, Shared>) -> MutexGuard<'g, Shared> {
        let woken = self.changed.wait_timeout(shared, Duration::from_millis(100));
        woken.unwrap_or_else(|poisoned| poisoned.into_inner()).0
    }

    fn work(&self) {
        let _leaving = Leaving(self);
        let mut shared = self.lock();
        while !shared.is_stopping() {
            // Half the threads go on searching, so that one common fault does not hide the rest.
            let may_shrink = shared.to_shrink.under_way < self.campaign.threads.div_ceil(2);

            let may_search = !shared.state.failed_fast
                && shared.waiting.len() < WINDOW
                && !(may_shrink && shared.is_shrinking_due(self.campaign.adapts));

            if let Some(batch) = may_search.then(|| shared.schedule.issue(Instant::now())).flatten()
            {
                let ticket = shared.issued;
                shared.issued += 1;
                shared.running += 1;
                drop(shared);
                shared = self.search(ticket, batch);
            } else if let Some((job, deadline)) = shared.next_to_shrink() {
                let subject = shared.state.buckets[job.bucket].key.subject.clone();
                drop(shared);
                shared = self.shrink(job, &subject, deadline);
            } else if shared.running > 0 {
                shared = self.wait(shared);
            } else {
                break;
            }
        }
    }

    fn search(&self, ticket: u64, batch: BatchSpec) -> MutexGuard<'_, Shared> {
        let Campaign { lab, work, shrinking, .. } = self.campaign;
        let (started, mut results) = (Instant::now(), Results::default());
        let ended = work.run(lab, batch, shrinking.is_some(), &mut results);
        let mut guard = self.lock();
        let shared = &mut *guard;
        let was_idle = results.observed.iter().all(|(_, observed)| observed.calls == 0);
        // A source that finds faults must not lose its share, or its sizes, for that.
        let took = started.elapsed().saturating_sub(results.classifying);
        shared.schedule.finish(batch, took, was_idle);
        shared.running -= 1;
        if self.campaign.adapts {
            // No order is promised, so a failure need not wait for a slow batch that began earlier.
            let failures = std::mem::take(&mut results.failures);
            self.count(shared, batch, Results { failures, ..Results::default() });
        }
        match ended {
            Err(error) if error.kind() != io::ErrorKind::TimedOut || !self.campaign.adapts => {
                shared.fail(error);
                // Never counted, so a resumed run does it again; its failures are still reported.
                shared.waiting.insert(u64::MAX - ticket, (batch, results));
            }
            _ => drop(shared.waiting.insert(ticket, (batch, results))),
        }
        let was_held_up = shared.waiting.len() > WINDOW;
        while let Some((batch, results)) = shared.waiting.remove(&shared.counted) {
            self.count(shared, batch, results);
            shared.state.next_batches[batch.source] = batch.index + 1;
            shared.counted += 1;
        }
        if was_held_up || shared.running == 0 && self.campaign.threads > 1 {
            self.changed.notify_all();
        }
        guard
    }

    /// Adds results to the state, and queues the failures that are new.
    fn count(&self, shared: &mut Shared, batch: BatchSpec, results: Results) {
        let mut opened =
            shared.state.count(self.campaign.lab, (batch.source, batch.index), results);
        shared.news |= !opened.is_empty();
        shared.unannounced |= !opened.is_empty();
        opened.retain(|(_, found)| found.failure.excuse.is_none());
        shared.state.failed_fast |= self.campaign.fail_fast && !opened.is_empty();
        if self.campaign.shrinking.is_some() {
            shared.to_shrink.add(opened, &shared.state.buckets);
        }
    }

    fn shrink(
        &self,
        job: Unshrunk,
        subject: &str,
        deadline: Option<Instant>,
    ) -> MutexGuard<'_, Shared> {
        let lab = self.campaign.lab;
        let subject = lab.subjects.iter().find(|it| it.name == subject);

        let caller = Caller::new(lab, subject.expect("a bucket has a subject"));
        let shrinker = Shrinker::new(caller, self.campaign.shrinking.unwrap_or_default());
        let (evidence, ended) = shrinker.run(&job.found, Effort::until(deadline));

        let mut guard = self.lock();
        let shared = &mut *guard;
        shared.to_shrink.finish(&job, evidence, &mut shared.state.buckets);
        (shared.news, shared.unannounced) = (true, true);
        match ended {
            Ok(()) => shared.to_shrink.under_way -= 1,
            // It still counts as under way, which keeps the state from being saved.
            Err(error) => shared.fail(error),
        }
        guard
    }

    /// Shows progress, and saves it, until the last worker has gone.
    fn supervise(&self, out: &mut OutFolder, earlier: Duration) {
        let mut progress = Progress::new();
        let mut next_save = Instant::now() + Duration::from_secs(1);
        let mut shared = self.lock();
        loop {
            let elapsed = earlier + self.campaign.started.elapsed();
            shared.state.seconds = elapsed.as_secs_f64();
            if std::mem::take(&mut shared.unannounced) {
                progress.announce(&shared.state);
            }
            if shared.workers == 0 {
                return;
            }
            let by_time = self.campaign.time.map_or(0.0, |time| elapsed.div_duration_f64(time));
            progress.show(&shared.state, by_time.max(shared.schedule.share_done()));
            if Instant::now() >= next_save && !shared.is_stopping() {
                let (state, is_resumable) = (shared.state.clone(), shared.is_resumable());
                let news = std::mem::take(&mut shared.news);
                drop(shared);
                let started = Instant::now();
                let reported = if news { out.write_reports(&state).map(drop) } else { Ok(()) };
                let done =
                    reported.and_then(|()| if is_resumable { out.save(&state) } else { Ok(()) });
                // With many findings a save takes long, and must not take much of the run.
                let pause = (started.elapsed() * 400)
                    .clamp(Duration::from_secs(1), Duration::from_secs(10));
                next_save = Instant::now() + pause;
                shared = self.lock();
                shared.error = shared.error.take().or(done.err());
            }
            shared = self.wait(shared);
        }
    }

    fn conclude(self, out: Option<&mut OutFolder>) -> Result<State> {
        let mut shared = self.shared.into_inner().unwrap_or_else(|poisoned| poisoned.into_inner());
        let is_all_done = shared.schedule.is_exhausted() && shared.counted == shared.issued;
        let is_enough = is_all_done || self.campaign.adapts || shared.state.failed_fast;
        shared.state.finished = is_enough && !shared.is_stopping();
        let saved = out.as_ref().filter(|_| shared.is_resumable()).map(|it| it.save(&shared.state));
        for (batch, results) in shared.waiting.into_values() {
            shared.state.count(self.campaign.lab, (batch.source, batch.index), results);
        }
        if let Some(error) = shared.error.or(saved.and_then(Result::err)) {
            let Some(out) = out else { return Err(error) };
            out.write_reports(&shared.state).ok();
            return Err(error.context("the run had to stop; once this is fixed, --resume goes on"));
        }
        Ok(shared.state)
    }
}
