//! All that is known of a run, as `progress.json` holds it. Every report is made from this.

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use countercheck_cnf::Feature;
use countercheck_subject::profile::Promise;
use serde::{Deserialize, Serialize};

use super::{Batch, TrialTally, Unit};
use crate::check::Observed;
use crate::finding::accepted::Accepted;
use crate::finding::{Breakage, Bucket, Classified, Evidence, add_breakages};
use crate::lab::{Lab, Target};

/// What a run is to do. Its shards, and its resumption, have the same plan.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Plan {
    /// `test`, `reduce`, or `sweep` with its bound.
    pub(crate) job: String,
    pub(crate) tool_version: String,
    pub(crate) seed: u64,
    pub(crate) cases: Option<u64>,
    /// The time asked for, where it alone bounds the run.
    pub(crate) seconds: Option<f64>,
    pub(crate) tasks: Vec<countercheck_cnf::Task>,
    pub(crate) subjects: Vec<SubjectInfo>,
    pub(crate) trials: Vec<TrialInfo>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct SubjectInfo {
    pub(crate) name: String,
    pub(crate) profile: String,
    pub(crate) version: String,
    /// The flags that name it on a command line.
    pub(crate) flags: Vec<String>,
    pub(crate) unsupported: Vec<Feature>,
    /// The known findings of its profile that it no longer has.
    #[serde(default)]
    pub(crate) mended: Vec<String>,
    /// ε and δ, if it is approximate.
    pub(crate) promise: Option<(f64, f64)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct TrialInfo {
    pub(crate) name: String,
    /// The position of its subject.
    pub(crate) subject: usize,
    /// Why it does not apply, if it does not.
    pub(crate) ignored: Option<String>,
}

/// Part `K` of `N`, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Shard {
    pub(crate) part: u64,
    pub(crate) of: u64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct State {
    pub(crate) plan: Plan,
    pub(crate) shard: Option<Shard>,
    /// How the user started the tool, and with what.
    pub(crate) invocation: Vec<String>,
    pub(crate) working_folder: PathBuf,
    pub(crate) accepted: Vec<Accepted>,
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

impl From<&Target> for SubjectInfo {
    fn from(target: &Target) -> Self {
        let profile = target.profile();
        Self {
            name: target.name.clone(),
            profile: profile.name.clone(),
            version: crate::text::one_line(&target.subject.version),
            flags: target.flags.clone(),
            unsupported: profile.unsupported.clone(),
            mended: Vec::new(),
            promise: profile.approximate.map(|Promise { epsilon, delta }| (epsilon, delta)),
        }
    }
}

impl Plan {
    pub(crate) fn new(job: String, lab: &Lab, seed: u64, trials: Vec<TrialInfo>) -> Self {
        Self {
            job,
            tool_version: env!("CARGO_PKG_VERSION").into(),
            seed,
            cases: None,
            seconds: None,
            tasks: Vec::new(),
            subjects: lab.targets.iter().map(SubjectInfo::from).collect(),
            trials,
        }
    }

    /// The first way in which another plan is not this one. Paths may differ between machines.
    pub(crate) fn difference(&self, other: &Self) -> Option<String> {
        let facts = |plan: &Self| {
            let subjects = plan.subjects.iter().map(|subject| {
                let words = subject.flags.iter().skip(1).take(1).flat_map(|flag| flag.split(' '));
                let names: Vec<_> = words.filter_map(|word| word.rsplit('/').next()).collect();
                format!("{} ({}; {})", subject.name, names.join(" "), subject.version)
            });
            [
                ("job", plan.job.clone()),
                ("countercheck version", plan.tool_version.clone()),
                ("seed", plan.seed.to_string()),
                ("--cases", plan.cases.map_or("unset".into(), |cases| cases.to_string())),
                ("--time", plan.seconds.map_or("unset".into(), |seconds| format!("{seconds}s"))),
                ("set of tasks", crate::text::list(&plan.tasks)),
                ("set of subjects", crate::text::list(subjects)),
            ]
        };
        let mut facts = facts(self).into_iter().zip(facts(other));
        let differing = facts.find(|(own, other)| own != other);
        let fact =
            differing.map(|((what, own), (_, other))| format!("its {what} is {other}, not {own}"));
        // Each output folder has its own saved findings to replay.
        let names = |plan: &Self| -> Vec<String> {
            let names = plan.trials.iter().map(|trial| trial.name.clone());
            names.filter(|name| !name.ends_with(crate::work::SAVED_FINDINGS)).collect()
        };
        fact.or_else(|| (names(self) != names(other)).then(|| "it has other trials".into()))
    }
}

impl State {
    pub(crate) fn new(plan: Plan, invocation: Vec<String>) -> Self {
        Self {
            shard: None,
            invocation,
            working_folder: std::env::current_dir().unwrap_or_default(),
            accepted: Vec::new(),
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
                .all(|bucket| subjects.iter().any(|s| s.name == bucket.key.counter));
        anyhow::ensure!(is_sound, "{} is damaged: its parts do not fit together", path.display());
        Ok(state)
    }

    /// The known finding that explains a subject's evidence, if one does.
    pub(crate) fn accepted_as(&self, counter: &str, evidence: &Evidence) -> Option<&Accepted> {
        let subject = self.plan.subjects.iter().find(|subject| subject.name == counter)?;
        let explains = |known: &&Accepted| evidence.is_explained_by(&known.signature);
        // Once a known fault is mended, what looks like it is another.
        let holds = |known: &&Accepted| {
            known.profile == subject.profile && !subject.mended.contains(&known.id)
        };
        self.accepted.iter().filter(holds).find(explains)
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
            let (key, target) =
                (found.bucket(&lab.targets[trial.subject].name), &lab.targets[trial.subject]);
            let example = found.failure.broken.as_ref().map(|(_, words)| words.clone());
            let trials = BTreeMap::from([(trial.name.clone(), Breakage { cases: 1, example })]);
            match self.buckets.iter_mut().find(|bucket| bucket.key == key) {
                Some(bucket) => add_breakages(&mut bucket.trials, trials),
                None => {
                    let evidence = Evidence::new(
                        target,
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
        for known in other.accepted {
            if self.accepted.iter().all(|own| own.id != known.id) {
                self.accepted.push(known);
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

impl Shard {
    /// The first unit of a lane, from `index` on, that is this shard's. Lanes are staggered, so
    /// that shards get alike shares of the lanes that have few units.
    pub(super) fn next_own(self, lane: usize, index: u64) -> u64 {
        let owner = (index % self.of + lane as u64 % self.of) % self.of;
        index.saturating_add((self.part - 1 + self.of - owner) % self.of)
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let numbers =
            text.split_once('/').and_then(|(k, n)| Some((k.parse().ok()?, n.parse::<u32>().ok()?)));
        match numbers.map(|(part, of)| Self { part, of: of.into() }) {
            Some(shard) if (1..=shard.of).contains(&shard.part) => Ok(shard),
            _ => Err("write K/N with K from 1 to N, as in 2/8"),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.part, self.of)
    }
}
