//! `countercheck init`.

mod candidate;
mod config;
mod fit;
mod patterns;
mod probe;

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, anyhow};

use super::subjects::CONFIG;
use super::units;
use crate::text;
use fit::Fit;
use probe::Prober;

const WORKFLOW: &str = ".github/workflows/countercheck.yml";

/// Try your counter or solver, and write a countercheck.toml and a GitHub workflow for it
#[derive(clap::Args)]
#[command(after_help = "Examples:
  countercheck init ./build/mycounter
  countercheck init python3 count.py --quiet
  countercheck init './mysampler --seed {seed} -n {samples} --input {cnf}'

The formula's file goes where {cnf} stands, or else last. No file is overwritten.")]
pub(super) struct Args {
    /// The time limit on one call
    #[arg(long, value_name = "TIME", default_value = "5s", value_parser = units::duration)]
    timeout: Duration,
    /// The program and its arguments, as separate words or in one pair of quotes
    #[arg(value_name = "PROGRAM", required = true, trailing_var_arg = true)]
    command: Vec<String>,
}

pub(super) fn run(args: &Args) -> Result<u8> {
    let prober = Prober::new(words(&args.command)?, args.timeout)?;
    let fit = fit::find(&prober)?;
    let name = config::name(&prober.program, &prober.args);
    let mut said = findings(&prober, &fit);
    let is_new = create(CONFIG, &config::text(&name, &prober, &fit), &mut said)?;
    if create(WORKFLOW, include_str!("workflow.yml"), &mut said)? {
        said += "  Fill in its step that builds your program. On GitHub, set the repository variable\n  \
                 COUNTERCHECK_GIT to the git URL that you installed countercheck from.\n";
    }
    said += &match is_new {
        true => "\nNext: countercheck test\n".into(),
        false
            if fs::read_to_string(CONFIG)
                .is_ok_and(|text| text.contains(&format!("[counter.{name}]"))) =>
        {
            format!(
                "\n{CONFIG} has this counter already. Next: countercheck test --counter {name}\n"
            )
        }
        false => format!(
            "\nNext: add the table [counter.{name}] to {CONFIG}, and run countercheck test --counter {name}\n"
        ),
    };
    io::stdout().write_all(text::printable(&said).as_bytes())?;
    Ok(0)
}

/// The command's words. The first holds several if it has spaces and names no file.
fn words(typed: &[String]) -> Result<Vec<String>> {
    match typed {
        [first, rest @ ..] if first.contains(char::is_whitespace) && !Path::new(first).exists() => {
            let split = shell_words::split(first).map_err(|why| anyhow!("{first}: {why}"))?;
            Ok([&split, rest].concat())
        }
        _ => Ok(typed.to_vec()),
    }
}

/// What was found out about the program, for the terminal.
fn findings(prober: &Prober, fit: &Fit) -> String {
    let mut lines = format!("{} fits: {}\n", prober.program, text::list(&fit.tasks));
    lines.extend(fit.candidate.remarks().iter().map(|remark| format!("  {remark}\n")));
    for (task, mistake) in &fit.left_out {
        lines += &format!("  {task} is left out, as it does not seem to support it: {mistake}.\n");
    }
    for (task, mistake) in &fit.mistakes {
        lines += &format!(
            "  On a textbook formula for {task} {mistake}; `countercheck test` will report it.\n"
        );
    }
    if prober.is_out_of_time() {
        lines += "  The time ran out before all was tried; a longer --timeout gives more.\n";
    }
    lines + "\n"
}

/// Writes a file unless it exists, and adds to `said` what became of it.
fn create(path: &str, content: &str, said: &mut String) -> Result<bool> {
    let cannot = || format!("cannot write {path}");
    fs::create_dir_all(Path::new(path).parent().unwrap_or(Path::new("."))).with_context(cannot)?;
    match File::create_new(path) {
        Err(_) if fs::read_to_string(path).is_ok_and(|text| text == content) => {
            *said += &format!("{path} is there already\n");
            Ok(false)
        }
        Err(error) if error.kind() == ErrorKind::AlreadyExists => {
            *said += &format!("{path} exists, and is left alone. This would have gone there:\n\n");
            *said += &format!("{content}\n");
            Ok(false)
        }
        file => {
            // Half a file would pass for the user's own the next time.
            let written = file.with_context(cannot)?.write_all(content.as_bytes());
            written.inspect_err(|_| drop(fs::remove_file(path))).with_context(cannot)?;
            *said += &format!("wrote {path}\n");
            Ok(true)
        }
    }
}
