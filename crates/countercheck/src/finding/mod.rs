//! From many failing cases to a few distinct, shrunk faults.
//!
//! Each failure gets a key, whose [`Signature`] costs a few calls. Failures with one key share a
//! [`Bucket`], and only the first in it is shrunk. Buckets whose shrunk cases turn out to show one
//! fault make a [`Finding`].

mod bucket;
mod classify;
mod evidence;
pub(crate) mod folder;
pub(crate) mod known;
pub(crate) mod options;

mod signature;
#[cfg(test)]
mod sketch;
mod steering;
mod stored;

pub(crate) use bucket::{Breakage, Bucket, Finding, add_breakages, group};
pub(crate) use classify::Classified;
pub(crate) use evidence::Evidence;
pub(crate) use signature::{Shape, Signature};
#[cfg(test)]
pub(crate) use sketch::{sketch, sketch_bucket};
pub(crate) use steering::{shun, steer_away};
pub(crate) use stored::{Replay, StoredCase};
