//! What a source of cases is, and how its cases are checked and counted.

use std::io;
use std::ops::Range;
use std::path::Path;
use std::time::{Duration, Instant};

use countercheck_cnf::Task;
use countercheck_gen::Input;

use crate::check::{self, Caller, Check, Effort, Excuse, Reference, Stop, Verdict};
use crate::finding::{Classified, shun, steer_away};
use crate::shrink::{FollowUps, Regressions, Thrift};
use crate::state::{Results, Topic, TrialTally};
use crate::subject::{Lab, NamedSubject, Subject};
use crate::tuning;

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
    /// The corpus that the user named, if it is of a file from that.
    pub(super) corpus: Option<String>,
}

impl Offer {
    pub(super) fn new(topic: Topic) -> Self {
        Self { topic, ignored: None, corpus: None }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Quota {
    pub(crate) batches: u64,
    /// Its share of the time, in a run that is bounded by time.
    pub(crate) share: f64,
    /// After this many batches it has little new to show, and gets a tenth of its share.
    pub(crate) enough: u64,
    /// So many batches run even if the time is up.
    pub(crate) owed: u64,
}

impl Quota {
    pub(crate) fn new(batches: u64, share: f64) -> Self {
        Self { batches, share, enough: u64::MAX, owed: 0 }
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
    pub(super) follow_ups: &'a FollowUps,
    pub(super) regressions: &'a Regressions,
    /// Whether giving up is followed up whatever that costs, as the source has few cases.
    pub(super) insists: bool,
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

    /// Looks into a verdict that says no more than that the subject gave up. Where the oracle gives
    /// up too, the formula is taken to be hard.
    pub(super) fn followed_up(&mut self, verdict: Verdict) -> Verdict {
        let is_giving_up = matches!(&verdict, Err(Stop::Inconclusive(why)) if why.is_giving_up());
        let stopped = self.caller.stopped.take().filter(|_| is_giving_up && self.classifies);
        let Some(stopped) = stopped else { return verdict };
        let (effort, started) = (self.effort(), Instant::now());
        let may_be_easy = stopped.gave_up.is_none()
            || self.insists
            || Reference::new(self.caller.subject, effort).answer(&stopped.input).is_some();
        let thrift = Thrift {
            is_rationed: self.spec.slow_call.is_some() && !self.insists,
            takes_repeats: matches!(self.trials[0].0, Topic::Generator(_) | Topic::Relation(_)),
        };
        let stop = match may_be_easy {
            true => self.follow_ups.verdict(&mut self.caller, stopped, thrift, effort)?,
            false => None,
        };
        self.results.classifying += started.elapsed();
        stop.map_or(verdict, Err)
    }

    /// The numbers of the cases that a trial has in this batch. It gets more until one has a
    /// verdict, as a trial with none fails.
    pub(super) fn rounds(&self) -> Range<u64> {
        0..if self.spec.index == 0 { tuning::MOST_FOR_A_VERDICT } else { 1 }
    }

    /// Whether a generated case is worth running. A trial's first ones are, so that it has a verdict.
    pub(super) fn admits(&self, input: &Input) -> bool {
        let subject = self.caller.subject;
        subject.supports(&input.case)
            && subject.can_be_judged_on(input)
            && (self.spec.index == 0 || subject.shunned.admits(&input.case, &subject.options))
    }

    /// Counts one case of a trial, and says whether it has a verdict.
    pub(super) fn record(&mut self, trial: usize, verdict: Verdict) -> io::Result<bool> {
        let (verdict, effort, started) = (self.followed_up(verdict), self.effort(), Instant::now());
        let verdict = match verdict {
            Err(stop) => Err(self.caller.aside(|it| self.regressions.vet(it, stop, effort))?),
            passed => passed,
        };
        let has_verdict = !matches!(verdict, Err(Stop::Inconclusive(_)));
        let found = match verdict {
            Ok(()) => None,
            Err(Stop::Halted(error)) => return Err(error),
            Err(Stop::Inconclusive(reason)) => {
                *self.tally(trial).inconclusive.entry(reason.to_string()).or_default() += 1;
                None
            }
            Err(Stop::Failed(failure)) if self.classifies => {
                let found = Classified::new(&mut self.caller, effort, *failure)?;
                shun(self.caller.subject, &found);
                Some(found)
            }
            Err(Stop::Excused(failure)) if matches!(failure.excuse, Some(Excuse::Old)) => {
                *self.caller.observed.failures.entry(failure.kind).or_default() += 1;
                self.caller.observed.note_old(&failure);
                steer_away(&mut self.caller, *failure, effort)?;
                None
            }
            Err(Stop::Excused(accepted)) => {
                steer_away(&mut self.caller, (*accepted).clone(), effort)?;
                Some(Classified::unprobed(*accepted))
            }
            Err(Stop::Failed(failure)) => Some(Classified::unprobed(*failure)),
        };
        self.results.classifying += started.elapsed();
        if let Some(found) = found {
            *self.caller.observed.failures.entry(found.failure.kind).or_default() += 1;
            self.results.failures.push((trial, found));
        }
        if let Some(task) = self.caller.latest_task {
            *self.tally(trial).tasks.entry(task).or_default() |= has_verdict;
        }
        self.tally(trial).cases += 1;
        Ok(has_verdict)
    }
}
