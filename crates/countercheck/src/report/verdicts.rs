//! The verdict on each trial and finding.

use std::collections::BTreeSet;

use std::path::{Path, PathBuf};

use countercheck_subject::options::option_words;
use serde::Serialize;

use crate::check::Kind;

use crate::finding::{self, Finding};
use crate::state::{State, Topic, TrialInfo, TrialTally};
use crate::subject::SubjectInfo;
use crate::text;

pub(crate) struct Report {
    pub(crate) state: State,
    /// The output folder, as the user named it.
    pub(crate) out: PathBuf,
    pub(crate) trials: Vec<TrialRow>,
    pub(crate) findings: Vec<Finding>,
}

pub(crate) struct TrialRow {
    pub(crate) name: String,
    /// The position of its subject in the plan.
    pub(crate) subject: usize,
    pub(crate) topic: Topic,
    pub(crate) status: Status,
    pub(crate) tally: TrialTally,
    /// Why it was ignored, why it failed with no finding, or why its pass says little.
    pub(crate) reason: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, strum::Display)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
pub(crate) enum Status {
    Passed,
    Failed,
    Ignored,
}

impl Report {
    pub(crate) fn new(state: State, out: &Path) -> Self {
        let mut findings = finding::group(&state.buckets);
        // A crash is noticed by whoever meets it, and a wrong answer is not.
        findings.sort_by_key(|it| {
            let (kind, has_options) = (it.evidence.kind, it.evidence.has_options());
            (!kind.is_wrong_answer(), matches!(kind, Kind::Refused | Kind::Slower), has_options)
        });
        let row = |(info, tally): (&TrialInfo, &TrialTally)| {
            let is_broken = findings.iter().any(|finding| finding.fails(&info.name));
            let (status, reason) = match is_broken {
                true => (Status::Failed, None),
                false => without_finding(&state, info, tally),
            };
            TrialRow {
                name: info.name.clone(),
                subject: info.subject,
                topic: info.topic.clone(),
                status,
                tally: tally.clone(),
                reason,
            }
        };
        let mut trials: Vec<_> = state.plan.trials.iter().zip(&state.trials).map(row).collect();
        fail_untested(&state, &mut trials);
        Self { state, out: out.to_owned(), trials, findings }
    }

    pub(crate) fn has_failed(&self) -> bool {
        self.trials.iter().any(|trial| trial.status == Status::Failed)
    }

    /// The result of the run, in a few words.
    pub(super) fn verdict(&self) -> String {
        let new = self.findings.iter().filter(|finding| !finding.is_accepted).count() as u64;
        let has_baseline = self.state.plan.subjects.iter().any(|it| it.baseline.is_some());
        match (self.has_failed(), new, has_baseline) {
            (true, 0, _) => "failed, as something was not tested".into(),
            (true, ..) => format!("failed, with {}", text::plural(new, "new finding")),
            _ if !self.state.finished => "not finished".into(),
            (.., true) => "passed, and nothing is worse than the baseline".into(),
            _ => "passed".into(),
        }
    }

    pub(crate) fn subject_of(&self, finding: &Finding) -> &SubjectInfo {
        let mut subjects = self.state.plan.subjects.iter();
        subjects.find(|subject| subject.name == finding.subject).expect("a finding has a subject")
    }

    /// The findings that fail a trial.
    pub(crate) fn findings_of<'a>(
        &'a self,
        trial: &'a TrialRow,
    ) -> impl Iterator<Item = &'a Finding> {
        self.findings.iter().filter(|finding| finding.fails(&trial.name))
    }

    /// The command that runs a finding again.
    pub(crate) fn replay_line(&self, finding: &Finding) -> String {
        if self.subject_of(finding).flags.is_empty() {
            return "cargo test, which replays saved findings first".into();
        }
        let tool = self.state.invocation.first().map_or("countercheck", String::as_str);
        let folder = self.out.join(finding.folder());
        format!(
            "{} replay {}",
            text::one_line(tool),
            text::command_line(&[folder.to_string_lossy()])
        )
    }

    /// The command that goes on shrinking a finding whose shrinking was cut short.
    pub(crate) fn reduce_line(&self, finding: &Finding) -> Option<String> {
        let (evidence, flags) = (&finding.evidence, &self.subject_of(finding).flags);
        if evidence.is_minimal() || flags.is_empty() {
            return None;
        }
        let (case, file) = (&evidence.replay.case, self.out.join(finding.reproducer()));
        let mut words = ["countercheck", "reduce", &file.to_string_lossy(), "-o", "smaller.cnf"]
            .map(String::from)
            .to_vec();
        words.extend(flags.iter().cloned());
        if !case.options.is_empty() {
            words.extend([
                "--with-options".into(),
                text::command_line(&option_words(&case.options)),
            ]);
        }
        if case.seed != countercheck_cnf::Case::PLAIN_SEED {
            words.push(format!("--seed={}", case.seed));
        }

        Some(text::one_line(&text::command_line(&words)))
    }
}

