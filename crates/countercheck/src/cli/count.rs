//! `countercheck count`.

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use countercheck_cnf::{Case, Goal, number};
use countercheck_oracle::{Budget, answer};
use num_traits::{Signed, Zero};

use super::units;
use crate::files;

/// The exit code with `s UNKNOWN`: in the competition, 0 means solved.
const GAVE_UP: u8 = 1;

/// Count a formula exactly, with the competition's output
#[derive(clap::Args)]
#[command(after_help = "\
At its budget it prints `s UNKNOWN` and exits 1. A QDIMACS file is decided instead.

Examples:
  countercheck count formula.cnf
  countercheck count hard.cnf.xz --budget 5m")]
pub(super) struct Args {
    /// The formula, or - for standard input
    file: PathBuf,
    /// About how much work to do before giving up. It is counted in steps, so the result repeats
    #[arg(long, alias = "timeout", alias = "time", value_name = "TIME", default_value = "5s", value_parser = units::duration)]
    budget: Duration,
}

pub(super) fn run(args: &Args) -> Result<u8> {
    let document = files::read_formula(&args.file)?;
    let case = Case::new(document.problem, document.goal);
    let (problem, task, budget) =
        (&case.problem, case.task(), Budget::millis(args.budget.as_millis() as u64));
    let mut out = io::stdout().lock();
    let Some(value) = answer(problem, case.goal, budget) else {
        writeln!(out, "c o gave up at its budget; a larger --budget may help\ns UNKNOWN")?;
        return Ok(GAVE_UP);
    };
    if case.goal == Goal::Qbf {
        writeln!(out, "s cnf {value} {} {}", problem.vars, problem.clauses.len())?;
        return Ok(0);
    }
    let value = value * document.factor;
    // Weights can sum to zero over solutions that exist.
    let has_solution = || answer(problem, Goal::Sat, budget).is_some_and(|truth| !truth.is_zero());
    let satisfiable = !value.is_zero() || task.is_weighted() && has_solution();
    writeln!(out, "s {}SATISFIABLE\nc s type {task}", if satisfiable { "" } else { "UN" })?;
    writeln!(
        out,
        "c s {}log10-estimate {:.9}",
        if value.is_negative() { "neg" } else { "" },
        number::log10(&value)
    )?;
    match task.is_weighted() || !value.is_integer() {
        true => writeln!(out, "c s exact arb frac {}/{}", value.numer(), value.denom())?,
        false => writeln!(out, "c s exact arb int {value}")?,
    }
    Ok(0)
}
