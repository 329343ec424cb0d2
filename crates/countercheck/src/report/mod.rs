//! The ways to show a run.

pub(crate) mod github;
mod html;
mod json;
mod junit;
pub(crate) mod markdown;
mod notes;
mod speed;
mod sweep;
pub(crate) mod terminal;
mod verdicts;

use anyhow::Result;

pub(crate) use verdicts::{Entry, Report, Status, TrialRow};

/// Turns a report into a file's text.
type Render = fn(&Report) -> Result<String>;

/// The reports that every run writes.
pub(crate) const FILES: [(&str, Render); 3] =
    [("junit.xml", junit::render), ("report.json", json::render), ("report.html", html::render)];
