//! A subject, before and after it is made ready.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::sync::Mutex;
use std::time::Duration;

use countercheck_cnf::{Case, Feature, Options, Task, includes};
use countercheck_gen::Input;
use countercheck_oracle as oracle;
use countercheck_subject::profile::{Profile, Promise};
use countercheck_subject::{Choice, Runner, Stack};
use once_cell::sync::OnceCell;
use serde::{Deserialize, Serialize};

use super::built_in::BUILT_IN_COUNTER;
use super::options::{OptionSpace, is_among};
use super::{ChangeInfo, Measured, Proposal, Shunned, Since};
use crate::text;

/// A subject that the user has named. Nothing has been installed or started yet.
pub(crate) struct NamedSubject {
    pub(crate) name: String,
    pub(crate) flags: Vec<String>,
    /// The tasks that it supports and that the run asks for.
    pub(crate) tasks: Vec<Task>,
    pub(crate) origin: Origin,
    pub(crate) baseline: Option<Origin>,
}

pub(crate) enum Origin {
    Outside(Choice),
    /// A baseline that has yet to be built.
    Commit(Box<Since>),
    InProcess(Runner),
}

/// A counter, solver or sampler under test, ready to be asked.
pub(crate) struct Subject {
    pub(crate) name: String,
    /// The flags that name it again, for a replay. A library's subject has none.
    pub(crate) flags: Vec<String>,
    pub(crate) runner: Runner,
    pub(crate) standing: Standing,
    /// What it writes to standard error on a formula that it answers.
    pub(crate) banner: OnceCell<String>,
    pub(crate) start_up: OnceCell<StartUp>,
    /// Its profile's, until more are learned.
    pub(crate) options: OptionSpace,
    /// An earlier build of it.
    pub(crate) baseline: Option<Box<Subject>>,
    pub(crate) baseline_lacks: Lacks,
    /// Where that is a commit: which, and what has changed since.
    pub(crate) change: Option<(Since, ChangeInfo)>,
    pub(crate) measured: Option<Measured>,
    pub(crate) shunned: Shunned,
    /// The fatal signals that it gets in a call that goes well, once that has been traced.
    pub(crate) harmless_signals: OnceCell<BTreeSet<i32>>,
    /// Where a debugger sees a signal in a call that goes well, once that has been tried.
    pub(crate) harmless_stack: OnceCell<Option<Stack>>,
    /// By symptom, how often a debugger has shown no stack; `None` once it has shown one.
    pub(crate) debugged_in_vain: Mutex<BTreeMap<String, Option<u32>>>,
    proposal: OnceCell<Proposal>,
}

/// The time that a subject takes on a trivial formula.
#[derive(Clone, Copy, Default)]
pub(crate) struct StartUp {
    pub(crate) took: Duration,
    /// Its CPU time.
    pub(crate) work: Duration,
}

/// What is new in a subject since its baseline.
#[derive(Default)]
pub(crate) struct Lacks {
    pub(crate) options: BTreeSet<String>,
    pub(crate) tasks: Vec<Task>,
}

/// What a subject's word is worth.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Standing {
    /// It is under test.
    Tested,
    /// It is under test and is the oracle's own code, so the oracle cannot judge it.
    Oracle,
    /// The user vouches for it, where the oracle gives up.
    Trusted,
    /// It is an earlier build of one that is under test.
    Baseline,
}

impl Origin {
    pub(crate) fn profile(&self) -> &Profile {
        match self {
            Self::Outside(choice) => &choice.profile,
            Self::Commit(since) => &since.subject.profile,
            Self::InProcess(runner) => &runner.profile,
        }
    }
}

impl NamedSubject {
    pub(crate) fn profile(&self) -> &Profile {
        self.origin.profile()
    }
}

impl Subject {
    /// Whether it was named by `--against`, and so is not tested.
    pub(crate) fn is_trusted(&self) -> bool {
        self.standing == Standing::Trusted
    }

    pub(crate) fn new(name: String, flags: Vec<String>, runner: Runner) -> Self {
        let is_oracle = runner.profile.name == BUILT_IN_COUNTER;
        let standing = if is_oracle { Standing::Oracle } else { Standing::Tested };
        let options = OptionSpace::new(runner.profile.options.clone());
        Self {
            name,
            flags,
            runner,
            standing,
            banner: OnceCell::new(),
            start_up: OnceCell::new(),
            options,
            baseline: None,
            baseline_lacks: Lacks::default(),
            change: None,
            measured: None,
            shunned: Shunned::default(),
            harmless_signals: OnceCell::new(),
            harmless_stack: OnceCell::new(),
            debugged_in_vain: Mutex::default(),
            proposal: OnceCell::new(),
        }
    }

    pub(super) fn as_baseline(runner: Runner) -> Self {
        Self {
            standing: Standing::Baseline,
            ..Self::new("the baseline".into(), Vec::new(), runner)
        }
    }

    pub(crate) fn profile(&self) -> &Profile {
        &self.runner.profile
    }

