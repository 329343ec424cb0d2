//! All that is known of a run, as `progress.json` holds it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};

use super::{Plan, Results, Shard, TrialTally};
use crate::check::{Caller, Observed};
use crate::finding::known::{self, KnownFinding};
use crate::finding::{self, Breakage, Bucket, Classified, Evidence, Signature, add_breakages};
use crate::subject::Lab;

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

    /// Reads the known findings, and gives each subject those that it still has. Once a known fault
    /// is fixed, what looks like it is another.
    pub(crate) fn load_known_findings(&mut self, lab: &mut Lab, snapshots: &Path) -> Result<()> {
        (self.snapshots, self.known_findings) = (snapshots.to_owned(), known::load(snapshots)?);
        for (at, info) in self.plan.subjects.iter_mut().enumerate() {
            let mut accepted = Vec::new();
            info.fixed.clear();
            for known in self.known_findings.iter().filter(|it| it.profile == info.profile) {
                match known.is_fixed_in(&mut Caller::new(lab, &lab.subjects[at]))? {
                    true => info.fixed.push(known.id.clone()),
                    false => accepted.push(known.accepted()?),
                }
            }
            // A resumed run may have excused failures by a file that is gone now.
            for bucket in self.buckets.iter_mut().filter(|it| it.key.subject == info.name) {
                bucket.key.accepted.take_if(|id| accepted.iter().all(|it| it.id != *id));
            }
            lab.subjects[at].accepted = accepted;
        }
        Ok(())
    }

    /// Makes every finding a known one, and says of each what that covers.
    pub(crate) fn accept_findings(&mut self) -> Result<Vec<String>> {
        let mut said = Vec::new();
        for finding in finding::group(&self.buckets).iter().filter(|it| !it.is_accepted) {
            let Some(subject) = self.plan.subjects.iter().find(|it| it.name == finding.subject)
            else {
                continue;
            };
            let mut known = KnownFinding::new(finding, subject);
            said.push(known.save(&self.snapshots)?);
            for &at in &finding.buckets {
                self.buckets[at].key.accepted = Some(known.id.clone());
            }
            self.known_findings.push(known);
        }
        Ok(said)
    }

    /// Whether this release can go on with it. Another one draws other cases from the same seed.
    pub(crate) fn is_of_this_release(&self) -> bool {
        self.plan.tool_version == env!("CARGO_PKG_VERSION")
    }

    /// Readies a saved run to go on as this plan and shard, or says how it differs from them.
    pub(crate) fn resume(&mut self, plan: &Plan, shard: Option<Shard>) -> Result<(), String> {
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
                    let mut evidence = Evidence::new(subject, &found, &found.failure);
                    // What is accepted is neither probed nor shrunk again.
                    if let Some(known) =
                        self.known_findings.iter().find(|it| key.accepted.as_ref() == Some(&it.id))
                    {
                        let shape = known
                            .signature
                            .shape
                            .filter(|_| known.replay.case == evidence.replay.case);
                        evidence.signature = Signature { shape, ..known.signature.clone() };
                    }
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
