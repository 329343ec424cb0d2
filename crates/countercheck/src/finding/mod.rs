//! From many failing cases to a few distinct, shrunk faults.
//!
//! Each failing case gets a [`Signature`], which costs a few calls. Cases that are alike share a
//! [`Bucket`], and only the first in a bucket is shrunk. Buckets whose shrunk cases turn out to show
//! one fault make a [`Finding`]. Every step depends on the cases alone, so threads, shards and
//! interruptions do not change the result.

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
