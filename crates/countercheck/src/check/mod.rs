//! Observing: holding one build to one check on one case.
//!
//! An [`Observer`] calls the build, and `response.rs` turns each reply into something to judge. A
//! [`Reference`] works out right answers. Nothing here excuses a failure, knows of accepted findings
//! or reads the clock. Whatever falls short of a right answer is a [`Failure`], for `triage/` to weigh.

pub(crate) mod ablation;
mod answer;
mod assignments;
mod baseline;
mod caller;
pub(crate) mod circuit;
mod comments;
mod compare;
mod deviation;
mod ending;
mod failure;
mod handler;
mod inconclusive;
mod model;
mod observe;
mod observed;
mod observer;
mod own_text;
mod product;
mod race;
mod reduced;
mod reference;
mod refusal;
mod relation;
pub(crate) mod relations;
mod replay;
mod rerun;
mod response;
mod site;
mod speed;
mod statistics;
mod stored;
mod symptom;
mod terms;
pub(crate) mod textbook;
mod verdict;
mod vote;

pub(crate) use caller::{Caller, Halt, Meter};
pub(crate) use comments::Comments;
pub(crate) use ending::refusal;
pub(crate) use failure::{Check, Failure, Lapse, Written};
pub(crate) use inconclusive::Inconclusive;
pub(crate) use observe::{Observation, Outcome};
pub(crate) use observed::{Observed, OldFailures, add};
pub(crate) use observer::Observer;
pub(crate) use race::{MEASURABLE, Race, SLOWER, Time};
pub(crate) use reference::Reference;
pub(crate) use refusal::is_promised;
pub(crate) use replay::Replay;
pub(crate) use site::{Site, file_name};
pub(crate) use stored::StoredCase;
pub(crate) use symptom::{Kind, Symptom};
pub(crate) use terms::{Rigour, Terms};
use verdict::{Stop, Verdict};
