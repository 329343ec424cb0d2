//! Profiles, installing, running and reading other programs for countercheck.

pub mod alloy;
