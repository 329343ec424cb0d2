//! What the probes have shown of one build, kept from run to run.

use std::collections::BTreeMap;
use std::path::PathBuf;

use countercheck_cnf::{Options, Task};
use countercheck_subject::cache_folder;
use countercheck_subject::profile::Profile;
use serde::{Deserialize, Serialize};

use super::probe::Fate;
use super::proposal::Proposal;
use crate::{files, seed};

/// Raise it when `probe.rs` comes to judge values differently, so that they are tried anew.
const RULES: u32 = 2;

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Cache {
    /// By name and value. A run that is short of time leaves some for the next.
    pub(super) fates: BTreeMap<String, BTreeMap<String, Fate>>,
    /// The combinations that it refuses, once they have been looked for.
    pub(super) illegal: Option<Vec<Options>>,
    #[serde(skip)]
    path: Option<PathBuf>,
}

impl Cache {
    /// A cache that cannot be read or written costs only time, so neither is an error.
    pub(super) fn open(
        content: u64,
        proposal: &Proposal,
        profile: &Profile,
        tasks: &[Task],
    ) -> Self {
        let profile = format!("{profile:?}");
        let key = (content, &proposal.values, profile, tasks, RULES);
        let name = format!("options/{:016x}.json", seed::derive(key));
        let path = cache_folder().ok().map(|folder| folder.join(name));
        let cached: Option<Self> = path.as_ref().and_then(|path| files::load(path).ok());
        Self { path, ..cached.unwrap_or_default() }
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
