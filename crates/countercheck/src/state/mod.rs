//! What a run is to do and what it has found, as plain data. Every report is made from it.

mod merge;
mod plan;
mod progress;
mod settle;
mod shard;
mod suspect;
mod tally;
mod trial;

pub(crate) use merge::{is_merge, merge, shards_in};
pub(crate) use plan::{Job, Plan};
pub(crate) use progress::{OpenBatch, PROGRESS, State};
pub(crate) use shard::Shard;
pub(crate) use suspect::Suspect;
pub(crate) use tally::{Results, TrialTally};
pub(crate) use trial::{Topic, TrialInfo};
