//! Going on with an interrupted run.

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use clap::Parser;

use super::host::Host;
use crate::report::OutFolder;
use crate::state::State;
use crate::subject::own_runs;
use crate::text;

/// A command line that says which run to resume, and no more.
#[derive(Parser)]
struct Bare {
    /// A library's test has none.
    command: Option<String>,
    #[arg(long, required = true)]
    resume: bool,
    #[arg(long)]
    out: Option<PathBuf>,
}

/// The saved run's own arguments, if `args` are a bare `--resume` of it.
pub(super) fn saved_arguments(host: &Host, args: &[OsString]) -> Option<Result<Vec<OsString>>> {
    let bare = Bare::try_parse_from([&"countercheck".into()].into_iter().chain(args)).ok()?;
    let out = bare.out.as_deref().unwrap_or(&host.out);
    let state = OutFolder::saved_state(out).ok()??;
    let mut saved = arguments(&state);
    let is_same_job = bare.command.map_or(host.subject.is_some(), |command| command == saved[0]);
    // Its paths would mean something else in another folder.
    if !is_same_job || state.working_folder != env::current_dir().ok()? {
        return None;
    }
    if own_runs::find(&state.working_folder, &state.invocation).is_none() {
        let command = command(&state);
        return Some(Err(anyhow!(
            "the run in {} was not started by you here, so its command is not run unasked. If you trust it, repeat it:\n  {command}",
            out.display()
        )));
    }
    eprintln!("as before: {}", command(&state));
    if let Some(out) = bare.out {
        // The folder may have been moved, and the last `--out` wins.
        saved.extend(["--out".into(), out.to_str()?.into()]);
    }
    Some(Ok(saved.into_iter().map(OsString::from).collect()))
}

fn arguments(state: &State) -> Vec<String> {
    let saved = state.invocation.iter().skip(1).map(String::as_str);
    let others = saved.filter(|word| !["--resume", "--"].contains(word));
    others.chain(["--resume"]).map(String::from).collect()
}

/// The command that goes on with a run.
pub(super) fn command(state: &State) -> String {
    // A library's subject has no flags, and only its user knows the test's name.
    if state.plan.subjects.iter().any(|subject| subject.flags.is_empty()) {
        return format!("cargo test --test NAME -- {}", text::command_line(&arguments(state)));
    }
    let tool = state.invocation.first().map_or("countercheck", String::as_str);
    let line = format!("{} {}", text::one_line(tool), text::command_line(&arguments(state)));
    if env::current_dir().is_ok_and(|here| here == state.working_folder) {
        return line;
    }
    format!("cd {} && {line}", text::command_line(&[state.working_folder.to_string_lossy()]))
}

pub(super) fn refusal(state: &State, out: &Path, difference: &str) -> anyhow::Error {
    let (out, command) = (out.display(), command(state));
    if state.invocation.get(1).is_some_and(|command| command == "merge") {
        return anyhow!("{out} holds a merge, which cannot be resumed; choose another --out");
    }
    anyhow!(
        "cannot resume the run in {out}: {difference}. Leave out --resume to start again, or go on with it as it was:\n  {command}"
    )
}
