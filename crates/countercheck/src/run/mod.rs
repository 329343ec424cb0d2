//! Scheduling: handing out search, triage and shrink jobs to every core. Only this reads the clock.
//!
//! Jobs end in any order, and what they find is counted at once. The state holds all that is still
//! to be done, so it can be saved and resumed at any moment.

mod agenda;
mod campaign;
mod clock;
mod engine;
mod jobs;
pub(crate) mod progress;
mod sources;
mod timetable;

pub(crate) use campaign::Campaign;
pub(crate) use clock::{Clock, WallClock};
