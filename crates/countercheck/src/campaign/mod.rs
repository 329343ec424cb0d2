//! Running a piece of work on every core, and keeping count of what it finds.
//!
//! Work comes in lanes of numbered units, and what a unit does depends only on its numbers and the
//! seed. Units finish in any order but are counted in the order issued, so that at any moment the
//! state is that of a shorter run, and can be saved and resumed.

mod engine;
mod folder;
mod plan;
mod progress;
mod schedule;
mod shard;
mod state;
mod tally;
mod trial;

use std::io;
use std::time::{Duration, Instant};

pub(crate) use engine::Campaign;
pub(crate) use folder::{FINDINGS, OutFolder, PROGRESS, REDUCED};
pub(crate) use plan::{Job, Plan, SubjectInfo};
pub(crate) use shard::Shard;
pub(crate) use state::State;
pub(crate) use tally::{Batch, TrialTally};
pub(crate) use trial::{Topic, TrialInfo};

use crate::lab::Lab;

/// Something to run: the search of `test`, or a sweep.
pub(crate) trait Work: Send + Sync {
    fn lanes(&self) -> Vec<Lane>;

    /// Runs one unit into `batch`. What is there when it fails with `TimedOut` still counts.
    fn run(&self, lab: &Lab, unit: Unit, batch: &mut Batch) -> io::Result<()>;
}

/// A sequence of units.
#[derive(Clone, Copy)]
pub(crate) struct Lane {
    pub(crate) units: u64,
    /// Its share of the time, in a run that is bounded by time.
    pub(crate) share: f64,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Unit {
    pub(crate) lane: usize,
    pub(crate) index: u64,
    /// How far up their range of sizes generators may go, from 0 to 1.
    pub(crate) reach: f64,
    pub(crate) deadline: Option<Instant>,
    /// In a run that adapts to time: a formula that takes longer is not worth asking about again.
    pub(crate) patience: Option<Duration>,
}
