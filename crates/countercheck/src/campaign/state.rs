//! All that is known of a run, as `progress.json` holds it. Every report is made from this.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::{Batch, Plan, Shard, TrialTally, Unit};
use crate::check::Observed;
use crate::finding::known::KnownFinding;
use crate::finding::{Breakage, Bucket, Classified, Evidence, add_breakages};
use crate::lab::Lab;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct State {
    pub(crate) plan: Plan,
    pub(crate) shard: Option<Shard>,
    /// How the user started the tool, and with what.
    pub(crate) invocation: Vec<String>,
    pub(crate) working_folder: PathBuf,
    /// The folder that the known findings come from.
    pub(crate) snapshots: PathBuf,
    pub(crate) known_findings: Vec<KnownFinding>,
    pub(crate) finished: bool,
    /// Whether `--fail-fast` has ended the search.
    pub(crate) failed_fast: bool,
    pub(crate) seconds: f64,
    /// For each lane, the first unit that has not been counted.
    pub(crate) next_units: Vec<u64>,
    /// The calls made before the first unit, to see that each subject can be read.
    pub(crate) setup_calls: u64,
    pub(crate) trials: Vec<TrialTally>,
    pub(crate) observed: Vec<Observed>,
    pub(crate) buckets: Vec<Bucket>,
}

impl State {
    pub(crate) fn new(plan: Plan, invocation: Vec<String>) -> Self {
        Self {
            shard: None,
            invocation,
            working_folder: std::env::current_dir().unwrap_or_default(),
            snapshots: PathBuf::new(),
            known_findings: Vec::new(),
            finished: false,
            failed_fast: false,
            seconds: 0.0,
            next_units: Vec::new(),
            setup_calls: 0,
            trials: vec![TrialTally::default(); plan.trials.len()],
            observed: vec![Observed::default(); plan.subjects.len()],
            buckets: Vec::new(),
            plan,
        }
    }

    /// Reads a saved state, and sees that its parts fit together.
    pub(crate) fn load(path: &Path) -> anyhow::Result<Self> {
        let state: Self = crate::files::load(path)?;
        let Plan { subjects, trials, .. } = &state.plan;
        let is_sound = (state.trials.len(), state.observed.len()) == (trials.len(), subjects.len())
            && (0.0..1e12).contains(&state.seconds)
            && trials.iter().all(|trial| trial.subject < subjects.len())
            && state
                .buckets
                .iter()
                .all(|bucket| subjects.iter().any(|s| s.name == bucket.key.subject));
        anyhow::ensure!(is_sound, "{} is damaged: its parts do not fit together", path.display());
        Ok(state)
    }

    /// The known finding that explains a subject's evidence, if one does.
    pub(crate) fn known_as(&self, subject: &str, evidence: &Evidence) -> Option<&KnownFinding> {
        let subject = self.plan.subjects.iter().find(|it| it.name == subject)?;

        // Once a known fault is mended, what looks like it is another.
        let holds = |known: &&KnownFinding| {
            known.profile == subject.profile && !subject.mended.contains(&known.id)
        };
        self.known_findings
            .iter()
            .filter(holds)
            .find(|known| evidence.is_explained_by(&known.signature))
    }

    pub(crate) fn calls(&self) -> u64 {
        let searching = self.observed.iter().map(|observed| observed.calls);
        let shrinking = self.buckets.iter().map(|bucket| bucket.evidence.calls);
        self.setup_calls + searching.chain(shrinking).sum::<u64>()
    }

    pub(crate) fn cases(&self) -> u64 {
        self.trials.iter().map(|trial| trial.cases).sum()
    }

    /// Counts a unit's results. Gives the failures that opened a bucket, each with its position.
    pub(crate) fn count(
        &mut self,
        lab: &Lab,
        unit: Unit,
        batch: Batch,
    ) -> Vec<(usize, Classified)> {
        for (trial, tally) in batch.trials {
            self.trials[trial].absorb(tally);
        }
        for (subject, observed) in batch.observed {
            self.observed[subject].absorb(observed);
        }
        let mut opened = Vec::new();
        for (place, (trial, found)) in batch.failures.into_iter().enumerate() {
            let trial = &self.plan.trials[trial];
            let subject = &lab.subjects[trial.subject];
            let key = found.bucket(&subject.name);
            let example = found.failure.broken.as_ref().map(|(_, words)| words.clone());
            let trials = BTreeMap::from([(trial.name.clone(), Breakage { cases: 1, example })]);
            match self.buckets.iter_mut().find(|bucket| bucket.key == key) {
                Some(bucket) => add_breakages(&mut bucket.trials, trials),
                None => {
                    let evidence = Evidence::new(
                        subject,
                        &found.failure,
                        found.signature.clone(),
                        &found.original,
                    );
                    self.buckets.push(Bucket {
                        key,
                        first: (unit.index, unit.lane, place),
                        trials,
                        evidence,
                    });
                    opened.push((self.buckets.len() - 1, found));
                }
            }
        }
        opened
    }

    /// Adds another shard of the same plan.
    pub(crate) fn merge(&mut self, other: Self) {
        self.seconds = self.seconds.max(other.seconds);
        self.failed_fast |= other.failed_fast;
        for known in other.known_findings {
            if self.known_findings.iter().all(|own| own.id != known.id) {
                self.known_findings.push(known);
            }
        }
        for (info, tally) in other.plan.trials.into_iter().zip(other.trials) {
            match self.plan.trials.iter().position(|own| own.name == info.name) {
                Some(at) => self.trials[at].absorb(tally),
                None => {
                    self.plan.trials.push(info);
                    self.trials.push(tally);
                }
            }
        }
        for (own, observed) in self.observed.iter_mut().zip(other.observed) {
            own.absorb(observed);
        }
        for mut bucket in other.buckets {
            match self.buckets.iter_mut().find(|own| own.key == bucket.key) {
                None => self.buckets.push(bucket),
                Some(own) => {
                    // An unbroken run would have shrunk only the earlier one.
                    if bucket.first < own.first {
                        std::mem::swap(own, &mut bucket);
                    }
                    add_breakages(&mut own.trials, bucket.trials);
                }
            }
        }
    }
}
