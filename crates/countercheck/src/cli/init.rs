//! `countercheck init`.

use std::io::{self, Write};
use std::time::Duration;

use super::units;

/// Try your counter or solver, and write a countercheck.toml and a GitHub workflow for it
#[derive(clap::Args)]
#[command(after_help = "Examples:
  countercheck init ./build/mycounter
  countercheck init --build './configure && make' ./mycounter
  countercheck init python3 count.py --quiet
  countercheck init './mysampler --seed {seed} -n {samples} --input {cnf}'

The formula's file goes where {cnf} stands, or else last. Both files go in the repository's root, and
none is overwritten.")]
pub(super) struct Args {
    /// The time limit for one run of your program
    #[arg(long, value_name = "TIME", default_value = "5s", value_parser = units::duration)]
    timeout: Duration,
    /// The shell command that builds your program. It is tried in a clean clone [default: that of
    /// its CMake folder, or the usual one for the repository's files]
    #[arg(long, value_name = "COMMAND")]
    build: Option<String>,
    /// The program and its arguments, as separate words or in one pair of quotes
    #[arg(value_name = "PROGRAM", required = true, trailing_var_arg = true)]
    command: Vec<String>,
}

pub(super) fn run(args: &Args) -> anyhow::Result<u8> {
    io::stdout().write_all(
        crate::setup::init::set_up(&args.command, args.build.as_deref(), args.timeout)?.as_bytes(),
    )?;
    Ok(0)
}
