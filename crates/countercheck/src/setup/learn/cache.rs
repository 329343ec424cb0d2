//! What the probes have shown of one build, kept from run to run.
//!
//! A wrapper can hide that a build has changed. So only a sound value is believed, which the trials
//! go on to test anyway. What would leave a value out is seen anew in each run.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use countercheck_cnf::{Case, Options, Task};
use countercheck_subject::cache_folder;
use countercheck_subject::profile::Profile;
use serde::{Deserialize, Serialize};

use super::probe::Fate;
use crate::subject::Proposal;
use crate::{files, seed};

/// Raise it when `probe.rs` comes to judge values differently, so that they are tried anew.
const RULES: u32 = 3;

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Cache {
    /// By name and value. A run that is short of time leaves some for the next.
    pub(super) fates: BTreeMap<String, BTreeMap<String, Fate>>,
    /// The combinations that it refuses, once they have been looked for.
    pub(super) illegal: Option<Vec<Options>>,
    /// The values that were not sound in the run before.
    #[serde(skip)]
    pub(super) doubted: BTreeSet<(String, String)>,
    /// The cases on which values have not been sound in this run.
    #[serde(skip)]
    pub(super) unsound: Vec<(Fate, Case)>,
    #[serde(skip)]
    path: Option<PathBuf>,
}

impl Cache {
    /// A cache that cannot be read or written costs only time, so neither is an error.
    pub(super) fn open(
        build: Option<String>,
        proposal: &Proposal,
        profile: &Profile,
        tasks: &[Task],
    ) -> Self {
        let profile = format!("{profile:?}");
        let key = (build, &proposal.values, profile, tasks, RULES);
        let name = format!("options/{:016x}.json", seed::derive(key));
        let path = cache_folder().ok().map(|folder| folder.join(name));
        let cached: Option<Self> = path.as_ref().and_then(|path| files::load(path).ok());
        let mut cache = Self { path, ..cached.unwrap_or_default() };
        for (name, fates) in &mut cache.fates {
            let doubted = fates.iter().filter(|(_, fate)| **fate != Fate::Sound);
            cache.doubted.extend(doubted.map(|(value, _)| (name.clone(), value.clone())));
            fates.retain(|_, fate| *fate == Fate::Sound);
        }
        cache
    }

    pub(super) fn fate(&self, name: &str, value: &str) -> Option<Fate> {
        self.fates.get(name)?.get(value).copied()
    }

    pub(super) fn save(&self) {
        if let (Some(path), Ok(text)) = (&self.path, files::to_json(self)) {
            files::write(path, &text).ok();
        }
    }
}
