//! What each generator and relation is worth: the counting faults that it catches in a few cases.

use std::collections::BTreeMap;

use anyhow::Result;

use super::kit::table::{self, list, percent};
use super::kit::{Bench, Report, median};

/// For each fault that a trial caught, its cases for each failing one.
type Catches<'a> = BTreeMap<&'a str, f64>;

pub(super) fn run(bench: &Bench) -> Result<()> {
    let faults = bench.faults(&["count"])?;
    let cases = bench.size(20, 2);
    let mut trials: BTreeMap<String, Catches> = BTreeMap::new();
    for fault in &faults {
        let mut test =
            bench.countercheck(&format!("test --no-corpus --seed 1 --time 4s --cases {cases}"));
        let run = bench.against(&[fault], &mut test)?;
        eprintln!(
            "{}: {} findings, {:.1} s",
            fault.name,
            run.report.findings.len(),
            run.usage.wall
        );
        for trial in run.report.trials.iter().filter(|trial| trial.cases > 0) {
            let failing = failing_cases(&run.report, &trial.name);
            let catch = (failing > 0).then(|| (&*fault.name, trial.cases as f64 / failing as f64));
            trials.entry(trial.name.clone()).or_default().extend(catch);
        }
    }

    let catchers = |fault: &str| trials.values().filter(|it| it.contains_key(fault)).count();
    for kind in ["generator", "relation"] {
        let infix = format!("::{kind}::");
        let named = trials.iter().filter_map(|(name, it)| Some((name.split_once(&infix)?.1, it)));
        let mut named: Vec<_> = named.collect();
        named.sort_by_key(|(_, catches)| std::cmp::Reverse(catches.len()));
        let rows = named.into_iter().map(|(name, catches)| {
            let needed = median(catches.values().copied());
            format!(
                "{name} | {} | {} | {}",
                percent(catches.len() as f64 / faults.len() as f64),
                if catches.is_empty() { "-".into() } else { format!("{needed:.1}") },
                list(catches.keys().filter(|fault| catchers(fault) == 1))
            )
        });
        let caught = format!("of {} faults, caught in {cases} cases", faults.len());
        let heading = format!("{kind} | {caught} | median cases a failure | caught by it alone");
        table::print(&heading, rows);
    }
    let missed = faults.iter().map(|fault| &fault.name).filter(|fault| catchers(fault) == 0);
    println!("Caught by no trial in {cases} cases: {}.\n", list(missed));
    Ok(())
}

fn failing_cases(report: &Report, trial: &str) -> u64 {
    report.findings.iter().filter_map(|finding| finding.trials.get(trial)).sum()
}
