//! What a run is to do. Its shards, and its resumption, have the same plan.

use std::time::Duration;

use countercheck_cnf::Task;
use serde::{Deserialize, Serialize};

use super::{Topic, TrialInfo};
use crate::subject::{Lab, SubjectInfo};
use crate::{text, tuning};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Plan {
    pub(crate) job: Job,
    pub(crate) tool_version: String,
    pub(crate) seed: u64,
    pub(crate) cases: Option<u64>,
    /// The time asked for, where it alone bounds the run.
    pub(crate) seconds: Option<f64>,
    pub(crate) tasks: Vec<Task>,
    /// Those that `--task` names.
    #[serde(default)]
    pub(crate) named_tasks: Vec<Task>,
    /// The flags that choose generators and trials, as they were typed.
    pub(crate) selection: Vec<String>,
    pub(crate) subjects: Vec<SubjectInfo>,
    pub(crate) trials: Vec<TrialInfo>,
    /// What was left out of the named corpora, in sentences.
    #[serde(default)]
    pub(crate) notes: Vec<String>,
}

/// The command that a run comes from.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, strum::Display)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Job {
    #[default]
    Test,
    Reduce,
    /// With its bound, in words.
    #[strum(to_string = "sweep within {0}")]
    Sweep(String),
}

impl Plan {
    pub(crate) fn of(job: Job) -> Self {
        Self { job, tool_version: env!("CARGO_PKG_VERSION").into(), ..Self::default() }
    }

    pub(crate) fn with(self, lab: &Lab, seed: u64, trials: Vec<TrialInfo>) -> Self {
        Self {
            seed,
            trials,
            subjects: lab.subjects.iter().map(SubjectInfo::from).collect(),
            ..self
        }
    }

    /// Whether time alone bounds the run, so that sizes and shares may adapt to it.
    pub(crate) fn adapts(&self) -> bool {
        self.job == Job::Test && self.cases.is_none()
    }

    /// The run's time, where the user has `given` this.
    pub(crate) fn time(&self, given: Option<Duration>) -> Option<Duration> {
        given.or(self.adapts().then_some(tuning::DEFAULT_TIME))
    }

    /// The first subject whose program is not the same in both plans, in words.
    pub(crate) fn other_build(&self, other: &Self) -> Option<String> {
        self.subjects.iter().zip(&other.subjects).find_map(|(own, other)| {
            let (own, build) = own.build.as_ref().zip(other.build.as_ref())?;
            (own != build).then(|| format!("its {} is build {build}, not {own}", other.name))
        })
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
                ("job", plan.job.to_string()),
                ("countercheck version", plan.tool_version.clone()),
                ("seed", plan.seed.to_string()),
                ("--cases", plan.cases.map_or("unset".into(), |cases| cases.to_string())),
                ("--time", plan.seconds.map_or("unset".into(), |seconds| format!("{seconds}s"))),
                ("set of tasks", text::list(&plan.tasks)),
                ("set of subjects", text::list(subjects)),
                (
                    "baseline",
                    plan.subjects
                        .iter()
                        .find_map(|it| it.baseline.clone())
                        .unwrap_or("unset".into()),
                ),
                (
                    "choice of generators and trials",
                    format!("`{}`", text::command_line(&plan.selection)),
                ),
            ]
        };
        let mut facts = facts(self).into_iter().zip(facts(other));
        let differing = facts.find(|(own, other)| own != other);
        let fact =
            differing.map(|((what, own), (_, other))| format!("its {what} is {other}, not {own}"));
        // Each output folder has its own saved findings to replay.
        let [own, theirs] = [self, other].map(|plan| {
            Vec::from_iter(plan.trials.iter().filter(|trial| trial.topic != Topic::SavedFindings))
        });
        let is_other = !own.iter().map(|it| &it.name).eq(theirs.iter().map(|it| &it.name));
        let edited = own.iter().zip(&theirs).find(|(own, theirs)| own.content != theirs.content);
        fact.or(is_other.then(|| "it has other trials".into()))
            .or(edited.map(|(it, _)| format!("the file of {} has changed", it.name)))
    }
}
