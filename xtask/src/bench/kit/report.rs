//! The parts of `report.json` that benchmarks read.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use serde::Deserialize;

#[derive(Deserialize)]
pub(crate) struct Report {
    /// All calls: those of set-up, the search and shrinking.
    pub(crate) calls: u64,
    pub(crate) counters: Vec<Counter>,

    pub(crate) findings: Vec<Finding>,
}

#[derive(Deserialize)]
pub(crate) struct Counter {
    /// The calls of the search.
    pub(crate) calls: u64,
}

#[derive(Deserialize)]
pub(crate) struct Finding {
    pub(crate) id: String,

    pub(crate) known: bool,
    pub(crate) covers_one_case: bool,
    pub(crate) triggers: Vec<String>,
    /// The failing cases of each trial.
    pub(crate) trials: BTreeMap<String, u64>,
}

impl Report {
    pub(super) fn read(out: &Path) -> Result<Self> {
        let text = fs::read(out.join("report.json")).context("the run wrote no report.json")?;
        serde_json::from_slice(&text).context("cannot read report.json")
    }
}
