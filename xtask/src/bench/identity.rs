//! Does one fault give one finding, and do two give two?

use std::collections::BTreeSet;

use anyhow::Result;
use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::SliceRandom;

use super::kit::specimen::{Fault, SPECIES};
use super::kit::table::{self, list, percent};
use super::kit::{Bench, Finding, Run};

const PAIRS: usize = 200;
/// Which pairs are drawn. Take a new number after tuning the rule on the pairs that went wrong.
const SAMPLE: u64 = 3;

/// What a run made of the faults that were switched on.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Outcome {
    Right,
    /// A fault has no finding of its own: it was not met, or was taken for the other.
    Merged,
    /// Each fault has a finding, and there are more.
    Split,
    /// There are two findings, but accepting one silences the other.
    Silenced,
}

pub(super) fn run(bench: &Bench) -> Result<()> {
    let faults = bench.faults(&SPECIES)?;
    let singles: Vec<Vec<&Fault>> = faults.iter().map(|fault| vec![fault]).collect();
    let mut pairs = Vec::new();
    for (at, one) in faults.iter().enumerate() {
        let others = faults[..at].iter().filter(|other| other.species == one.species);
        pairs.extend(others.map(|other| vec![other, one]));
    }
    pairs.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(SAMPLE));
    pairs.truncate(PAIRS);

    let (mut rows, mut lists) = (Vec::new(), String::new());
    for (what, sets, target) in [("one fault", singles, 0.97), ("two faults", pairs, 0.95)] {
        let outcomes = sets.iter().map(|set| measure(bench, set)).collect::<Result<Vec<_>>>()?;
        let with = |wanted| sets.iter().zip(&outcomes).filter(move |(_, it)| **it == wanted);
        let share = with(Outcome::Right).count() as f64 / sets.len().max(1) as f64;
        let target = bench.target(&percent(target), share >= target);
        let mut row = format!("{what} | {} | {} | {target}", sets.len(), percent(share));
        for (words, outcome) in [
            ("missed or merged", Outcome::Merged),
            ("split", Outcome::Split),
            ("silenced", Outcome::Silenced),
        ] {
            row += &format!(" | {}", with(outcome).count());
            lists +=
                &format!("- {what}, {words}: {}\n", list(with(outcome).map(|(set, _)| name(set))));
        }
        rows.push(row);
    }
    table::print("switched on | runs | right | target | missed or merged | split | silenced", rows);
    println!("{lists}");
    Ok(())
}

/// A short run, and a longer one if that was too short to meet each fault.
fn measure(bench: &Bench, faults: &[&Fault]) -> Result<Outcome> {
    let test = |seconds: u32| {
        let mut test = bench.countercheck(&format!("test --no-corpus --seed 1 --time {seconds}s"));
        bench.against(faults, &mut test)
    };
    let seconds = bench.size(bench.args.seconds, 1);
    let mut run = test(seconds)?;
    if !finds_each(bench, faults, &run)? {
        run = test(seconds * bench.size(4, 1))?;
    }
    let outcome = match run.report.findings.len() {
        _ if !finds_each(bench, faults, &run)? => Outcome::Merged,
        found if found > faults.len() => Outcome::Split,
        2 if silences(&run, 0)? || silences(&run, 1)? => Outcome::Silenced,
        _ => Outcome::Right,
    };
    eprintln!("{}: {} findings, {outcome:?}", name(faults), run.report.findings.len());
    Ok(outcome)
}

/// Whether each fault has a finding of its own, which fails with no other fault switched on.
fn finds_each(bench: &Bench, faults: &[&Fault], run: &Run) -> Result<bool> {
    let mut explained = BTreeSet::new();
    for fault in faults {
        let mut own = Vec::new();
        for Finding { id, .. } in &run.report.findings {
            own.extend(bench.reproduces(fault, run, id)?.then_some(id));
        }
        if own.is_empty() {
            return Ok(false);
        }
        explained.extend(own);
    }
    Ok(explained.len() >= faults.len())
}

/// Whether the run passes, once it is resumed with one of its findings accepted.
fn silences(run: &Run, finding: usize) -> Result<bool> {
    let id = &run.report.findings[finding].id;
    let snapshots = format!("--snapshots=accepted-{id}");
    run.then(&["replay", &format!("out/findings/{id}"), "--accept", &snapshots])?;
    run.resume(&snapshots)
}

fn name(faults: &[&Fault]) -> String {
    Vec::from_iter(faults.iter().map(|fault| fault.name.as_str())).join(" + ")
}
