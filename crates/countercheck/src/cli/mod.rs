//! The command line: one file for each command, which parses and prints.

mod bless;
mod check_circuit;
mod count;
mod counters;
#[cfg(test)]
mod examples;
mod generate;
mod host;
mod import_alloy;
mod init;
mod libtest;
mod merge;
mod options;
mod reduce;
mod replay;
mod resume;
mod run;
mod sample;
mod subjects;
pub(crate) mod sweep;
pub(crate) mod test;
mod units;

use std::ffi::OsString;
use std::io;
use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};

pub(crate) use host::Host;
use host::{INTERRUPTED, UNUSABLE};

use crate::text;

/// Property testing for model counters, knowledge compilers, preprocessors, solvers and samplers
#[derive(Parser)]
#[command(
    name = "countercheck",
    version,
    after_help = "\
Examples:
  countercheck test --counter ganak             test the ganak on PATH, or else install pyganak
  countercheck init ./build/mycounter           set up your own counter
  countercheck test --command 'mc -q {cnf}'     test any counter that prints the competition's lines

Exit status: 0 all passed, 101 a bug was found, 2 bad usage, input or set-up, or work left undone, 130 interrupted."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Init(init::Args),
    Test(test::Args),
    Sweep(sweep::Args),
    Reduce(reduce::Args),
    Replay(replay::Args),
    Count(count::Args),
    CheckCircuit(check_circuit::Args),
    Sample(sample::Args),
    Generate(generate::Args),
    Merge(merge::Args),
    Counters(counters::Args),
    Options(options::Args),
    Bless(bless::Args),
    ImportAlloy(import_alloy::Args),
    /// Print a completion script for a shell
    #[command(after_help = "Examples:
  countercheck completions bash > ~/.local/share/bash-completion/completions/countercheck
  countercheck completions fish > ~/.config/fish/completions/countercheck.fish")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// Parses `args`, which do not include the program's name, and runs `command` on them.
pub(crate) fn parse_and_run<A: Parser>(
    host: Host,
    args: Vec<OsString>,
    command: impl FnOnce(A, Host) -> Result<u8>,
) -> ExitCode {
    let args = match resume::saved_arguments(&host, &args).unwrap_or(Ok(args)) {
        Ok(args) => args,
        Err(error) => return ExitCode::from(complain(&error)),
    };
    // The last of a repeated flag wins, so that a saved command can be amended.
    let parser = A::command().args_override_self(true);
    let matches = parser.try_get_matches_from(["countercheck".into()].into_iter().chain(args));
    let code = match matches.and_then(|matches| A::from_arg_matches(&matches)) {
        Ok(args) => command(args, host).unwrap_or_else(|error| complain(&error)),
        Err(error) => {
            error.print().ok();
            if error.use_stderr() { UNUSABLE } else { 0 }
        }
    };
    ExitCode::from(code)
}

fn complain(error: &anyhow::Error) -> u8 {
    if countercheck_subject::interrupted() {
        eprintln!("interrupted");
        return INTERRUPTED;
    }
    // The reader has all that it wants, as after `| head`.
    if error
        .downcast_ref::<io::Error>()
        .is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
    {
        return 0;
    }
    eprintln!("error: {}", text::printable(&format!("{error:#}")));
    UNUSABLE
}

pub(crate) fn main(host: Host, args: Vec<OsString>) -> ExitCode {
    parse_and_run(host, args, |cli: Cli, host| match cli.command {
        Command::Init(args) => init::run(&args),
        Command::Test(args) => test::run(args, host),
        Command::Sweep(args) => sweep::run(args, host),
        Command::Reduce(args) => reduce::run(args, host),
        Command::Replay(args) => replay::run(args, host),
        Command::Count(args) => count::run(&args),
        Command::CheckCircuit(args) => check_circuit::run(&args),
        Command::Sample(args) => sample::run(&args),
        Command::Generate(args) => generate::run(args),
        Command::Merge(args) => merge::run(&args, host),
        Command::Counters(args) => counters::run(&args),
        Command::Options(args) => options::run(&args),
        Command::Bless(args) => bless::run(args, host),
        Command::ImportAlloy(args) => import_alloy::run(&args),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "countercheck", &mut script);
            io::Write::write_all(&mut io::stdout(), &script)?;
            Ok(0)
        }
    })
}
