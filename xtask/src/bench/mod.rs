//! The benchmarks. Each is a file with a `run`, and a line in [`BENCHMARKS`].
//!
//! They print Markdown on standard output and progress on standard error. A ratio compares two
//! measurements of one run, on the same number of threads.

mod accept;
mod circuit;
mod faults;
mod ganak;

mod kit;

mod reduction;

mod spawn;

use std::path::Path;

use anyhow::{Result, ensure};

use kit::{Bench, Lacks};

type Benchmark = (&'static str, fn(&Bench) -> Result<()>);

/// Roughly from the quickest to the slowest.
const BENCHMARKS: [Benchmark; 6] = [
    ("circuit", circuit::run),
    ("spawn", spawn::run),
    ("ganak", ganak::run),
    ("reduction", reduction::run),
    ("faults", faults::run),
    ("accept", accept::run),
];

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The benchmarks to run [default: all]
    #[arg(value_name = "NAME", value_parser = BENCHMARKS.map(|(name, _)| name))]
    names: Vec<String>,
    #[command(flatten)]
    settings: kit::Settings,
}

pub(crate) fn run(root: &Path, args: Args) -> Result<()> {
    let bench = Bench::new(root, &args.settings)?;
    let is_chosen = |name: &str| args.names.is_empty() || args.names.iter().any(|it| it == name);
    let mut broken = Vec::new();
    println!("Measured on {} threads.\n", bench.threads);
    for (name, run) in BENCHMARKS.into_iter().filter(|(name, _)| is_chosen(name)) {
        println!("## {name}\n");
        match run(&bench) {
            Ok(()) => {}
            Err(error) if error.is::<Lacks>() => println!("SKIPPED: {error}\n"),
            Err(error) => {
                println!("FAILED: {error:#}\n");
                broken.push(name);
            }
        }
    }
    ensure!(broken.is_empty(), "these benchmarks failed: {}", broken.join(", "));
    Ok(())
}
