//! What one unit of work found.

use std::collections::BTreeMap;
use std::io;

use serde::{Deserialize, Serialize};

use crate::check::{Judge, Judged, Observed, Stop, add};
use crate::finding::Classified;

/// The cases of one trial.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct TrialTally {
    /// All of them: passed, failed and inconclusive.
    pub(crate) cases: u64,
    /// Those that reached no verdict, by reason.
    pub(crate) inconclusive: BTreeMap<String, u64>,
    /// How often no case could be drawn that the subject supports.
    pub(crate) undrawn: u64,
    /// Why a corpus file as a whole was too hard, if it was.
    pub(crate) too_hard: Option<String>,
    /// What is wrong with the trial itself, such as a snapshot that the oracle contradicts.
    pub(crate) error: Option<String>,
}

impl TrialTally {
    pub(crate) fn judged(&self) -> u64 {
        self.cases - self.inconclusive.values().sum::<u64>()
    }

    pub(super) fn absorb(&mut self, other: Self) {
        self.cases += other.cases;
        self.undrawn += other.undrawn;
        add(&mut self.inconclusive, other.inconclusive);
        self.too_hard = self.too_hard.take().or(other.too_hard);
        self.error = self.error.take().or(other.error);
    }
}

/// The results of one unit. Trials and subjects go by their positions in the plan.
#[derive(Default)]
pub(crate) struct Batch {
    pub(super) trials: BTreeMap<usize, TrialTally>,
    pub(super) observed: Vec<(usize, Observed)>,
    pub(super) failures: Vec<(usize, Classified)>,
}

impl Batch {
    pub(crate) fn trial(&mut self, trial: usize) -> &mut TrialTally {
        self.trials.entry(trial).or_default()
    }

    /// Counts one case of a trial.
    pub(crate) fn record(
        &mut self,
        trial: usize,
        judge: &mut Judge,
        verdict: Judged<()>,
    ) -> io::Result<()> {
        match verdict {
            Ok(()) => {}
            Err(Stop::Halted(error)) => return Err(error),
            Err(Stop::Inconclusive(reason)) => {
                *self.trial(trial).inconclusive.entry(reason.to_string()).or_default() += 1;
            }
            Err(Stop::Failed(failure)) => {
                let kind = failure.kind;
                // Probes are no cases: they must not count as coverage, nor clear shared answers.
                let mut prober = judge.twin();
                prober.hasty = true;
                self.failures.push((trial, Classified::new(&mut prober, *failure)?));
                *judge.observed.failures.entry(kind).or_default() += 1;
                judge.observed.calls += prober.observed.calls;
            }
        }
        self.trial(trial).cases += 1;
        Ok(())
    }

    /// Runs `work` with a judge of each subject in turn, and keeps what the judges observe.
    pub(crate) fn for_each_subject<'a>(
        &mut self,
        lab: &'a crate::lab::Lab,
        unit: super::Unit,
        mut work: impl FnMut(&mut Self, usize, &mut Judge<'a>) -> io::Result<()>,
    ) -> io::Result<()> {
        for (at, subject) in lab.subjects.iter().enumerate() {
            let mut judge = Judge::new(lab, subject, unit.deadline);
            let ended = work(self, at, &mut judge);
            self.observed.push((at, judge.observed));
            ended?;
        }
        Ok(())
    }
}
