//! `countercheck count`.

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, anyhow, bail, ensure};
use countercheck_cnf::dimacs::Content;
use countercheck_cnf::{Case, Circuit, Field, Goal, Number, Problem, Var, number};
use countercheck_oracle::circuit::{self, Form};
use countercheck_oracle::{Budget, answer};
use num_traits::Zero;

use super::host::GAVE_UP;
use super::units;
use crate::check::circuit::{describe, property};
use crate::{files, text};

/// Count a formula or a d-DNNF circuit exactly, with the competition's output
#[derive(clap::Args)]
#[command(after_help = "\
If the budget runs out, it prints `s UNKNOWN` and exits 1. For a QDIMACS file, it decides whether the
formula is true.

Examples:
  countercheck count formula.cnf
  countercheck count hard.cnf.xz --budget 5m
  countercheck count circuit.nnf --variables 120")]
pub(super) struct Args {
    /// The formula or the circuit, or - for standard input
    file: PathBuf,
    /// Count modulo this prime
    #[arg(long, value_name = "P", value_parser = prime)]
    prime: Option<Field>,
    /// For a circuit: the number of variables [default: that of its header, else its highest]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(..=100_000_000))]
    variables: Option<Var>,
    /// For a circuit: the formula that gives its variables, projection and weights
    #[arg(long, value_name = "FILE", conflicts_with = "variables")]
    formula: Option<PathBuf>,
    /// Give up after about this long. Work is counted in steps, so every machine gives the same result
    #[arg(long,  value_name = "TIME", default_value = "5s", value_parser = units::duration)]
    budget: Duration,
}

fn prime(text: &str) -> Result<Field, &'static str> {
    text.parse().ok().and_then(Field::modulo).ok_or("it is no prime below 2^64")
}

impl Args {
    fn in_its_field(&self, mut problem: Problem) -> Result<Problem> {
        let set = self.prime.map_or(Ok(()), |field| problem.set_modulus(field));
        set.map(|()| problem).map_err(|cause| anyhow!("{}: {cause}", self.file.display()))
    }
}

pub(super) fn run(args: &Args) -> Result<u8> {
    let budget = Budget::millis(args.budget.as_millis() as u64);
    let document = match files::read_either(&args.file)? {
        Content::Formula(document) => document,
        Content::Circuit(circuit) => return count_circuit(args, circuit, budget),
    };
    ensure!(
        args.variables.is_none() && args.formula.is_none(),
        "--variables and --formula are for circuits, and {} is a formula",
        args.file.display()
    );
    let case = Case::new(args.in_its_field(document.problem)?, document.goal);
    let problem = &case.problem;
    let value =
        answer(problem, case.goal, budget).filter(|it| budget.affords_digits(it.numer().bits()));
    let Some(value) = value else { return give_up() };
    if case.goal == Goal::Qbf {
        writeln!(io::stdout(), "s cnf {value} {} {}", problem.vars, problem.clauses.len())?;
        return Ok(0);
    }
    let has_solution = || answer(problem, Goal::Sat, budget).is_some_and(|truth| !truth.is_zero());
    print(&case, value * document.factor, has_solution)
}

fn count_circuit(args: &Args, mut circuit: Circuit, budget: Budget) -> Result<u8> {
    let file = text::one_line(&args.file.to_string_lossy());
    let mut problem = Problem::default();
    // The flags have the last word on the variables.
    let (declared, circuit) = (circuit.declared_vars.take(), &circuit);
    match (&args.formula, args.variables.or(declared)) {
        (Some(formula), _) => problem = files::read_formula(formula)?.problem,
        (None, Some(vars)) => problem.vars = vars,
        (None, None) => {
            problem.vars = circuit.highest_var();
            eprintln!(
                "warning: {file} does not say how many variables there are, so they are taken to be {}; \
                 --variables or --formula says otherwise",
                problem.vars
            );
        }
    }
    let is_gate = |&node: &usize| circuit.arcs(node).len() > 0;
    let unreached = (0..circuit.nodes().len()).filter(is_gate).count()
        - circuit.bottom_up().filter(is_gate).count();
    if unreached > 0 {
        eprintln!(
            "warning: {file}: the root does not reach {unreached} of the gates; the file may be cut short"
        );
    }
    match circuit::flaw(circuit, &problem, Form::Decomposable, budget) {
        None => give_up(),
        Some(Some(flaw)) => bail!(
            "{file} has no count, as it is not {}: {}",
            property(&flaw),
            describe(circuit, &flaw)
        ),
        Some(None) => {
            let case = Case::new(args.in_its_field(problem)?, Goal::Count);
            let has_solution =
                || !circuit::count(circuit, &case.problem.clone().unweighted()).is_zero();
            print(&case, circuit::count(circuit, &case.problem), has_solution)
        }
    }
}

fn give_up() -> Result<u8> {
    writeln!(io::stdout(), "c o gave up at its budget; a larger --budget may help\ns UNKNOWN")?;
    Ok(GAVE_UP)
}

fn print(case: &Case, value: Number, has_solution: impl FnOnce() -> bool) -> Result<u8> {
    let (task, field, mut out) = (case.task(), case.problem.field, io::stdout().lock());
    let value = field.reduce(value);
    // Weights can sum to zero over solutions that exist.
    let satisfiable = !value.is_zero() || task.is_weighted() && has_solution();
    writeln!(out, "s {}SATISFIABLE", if satisfiable { "" } else { "UN" })?;
    let fraction = |part: &Number| format!("{}/{}", part.numer(), part.denom());
    match field {
        Field::Modulo(prime) => writeln!(out, "c s exact modprime {value} mod {prime}")?,
        Field::Complex => writeln!(
            out,
            "c s type amc-complex\nc s exact arb frac {}",
            number::spell_complex(&value, fraction)
        )?,
        Field::Rational => {
            let sign = if value.is_negative() { "neg" } else { "" };
            writeln!(
                out,
                "c s type {task}\nc s {sign}log10-estimate {:.9}",
                number::log10(&value)
            )?;
            match task.is_weighted() || !value.is_integer() {
                true => writeln!(out, "c s exact arb frac {}", fraction(&value))?,
                false => writeln!(out, "c s exact arb int {value}")?,
            }
        }
    }
    Ok(0)
}
