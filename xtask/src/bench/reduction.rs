//! How much shrinking takes off formulas of the sizes in Brummayer, Lonsing and Biere's paper.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::kit::specimen::Fault;
use super::kit::table::{self, list, percent, whole};
use super::kit::{Bench, mean, median};

/// For SAT, about the middle of the paper's range of variables; for QBF, the paper's settings.
const GENERATORS: [(&str, &str, u32); 5] = [
    ("sat", "3satgen", 200),
    ("sat", "cnfuzz", 700),
    ("sat", "fuzzsat", 1500),
    ("qbf", "blocksqbf", 50),
    ("qbf", "qbfuzz", 40),
];

pub(super) fn run(bench: &Bench) -> Result<()> {
    let faults = bench.faults(&["sat", "qbf"])?;
    let (mut rows, mut all, mut means, mut unseen) = (vec![], vec![], vec![], vec![]);
    for species in ["sat", "qbf"] {
        let folder = tempfile::tempdir()?;
        generate(bench, species, folder.path())?;
        for fault in faults.iter().filter(|fault| fault.species == species) {
            let (mut shares, mut calls) = (Vec::new(), Vec::new());
            for file in failing(bench, fault, folder.path())? {
                let mut reduce = bench.countercheck("reduce -o reduced.cnf");
                reduce.arg(&file).args(bench.size(None, Some("--time=1s")));
                let run = bench.against(&[fault], &mut reduce)?;
                let share = run.taken_off()?.context("`reduce` saved no finding")?;
                eprintln!("{}, {}: {}", fault.name, file.display(), percent(share));
                shares.push(share);
                calls.push(run.report.calls as f64);
            }
            if shares.is_empty() {
                unseen.push(&fault.name);
                continue;
            }
            let (calls, share) = (whole(median(calls)), mean(shares.clone()));
            rows.push(format!("{} | {} | {calls} | {}", fault.name, shares.len(), percent(share)));
            means.push(share);
            all.extend(shares);
        }
    }
    table::print("fault | failing formulas | median calls | bytes taken off", rows);
    let (formulas, share) = (all.len(), mean(all));
    let target = bench.target("98%", share >= 0.98);
    println!("Mean over {formulas} failing formulas: {:.2}% (target {target}).", share * 100.0);
    println!("Mean over the faults: {}.", percent(mean(means)));
    println!("Shown by none of these formulas: {}.\n", list(unseen));
    Ok(())
}

/// The formulas in a folder on which the fault shows.
fn failing(bench: &Bench, fault: &Fault, folder: &Path) -> Result<Vec<PathBuf>> {
    // A file's first case is its whole formula.
    let mut test = bench.countercheck("test --cases 1 --skip textbook --timeout 2s --corpus");
    let findings = bench.against(&[fault], test.arg(folder))?.report.findings;
    let mut files =
        folder.read_dir()?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    files.retain(|file| {
        let name = format!("::{}", file.file_stem().unwrap_or_default().display());
        findings.iter().flat_map(|finding| finding.trials.keys()).any(|it| it.ends_with(&name))
    });
    files.sort();
    Ok(files)
}

/// Formulas for this specimen, from each of its generators.
fn generate(bench: &Bench, species: &str, folder: &Path) -> Result<()> {
    let cases = bench.size(10, 2);
    for (_, name, size) in GENERATORS.into_iter().filter(|(of, ..)| *of == species) {
        let words = format!("generate {name} --task {species} --size {size} --cases {cases}");
        let output = bench.countercheck(&words).args(["--seed=1", "--out"]).arg(folder).output()?;
        ensure!(output.status.success(), "{words}: {}", String::from_utf8_lossy(&output.stderr));
    }
    Ok(())
}
