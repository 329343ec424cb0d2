//! Where cases come from. This is all that `test`, `sweep`, `reduce` and `replay` differ in.

mod batch;
mod commented;
pub(crate) mod corpus;
mod file;
mod generated;
mod guided;
mod listed;
pub(crate) mod random;
mod sweep;
mod timed;
mod workload;

pub(crate) use batch::{BatchSpec, Quota};
pub(crate) use file::Corpora;
pub(crate) use guided::Guided;
pub(crate) use listed::{EarlierFindings, UntilFailure};
pub(crate) use sweep::Sweep;
pub(crate) use workload::{Sources, Workload};
