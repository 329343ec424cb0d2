//! Chores of the repository.

mod alloy;
mod bench;

mod dist;
mod files;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Chores of the countercheck repository.
#[derive(Parser)]
#[command(
    bin_name = "cargo xtask",
    after_help = "Any other command is countercheck's: cargo xtask replay FINDING"
)]
struct Cli {
    #[command(subcommand)]
    chore: Chore,
}

#[derive(Subcommand)]
enum Chore {
    /// Run `countercheck test` with this repository's corpora/ and snapshots/.
    #[command(disable_help_flag = true)]
    TestCounters {
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        args: Vec<OsString>,
    },
    /// Run all that CI runs.
    Ci,
    /// Build the wheel and the archive of a release, into target/dist/.
    Dist(dist::Args),
    /// Measure speed, memory and the share of faults caught, each beside its target.
    Bench(bench::Args),

    /// Export the models in corpora/alloy/ again, and Alloy's own into target/alloy-suite/.
    Alloy(alloy::Args),
    #[command(external_subcommand)]
    Countercheck(Vec<OsString>),
}

/// As in the installed program.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> anyhow::Result<ExitCode> {
    let countercheck = |args| Ok(countercheck::internal::main_in_repository(&root(), args));
    match Cli::parse().chore {
        Chore::TestCounters { args } => return countercheck([vec!["test".into()], args].concat()),
        Chore::Countercheck(args) => return countercheck(args),
        Chore::Ci => drop(duct::cmd!("bash", ".ci/run").dir(root()).run()?),
        Chore::Dist(args) => dist::run(&root(), &args)?,
        Chore::Bench(args) => bench::run(&root(), args)?,

        Chore::Alloy(args) => alloy::run(&root(), args)?,
    }
    Ok(ExitCode::SUCCESS)
}

/// The repository's top folder.
fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(1).expect("xtask is in a folder").into()
}
