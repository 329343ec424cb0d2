//! The threads of a campaign: workers that take jobs, and one that saves and shows.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, OnceLock};
use std::thread;
use std::time::Duration;

use anyhow::{Result, anyhow};

use super::Campaign;
use super::agenda::{Agenda, Done};
use super::progress::Progress;
use crate::check::Halt;
use crate::finding::Bucket;
use crate::report::OutFolder;
use crate::state::State;

pub(super) struct Engine<'a> {
    pub(super) campaign: &'a Campaign<'a>,
    agenda: Mutex<Agenda<'a>>,
    /// The seconds that the run had had before it was resumed.
    earlier: f64,
    /// How many workers have not yet gone.
    workers: AtomicUsize,
    /// Why the run cannot go on. That is no error if it was interrupted.
    stop: OnceLock<Option<anyhow::Error>>,
}

impl Campaign<'_> {
    /// Goes on from `state` until the work or the time runs out, saving to `out` on the way.
    pub(crate) fn run(&self, state: State, mut out: Option<&mut OutFolder>) -> Result<State> {
        let earlier = state.seconds;
        let (agenda, workers) = (Mutex::new(self.agenda(state)), AtomicUsize::new(self.threads));
        let engine = Engine { campaign: self, agenda, earlier, workers, stop: OnceLock::new() };
        let (threads, folder) =
            (self.threads + usize::from(out.is_some()), Mutex::new(out.as_deref_mut()));
        let started = self.clock.side_by_side(threads, &|number| match number < self.threads {
            true => engine.work(),
            false => engine.supervise(folder.lock().unwrap().as_mut().expect("it has a thread")),
        });
        let (mut state, stop) = (engine.snapshot(), engine.stop.get());
        let unreached = engine.lock().sources.unreached(&state);
        state.unreached = unreached.into_iter().flat_map(|it| self.work.trials_of(it)).collect();
        let is_enough = state.plan.adapts() || state.failed_fast || state.unreached.is_empty();
        state.finished = is_enough && stop.is_none();
        if state.finished {
            state.buckets.iter_mut().for_each(Bucket::close);
        }
        let saved = out.as_ref().map_or(Ok(()), |out| out.save(&state));
        let stopped = engine.stop.into_inner().flatten().or(started.err().map(Into::into));
        match (stopped.or(saved.err()), out) {
            (None, _) => Ok(state),
            (Some(error), None) => Err(error),
            (Some(error), Some(out)) => {
                out.write_reports(&state).ok();
                Err(error.context("the run had to stop; once this is fixed, --resume goes on"))
            }
        }
    }
}

/// Lets the others know when a worker has gone, even by a panic.
struct Leaving<'a, 'b>(&'b Engine<'a>);

impl Drop for Leaving<'_, '_> {
    fn drop(&mut self) {
        self.0.workers.fetch_sub(1, Ordering::Relaxed);
        if thread::panicking() {
            self.0.stop.set(Some(anyhow!("a worker panicked"))).ok();
        }
    }
}

impl<'a> Engine<'a> {
    pub(super) fn lock(&self) -> MutexGuard<'_, Agenda<'a>> {
        self.agenda.lock().unwrap_or_else(|poisoned| poisoned.into_inner())
    }

    fn seconds(&self) -> f64 {
        self.earlier + (self.campaign.clock.now() - self.campaign.started).as_secs_f64()
    }

    fn snapshot(&self) -> State {
        State { seconds: self.seconds(), ..self.lock().snapshot() }
    }

    fn work(&self) {
        let (_leaving, clock, mut overtime) = (Leaving(self), self.campaign.clock, None);
        while self.stop.get().is_none() {
            let mut agenda = self.lock();
            let started = clock.now();
            let Some(job) = agenda.next(started, overtime) else {
                if agenda.timetable.under_way(None) == 0 {
                    return;
                }
                drop(agenda);
                clock.idle();
                continue;
            };
            drop(agenda);
            let purpose = job.purpose();
            match self.run(job) {
                Ok(Done { has_looked, debugging }) => {
                    let mut agenda = self.lock();
                    agenda.timetable.finish(purpose, started, clock.now(), debugging);
                    if has_looked && agenda.timetable.is_over(clock.now()) {
                        overtime = overtime.max(Some(purpose));
                    }
                }
                Err(Halt::Interrupted) => {
                    self.stop.set(None).ok();
                    self.lock().timetable.finish(purpose, started, clock.now(), Duration::ZERO);
                }
                Err(halt) => drop(self.stop.set(Some(halt.into()))),
            }
        }
    }

    /// Shows progress, and saves it, until the last worker has gone.
    fn supervise(&self, out: &mut OutFolder) {
        let (clock, mut progress) = (self.campaign.clock, Progress::new());
        let (mut next_save, mut is_unwritten) = (clock.now() + Duration::from_secs(1), false);
        loop {
            let is_last = self.workers.load(Ordering::Relaxed) == 0;
            let mut agenda = self.lock();
            if std::mem::take(&mut agenda.queues.has_news) {
                progress.announce(&agenda.state);
                is_unwritten = true;
            }
            if is_last {
                return;
            }
            let time = agenda.state.plan.time(self.campaign.time);
            let by_time = time.map_or(0.0, |time| self.seconds() / time.as_secs_f64());
            let (done, calls) = (agenda.sources.share_done(), &self.campaign.lab.calls);
            let (calls, doing) = (calls.load(Ordering::Relaxed), agenda.timetable.doing());
            progress.show(&agenda.state, calls, doing, by_time.max(done));
            drop(agenda);
            if clock.now() >= next_save && self.stop.get().is_none() {
                let (state, started) = (self.snapshot(), clock.now());
                let reported = if std::mem::take(&mut is_unwritten) {
                    out.write_reports(&state).map(drop)
                } else {
                    Ok(())
                };
                if let Err(error) = reported.and_then(|()| out.save(&state)) {
                    self.stop.set(Some(error)).ok();
                }
                // With many findings a save takes long, and must not take much of the run.
                let pause = (clock.now() - started) * 400;
                next_save =
                    clock.now() + pause.clamp(Duration::from_secs(1), Duration::from_secs(10));
            }
            (0..5)
                .take_while(|_| self.workers.load(Ordering::Relaxed) > 0)
                .for_each(|_| clock.idle());
        }
    }
}
