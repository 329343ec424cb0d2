//! What a source of cases is, and how its cases are observed and counted.

use std::ops::Range;
use std::path::Path;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use countercheck_cnf::Task;
use countercheck_gen::Input;

use crate::check::{
    Caller, Check, Failure, Halt, Inconclusive, Kind, Lapse, Observation, Observed, Observer,
    Outcome, Terms,
};
use crate::finding::Breakage;
use crate::state::{Results, Suspect, Topic, TrialInfo, TrialTally};
use crate::subject::{Lab, Measured, NamedSubject, Subject};
use crate::{seed, tuning};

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

    /// Runs one batch for one subject.
    fn run(&self, batch: &mut Batch) -> Result<(), Halt>;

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
    /// A hash of its file.
    pub(super) content: Option<String>,
}

impl Offer {
    pub(super) fn new(topic: Topic) -> Self {
        Self { topic, ignored: None, corpus: None, content: None }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Quota {
    pub(crate) batches: u64,
    /// Its share of the time, in a run that is bounded by time.
    pub(crate) share: f64,
    /// After this many batches it has little new to show, and gets a tenth of its share.
    pub(crate) enough: u64,
    /// Until so many batches have run, what was asked for has not been tested.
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
    /// The most variables that the subject has been seen to cope with.
    pub(crate) most_variables: Option<u32>,
    /// When a call is stopped. A short run does not wait for the limit.
    pub(crate) limit: Duration,
    /// In a run that adapts to time: a formula that takes longer is not worth asking about again.
    pub(crate) slow_call: Option<Duration>,
}

/// A batch that is running for one subject.
pub(crate) struct Batch<'a> {
    pub(super) spec: BatchSpec,
    pub(super) seed: u64,
    /// The tasks of all subjects together, so that each is offered the same cases.
    pub(super) tasks: &'a [Task],
    pub(super) all_trials: &'a [TrialInfo],
    /// The positions of the subject's trials that the source is to run.
    pub(super) trials: &'a [usize],
    pub(super) caller: Caller<'a>,
    pub(super) observer: Observer<'a>,
    /// How long the search may go on.
    pub(super) time_left: &'a dyn Fn() -> Duration,
    /// Whether its cases come from a list, and are not drawn at random.
    pub(super) is_named: bool,
    /// Whether its case is made to run a changed line.
    pub(super) is_steered: bool,
    pub(super) observed: Observed,
    pub(super) results: &'a mut Results,
}

impl Batch<'_> {
    /// The position of the trial, for a source that feeds only one.
    pub(super) fn trial(&self) -> usize {
        self.trials[0]
    }

    pub(super) fn tally(&mut self, trial: usize) -> &mut TrialTally {
        self.results.trials.entry(trial).or_default()
    }

    /// The tasks of the run that the subject supports.
    pub(super) fn own_tasks(&self) -> Vec<Task> {
        let supported = &self.caller.subject.profile().tasks;
        self.tasks.iter().copied().filter(|task| supported.contains(task)).collect()
    }

    pub(super) fn most_variables(&self) -> Option<u32> {
        self.caller
            .subject
            .profile()
            .max_variables
            .into_iter()
            .chain(self.spec.most_variables)
            .min()
    }

    /// Observes one case, and stops it if it takes longer than `patience`. Once it has answered,
    /// the time does not end a check, which may be about to fail.
    pub(super) fn observe(
        &mut self,
        check: &Check,
        input: &Input,
        patience: Option<Duration>,
    ) -> Result<Observation, Halt> {
        let left = Some((self.time_left)()).filter(|it| !it.is_zero()).ok_or(Halt::OutOfTime)?;
        self.observer.terms.patience = patience.map_or(left, |it| it.min(left));
        let measured = self.caller.subject.measured.as_ref();
        let calls = self.caller.meter.calls();
        let seen = match measured.filter(|it| *check != Check::Speed && it.is_needed()) {
            Some(measured) => self.observe_measured(measured, check, input),
            None => self.observer.observe(check, input),
        };
        if matches!(seen, Err(Halt::Interrupted)) && self.caller.meter.calls() > calls + 1 {
            self.leave_for_resume(check, input);
        }
        let mut seen = seen?;
        // An error whose cause is hidden may be a refusal that only a baseline makes a failure.
        let is_judged = |it: &Failure| {
            !matches!(it.lapse, Lapse::Error)
                || self.caller.subject.baseline_for(&it.input.case).is_some()
        };
        let others = Vec::from_iter(seen.noticed.others.drain(..).filter(is_judged));
        for other in others {
            self.record(self.trial_of(check), input, Outcome::Failed(other.into()));
        }
        self.observed.absorb(std::mem::take(&mut seen.noticed.for_report));
        // Fixed work gives no case up for the sake of time.
        let is_cut = matches!(&seen.outcome, Outcome::Failed(it) if it.symptom.kind == Kind::Hang && it.gave_up() == Some(left));
        if is_cut && self.spec.slow_call.is_none() { Err(Halt::OutOfTime) } else { Ok(seen) }
    }

    /// A check that is interrupted after its first call may have been about to fail. A timed search
    /// would not draw its case again, so a resumed run gets that as a call that we have stopped.
    fn leave_for_resume(&mut self, check: &Check, input: &Input) {
        if self.is_named || self.spec.slow_call.is_none() || *check == Check::Speed {
            return;
        }
        let stopped = Failure::interrupted(
            check,
            input,
            self.caller.subject.short_limit().min(self.caller.lab.limits.time / 2),
        );
        // Only a named case is sure to be followed up.
        self.is_named = true;
        self.record(self.trial_of(check), input, Outcome::Failed(stopped.into()));
    }

