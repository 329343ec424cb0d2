//! How much shrinking takes off formulas of the sizes in Brummayer, Lonsing and Biere's paper.

use std::path::Path;

use anyhow::{Result, ensure};

use super::kit::table::{self, list, percent, whole};
use super::kit::{Bench, mean};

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
    let (mut rows, mut shares, mut unseen) = (Vec::new(), Vec::new(), Vec::new());
    for subject in ["sat", "qbf"] {
        let folder = tempfile::tempdir()?;
        generate(bench, subject, folder.path())?;
        for fault in faults.iter().filter(|fault| fault.subject == subject) {
            eprintln!("{}", fault.name);
            let mut test = bench.countercheck(
                "test --cases 1 --fail-fast --skip textbook --timeout 1s --time 20s --seed 1",
            );
            let run = bench.against(fault, test.arg("--corpus").arg(folder.path()))?;
            match run.taken_off()? {
                Some(share) => {
                    shares.push(share);
                    rows.push(format!(
                        "{} | {} | {}",
                        fault.name,
                        whole(run.report.calls as f64),
                        percent(share)
                    ));
                }
                None => unseen.push(&fault.name),
            }
        }
    }
    table::print("fault | calls | bytes taken off", rows);
    let mean = mean(shares);
    println!("Mean taken off: {} (target {}).\n", percent(mean), bench.target("98%", mean >= 0.98));
    println!("Shown by none of these formulas: {}.\n", list(unseen));
    Ok(())
}

/// Formulas for this specimen, from each of its generators.
fn generate(bench: &Bench, subject: &str, folder: &Path) -> Result<()> {
    let cases = bench.size(10, 2);
    for (_, name, size) in GENERATORS.into_iter().filter(|(of, ..)| *of == subject) {
        let words = format!("generate {name} --task {subject} --size {size} --cases {cases}");
        let output = bench.countercheck(&words).args(["--seed=1", "--out"]).arg(folder).output()?;
        ensure!(output.status.success(), "{words}: {}", String::from_utf8_lossy(&output.stderr));
    }
    Ok(())
}
