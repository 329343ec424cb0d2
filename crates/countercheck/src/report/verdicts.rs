//! The verdict on each trial and finding.

use std::path::{Path, PathBuf};

use serde::Serialize;

use super::undone::undone;
use crate::check::Kind;
use crate::finding::folder::FINDINGS;
use crate::finding::known::REGRESSIONS;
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
    /// What was asked for and not tested, in sentences that say what to do.
    pub(crate) undone: Vec<String>,
}

/// How a run ends (rule 10).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Conclusion {
    /// What was asked for was tested, and passed.
    Passed,
    /// There is a finding.
    Failed,
    Undone,
}

pub(crate) struct TrialRow {
    pub(crate) name: String,
    /// The position of its subject in the plan.
    pub(crate) subject: usize,
    pub(crate) topic: Topic,
    pub(crate) status: Status,
    pub(crate) tally: TrialTally,
    /// Why it was ignored, what is wrong with its file, or why its pass says little.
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
        let trials = state.plan.trials.iter().zip(&state.trials).map(row).collect();
        Self { undone: undone(&state), state, out: out.to_owned(), trials, findings }
    }

    pub(crate) fn conclusion(&self) -> Conclusion {
        match self.findings.iter().any(|finding| !finding.is_accepted) {
            true => Conclusion::Failed,
            false if self.undone.is_empty() => Conclusion::Passed,
            false => Conclusion::Undone,
        }
    }

    /// The same in a few words.
    pub(super) fn verdict(&self) -> String {
        let new = self.findings.iter().filter(|finding| !finding.is_accepted).count() as u64;
        let has_baseline = self.state.plan.subjects.iter().any(|it| it.baseline.is_some());
        match self.conclusion() {
            Conclusion::Failed => format!("failed, with {}", text::plural(new, "new finding")),
            Conclusion::Undone if self.state.finished => {
                "failed, as something was not tested".into()
            }
            Conclusion::Undone => "not finished".into(),
            Conclusion::Passed if has_baseline => {
                "passed, and nothing is worse than the baseline".into()
            }
            Conclusion::Passed => "passed".into(),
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

    /// How to make a test of a finding that has been fixed.
    pub(super) fn how_to_keep(&self, subject: &SubjectInfo, id: &str) -> String {
        let State { snapshots, known_findings, invocation, .. } = &self.state;
        if subject.flags.is_empty() {
            let tests = snapshots.join(REGRESSIONS);
            return format!(
                "copy its shrunk.cnf to {} as a test, and delete any acceptance of it",
                tests.display()
            );
        }
        let is_found_by_id = self.out == Path::new("countercheck-out")
            || known_findings.iter().any(|it| it.id == id);
        let finding = if is_found_by_id { id.into() } else { self.out.join(FINDINGS).join(id) };
        let mut words = vec!["replay".into(), finding.display().to_string(), "--keep".into()];
        words.extend_from_slice(subject.flags_alone());
        if snapshots != Path::new("snapshots") {
            words.extend(["--snapshots".into(), snapshots.display().to_string()]);
        }
        let tool = invocation.first().map_or("countercheck", String::as_str);
        format!("to keep it as a test: {tool} {}", text::command_line(&words))
    }

    /// The command that goes on shrinking a finding whose shrinking was cut short.
    pub(crate) fn reduce_line(&self, finding: &Finding) -> Option<String> {
        let (evidence, flags) = (&finding.evidence, &self.subject_of(finding).flags);
        if evidence.is_minimal() || flags.is_empty() {
            return None;
        }
        Some(text::one_line(&self.reduce_command(finding.reproducer(), flags)))
    }

    /// The command that shrinks a file of the output folder, on the subject that `flags` name.
    pub(super) fn reduce_command(&self, file: impl AsRef<Path>, flags: &[String]) -> String {
        let file = self.out.join(file).display().to_string();
        let command = ["countercheck", "reduce", &file, "-o", "smaller.cnf"].map(String::from);
        text::command_line(&[&command, flags].concat())
    }
}

/// The status of a trial that no finding fails. A pass that checked nothing would be a lie.
fn without_finding(
    state: &State,
    info: &TrialInfo,
    tally: &TrialTally,
) -> (Status, Option<String>) {
    let undecided = state.suspects.iter().filter(|it| it.trials.contains_key(&info.name)).count();
    let (status, reason) = if let Some(reason) = &info.ignored {
        (Status::Ignored, reason.clone())
    } else if let Some(error) = &tally.error {
        (Status::Failed, error.clone())
    } else if undecided > 0 {
        (
            Status::Ignored,
            format!(
                "{} had no verdict when the run ended",
                text::plural(undecided as u64, "failing case")
            ),
        )
    } else if state.unreached.contains(&info.name) && !state.failed_fast {
        (
            Status::Ignored,
            format!("the run ended after {} of it", text::plural(tally.cases, "case")),
        )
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
        (Status::Ignored, format!("no case reached a verdict: {}", tally.reasons()))
    } else if tally.undrawn > 0 {
        let reason = match info.topic.relation() {
            Some(_) => "it needs a task or an input that the program does not take",
            None => "the program supports none of its formulas",
        };
        (Status::Ignored, reason.into())
    } else if !state.finished || state.failed_fast {
        (Status::Ignored, "the run was stopped first".into())
    } else if state.shard.is_some() {
        (Status::Ignored, "it has no case in this shard".into())
    } else {
        (Status::Ignored, "the time ran out before its first case".into())
    };
    (status, Some(text::one_line(&reason)))
}
