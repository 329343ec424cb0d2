//! All that is known of a run, as `progress.json` holds it.

use std::collections::{BTreeSet, VecDeque};
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};

use super::{Plan, Results, Shard, Suspect, TrialTally};
use crate::check::{Caller, Meter, Observed};
use crate::finding::known::{self, KnownFinding};
use crate::finding::{self, Bucket};
use crate::subject::Lab;
use crate::triage::Accepted;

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
    /// The seconds that its longest triage took, which is how a run goes over its time.
    #[serde(default)]
    pub(crate) longest_triage: f64,
    /// The seconds that this process has spent on first looks, on all threads.
    #[serde(default)]
    pub(crate) first_looks: f64,
    /// For each source, the first batch that has not been begun.
    #[serde(rename = "next_units")]
    pub(crate) next_batches: Vec<u64>,
    #[serde(default)]
    pub(crate) open_batches: Vec<OpenBatch>,
    /// The trials that had not had what was asked for when the run ended.
    #[serde(default)]
    pub(crate) unreached: BTreeSet<String>,
    /// The failures that have no verdict yet.
    #[serde(default)]
    pub(crate) suspects: VecDeque<Suspect>,
    /// The calls made before the first batch, to see that each subject can be read.
    pub(crate) setup_calls: u64,
    pub(crate) trials: Vec<TrialTally>,
    pub(crate) observed: Vec<Observed>,
    pub(crate) buckets: Vec<Bucket>,
}

/// A batch that has been begun, and not counted.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct OpenBatch {
    pub(crate) source: usize,
    pub(crate) index: u64,
    /// A hash of each failure that it has handed on, so that none is counted twice.
    pub(crate) handed_on: Vec<u64>,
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
            && state.suspects.iter().all(|suspect| suspect.subject < subjects.len())
            && state
                .buckets
                .iter()
                .all(|bucket| subjects.iter().any(|s| s.name == bucket.key.subject));
        ensure!(is_sound, "{} is damaged: its parts do not fit together", path.display());
        Ok(state)
    }

    pub(crate) fn load_known_findings(&mut self, snapshots: &Path) -> Result<()> {
        (self.snapshots, self.known_findings) = (snapshots.to_owned(), known::load(snapshots)?);
        // A resumed run may have excused failures by a file that is gone now.
        for bucket in &mut self.buckets {
            bucket.key.accepted.take_if(|id| self.known_findings.iter().all(|it| it.id != *id));
        }
        Ok(())
    }

    /// Each subject's accepted findings. From now on the search draws less of what they need.
    pub(crate) fn accepted(&mut self, lab: &Lab) -> Result<Vec<Vec<Accepted>>> {
        let (mut all, meter) = (Vec::new(), Meter::default());
        for subject in &lab.subjects {
            let own = self.known_findings.iter().filter(|it| it.profile == subject.profile().name);
            let mut own = own.map(KnownFinding::accepted).collect::<Result<Vec<_>>>()?;
            for it in own.iter_mut().filter(|_| !subject.is_trusted()) {
                it.look_for(Caller { lab, subject, meter: &meter })?;
                if let Some(needs) = it.needs.clone().filter(|_| it.is_in_subject) {
                    subject.shunned.add(it.symptom.key(), needs, &subject.options);
                }
            }
            all.push(own);
        }
        self.setup_calls += meter.calls();
        Ok(all)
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
            said.push(known.save(&self.snapshots, subject.baseline.is_some())?);
            for &at in &finding.buckets {
                self.buckets[at].close();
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
        self.unreached.clear();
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

    /// The first batch of a source, from `index` on, that is this process's to run.
    pub(crate) fn next_own(&self, source: usize, index: u64) -> u64 {
        self.shard.map_or(index, |shard| shard.next_own(source, index))
    }

    pub(crate) fn count(&mut self, batch: Results) {
        for (trial, tally) in batch.trials {
            self.trials[trial].absorb(tally);
        }
        for (subject, observed) in batch.observed {
            self.observed[subject].absorb(observed);
        }
        self.suspects.extend(batch.suspects);
    }
}