/// A corpus, a task or a subject that has got no verdict at all fails the trials that had it.
fn fail_untested(state: &State, trials: &mut [TrialRow]) {
    if !state.finished || state.failed_fast || state.shard.is_some() {
        return;
    }
    let all = || state.plan.trials.iter().zip(&state.trials);
    let corpora: BTreeSet<_> =
        all().filter(|(_, it)| it.judged() > 0).map(|(it, _)| (it.subject, &it.corpus)).collect();
    let tasks: BTreeSet<_> = all()
        .flat_map(|(info, tally)| {
            tally.tasks.iter().filter(|it| *it.1).map(|(task, _)| (info.subject, task))
        })
        .collect();
    for (row, (info, tally)) in
        trials.iter_mut().zip(all()).filter(|it| it.0.status != Status::Failed)
    {
        let task = tally.tasks.keys().find(|task| !tasks.contains(&(info.subject, task)));
        let what = match (&info.corpus, task) {
            (Some(corpus), _) if !corpora.contains(&(info.subject, &info.corpus)) => {
                format!("no file of {corpus}")
            }
            _ if tally.cases > 0 && corpora.iter().all(|it| it.0 != info.subject) => {
                "no case of the run".into()
            }
            (_, Some(task)) if state.plan.named_tasks.contains(task) => {
                format!("no case of the task {task}")
            }
            _ => continue,
        };
        let why = row.reason.take().unwrap_or_else(|| tally.reasons());
        (row.status, row.reason) =
            (Status::Failed, Some(text::one_line(&format!("{what} reached a verdict; {why}"))));
    }
}

/// The status of a trial that no finding fails. A pass that checked nothing would be a lie.
fn without_finding(
    state: &State,
    info: &TrialInfo,
    tally: &TrialTally,
) -> (Status, Option<String>) {
    let is_file = matches!(info.topic, Topic::File(_) | Topic::SavedFindings);
    let (status, reason) = if let Some(reason) = &info.ignored {
        (Status::Ignored, reason.clone())
    } else if let Some(error) = &tally.error {
        (Status::Failed, error.clone())
    } else if let Some(reason) = &tally.too_hard {
        (
            Status::Ignored,
            format!("inconclusive: {reason}; {} passed", text::plural(tally.judged(), "slice")),
        )
    } else if tally.judged() > 0 {
        if 2 * tally.judged() >= tally.cases {
            return (Status::Passed, None);
        }
        let (judged, cases) = (text::grouped(tally.judged()), text::plural(tally.cases, "case"));
        (Status::Passed, format!("only {judged} of {cases} reached a verdict: {}", tally.reasons()))
    } else if tally.cases > 0 {
        let reasons = tally.reasons();
        match is_file || state.shard.is_some() || state.failed_fast || !state.finished {
            true => (Status::Ignored, format!("inconclusive: {reasons}")),
            false => (
                Status::Failed,
                format!(
                    "no case reached a verdict: {reasons}. Try a longer --timeout, or more --cases."
                ),
            ),
        }
    } else if tally.undrawn > 0 {
        let reason = match info.topic.relation() {
            Some(relation) => {
                format!("the program cannot be asked both sides of: {}", relation.about)
            }
            None => "the program supports none of its formulas".into(),
        };
        (Status::Ignored, reason)
    } else if !state.finished || state.failed_fast {
        (Status::Ignored, "the run was stopped first".into())
    } else if state.shard.is_some() {
        (Status::Ignored, "it has no case in this shard".into())
    } else if is_file {
        (Status::Ignored, "inconclusive: the time ran out first".into())
    } else {
        (Status::Failed, "the time ran out before its first case. Give the run more --time.".into())
    };
    (status, Some(text::one_line(&reason)))
}
