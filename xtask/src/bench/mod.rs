//! The benchmarks. Each is a file with a `run`, and a line in [`BENCHMARKS`].
//!
//! They print Markdown on standard output and progress on standard error. A ratio compares two
//! measurements of one run, on the same number of threads.

mod accept;
mod circuit;
mod faults;
mod ganak;

mod kit;
mod reader;
mod reduction;
mod sampler;
mod spawn;
mod sweep;
mod symmetry;
mod trials;
mod worker;

use std::path::Path;

use anyhow::{Result, ensure};

use kit::{Bench, Lacks};

type Benchmark = (&'static str, fn(&Bench) -> Result<()>);

/// Roughly from the quickest to the slowest.
const BENCHMARKS: [Benchmark; 12] = [
    ("reader", reader::run),
    ("circuit", circuit::run),
    ("sampler", sampler::run),
    ("worker", worker::run),
    ("spawn", spawn::run),
    ("sweep", sweep::run),
    ("ganak", ganak::run),
    ("symmetry", symmetry::run),
    ("reduction", reduction::run),
    ("trials", trials::run),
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
