//! The cases that have shown something new. For each feature the quickest case is kept.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result};
use countercheck_cnf::Case;
use rand::seq::IndexedRandom;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::files;
use crate::finding::StoredCase;
use crate::seed::Rng;

/// A subject that prints random words must not fill the memory.
const MOST_FEATURES: usize = 20_000;

#[derive(Default)]
pub(super) struct Pool {
    features: Vec<Feature>,
    /// Where each feature stands, by its hash.
    places: FxHashMap<u32, usize>,
}

struct Feature {
    hash: u32,
    /// How many cases have shown it.
    hits: u32,
    quickest: Arc<Kept>,
}

struct Kept {
    case: Case,
    time: Duration,
}

/// `kept/SUBJECT.json`.
#[derive(Serialize, Deserialize)]
struct Stored {
    cases: Vec<StoredKept>,
}

#[derive(Serialize, Deserialize)]
struct StoredKept {
    case: StoredCase,
    microseconds: u64,
    /// The hash and the hits of each feature that it is kept for.
    features: Vec<(u32, u32)>,
}

impl Pool {
    /// Counts what a case has shown, and keeps it if that is new, or if it is much quicker.
    pub(super) fn offer(&mut self, case: Case, time: Duration, features: &[u32]) {
        let kept = Arc::new(Kept { case, time });
        features.iter().for_each(|&hash| self.count(hash, 1, &kept));
    }

    fn count(&mut self, hash: u32, hits: u32, kept: &Arc<Kept>) {
        if let Some(&at) = self.places.get(&hash) {
            let feature = &mut self.features[at];
            feature.hits = feature.hits.saturating_add(hits);
            if kept.time < feature.quickest.time.mul_f64(0.7) {
                feature.quickest = kept.clone();
            }
        } else if self.features.len() < MOST_FEATURES {
            self.places.insert(hash, self.features.len());
            self.features.push(Feature { hash, hits, quickest: kept.clone() });
        }
    }

    /// A case to build on: one that shows a rare feature, and is quick.
    pub(super) fn pick(&mut self, rng: &mut Rng) -> Option<Case> {
        const RIVALS: usize = 8;
        let rivals = (0..RIVALS).filter_map(|_| self.features.choose(rng));
        let cost = |it: &&Feature| (u128::from(it.hits) + 3) * it.quickest.time.as_micros();
        let at = self.places[&rivals.min_by_key(cost)?.hash];
        // A feature that came by chance, and never again, must not be built on for ever.
        self.features[at].hits = self.features[at].hits.saturating_add(1);
        Some(self.features[at].quickest.case.clone())
    }

    pub(super) fn load(path: &Path) -> Result<Self> {
        let mut pool = Self::default();
        let Stored { cases } = files::load(path)?;
        for (at, StoredKept { case, microseconds, features }) in cases.into_iter().enumerate() {
            let case = case
                .load()
                .with_context(|| format!("cannot read case {} of {}", at + 1, path.display()))?;
            let kept = Arc::new(Kept { case, time: Duration::from_micros(microseconds) });
            features.into_iter().for_each(|(hash, hits)| pool.count(hash, hits, &kept));
        }
        Ok(pool)
    }

    pub(super) fn save(&self, path: &Path) -> Result<()> {
        let (mut cases, mut places) = (Vec::new(), FxHashMap::default());
        for Feature { hash, hits, quickest } in &self.features {
            let at = *places.entry(Arc::as_ptr(quickest)).or_insert_with(|| {
                let (case, microseconds) =
                    ((&quickest.case).into(), quickest.time.as_micros() as u64);
                cases.push(StoredKept { case, microseconds, features: Vec::new() });
                cases.len() - 1
            });
            cases[at].features.push((*hash, *hits));
        }
        files::write(path, &files::to_json(&Stored { cases })?)
    }
}
