//! `countercheck check-circuit`.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, ensure};
use countercheck_cnf::{Circuit, Goal, Problem, dimacs};
use countercheck_oracle::Budget;
use countercheck_oracle::circuit::{self, Flaw, Form};

use super::host::{FAILED, GAVE_UP};
use super::units;
use crate::check::circuit::{describe, property};
use crate::{files, text};

/// Check that a circuit is a d-DNNF of a formula, or of its projection
#[derive(clap::Args)]
#[command(after_help = "\
Exit status: 0 the circuit is right, 101 it is wrong (a witness is printed), 2 a file cannot be opened
or the formula is malformed, 1 the budget ran out.

Examples:
  countercheck check-circuit formula.cnf circuit.nnf
  countercheck check-circuit formula.cnf circuit.nnf --smooth --budget 10m")]
pub(super) struct Args {
    /// The formula
    formula: PathBuf,
    /// The circuit, in d4's or c2d's format
    circuit: PathBuf,
    /// Also check that the branches of each OR have the same variables
    #[arg(long)]
    smooth: bool,
    /// Give up after about this long. Work is counted in steps, so every machine gives the same result
    #[arg(long, value_name = "TIME", default_value = "30s", value_parser = units::duration)]
    budget: Duration,
}

pub(super) fn run(args: &Args) -> Result<u8> {
    let document = files::read_formula(&args.formula)?;
    ensure!(
        document.goal == Goal::Count,
        "{} is quantified, and has no circuit",
        args.formula.display()
    );
    let circuit = match files::read_with(&args.circuit, |input| dimacs::read_circuit(input)) {
        Err(error) if error.is::<dimacs::ReadError>() && args.circuit.is_file() => {
            println!("the circuit is not well formed: {}", text::printable(&format!("{error:#}")));
            return Ok(FAILED);
        }
        circuit => circuit?,
    };
    let (projected, mut whole) = (&document.problem, document.problem.clone());
    whole.projection = None;

    // Many compilers ignore a projection, and some leave witnesses for the hidden variables.
    let mut literals = circuit.bottom_up().flat_map(|node| circuit.literals_at(node));
    let mut problem =
        if literals.all(|lit| projected.is_shown(lit.unsigned_abs())) { projected } else { &whole };
    let mut verdict = args.judge(&circuit, problem);
    if let Some(Some(_)) = verdict.as_ref().filter(|_| projected.projection.is_some()) {
        let other = if problem.projection.is_some() { &whole } else { projected };
        if args.judge(&circuit, other) == Some(None) {
            (problem, verdict) = (other, Some(None));
        }
    }
    let of = if problem.projection.is_some() { "the formula's projection" } else { "the formula" };
    Ok(match verdict {
        Some(None) => {
            println!(
                "the circuit is a d-DNNF of {of}, and its count is {}",
                text::number(&circuit::count(&circuit, problem))
            );
            0
        }
        Some(Some(flaw)) => {
            println!("the circuit is not {}: {}", property(&flaw), describe(&circuit, &flaw));
            if let Flaw::Overlap { assignment, .. } | Flaw::Differs { assignment, .. } = &flaw {
                println!("v {}", text::literals(assignment));
            }
            FAILED
        }
        None => {
            println!(
                "no flaw was found, but the check could not be finished; a larger --budget may help"
            );
            GAVE_UP
        }
    })
}

impl Args {
    /// The circuit's flaw, if it has one; `None` at the budget.
    fn judge(&self, circuit: &Circuit, problem: &Problem) -> Option<Option<Flaw>> {
        let form = if self.smooth { Form::Smooth } else { Form::Decomposable };
        let budget = Budget::millis(self.budget.as_millis() as u64);
        match circuit::flaw(circuit, problem, form, budget)? {
            None => circuit::difference(circuit, problem, form, None, budget),
            flaw => Some(flaw),
        }
    }
}