    /// The option values that its help and its profile propose.
    pub(crate) fn proposal(&self) -> io::Result<&Proposal> {
        let read = || Ok(Proposal::new(&self.runner.help()?.unwrap_or_default(), self.profile()));
        self.proposal.get_or_try_init(read)
    }

    /// Whether its profile could lead to these options. A stored file may hold any, such as one
    /// that names a file to overwrite.
    pub(crate) fn would_be_given(&self, options: &Options) -> io::Result<bool> {
        let mode = self.profile().modes.iter().find(|it| includes(options, &it.options));
        let options = &mut options.clone();
        options.retain(|name, _| mode.is_none_or(|it| !it.options.contains_key(name)));
        Ok(is_among(options, &self.profile().options)
            || is_among(options, &self.proposal()?.values))
    }

    /// Its defaults that differ in another build, for the options that a case may set.
    pub(crate) fn defaults_unlike(&self, other: &Self) -> io::Result<Options> {
        let (mut own, theirs) = (self.proposal()?.defaults.clone(), other.proposal()?);
        own.retain(|name, value| {
            theirs.values.contains_key(name)
                && theirs.defaults.get(name).is_some_and(|it| it != value)
        });
        Ok(own)
    }

    pub(crate) fn start_up(&self) -> StartUp {
        self.start_up.get().copied().unwrap_or_default()
    }

    /// A time within which it answers what is easy for it.
    pub(crate) fn short_limit(&self) -> Duration {
        self.start_up().took * 2 + Duration::from_millis(100)
    }

    /// Its baseline, if that has the case's task and options.
    pub(crate) fn baseline_for(&self, case: &Case) -> Option<&Self> {
        let Lacks { options, tasks } = &self.baseline_lacks;
        let is_new =
            tasks.contains(&case.task()) || case.options.keys().any(|it| options.contains(it));
        self.baseline.as_deref().filter(|_| !is_new)
    }

    pub(crate) fn options_that_baseline_lacks(&self, case: &Case) -> Options {
        let mut options = case.options.clone();
        options.retain(|name, _| self.baseline_lacks.options.contains(name));
        options
    }

    /// Whether the case may be given to the subject.
    pub(crate) fn supports(&self, case: &Case) -> bool {
        self.profile().tasks.contains(&case.task()) && self.profile().unsupported_in(case).is_none()
    }

    /// Whether a known answer that is independent of the subject is likely to be had.
    pub(crate) fn can_be_judged_on(&self, input: &Input) -> bool {
        self.standing != Standing::Oracle
            || input.known.is_some()
            || input.case.problem.vars <= oracle::SECOND_OPINION_VARS as u32
    }
}

/// What is stored of a subject.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct SubjectInfo {
    pub(crate) name: String,
    pub(crate) profile: String,
    pub(crate) version: String,
    /// A hash of its program.
    #[serde(default)]
    pub(crate) build: Option<String>,
    /// The version and the hash of its baseline.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) baseline: Option<String>,
    /// What has changed since its baseline, if that is a commit.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) change: Option<ChangeInfo>,
    /// Whether the files of its baseline have the same bytes as its own.
    #[serde(default)]
    pub(crate) is_like_baseline: bool,
    /// The flags that name it on a command line.
    pub(crate) flags: Vec<String>,
    pub(crate) unsupported: Vec<Feature>,
    /// The tasks whose textbook formulas its baseline fails.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) new_tasks: Vec<Task>,
    /// ε and δ, if it is approximate.
    pub(crate) promise: Option<(f64, f64)>,
    /// How many options its cases draw from.
    #[serde(default)]
    pub(crate) options: usize,
    /// What was left out of them, in sentences.
    #[serde(default)]
    pub(crate) option_notes: Vec<String>,
}

impl SubjectInfo {
    /// The flags that name it without its baseline, which comes last.
    pub(crate) fn flags_alone(&self) -> &[String] {
        self.flags.split(|it| it == "--baseline").next().unwrap_or_default()
    }
}

impl From<&Subject> for SubjectInfo {
    fn from(subject: &Subject) -> Self {
        let profile = subject.profile();
        Self {
            name: subject.name.clone(),
            profile: profile.name.clone(),
            version: text::one_line(&subject.runner.version),
            build: subject.runner.build(),
            baseline: subject.baseline.as_ref().map(|it| {
                let build = it.runner.build().map(|hash| format!(", build {hash}"));
                text::one_line(&(it.runner.version.clone() + &build.unwrap_or_default()))
            }),
            change: subject.change.as_ref().map(|it| it.1.clone()),
            is_like_baseline: subject
                .baseline
                .as_ref()
                .is_some_and(|it| it.runner.is_identical_to(&subject.runner)),
            flags: subject.flags.clone(),
            unsupported: profile.unsupported.clone(),
            new_tasks: subject.baseline_lacks.tasks.clone(),
            options: subject.options.values.len(),
            option_notes: Vec::new(),
            promise: profile.approximate.map(|Promise { epsilon, delta }| (epsilon, delta)),
        }
    }
}
