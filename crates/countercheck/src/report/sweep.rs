//! A sweep's two tables, after those of the TestMC paper.

use std::collections::BTreeSet;

use super::Report;
use crate::check::Kind;
use crate::check::relations;
use crate::state::Job;
use crate::text::grouped;

/// The kinds that have a column even when they did not occur.
const PAPER_KINDS: [Kind; 4] = [Kind::WrongSat, Kind::WrongCount, Kind::Segfault, Kind::Crash];

/// Each table's title and rows, the first of which is its heading. Other jobs have none.
pub(super) fn tables(report: &Report) -> Vec<(&'static str, Vec<Vec<String>>)> {
    let state = &report.state;
    if !matches!(state.plan.job, Job::Sweep(_)) {
        return Vec::new();
    }
    let seen = state.observed.iter().flat_map(|observed| observed.failures.keys().copied());
    let kinds: BTreeSet<Kind> = seen.chain(PAPER_KINDS).collect();
    let relations = || relations::TEST_MC.iter().map(|relation| relation.name).chain(["any"]);
    let row = |name: &str, total: &str, rest: Vec<String>| {
        [vec![name.into(), total.into()], rest].concat()
    };

    let mut failures =
        vec![row("counter", "formulas", kinds.iter().map(Kind::to_string).collect())];
    let mut caught =
        vec![row("counter", "wrong counts", relations().map(str::to_uppercase).collect())];
    // A sweep has one trial for each subject.
    for ((subject, observed), trial) in
        state.plan.subjects.iter().zip(&state.observed).zip(&state.trials)
    {
        let of = |kind: &Kind| observed.failures.get(kind).copied().unwrap_or(0);
        failures.push(row(
            &subject.name,
            &grouped(trial.cases),
            kinds.iter().map(of).map(grouped).collect(),
        ));
        let wrong = of(&Kind::WrongCount);
        let share = |name| match (observed.caught.get(name).copied().unwrap_or(0), wrong) {
            (_, 0) => "-".to_owned(),
            (caught, wrong) => format!("{:.1}%", 100.0 * caught as f64 / wrong as f64),
        };
        caught.push(row(&subject.name, &grouped(wrong), relations().map(share).collect()));
    }
    vec![("Failures by kind", failures), ("Wrong counts that each relation catches", caught)]
}
