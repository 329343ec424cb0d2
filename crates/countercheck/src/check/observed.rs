//! What checks notice about a subject along the way, for the report.

use std::collections::{BTreeMap, BTreeSet};

use countercheck_cnf::{Number, number};
use serde::{Deserialize, Serialize};

use super::{Failure, Kind, Race, Replay};
use crate::tuning;

/// Sums that come out the same in whatever order they are added.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Observed {
    /// The calls made to the subject.
    pub(crate) calls: u64,
    /// Those of them that looked into a failure or a stopped call.
    pub(crate) calls_aside: u64,
    /// Those of them that compared the speed of two builds.
    pub(crate) calls_timed: u64,
    /// The failures that the baseline has too, by how they end.
    pub(crate) old: BTreeMap<String, OldFailures>,
    /// The accepted and saved findings whose cases the baseline fails and the subject passes.
    pub(crate) repaired: BTreeSet<String>,
    /// The changed lines that ran in a case which passed, or which showed a new bug.
    #[serde(skip_serializing_if = "BTreeSet::is_empty")]
    pub(crate) lines: BTreeSet<u32>,
    /// The times of both builds, by family of formulas.
    pub(crate) races: BTreeMap<String, Vec<Race>>,
    /// An approximate counter's answers, by log2(answer / truth) in [`Self::ERROR_STEPS`]ths.
    pub(crate) errors: BTreeMap<i32, u64>,
    /// The answers that were judged as approximate only because the subject called them so.
    pub(crate) called_approximate: u64,
    /// Failing cases, by kind.
    pub(crate) failures: BTreeMap<Kind, u64>,
    /// In a sweep, the wrong counts that each relation catches.
    pub(crate) caught: BTreeMap<String, u64>,
    /// Cases withheld from the subject, or checked only in part, by reason.
    pub(crate) untested: BTreeMap<String, u64>,
    /// The accepted findings, and those of the last run, whose cases now pass.
    #[serde(rename = "mended")]
    pub(crate) fixed: BTreeSet<String>,
    pub(crate) sampling: Sampling,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct OldFailures {
    pub(crate) cases: u64,
    /// The shortest account of one of them.
    pub(crate) example: String,
    /// The smallest of them, by what stands out in them: several bugs may end in one way.
    #[serde(default)]
    pub(crate) smallest: BTreeMap<String, Vec<(String, Replay)>>,
}

impl OldFailures {
    /// The kind of failure, which its account starts with.
    pub(crate) fn kind(&self) -> &str {
        self.example.split([' ', ':']).next().unwrap_or_default()
    }

    fn absorb(&mut self, other: Self) {
        if self.cases == 0
            || (other.example.len(), &other.example) < (self.example.len(), &self.example)
        {
            self.example = other.example;
        }
        self.cases += other.cases;
        for (class, more) in other.smallest {
            let kept = self.smallest.entry(class).or_default();
            kept.extend(more);
            kept.sort_by_cached_key(|(words, it)| {
                (it.case.cnf.len(), it.case.clone(), words.clone())
            });
            kept.dedup_by(|one, other| one.1.case == other.1.case);
            kept.truncate(tuning::OLD_CASES_KEPT);
        }
    }
}

/// A sampler's record on the formulas whose solutions were few enough to tally.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Sampling {
    pub(crate) formulas: u64,
    pub(crate) solutions: u64,
    /// How many of those solutions it drew.
    pub(crate) reached: u64,
    /// The formulas on which the chi-squared test rejects uniformity at the 1% level.
    pub(crate) rejected: u64,
    /// The formula with the most solutions.
    pub(crate) largest: Option<Histogram>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Histogram {
    /// How often each solution was drawn, in falling order.
    pub(crate) tallies: Vec<u64>,
    /// The p-value of the chi-squared test.
    pub(crate) p_value: f64,
}

impl Observed {
    pub(crate) const ERROR_STEPS: f64 = 16.0;

    pub(super) fn note_error(&mut self, answer: &Number, truth: &Number) {
        let bits = (number::log10(answer) - number::log10(truth)) * std::f64::consts::LOG2_10;
        if bits.is_finite() {
            let step = (bits.clamp(-4.0, 4.0) * Self::ERROR_STEPS).round() as i32;
            *self.errors.entry(step).or_default() += 1;
        }
    }

    pub(crate) fn note_old(&mut self, failure: &Failure, class: String) {
        // With no message, the task is all that tells old faults apart.
        let task = match failure.symptom.message.is_empty() {
            true => format!(" on {}", failure.input.case.task()),
            false => String::new(),
        };
        let example = format!("{}{task}: {}", failure.symptom.kind, failure.description);
        let smallest = [(class, vec![(example.clone(), failure.into())])].into();
        let own = OldFailures { cases: 1, example, smallest };
        self.old.entry(failure.symptom.key() + &task).or_default().absorb(own);
    }

    pub(crate) fn note_aside(&mut self, calls: u64) {
        self.calls += calls;
        self.calls_aside += calls;
    }

    pub(crate) fn note_untested(&mut self, reason: String) {
        *self.untested.entry(reason).or_default() += 1;
    }

    pub(crate) fn absorb(&mut self, other: Self) {
        self.calls += other.calls;
        self.called_approximate += other.called_approximate;
        self.calls_aside += other.calls_aside;
        self.calls_timed += other.calls_timed;
        for (symptom, failures) in other.old {
            self.old.entry(symptom).or_default().absorb(failures);
        }
        self.repaired.extend(other.repaired);
        self.lines.extend(other.lines);
        for (family, races) in other.races {
            self.races.entry(family).or_default().extend(races);
        }
        add(&mut self.errors, other.errors);
        add(&mut self.failures, other.failures);
        add(&mut self.caught, other.caught);
        add(&mut self.untested, other.untested);
        self.fixed.extend(other.fixed);
        self.sampling.absorb(other.sampling);
    }
}

impl Sampling {
    pub(super) fn absorb(&mut self, other: Self) {
        self.formulas += other.formulas;
        self.solutions += other.solutions;
        self.reached += other.reached;
        self.rejected += other.rejected;
        let both = self.largest.take().into_iter().chain(other.largest);
        self.largest =
            both.max_by_key(|histogram| (histogram.tallies.len(), histogram.tallies.clone()));
    }
}

/// Adds one set of tallies to another.
pub(crate) fn add<K: Ord>(sums: &mut BTreeMap<K, u64>, more: BTreeMap<K, u64>) {
    for (key, count) in more {
        *sums.entry(key).or_default() += count;
    }
}
