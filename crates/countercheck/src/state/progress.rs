//! All that is known of a run, as `progress.json` holds it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};

use super::{Plan, Results, Shard, Topic, TrialTally};
use crate::check::{Caller, Observed};
use crate::finding::known::{self, KnownFinding};
use crate::finding::{self, Breakage, Bucket, Classified, Evidence, add_breakages};
use crate::lab::Lab;

pub(crate) const PROGRESS: &str = "progress.json";

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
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
    /// For each source, the first batch that has not been counted.
    #[serde(rename = "next_units")]
    pub(crate) next_batches: Vec<u64>,
    /// The calls made before the first batch, to see that each subject can be read.
    pub(crate) setup_calls: u64,
    pub(crate) trials: Vec<TrialTally>,
    pub(crate) observed: Vec<Observed>,
    pub(crate) buckets: Vec<Bucket>,
}

impl State {
    pub(crate) fn new(plan: Plan, invocation: Vec<String>) -> Self {
        Self {
            invocation,
            working_folder: std::env::current_dir().unwrap_or_default(),
            trials: vec![TrialTally::default(); plan.trials.len()],
            observed: vec![Observed::default(); plan.subjects.len()],
            plan,
            ..Self::default()
        }
    }

    /// Reads a saved state, and sees that its parts fit together.
    pub(crate) fn load(path: &Path) -> Result<Self> {
        let state: Self = crate::files::load(path)?;
        let Plan { subjects, trials, .. } = &state.plan;
        let is_sound = (state.trials.len(), state.observed.len()) == (trials.len(), subjects.len())
            && (0.0..1e12).contains(&state.seconds)
            && trials.iter().all(|trial| trial.subject < subjects.len())
            && state
                .buckets
                .iter()
                .all(|bucket| subjects.iter().any(|s| s.name == bucket.key.subject));
        ensure!(is_sound, "{} is damaged: its parts do not fit together", path.display());
        Ok(state)
    }

    /// The known finding that explains a subject's evidence, if one does.
    pub(crate) fn known_as(&self, subject: &str, evidence: &Evidence) -> Option<&KnownFinding> {
        let subject = self.plan.subjects.iter().find(|it| it.name == subject)?;

        // Once a known fault is fixed, what looks like it is another.
        let holds = |known: &&KnownFinding| {
            known.profile == subject.profile && !subject.fixed.contains(&known.id)
        };
        self.known_findings
            .iter()
            .filter(holds)
            .find(|known| known.sighting().silences(evidence.sighting()))
    }

    /// Reads the known findings, and sees which of them each subject no longer has.
    pub(crate) fn load_known_findings(&mut self, lab: &Lab, snapshots: &Path) -> Result<()> {
        (self.snapshots, self.known_findings) = (snapshots.to_owned(), known::load(snapshots)?);
        for (info, subject) in self.plan.subjects.iter_mut().zip(&lab.subjects) {
            info.fixed.clear();
            for known in &self.known_findings {
                let is_fixed = known.is_fixed_in(&mut Caller::new(lab, subject))?;
                info.fixed.extend(is_fixed.then(|| known.id.clone()));
            }
        }
        Ok(())
    }

    /// Makes every finding a known one, and gives the files that this wrote.
    pub(crate) fn accept_findings(&mut self) -> Result<Vec<PathBuf>> {
        let (mut findings, mut written) = (finding::group(&self.buckets), Vec::new());
        findings.retain(|it| self.known_as(&it.subject, &it.evidence).is_none());
        for finding in findings {
            for subject in self.plan.subjects.iter_mut().filter(|it| it.name == finding.subject) {
                let known = KnownFinding::new(&finding, subject);
                written.push(known.save(&self.snapshots)?);
                // Its file may have replaced that of a fixed finding with the same signature.
                subject.fixed.retain(|id| *id != known.id);
                self.known_findings.push(known);
            }
        }
        Ok(written)
    }

    /// Whether a trial is left out when this run is resumed, because only a later release has it.
    /// Findings that have been accepted since are replayed by the next run.
    pub(crate) fn leaves_out(&self, topic: &Topic) -> bool {
        !matches!(topic, Topic::File(_)) && self.plan.trials.iter().all(|it| it.topic != *topic)
    }

    /// Readies a saved run to go on as this plan and shard, or says how it differs from them.
    pub(crate) fn resume(&mut self, plan: &Plan, shard: Option<Shard>) -> Result<(), String> {
        // An upgrade in the middle of a long run must not cost its progress.
        self.plan.upgrade(plan);
        (self.finished, self.failed_fast) = (false, false);
        let running = |plan: &Plan| {
            Vec::from_iter(plan.trials.iter().map(|it| (it.name.clone(), it.ignored.is_none())))
        };
        (plan.difference(&self.plan))
            .or_else(|| plan.other_build(&self.plan))
            .or_else(|| (self.shard != shard).then(|| "it is another shard".into()))
            .or_else(|| {
                (running(&self.plan) != running(plan)).then(|| "it has other trials".into())
            })
            .map_or(Ok(()), Err)
    }

    pub(crate) fn calls(&self) -> u64 {
        let searching = self.observed.iter().map(|observed| observed.calls);
        let shrinking = self.buckets.iter().map(|bucket| bucket.evidence.calls);
        self.setup_calls + searching.chain(shrinking).sum::<u64>()
    }

    pub(crate) fn cases(&self) -> u64 {
        self.trials.iter().map(|trial| trial.cases).sum()
    }

    /// Counts a batch's results. Gives the failures that opened a bucket, each with its position.
    pub(crate) fn count(
        &mut self,
        lab: &Lab,
        (source, index): (usize, u64),
        batch: Results,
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
                    let evidence = Evidence::new(subject, &found, &found.failure);
                    self.buckets.push(Bucket {
                        key,
                        first: (index, source, place),
                        trials,
                        evidence,
                    });
                    opened.push((self.buckets.len() - 1, found));
                }
            }
        }
        opened
    }
}
