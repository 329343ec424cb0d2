//! `sweep_specimen FAULT ARGS` is `countercheck sweep ARGS` on a specimen in process.
//!
//! `cargo xtask bench sweep` measures it. It is an example because only those may use the
//! unpublished specimens without breaking `cargo package --workspace`.

use std::env;
use std::process::ExitCode;

use anyhow::{Context, Result};
use countercheck::{Formula, Harness, Task};
use countercheck_cnf::Problem;
use countercheck_specimens::Counter;

fn main() -> Result<ExitCode> {
    let mut args = env::args().skip(1);
    let counter = Counter::new(&[&args.next().context("name a fault")?])?;
    let count = move |formula: &Formula| {
        let mut problem = Problem::new(formula.variables(), formula.clauses());
        problem.projection = formula.projection().map(Iterator::collect);
        counter.count(&problem)
    };
    Ok(Harness::new("specimen", count).tasks([Task::Mc, Task::Pmc]).sweep_with(args))
}