    /// The position of the trial that a check is made for.
    fn trial_of(&self, check: &Check) -> usize {
        let is_its = |&trial: &usize| {
            let own = self.all_trials[trial].topic.relation();
            matches!(check, Check::Relation { name, .. } if own.is_some_and(|it| it.name == name))
        };
        self.trials.iter().copied().find(is_its).unwrap_or(self.trial())
    }

    /// Observes a case on the build that counts changed lines. The plain build has the last
    /// word on what fails there, on the cases that the user has named, and on a share of the rest.
    fn observe_measured(
        &mut self,
        measured: &Measured,
        check: &Check,
        input: &Input,
    ) -> Result<Observation, Halt> {
        let (caller, own) = (self.caller, self.observer.terms);
        self.observer.terms = Terms { is_measured: true, ..own };
        let seen = self.observer.observe(check, input);
        self.observer.terms = own;
        let (mut seen, mark) = (seen?, seed::derive(&input.case));
        let lines = std::mem::take(&mut seen.noticed.lines);
        let has_passed = matches!(seen.outcome, Outcome::Passed);
        let is_drawn = mark % tuning::ONE_IN_UNMEASURED == 0 || measured.has_differed.load(Relaxed);
        // Calls that we stop are the dearest of all, and triage follows them up on the plain build.
        let is_stopped =
            matches!(&seen.outcome, Outcome::Failed(it) if it.was_stopped(caller.lab.limits));
        if self.is_named || !is_stopped && (is_drawn || matches!(seen.outcome, Outcome::Failed(_)))
        {
            let first =
                std::mem::replace(&mut seen, Observer::new(caller, own).observe(check, input)?);
            if first.outcome.failure().is_some_and(|it| it.is_outright())
                && matches!(seen.outcome, Outcome::Passed)
            {
                measured.has_differed.store(true, Relaxed);
                self.observed
                    .note_untested("a failure that shows only in the build with --coverage".into());
            }
        }
        match &mut seen.outcome {
            Outcome::Passed if has_passed => {
                let solved = Input::new(input.case.clone(), seen.noticed.truth.clone());
                // The relations of one batch share their formula.
                let is_independent = !self.is_steered && *check == Check::Answer;
                measured.note(&solved, &lines, is_independent, &mut seed::rng(mark));
                self.observed.lines.extend(lines);
            }
            Outcome::Failed(failure) => failure.exhibits.lines = lines,
            _ => {}
        }
        Ok(seen)
    }

    /// The numbers of the cases that a trial has in this batch. It gets more until one has a verdict.
    pub(super) fn rounds(&self) -> Range<u64> {
        0..if self.spec.index == 0 { tuning::MOST_FOR_A_VERDICT } else { 1 }
    }

    /// Whether a generated case is worth running. A trial's first ones are, so that it has a verdict.
    pub(super) fn admits(&self, input: &Input) -> bool {
        let subject = self.caller.subject;
        self.can_run(input)
            && (self.spec.index == 0 || subject.shunned.admits(&input.case, &subject.options))
    }

    /// The same, however often cases like it have met a bug that is no news.
    pub(super) fn can_run(&self, input: &Input) -> bool {
        let subject = self.caller.subject;
        subject.supports(&input.case)
            && subject.can_be_judged_on(input)
            && self.spec.most_variables.is_none_or(|most| input.case.problem.vars <= most)
    }

    /// Counts one case of a trial, or hands its failure on. Says whether it is sure of a verdict.
    pub(super) fn record(&mut self, trial: usize, input: &Input, outcome: Outcome) -> bool {
        let (info, has_verdict) = (&self.all_trials[trial], has_verdict(&outcome));
        let is_whole_file = matches!(info.topic, Topic::File(_)) && self.spec.index == 0;
        match outcome {
            Outcome::Passed => self.tally(trial).count(input.case.task(), None, false),
            Outcome::Inconclusive(why) => {
                self.tally(trial).count(input.case.task(), Some(&why), is_whole_file)
            }
            Outcome::Failed(failure) => {
                let example = failure.exhibits.broken.as_ref().map(|(_, words)| words.clone());
                let own = (info.name.clone(), Breakage { cases: 1, example });
                let suspects = &mut self.results.suspects;
                let is_shared = |it: &&mut Suspect| {
                    (it.subject, &it.failure.check, &it.failure.input.case)
                        == (info.subject, &failure.check, &failure.input.case)
                        && it.failure.is_same_as(&failure)
                        && !it.trials.contains_key(&info.name)
                };
                if let Some(suspect) =
                    suspects.iter_mut().rev().take(self.trials.len()).find(is_shared)
                {
                    suspect.trials.extend([own]);
                } else {
                    let place = (self.spec.index, self.spec.source, suspects.len());
                    let (subject, is_named) = (info.subject, self.is_named);
                    suspects.push(Suspect {
                        subject,
                        trials: [own].into(),
                        place,
                        is_named,
                        is_counted: false,
                        failure: *failure,
                    });
                }
            }
        }
        has_verdict
    }
}

/// Whether the subject has been seen to pass or to fail, and has not just refused or given up.
pub(super) fn has_verdict(outcome: &Outcome) -> bool {
    match outcome {
        Outcome::Passed => true,
        Outcome::Failed(it) => {
            it.is_outright() || matches!(it.lapse, Lapse::Excusable(Inconclusive::RefusedText(_)))
        }
        Outcome::Inconclusive(_) => false,
    }
}

pub(super) fn has_given_up(outcome: &Outcome) -> bool {
    matches!(outcome, Outcome::Failed(it) if it.gave_up().is_some())
}
