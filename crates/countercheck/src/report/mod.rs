//! The ways to show a run.

mod change;
mod folder;
pub(crate) mod github;
mod html;
mod json;
mod junit;
mod markdown;
mod notes;
mod old;
mod source;
mod speed;
mod sweep;
pub(crate) mod terminal;
mod undone;
mod verdicts;
mod wording;

pub(crate) use folder::{KEPT, OutFolder, REDUCED};
pub(crate) use verdicts::{Conclusion, Report, Status, TrialRow};
