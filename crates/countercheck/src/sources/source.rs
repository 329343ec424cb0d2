//! What a source of cases is, and how its cases are checked and counted.

use std::io;
use std::path::Path;
use std::time::{Duration, Instant};

use countercheck_cnf::Task;
use countercheck_gen::Input;

use crate::check::{self, Caller, Check, Effort, Stop, Verdict};
use crate::finding::Classified;
use crate::lab::{Lab, NamedSubject, Subject};
use crate::state::{Results, Topic, TrialTally};

/// Gives its cases in numbered batches. A batch depends only on its number and the seed.
pub(crate) trait Source: Send + Sync {
    /// The trials that `test` is to list for a subject.
    fn trials(&self, _: &NamedSubject) -> Vec<Offer> {
        Vec::new()
    }

    /// Its part of a run that has `cases` cases a trial.
    fn quota(&self, _cases: u64, _: &Lab) -> Quota {
        Quota::new(1, 1.0)
    }

    /// Runs one batch for one subject. What it has recorded when it fails with `TimedOut` counts.
    fn run(&self, batch: &mut Batch) -> io::Result<()>;

    /// Writes into the output folder what the next run is to start from.
    fn keep(&self, _: &Subject, _out: &Path) -> anyhow::Result<()> {
        Ok(())
    }
}

/// A trial that a source offers.
pub(crate) struct Offer {
    pub(super) topic: Topic,
    /// Why it does not apply, if it does not.
    pub(super) ignored: Option<String>,
}

#[derive(Clone, Copy)]
pub(crate) struct Quota {
    pub(crate) batches: u64,
    /// Its share of the time, in a run that is bounded by time.
    pub(crate) share: f64,
    /// After this many batches it has little new to show, and gets a tenth of its share.
    pub(crate) enough: u64,
}

impl Quota {
    pub(crate) fn new(batches: u64, share: f64) -> Self {
        Self { batches, share, enough: u64::MAX }
    }
}

/// Which batch is to run, and within what.
#[derive(Clone, Copy)]
pub(crate) struct BatchSpec {
    pub(crate) source: usize,
    pub(crate) index: u64,
    /// How far up their range of sizes generators may go, from 0 to 1.
    pub(crate) size_scale: f64,
    pub(crate) deadline: Option<Instant>,
    /// In a run that adapts to time: a formula that takes longer is not worth asking about again.
    pub(crate) slow_call: Option<Duration>,
}

/// A batch that is running for one subject.
pub(crate) struct Batch<'a> {
    pub(super) spec: BatchSpec,
    pub(super) seed: u64,
    /// The tasks of all subjects together, so that each is offered the same cases.
    pub(super) tasks: &'a [Task],
    /// The topic and position of each of the subject's trials that the source is to run.
    pub(super) trials: &'a [(Topic, usize)],
    pub(super) caller: Caller<'a>,
    /// Whether to find out what a failure needs, which takes a few more calls.
    pub(super) classifies: bool,
    pub(super) results: &'a mut Results,
}

impl Batch<'_> {
    /// The position of the trial, for a source that feeds only one.
    pub(super) fn trial(&self) -> usize {
        self.trials[0].1
    }

    pub(super) fn tally(&mut self, trial: usize) -> &mut TrialTally {
        self.results.trials.entry(trial).or_default()
    }

    /// The tasks of the run that the subject supports.
    pub(super) fn own_tasks(&self) -> Vec<Task> {
        let supported = &self.caller.subject.profile().tasks;
        self.tasks.iter().copied().filter(|task| supported.contains(task)).collect()
    }

    pub(super) fn effort(&self) -> Effort {
        Effort::until(self.spec.deadline)
    }

    pub(super) fn check(&mut self, check: &Check, input: &Input) -> Verdict {
        self.check_within(None, check, input)
    }

    /// As [`Self::check`], but inconclusive if the case itself takes longer than `slow_after`.
    pub(super) fn check_within(
        &mut self,
        slow_after: Option<Duration>,
        check: &Check,
        input: &Input,
    ) -> Verdict {
        let effort = Effort { slow_after, ..self.effort() };
        check::run(&mut self.caller, check, input, effort)
    }

    /// Counts one case of a trial.
    pub(super) fn record(&mut self, trial: usize, verdict: Verdict) -> io::Result<()> {
        match verdict {
            Ok(()) => {}
            Err(Stop::Halted(error)) => return Err(error),
            Err(Stop::Inconclusive(reason)) => {
                *self.tally(trial).inconclusive.entry(reason.to_string()).or_default() += 1;
            }
            Err(Stop::Failed(failure)) => {
                let (effort, started) = (self.effort(), Instant::now());
                let found = match self.classifies {
                    true => Classified::new(&mut self.caller, effort, *failure)?,
                    false => Classified::unprobed(*failure),
                };
                self.results.classifying += started.elapsed();
                *self.caller.observed.failures.entry(found.failure.kind).or_default() += 1;
                self.results.failures.push((trial, found));
            }
        }
        self.tally(trial).cases += 1;
        Ok(())
    }
}
