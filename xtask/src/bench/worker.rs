//! What countercheck and its worker add to Ganak, against a plain Python loop.

use std::fs;
use std::process::Stdio;
use std::time::Instant;

use anyhow::{Result, ensure};
use serde_json::json;

use super::kit::table::{self, whole};
use super::kit::{Bench, Run, Usage, problems_within};

pub(super) fn run(bench: &Bench) -> Result<()> {
    let python = bench.python_with("pyganak")?;
    bench.install_ganak()?;
    let (vars, clauses) = bench.size((3, 3), (2, 3));

    // A file for each process, with the formulas dealt out in turn.
    let formulas: Vec<_> = problems_within(vars, clauses)?
        .map(|problem| json!([problem.vars, problem.clauses.to_vecs(), problem.projection]))
        .collect();
    let folder = tempfile::tempdir()?;
    let mut loops = Vec::new();
    for part in 0..bench.threads {
        let share: Vec<_> = formulas.iter().skip(part).step_by(bench.threads).collect();
        let file = folder.path().join(format!("{part}.json"));
        fs::write(&file, serde_json::to_vec(&share)?)?;
        let mut command = python.script("worker.py");
        command.arg(file).stdout(Stdio::null());
        loops.push(command);
    }

    let started = Instant::now();
    let children: Vec<_> = loops.iter_mut().map(|command| command.spawn()).collect();
    let ends: Vec<_> = children.into_iter().map(|child| child?.wait()).collect();
    let plain = started.elapsed().as_secs_f64();
    for end in ends {
        ensure!(end?.success(), "the plain loop failed");
    }

    let words = format!("sweep --max-vars {vars} --max-clauses {clauses} --counter pyganak");
    let usage = Run::measure(&mut bench.countercheck(&words))?.usage;
    let ratio = usage.wall / plain;
    let row = format!(
        "{} | {ratio:.2} | {} | {plain:.1} s | {}",
        whole(formulas.len() as f64),
        bench.target("1.25", ratio <= 1.25),
        usage.cells()
    );
    let heading = "formulas | times the plain loop | target | plain loop";
    table::print(&format!("{heading} | {}", Usage::COLUMNS), [row]);
    Ok(())
}
