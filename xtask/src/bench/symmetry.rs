//! Ganak on one formula of each symmetry class of the (4, 4) bound.

use anyhow::Result;

use super::kit::table::{self, whole};
use super::kit::{Bench, Run, Usage};

pub(super) fn run(bench: &Bench) -> Result<()> {
    bench.install_ganak()?;
    let most = bench.size(4, 2);
    let mut sweep = bench.countercheck(&format!(
        "sweep --max-vars {most} --max-clauses {most} --up-to-symmetry --counter pyganak --seed 1"
    ));
    let Run { usage, report, .. } = Run::measure(&mut sweep)?;
    let row = format!(
        "{} | {} | {} | {}",
        whole(report.cases() as f64),
        report.findings.len(),
        usage.cells(),
        bench.target("80,382 in 240 s", report.cases() == 80_382 && usage.wall <= 240.0)
    );
    table::print(&format!("classes | findings | {} | target", Usage::COLUMNS), [row]);
    Ok(())
}
