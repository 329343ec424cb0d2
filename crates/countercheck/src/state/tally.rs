//! Counting cases.

use std::collections::BTreeMap;

use countercheck_cnf::Task;
use serde::{Deserialize, Serialize};

use super::Suspect;
use crate::check::{Inconclusive, Observed, Time, add};
use crate::text;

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
    /// What the subject took on a corpus file as a whole.
    pub(crate) time: Option<Time>,
    /// The tasks of its cases, and whether one of them reached a verdict.
    pub(crate) tasks: BTreeMap<Task, bool>,
}

impl TrialTally {
    /// Counts a case, with the reason why it has no verdict if it has none.
    pub(crate) fn count(&mut self, task: Task, why: Option<&Inconclusive>, is_whole_file: bool) {
        self.cases += 1;
        *self.tasks.entry(task).or_default() |= why.is_none();
        if let Some(why) = why {
            *self.inconclusive.entry(why.to_string()).or_default() += 1;
        }
        if is_whole_file {
            let why = why.filter(|it| **it != Inconclusive::NoAnswerKnown);
            self.too_hard = why.map(|why| format!("{why} on the whole formula"));
        }
    }

    pub(crate) fn judged(&self) -> u64 {
        self.cases - self.inconclusive.values().sum::<u64>()
    }

    /// Why cases reached no verdict, and how many for each reason.
    pub(crate) fn reasons(&self) -> String {
        text::list(self.inconclusive.iter().map(|(why, cases)| format!("{why} ({cases})")))
    }

    pub(super) fn absorb(&mut self, other: Self) {
        self.cases += other.cases;
        self.undrawn += other.undrawn;
        add(&mut self.inconclusive, other.inconclusive);
        for (task, has_verdict) in other.tasks {
            *self.tasks.entry(task).or_default() |= has_verdict;
        }
        self.too_hard = self.too_hard.take().or(other.too_hard);
        self.time = self.time.or(other.time);
        self.error = self.error.take().or(other.error);
    }
}

/// The results of one batch. Trials and subjects go by their positions in the plan.
#[derive(Default)]
pub(crate) struct Results {
    pub(crate) trials: BTreeMap<usize, TrialTally>,
    pub(crate) observed: Vec<(usize, Observed)>,
    pub(crate) suspects: Vec<Suspect>,
}
