//! The verdict on each trial and finding.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use countercheck_cnf::Case;
use countercheck_subject::options::option_words;
use serde::Serialize;

use crate::finding::folder::{self, WITH_DEFAULTS};
use crate::finding::{self, Finding, StoredCase};
use crate::lab::SubjectInfo;
use crate::state::{State, Topic, TrialInfo, TrialTally};
use crate::text;

pub(crate) struct Report {
    pub(crate) state: State,
    /// The output folder, as the user named it.
    pub(crate) out: PathBuf,
    pub(crate) trials: Vec<TrialRow>,
    pub(crate) findings: Vec<Entry>,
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

/// A finding in a report.
pub(crate) struct Entry {
    pub(crate) finding: Finding,
    /// Whether the user has accepted it.
    pub(crate) is_known: bool,
}

impl Report {
    pub(crate) fn new(state: State, out: &Path) -> Self {
        let entry = |finding: Finding| Entry { is_known: finding.is_accepted, finding };
        let mut findings: Vec<Entry> =
            finding::group(&state.buckets).into_iter().map(entry).collect();
        // A crash is noticed by whoever meets it, and a wrong answer is not.
        findings.sort_by_key(|entry| !entry.finding.evidence.kind.is_wrong_answer());
        let row = |(info, tally): (&TrialInfo, &TrialTally)| {
            let is_broken = findings.iter().any(|entry| entry.fails(&info.name));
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
        let new = self.findings.iter().filter(|entry| !entry.is_known).count() as u64;
        let has_baseline = self.state.plan.subjects.iter().any(|it| it.baseline.is_some());
        match (self.has_failed(), new, has_baseline) {
            (true, 0, _) => "failed, as something was not tested".into(),
            (true, ..) => format!("failed, with {}", text::plural(new, "new finding")),
            _ if !self.state.finished => "not finished".into(),
            (.., true) => "passed, and nothing is worse than the baseline".into(),
            _ => "passed".into(),
        }
    }

    pub(crate) fn subject_of(&self, entry: &Entry) -> &SubjectInfo {
        let mut subjects = self.state.plan.subjects.iter();
        subjects
            .find(|subject| subject.name == entry.finding.subject)
            .expect("a finding has a subject")
    }

    /// The findings that fail a trial.
    pub(crate) fn findings_of<'a>(
        &'a self,
        trial: &'a TrialRow,
    ) -> impl Iterator<Item = &'a Entry> {
        self.findings.iter().filter(|entry| entry.fails(&trial.name))
    }

    /// The command that runs a finding again.
    pub(crate) fn replay_line(&self, entry: &Entry) -> String {
        if self.subject_of(entry).flags.is_empty() {
            return "cargo test, which replays saved findings first".into();
        }
        let tool = self.state.invocation.first().map_or("countercheck", String::as_str);
        let folder = self.out.join(entry.folder());
        format!(
            "{} replay {}",
            text::one_line(tool),
            text::command_line(&[folder.to_string_lossy()])
        )
    }

    /// The command that goes on shrinking a finding whose shrinking was cut short.
    pub(crate) fn reduce_line(&self, entry: &Entry) -> Option<String> {
        let (evidence, flags) = (&entry.finding.evidence, &self.subject_of(entry).flags);
        if evidence.is_minimal() || flags.is_empty() {
            return None;
        }
        let (case, file) = (&evidence.replay.case, self.out.join(entry.reproducer()));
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

impl Entry {
    /// Its folder, within the output folder.
    pub(crate) fn folder(&self) -> PathBuf {
        Path::new("findings").join(text::slug(&self.finding.id))
    }

    /// Its shrunk formula, within the output folder.
    pub(crate) fn reproducer(&self) -> PathBuf {
        self.folder().join(folder::SHRUNK)
    }

    fn fails(&self, trial: &str) -> bool {
        !self.is_known && self.finding.trials.contains_key(trial)
    }

    /// What went wrong, in a line.
    pub(crate) fn headline(&self) -> String {
        self.titled(self.finding.evidence.kind)
    }

    /// The same under another title than the kind of failure.
    pub(super) fn titled(&self, title: impl Display) -> String {
        let evidence = &self.finding.evidence;
        let flaky = if evidence.signature.flaky { " (flaky)" } else { "" };
        text::one_line(&format!("{title}{flaky}: {}", evidence.description))
    }

    /// The size of its formula, and how it came to be.
    pub(crate) fn size(&self) -> String {
        let evidence = &self.finding.evidence;
        format!(
            "{}, {}{}",
            text::plural(evidence.variables.into(), "variable"),
            text::plural(evidence.clauses as u64, "clause"),
            if evidence.is_minimal() { "" } else { "; shrinking was cut short" }
        )
    }

    /// Whether it happens with default options, if its subject has any, or else with which.
    pub(crate) fn options(&self, subject: &SubjectInfo) -> Option<String> {
        let options = &self.finding.evidence.replay.case.options;
        let listed = || text::one_line(&text::command_line(&option_words(options)));
        Some(match (options.len(), &self.finding.with_defaults) {
            (0, _) => {
                return (subject.options > 0).then(|| "It happens with default options".into());
            }
            (_, Some(StoredCase { seed, .. })) => format!(
                "This formula needs {}, but {WITH_DEFAULTS} seems to show the same bug with default options{}",
                listed(),
                if *seed == Case::PLAIN_SEED { String::new() } else { format!(" and seed {seed}") }
            ),
            (count @ 13.., _) => {
                format!("It was seen with {count} options, of which it may need only a few")
            }
            _ => format!("It was seen only with non-default options: {}", listed()),
        })
    }

    /// The options with each of which its shrunk case passes, if there are any.
    pub(crate) fn cures(&self) -> Option<String> {
        let cures = self.finding.evidence.signature.cures.as_ref().filter(|it| !it.is_empty())?;
        let each = if cures.len() > 1 { "each of " } else { "" };
        Some(text::one_line(&format!("This formula passes with {each}{}", text::list(cures))))
    }

    /// How a trial's relation is broken, in words with the real numbers.
    pub(crate) fn relation_in(&self, trial: &TrialRow) -> Option<String> {
        let name = trial.topic.relation().map(|relation| relation.name);
        let on_shrunk = name.and_then(|name| self.finding.evidence.broken.get(name));
        let on_other = || {
            Some(format!(
                "{} (before shrinking)",
                self.finding.trials.get(&trial.name)?.example.as_ref()?
            ))
        };
        on_shrunk.cloned().or_else(on_other).map(|words| text::one_line(&words))
    }
}
