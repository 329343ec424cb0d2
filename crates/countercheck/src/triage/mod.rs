//! Triage: is a failure new, old, accepted, or only a sign that its formula is hard?
//!
//! This is the one place where a failure is excused, and only on evidence about that very case. It
//! remembers nothing of other cases, reads no clock, and is bounded in calls.
//!
//! The rules stand in `first_look.rs` and `closer_look.rs`. Each other file gathers one kind of evidence.

mod accepted;
mod baseline;
mod closer_look;
mod first_look;
mod flaky;
mod hardness;
mod renaming;
mod replay;
mod ruling;
mod time;

pub(crate) use accepted::Accepted;
pub(crate) use baseline::meet_baseline;
pub(crate) use first_look::Judge;
pub(crate) use renaming::may_have_moved;
pub(crate) use replay::replay;
pub(crate) use ruling::{Ruling, Verdict};
