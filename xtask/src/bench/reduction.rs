//! How much `reduce` takes off formulas of the sizes in Brummayer, Lonsing and Biere's paper.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use super::kit::table::{self, list, percent, whole};
use super::kit::{Bench, Fault, mean};

/// For SAT, about the middle of the paper's range of variables; for QBF, the paper's settings.
const GENERATORS: [(&str, &str, u32); 5] = [
    ("sat", "3satgen", 200),
    ("sat", "cnfuzz", 700),
    ("sat", "fuzzsat", 1500),
    ("qbf", "blocksqbf", 50),
    ("qbf", "qbfuzz", 40),
];

/// What `reduce` says of a file that passes.
const PASSES: &str = "shows no fault";

pub(super) fn run(bench: &Bench) -> Result<()> {
    let faults = bench.faults(&["sat", "qbf"])?;
    let (mut rows, mut shares, mut unseen) = (Vec::new(), Vec::new(), Vec::new());
    for subject in ["sat", "qbf"] {
        let folder = tempfile::tempdir()?;
        let formulas = generate(bench, subject, folder.path())?;
        for fault in faults.iter().filter(|fault| fault.subject == subject) {
            eprintln!("{}", fault.name);
            let mut attempts = formulas.iter().map(|formula| reduce(bench, fault, formula));
            match attempts.find_map(Result::transpose).transpose()? {
                Some((share, cells)) => {
                    shares.push(share);
                    rows.push(format!("{} | {cells} | {}", fault.name, percent(share)));
                }
                None => unseen.push(&fault.name),
            }
        }
    }
    table::print("fault | formula | bytes | reduced | calls | wall | taken off", rows);
    let mean = mean(shares);
    println!("Mean taken off: {} (target {}).\n", percent(mean), bench.target("98%", mean >= 0.98));
    println!("Shown by none of these formulas: {}.\n", list(unseen));
    Ok(())
}

/// Formulas for this specimen, from its generators in turn.
fn generate(bench: &Bench, subject: &str, folder: &Path) -> Result<Vec<PathBuf>> {
    let cases = bench.size(30, 2);
    for (_, name, size) in GENERATORS.into_iter().filter(|(of, ..)| *of == subject) {
        let words = format!("generate {name} --task {subject} --size {size} --cases {cases}");
        let output = bench.countercheck(&words).args(["--seed=1", "--out"]).arg(folder).output()?;
        ensure!(output.status.success(), "{words}: {}", String::from_utf8_lossy(&output.stderr));
    }
    let mut files =
        folder.read_dir()?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    // Their names end in their numbers.
    files.sort_by_key(|file| (stem(file).rsplit('-').next().map(String::from), file.clone()));
    Ok(files)
}

/// The share of bytes taken off and the cells of its row, unless the specimen passes the formula.
fn reduce(bench: &Bench, fault: &Fault, formula: &Path) -> Result<Option<(f64, String)>> {
    let folder = tempfile::tempdir()?;
    let reduced = folder.path().join("reduced");
    let mut command = bench.countercheck("reduce --timeout 2s --time 60s");
    let run = match bench.against(fault, command.arg(formula).arg("-o").arg(&reduced)) {
        Err(error) if error.to_string().contains(PASSES) => return Ok(None),
        run => run?,
    };
    let (before, after) = (bytes(formula)?, bytes(&reduced)?);
    let cells = format!(
        "{} | {} | {} | {} | {:.1} s",
        stem(formula),
        whole(before),
        whole(after),
        whole(run.report.calls as f64),
        run.usage.wall
    );
    Ok(Some((1.0 - after / before, cells)))
}

/// Without comments, whose loss is no feat of reduction.
fn bytes(file: &Path) -> Result<f64> {
    let text = fs::read_to_string(file)?;
    Ok(text.split_inclusive('\n').filter(|it| !it.starts_with('c')).map(str::len).sum::<usize>()
        as f64)
}

fn stem(file: &Path) -> String {
    file.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}
