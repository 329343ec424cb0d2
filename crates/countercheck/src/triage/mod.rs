//! Triage: is a failure new, old, accepted, or only a sign that its formula is hard?
//!
//! This is the one place where a failure is excused, and only on evidence about that very case. It
//! remembers nothing of other cases, reads no clock, and is bounded in calls.
//!
//! `rules.rs` has the rules in their order. Each other file gathers one kind of evidence for them.

mod accepted;
mod baseline;
mod flaky;
mod hardness;
mod renaming;
mod replay;
mod rules;
mod ruling;
mod time;

pub(crate) use accepted::Accepted;
pub(crate) use baseline::meet_baseline;
pub(crate) use renaming::may_have_moved;
pub(crate) use replay::replay;
pub(crate) use rules::Judge;
pub(crate) use ruling::{Ruling, Verdict};
