//! Profiles, installing, running and reading other programs for countercheck.
//!
//! This crate is internal: depend on `countercheck`.

mod backend;
mod cache;
pub mod checkout;
mod choice;
mod coverage;
mod debugger;
pub mod options;
pub mod output;
mod pattern;
mod process;
pub mod profile;
mod python;
mod reply;
mod runner;
mod symbol;

use std::path::Path;

pub use backend::{Backend, Build, Reproduction, samples_wanted};
pub use cache::cache_folder;
pub use choice::Choice;
pub use coverage::Coverage;
pub use debugger::{Debugged, Frame, Stack, has_debugger};
pub use pattern::pattern;
pub use process::{Finished, Limits, Sandbox, catch_signals, interrupted, signal_name};
pub use reply::{
    Answer, Cause, Contradiction, History, Limit, Outcome, Product, Reply, Rounding, Traced,
};
pub use runner::Runner;

/// Why a subject cannot be run, and what to do about it. It is never a fault of the subject.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct SetupError(String);

impl From<std::io::Error> for SetupError {
    fn from(error: std::io::Error) -> Self {
        Self(error.to_string())
    }
}

/// Whether two paths lead to one file or folder that exists.
pub fn are_same(one: &Path, other: &Path) -> bool {
    one.canonicalize().is_ok_and(|one| other.canonicalize().is_ok_and(|other| one == other))
}

/// The last `count` lines of `text` that are not blank.
pub fn last_lines(text: &str, count: usize) -> String {
    let lines = text.lines().rev().filter(|line| !line.trim().is_empty());
    let mut last: Vec<&str> = lines.take(count).collect();
    last.reverse();
    last.join("\n")
}
