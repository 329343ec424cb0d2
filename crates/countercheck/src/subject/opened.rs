//! A subject, before and after it is made ready.

use std::collections::BTreeSet;
use std::io;
use std::time::Duration;

use countercheck_cnf::{Case, Feature, Options, Task};
use countercheck_gen::Input;
use countercheck_oracle as oracle;
use countercheck_subject::profile::{Profile, Promise};
use countercheck_subject::{Choice, Runner};
use once_cell::sync::OnceCell;
use serde::{Deserialize, Serialize};

use super::built_in::BUILT_IN_COUNTER;
use super::options::{OptionSpace, is_among};
use super::{Accepted, Proposal, Shunned};
use crate::text;

/// A subject that the user has named. Nothing has been installed or started yet.
pub(crate) struct NamedSubject {
    pub(crate) name: String,
    pub(crate) flags: Vec<String>,
    /// The tasks that it supports and that the run asks for.
    pub(crate) tasks: Vec<Task>,
    pub(crate) origin: Origin,
    pub(crate) baseline: Option<Choice>,
}

pub(crate) enum Origin {
    Outside(Choice),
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
    /// The time that it takes on a trivial formula.
    pub(crate) start_up: OnceCell<Duration>,
    /// Its profile's, until more are learned.
    pub(crate) options: OptionSpace,
    /// The findings that the user has accepted, and that it still has.
    pub(crate) accepted: Vec<Accepted>,
    /// An earlier build of it.
    pub(crate) baseline: Option<Box<Subject>>,
    pub(crate) shunned: Shunned,
    proposal: OnceCell<Proposal>,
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
            accepted: Vec::new(),
            baseline: None,
            shunned: Shunned::default(),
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
        Ok(is_among(options, &self.profile().options)
            || is_among(options, &self.proposal()?.values))
    }

    /// The options that its help has and that of its baseline lacks.
    pub(crate) fn new_options(&self) -> io::Result<BTreeSet<&String>> {
        let Some(baseline) = &self.baseline else { return Ok(BTreeSet::new()) };
        Ok(self.proposal()?.described.difference(&baseline.proposal()?.described).collect())
    }

    pub(crate) fn new_options_in(&self, case: &Case) -> io::Result<Options> {
        let mut options = case.options.clone();
        if !options.is_empty() {
            let new = self.new_options()?;
            options.retain(|name, _| new.contains(name));
        }
        Ok(options)
    }

    /// The options whose default is not the one in its baseline's help.
    pub(crate) fn changed_defaults(&self) -> io::Result<BTreeSet<&String>> {
        let Some(baseline) = &self.baseline else { return Ok(BTreeSet::new()) };
        let (own, old) = (&self.proposal()?.defaults, &baseline.proposal()?.defaults);
        Ok(own.keys().filter(|name| old.get(*name).is_some_and(|it| *it != own[*name])).collect())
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
    /// The flags that name it on a command line.
    pub(crate) flags: Vec<String>,
    pub(crate) unsupported: Vec<Feature>,
    /// The known findings of its profile that it no longer has.
    #[serde(default, rename = "mended")]
    pub(crate) fixed: Vec<String>,
    /// ε and δ, if it is approximate.
    pub(crate) promise: Option<(f64, f64)>,
    /// How many options its cases draw from.
    #[serde(default)]
    pub(crate) options: usize,
    /// What was left out of them, in sentences.
    #[serde(default)]
    pub(crate) option_notes: Vec<String>,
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
            flags: subject.flags.clone(),
            unsupported: profile.unsupported.clone(),
            fixed: Vec::new(),
            options: 0,
            option_notes: Vec::new(),
            promise: profile.approximate.map(|Promise { epsilon, delta }| (epsilon, delta)),
        }
    }
}
