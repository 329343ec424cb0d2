//! `countercheck counters`.

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::Result;
use countercheck_subject::Choice;
use countercheck_subject::profile::{Checked, Profile, Role};

use crate::report::terminal;
use crate::subject;
use crate::text;

/// List the known counters and solvers, their tasks, and the program that each would run
#[derive(clap::Args)]
#[command(after_help = "Examples:
  countercheck counters
  countercheck counters --config ci/countercheck.toml")]
pub(super) struct Args {
    /// The file that describes your programs [default: countercheck.toml, if it is there]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
}

pub(super) fn run(args: &Args) -> Result<u8> {
    let catalog = subject::catalog(args.config.as_deref())?;
    let mut rows = vec![["profile", "tasks", "checked", "would run"].map(String::from).into()];
    rows.extend(
        subject::built_in_profiles()
            .iter()
            .map(|profile| row(&profile.name, profile, &profile.about)),
    );
    for name in catalog.names() {
        let choice = Choice::named(name, &catalog)?;
        rows.push(row(name, &choice.profile, &choice.describe()));
    }
    rows[1..].sort_by_key(|row: &Vec<String>| row[2] != "yours");
    io::stdout().write_all(terminal::table(&rows).as_bytes())?;
    Ok(0)
}

fn row(name: &str, profile: &Profile, program: &str) -> Vec<String> {
    let checked = match profile.checked {
        Checked::Real => "run for real",
        Checked::Transcripts => "on transcripts",
        Checked::Source => "from source",
        Checked::No => "yours",
    };
    let remark = match profile.role(profile.tasks[0]) {
        Role::Compiler => " (compiler)",
        Role::Preprocessor => " (preprocessor)",
        Role::Answerer if profile.approximate.is_some() => " (approximate)",
        Role::Answerer => "",
    };
    let tasks = text::list(&profile.tasks).replace(' ', "") + remark;
    vec![name.into(), tasks, checked.into(), text::one_line(program)]
}
