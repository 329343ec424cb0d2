//! Our QuickSampler on three of its paper's benchmarks, against CMSGen and UniGen on one thread.

use std::fs::{self, File};
use std::path::Path;
use std::process::Stdio;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use countercheck_cnf::{Problem, dimacs};
use countercheck_oracle::{MAX_MUTATIONS, Sampler, SamplerStats};
use serde_json::json;

use super::kit::table::{self, percent, whole};
use super::kit::{Bench, Lacks};

const FORMULAS: [&str; 3] = ["blasted_case47", "s820a_7_4", "blasted_case_1_b12_2"];

/// Each with the factor by which we aim to beat it.
const RIVALS: [(&str, f64); 2] = [("cmsgen", 10.0), ("unigen", 100.0)];

pub(super) fn run(bench: &Bench) -> Result<()> {
    let (mut validity, mut speeds) = (Vec::new(), Vec::new());
    for name in FORMULAS {
        let problem = read(name)?;
        let started = Instant::now();
        let mut sampler = Sampler::new(&problem, 1);
        let samples = sampler.by_ref().take(bench.size(100_000, 1_000)).count();
        let ours = samples as f64 / started.elapsed().as_secs_f64();
        validity.push(format!("{name} | {}", valid_shares(sampler.stats())));

        let mut row = format!("{name} | {}", whole(ours));
        for (rival, aim) in RIVALS {
            let theirs = rate_of(bench, rival, &problem)?;
            let target = bench.target(&format!("{aim}"), ours >= aim * theirs);
            row += &format!(" | {} | {:.1} | {target}", whole(theirs), ours / theirs);
        }
        speeds.push(row);
    }
    let mutations: String = (1..=MAX_MUTATIONS).map(|count| format!("{count} | ")).collect();
    table::print(&format!("valid, by mutations | {mutations}all (the paper: 75%)"), validity);
    let rivals = RIVALS.map(|(rival, _)| format!("{rival} | ratio | target")).join(" | ");
    table::print(&format!("distinct solutions/s | ours | {rivals}"), speeds);
    Ok(())
}

fn read(name: &str) -> Result<Problem> {
    let path = format!("real/{name}.cnf");
    let folder = Path::new(option_env!("COUNTERCHECK_REFERENCE").unwrap_or_default());
    let lacks = || Lacks(format!("COUNTERCHECK_REFERENCE holds no {path}"));
    let file = File::open(folder.join(&path)).with_context(lacks)?;
    Ok(dimacs::read(file)?.problem)
}

fn valid_shares(SamplerStats { valid, candidates, .. }: &SamplerStats) -> String {
    let overall = (valid.iter().sum(), candidates.iter().sum());
    let pairs = valid.iter().copied().zip(*candidates).chain([overall]);
    pairs.map(|(valid, all)| percent(valid as f64 / all as f64)).collect::<Vec<_>>().join(" | ")
}

/// The distinct solutions a second of the sampler that this profile installs.
fn rate_of(bench: &Bench, profile: &str, problem: &Problem) -> Result<f64> {
    let folder = tempfile::tempdir()?;
    let (formula, result) = (folder.path().join("formula.json"), folder.path().join("rate"));
    let shown: Vec<_> = problem.shown().collect();
    fs::write(&formula, json!([problem.clauses.to_vecs(), shown]).to_string())?;
    let mut script = bench.python_with(profile)?.script("sampler.py");
    script.args([profile, bench.size("2", "0.1")]).args([&formula, &result]);
    ensure!(script.stdout(Stdio::null()).status()?.success(), "{profile} failed");
    Ok(fs::read_to_string(result)?.parse()?)
}
