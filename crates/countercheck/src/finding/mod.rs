//! From many failing cases to a few distinct faults, as plain data.
//!
//! Failures that look alike share a [`Bucket`], and only the first in it is shrunk. Buckets whose
//! shrunk cases turn out to show one fault make a [`Finding`]. That is only a convenience: no
//! failure is ever excused by its group.

mod bucket;
mod evidence;
pub(crate) mod folder;
mod group;
pub(crate) mod known;
mod signature;
#[cfg(test)]
mod sketch;

pub(crate) use bucket::{Breakage, Bucket, Key, Place, add_breakages};
pub(crate) use evidence::Evidence;
pub(crate) use group::{Finding, group};
pub(crate) use signature::{Shape, Signature};
#[cfg(test)]
pub(crate) use sketch::{sketch, sketch_bucket};
