//! Making the calls of one job.

use std::io;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use countercheck_cnf::Case;
use countercheck_subject::{Debugged, Limit, Limits, Outcome, Reply, Runner, Stack, Traced};

use super::{Rigour, Terms};
use crate::subject::{Lab, Subject};

/// Why a job cannot go on. It is never the subject's doing, and only the scheduler looks at which it is.
#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum Halt {
    #[error("the time ran out")]
    OutOfTime,
    #[error("interrupted")]
    Interrupted,
    /// The machine failed us, as with a full disk.
    #[error(transparent)]
    Broken(Arc<io::Error>),
}

impl From<io::Error> for Halt {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::Interrupted => Self::Interrupted,
            _ => Self::Broken(error.into()),
        }
    }
}

/// Counts a job's calls, and ends them when the time that the scheduler gave it is up.
#[derive(Default)]
pub(crate) struct Meter<'a> {
    calls: AtomicU64,
    /// The time that calls under a debugger have taken.
    debugging: Mutex<Duration>,
    time_left: Option<&'a (dyn Fn() -> Duration + Sync)>,
}

impl<'a> Meter<'a> {
    pub(crate) fn until(time_left: &'a (dyn Fn() -> Duration + Sync)) -> Self {
        Self { time_left: Some(time_left), ..Self::default() }
    }

    pub(crate) fn debugging(&self) -> Duration {
        *self.debugging.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn calls(&self) -> u64 {
        self.calls.load(Ordering::Relaxed)
    }
}

/// The way to one build, within one job.
#[derive(Clone, Copy)]
pub(crate) struct Caller<'a> {
    pub(crate) lab: &'a Lab,
    pub(crate) subject: &'a Subject,
    pub(crate) meter: &'a Meter<'a>,
}

impl<'a> Caller<'a> {
    /// The way to another build, within the same job.
    pub(crate) fn to(self, subject: &'a Subject) -> Self {
        Self { subject, ..self }
    }

    /// One call under a debugger. Once begun, it is not cut short.
    pub(super) fn debug(self, case: &Case) -> Result<Option<Stack>, Halt> {
        if self.meter.time_left.is_some_and(|left| left().is_zero()) {
            return Err(Halt::OutOfTime);
        }
        let Debugged { stack, took } = self.subject.runner.debug(case, self.lab.limits)?;
        self.meter.calls.fetch_add((!took.is_zero()).into(), Ordering::Relaxed);
        *self.meter.debugging.lock().unwrap_or_else(PoisonError::into_inner) += took;
        Ok(stack)
    }

    /// One call, and more if it takes them to tell why it has no answer.
    pub(super) fn call(self, case: &Case, terms: Terms) -> Result<Reply, Halt> {
        let measured = self.subject.measured.as_ref().filter(|_| terms.is_measured);
        let runner = measured.map_or(&self.subject.runner, |it| &it.runner);
        let reply = self.ask(runner, case, terms.limits, terms.rigour == Rigour::Fresh)?;
        self.with_cause(runner, case, reply, terms.traces)
    }

    /// One call that shows its fatal signals, if the build can be traced.
    pub(super) fn trace(
        self,
        runner: &Runner,
        case: &Case,
        limits: Limits,
    ) -> Result<Option<Traced>, Halt> {
        let time = self.time_for(limits)?;
        let Some(traced) = runner.trace(case, Limits { time, ..limits }).transpose() else {
            return Ok(None);
        };
        self.count();
        let traced = traced?;
        ensure_uncut(&traced.reply, time, limits).map(|()| Some(traced))
    }

    /// One call, with no look at why it ends as it does.
    pub(super) fn ask(
        self,
        runner: &Runner,
        case: &Case,
        limits: Limits,
        fresh: bool,
    ) -> Result<Reply, Halt> {
        let time = self.time_for(limits)?;
        self.count();
        let reply = runner.ask(case, Limits { time, ..limits }, fresh)?;
        ensure_uncut(&reply, time, limits).map(|()| reply)
    }

    /// As much of a call's time limit as the job has left.
    fn time_for(self, limits: Limits) -> Result<Duration, Halt> {
        let time = self.meter.time_left.map_or(limits.time, |left| left().min(limits.time));
        if time.is_zero() { Err(Halt::OutOfTime) } else { Ok(time) }
    }

    fn count(self) {
        self.meter.calls.fetch_add(1, Ordering::Relaxed);
        self.lab.calls.fetch_add(1, Ordering::Relaxed);
    }
}

/// A call that had less than its time limit, and used it up, says nothing of the subject.
fn ensure_uncut(reply: &Reply, time: Duration, limits: Limits) -> Result<(), Halt> {
    match reply.outcome {
        Outcome::Exceeded(Limit::Time) if time < limits.time => Err(Halt::OutOfTime),
        _ => Ok(()),
    }
}
