//! The time and memory of countercheck alone: whole bounds, against counters in process.

use std::process::Command;

use anyhow::{Result, ensure};

use super::kit::table::{self, whole};
use super::kit::{Bench, Lacks, Run, Usage};

const FAULT: &str = "opposite-units-count-one";

/// The formulas of the (4, 4) bound that have opposite units, by the TestMC paper.
const FAILING: u64 = 48_344;

pub(super) fn run(bench: &Bench) -> Result<()> {
    let example = bench.binaries.join("examples/in_process");
    ensure!(example.is_file(), Lacks(format!("it needs {}", example.display())));
    let most = bench.size(4, 3);
    let bound = format!("--max-vars {most} --max-clauses {most}");
    let all = Run::measure(&mut bench.countercheck(&format!("sweep {bound}")))?;
    let tenth = Run::measure(&mut bench.countercheck(&format!("sweep {bound} --shard 1/10")))?;
    let faulty = Run::measure(Command::new(example).args([FAULT, "sweep"]).args(bound.split(' ')))?;

    let failing = |run: &Run| run.report.findings.iter().map(|it| it.failing_cases).sum::<u64>();
    let row = |name: &str, run: &Run, target: &str, is_met| {
        format!(
            "{name} | {} | {} | {} | {} | {}",
            whole(run.report.cases() as f64),
            whole(failing(run) as f64),
            run.report.findings.len(),
            run.usage.cells(),
            bench.target(target, is_met)
        )
    };
    let is_quick = all.usage.wall <= 20.0 && all.usage.own_peak <= 100.0 && failing(&all) == 0;
    let is_flat = all.usage.own_peak <= 1.25 * tenth.usage.own_peak;
    let is_exact = failing(&faulty) == FAILING && faulty.report.findings.len() == 1;
    let heading = format!("({most}, {most}) | formulas | failing | findings");
    table::print(
        &format!("{heading} | {} | target", Usage::COLUMNS),
        [
            row("built-in counter", &all, "20 s and 100 MB", is_quick),
            row("a tenth of that", &tenth, "the whole peaks at most 25% higher", is_flat),
            row(FAULT, &faulty, &format!("{} in one finding", whole(FAILING as f64)), is_exact),
        ],
    );
    Ok(())
}
