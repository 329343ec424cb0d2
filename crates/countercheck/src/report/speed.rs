//! The subject's time beside its baseline's.

use super::Report;
use crate::check::{MEASURABLE, Race, Time};
use crate::text::plural;

/// The times of one family of formulas, or of the corpus.
pub(super) struct Family<'a> {
    pub(super) name: &'a str,
    pub(super) races: &'a [Race],
}

pub(super) fn families(report: &Report) -> Vec<Family<'_>> {
    let all = report.state.observed.iter().flat_map(|observed| &observed.races);
    all.filter(|(_, races)| !races.is_empty()).map(|(name, races)| Family { name, races }).collect()
}

/// The mean time, with twice the limit for a formula that was not solved.
pub(super) fn par2(times: impl Iterator<Item = Time>) -> f64 {
    let costs =
        Vec::from_iter(times.map(|it| if it.is_solved { it.seconds } else { 2.0 * it.seconds }));
    costs.iter().sum::<f64>() / costs.len() as f64
}

impl Family<'_> {
    /// The geometric mean of the ratios, on the formulas that took long enough to measure.
    pub(super) fn ratio(&self) -> Option<f64> {
        let is_measurable =
            |it: &&Race| it.own.seconds.max(it.baseline.seconds) > MEASURABLE.as_secs_f64();
        let logs =
            Vec::from_iter(self.races.iter().filter(is_measurable).map(|it| it.ratio().ln()));
        (!logs.is_empty()).then(|| (logs.iter().sum::<f64>() / logs.len() as f64).exp())
    }

    /// The PAR-2 scores of the subject and of its baseline.
    pub(super) fn scores(&self) -> [f64; 2] {
        [par2(self.races.iter().map(|it| it.own)), par2(self.races.iter().map(|it| it.baseline))]
    }
}

/// A table whose first row is its heading. It has no rows if nothing was timed.
pub(super) fn table(report: &Report) -> Vec<Vec<String>> {
    let row = |family: Family| {
        let is_cut_off = family.races.iter().any(|it| it.baseline.is_solved && !it.own.is_solved);
        let ratio =
            family.ratio().map(|it| format!("{}{it:.2}", if is_cut_off { "over " } else { "" }));
        let [own, baseline] = family.scores().map(|score| format!("{score:.3} s"));
        let formulas = plural(family.races.len() as u64, "formula");
        vec![
            family.name.into(),
            formulas,
            ratio.unwrap_or("too quick to tell".into()),
            own,
            baseline,
        ]
    };
    let rows = Vec::from_iter(families(report).into_iter().map(row));
    let heading = ["family", "timed", "time ratio", "PAR-2", "baseline's"].map(String::from).into();
    if rows.is_empty() { rows } else { [vec![heading], rows].concat() }
}

pub(super) const TITLE: &str = "CPU time against the baseline";
