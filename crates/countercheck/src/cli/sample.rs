//! `countercheck sample`.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use anyhow::{Result, ensure};
use countercheck_cnf::Goal;
use countercheck_oracle::{End, Sampler};

use crate::source::corpus;
use crate::{files, seed, text};

/// Print distinct solutions, one a line
#[derive(clap::Args)]
#[command(after_help = "\
Solutions are over the file's projection or independent support, if it has one. They are not uniform.

Examples:
  countercheck sample formula.cnf -n 1000
  countercheck sample formula.cnf -n 1000000 --seed 7 > solutions.txt")]
pub(super) struct Args {
    /// The formula, or - for standard input
    file: PathBuf,
    /// How many solutions
    #[arg(short, long = "samples", value_name = "N", default_value_t = 10)]
    n: usize,
    /// The seed [default: a fresh one, which is printed]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
}

pub(super) fn run(args: &Args) -> Result<u8> {
    let document = files::read_formula(&args.file)?;
    ensure!(
        document.goal != Goal::Qbf,
        "{} is quantified, so it has no solutions to sample",
        args.file.display()
    );
    corpus::check_support(&args.file, &document);
    let seed = args.seed.unwrap_or_else(|| {
        let seed = seed::fresh();
        eprintln!("seed {seed}");
        seed
    });
    let mut sampler = Sampler::new(&document.problem.with_xors_hidden(), seed);
    let (mut out, mut found) = (BufWriter::new(io::stdout().lock()), 0);
    for solution in sampler.by_ref().take(args.n) {
        solution.iter().try_for_each(|lit| write!(out, "{lit} "))?;
        writeln!(out, "0")?;
        found += 1;
    }
    out.flush()?;
    let solutions = text::plural(found, "solution");
    match sampler.end().filter(|_| found < args.n as u64) {
        Some(End::Exhausted) if found == 0 => {
            eprintln!("no solutions: the formula is unsatisfiable")
        }
        Some(End::Exhausted) => eprintln!("stopped after {solutions}: there are no more"),
        Some(End::GaveUp) => {
            eprintln!("stopped after {solutions}: no more were found within the solver's budget")
        }
        None => {}
    }
    Ok(0)
}
