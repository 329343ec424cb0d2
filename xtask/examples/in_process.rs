//! `in_process FAULT COMMAND ARGS` is `countercheck test` or `sweep` on a specimen in process.
//! The fault may be `none`.
//!
//! It is an example because only those may use the unpublished specimens without breaking
//! `cargo package --workspace`.

use std::env;
use std::process::ExitCode;

use anyhow::{Context, Result, bail};
use countercheck::{Formula, Harness, Task};
use countercheck_cnf::{Problem, Weight};
use countercheck_specimens::Counter;

fn main() -> Result<ExitCode> {
    let mut args = env::args().skip(1);
    let fault = args.next().context("name a fault, or `none`")?;
    let counter = Counter::new(&Vec::from_iter((fault != "none").then_some(fault.as_str())))?;
    let count = move |formula: &Formula| {
        let mut problem = Problem::new(formula.variables(), formula.clauses());
        problem.projection = formula.projection().map(Iterator::collect);
        let weight =
            |var: i32| Weight::new(formula.weight(var).into(), formula.weight(-var).into());
        let weights = || (1..=formula.variables()).map(|var| (var, weight(var as i32))).collect();
        problem.weights = formula.is_weighted().then(weights);
        counter.count(&problem).into_real()
    };
    let harness = Harness::new("specimen", count).tasks(Task::COUNTING);
    Ok(match args.next().as_deref() {
        Some("test") => harness.run_with(args),
        Some("sweep") => harness.sweep_with(args),
        _ => bail!("name `test` or `sweep`"),
    })
}
