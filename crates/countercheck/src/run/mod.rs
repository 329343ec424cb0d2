//! Running a workload on every core, and keeping count of what it finds.
//!
//! Batches finish in any order but are counted in the order issued, so that at any moment the state
//! is that of a shorter run, and can be saved and resumed. Where time alone is the bound, failures
//! are counted at once.

mod engine;
pub(crate) mod progress;
mod schedule;
mod shrink_queue;

pub(crate) use engine::Campaign;
