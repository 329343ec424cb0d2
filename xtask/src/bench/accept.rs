//! Does `--accept` keep a fault quiet, and does it hide no other?

use std::collections::BTreeMap;

use anyhow::Result;
use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::SliceRandom;
use tempfile::TempDir;

use super::kit::specimen::{Fault, SPECIES};
use super::kit::table::{self, list};
use super::kit::{Bench, Finding, Run};

const PAIRS: usize = 200;
/// Which pairs are drawn. Take a new number after changing the rule for pairs that went wrong.
const SAMPLE: u64 = 4;

/// A run on one fault, whose findings have been accepted.
struct Alone {
    snapshots: TempDir,
    findings: Vec<Finding>,
}

pub(super) fn run(bench: &Bench) -> Result<()> {
    let faults = bench.faults(&SPECIES)?;
    let mut alone = BTreeMap::new();
    for fault in &faults {
        let snapshots = tempfile::tempdir()?;
        let findings = test(bench, &[fault], &snapshots, "--seed 1 --accept")?.report.findings;
        eprintln!("{}: {}", fault.name, list(findings.iter().map(|it| it.triggers.join(" "))));
        alone.insert(&fault.name, Alone { snapshots, findings });
    }
    let found = Vec::from_iter(faults.iter().filter(|it| !alone[&it.name].findings.is_empty()));
    let split = Vec::from_iter(found.iter().filter(|it| alone[&it.name].findings.len() > 1));

    let mut pairs = Vec::new();
    for first in &found {
        let others = found.iter().filter(|it| it.species == first.species && it.name != first.name);
        pairs.extend(others.map(|second| [*first, *second]));
    }
    pairs.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(SAMPLE));
    pairs.truncate(PAIRS);
    let mut hidden = Vec::new();
    for pair @ [first, second] in &pairs {
        if is_green(bench, pair, &alone[&first.name], 1)? {
            hidden.push(format!("{} hides {}", first.name, second.name));
        }
    }

    // A fault has a trigger of its own if no accepted file is left to cover only its one case.
    let is_set_apart = |it: &&&Fault| alone[&it.name].findings.iter().all(|it| !it.covers_one_case);
    let (set_apart, mut noisy) = (Vec::from_iter(found.iter().filter(is_set_apart)), Vec::new());
    for fault in &set_apart {
        let mut red_seeds = 0;
        for seed in 2..=1 + bench.size(bench.args.seeds, 1) {
            red_seeds += u32::from(!is_green(bench, &[fault], &alone[&fault.name], seed)?);
        }
        noisy.extend((red_seeds > 0).then(|| format!("{} ({red_seeds})", fault.name)));
    }

    table::print(
        "what | of | went wrong",
        [
            format!("a fault is found | {} | {}", faults.len(), faults.len() - found.len()),
            format!("it is one finding | {} | {}", found.len(), split.len()),
            format!("accepting one of two leaves the run red | {} | {}", pairs.len(), hidden.len()),
            format!(
                "a fault that is set apart stays quiet | {} | {}",
                set_apart.len(),
                noisy.len()
            ),
        ],
    );
    println!("- Split: {}", list(split.iter().map(|it| it.name.clone())));
    println!("- Green: {}\n- Red, on so many seeds: {}\n", list(hidden), list(noisy));
    Ok(())
}

fn is_green(bench: &Bench, faults: &[&Fault], accepted: &Alone, seed: u32) -> Result<bool> {
    let run = test(bench, faults, &accepted.snapshots, &format!("--seed {seed} --fail-fast"))?;
    let new = Vec::from_iter(run.report.findings.iter().filter(|it| !it.known));
    let names = list(faults.iter().map(|it| it.name.clone()));
    eprintln!(
        "{names}, seed {seed}: new: {}",
        list(new.iter().map(|it| format!("{} {:?}", it.id, it.triggers)))
    );
    Ok(new.is_empty())
}

fn test(bench: &Bench, faults: &[&Fault], snapshots: &TempDir, flags: &str) -> Result<Run> {
    let seconds = bench.size(bench.args.seconds, 1.0);
    let mut test = bench.countercheck(&format!("test --no-corpus --time {seconds} {flags}"));
    bench.against(faults, test.arg("--snapshots").arg(snapshots.path()))
}
