//! What checks notice about a subject along the way, for the report.

use std::collections::{BTreeMap, BTreeSet};

use countercheck_cnf::{Number, number};
use serde::{Deserialize, Serialize};

use super::Kind;

/// Sums that come out the same in whatever order they are added.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Observed {
    /// The calls made to the subject.
    pub(crate) calls: u64,
    /// Cases with a known answer, by [`Self::size_bin`] and then by [`Self::count_bin`].
    pub(crate) coverage: BTreeMap<u32, BTreeMap<u32, u64>>,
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
    /// The findings of the last run whose cases now pass.
    #[serde(rename = "mended")]
    pub(crate) fixed: BTreeSet<String>,
    pub(crate) sampling: Sampling,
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

    /// 0 for no variable, else `b` for from 2^(b-1) to below 2^b variables.
    pub(crate) fn size_bin(vars: u32) -> u32 {
        u32::BITS - vars.leading_zeros()
    }

    /// 0 for a count of zero, else `b` for a numerator of from 2^(b-1) to below 2^b bits.
    pub(crate) fn count_bin(count: &Number) -> u32 {
        u64::BITS - count.numer().bits().leading_zeros()
    }

    pub(super) fn cover(&mut self, vars: u32, truth: &Number) {
        let row = self.coverage.entry(Self::size_bin(vars)).or_default();
        *row.entry(Self::count_bin(truth)).or_default() += 1;
    }

    pub(super) fn note_error(&mut self, answer: &Number, truth: &Number) {
        let bits = (number::log10(answer) - number::log10(truth)) * std::f64::consts::LOG2_10;
        if bits.is_finite() {
            let step = (bits.clamp(-4.0, 4.0) * Self::ERROR_STEPS).round() as i32;
            *self.errors.entry(step).or_default() += 1;
        }
    }

    pub(crate) fn note_untested(&mut self, reason: String) {
        *self.untested.entry(reason).or_default() += 1;
    }

    pub(crate) fn absorb(&mut self, other: Self) {
        self.calls += other.calls;
        self.called_approximate += other.called_approximate;
        for (size, row) in other.coverage {
            add(self.coverage.entry(size).or_default(), row);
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
