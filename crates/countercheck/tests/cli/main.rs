//! End-to-end tests: each drives the real program in a folder of its own.
//!
//! Run them with `cargo test --workspace --test cli`, which builds the specimens too.

mod support;

mod baseline;
mod bisect;
mod builds;
mod campaigns;
mod changes;
mod circuits;
mod configuration;
mod corpus;
mod crashes;
mod fields;
mod findings;
mod giving_up;
mod handlers;
mod known_findings;
mod misbehaviour;
mod no_worse;
mod options;
mod output;
mod own_baselines;
mod own_files;
mod preprocessed;
mod preprocessors;
mod profiles;
mod python;
mod real_subjects;
mod reduce;
mod refusals;
mod regression_tests;
mod regressions;
mod relations;
mod reports;
mod sanitizers;
mod screens;
mod search;
mod set_up;
mod solvers;
mod statistics;
mod stored;
mod terminal;
mod time;
mod tools;
mod untested;
mod verdicts;
