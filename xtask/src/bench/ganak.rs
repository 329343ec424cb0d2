//! A default run of Ganak: is it over in a minute, and does the CPU time go to Ganak?

use anyhow::Result;

use super::kit::table::{self, percent, whole};
use super::kit::{Bench, Lacks, Run, Usage};

pub(super) fn run(bench: &Bench) -> Result<()> {
    // This installs the package, so that the measurement does not include that.
    Run::measure(&mut bench.countercheck("sweep --max-vars 1 --max-clauses 1 --counter pyganak"))
        .map_err(|error| Lacks(format!("it needs pyganak: {error}")))?;
    let mut test = bench.countercheck("test --counter pyganak --seed 1");
    let Run { usage, report, .. } = Run::measure(test.args(bench.size(None, Some("--time=3s"))))?;

    let (busy, own) = (usage.cpu() / usage.wall, usage.own_cpu / usage.cpu());
    let cores = bench.threads as f64;
    let row = |name, figure: String, target, is_met| {
        format!("{name} | {figure} | {}", bench.target(target, is_met))
    };
    table::print(
        "default run | figure | target",
        [
            row("wall time", format!("{:.1} s", usage.wall), "60 s", usage.wall <= 60.0),
            row("calls", whole(report.calls as f64), "2,000", report.calls >= 2_000),
            row("busy cores", format!("{busy:.2} of {cores}"), "90%", busy >= 0.9 * cores),
            row("our share of CPU time", percent(own), "25%", own <= 0.25),
        ],
    );
    table::print(Usage::COLUMNS, [usage.cells()]);
    Ok(())
}
