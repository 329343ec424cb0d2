//! The subjects of a run, and the limits that they run under.

mod built_in;
mod change;
mod needs;
mod opened;
pub(crate) mod options;
pub(crate) mod own_runs;
mod proposal;
mod selection;
mod shunned;

use std::sync::atomic::AtomicU64;

use anyhow::{Context, Result};
use countercheck_subject::{Choice, Limits, Runner, Sandbox};
use once_cell::unsync::OnceCell;

pub(crate) use built_in::built_in_profiles;
pub(crate) use change::{ChangeInfo, Measured, Since};
pub(crate) use needs::Needs;
pub(crate) use opened::{Lacks, NamedSubject, Origin, Standing, StartUp, Subject, SubjectInfo};
pub(crate) use proposal::Proposal;
pub(crate) use selection::{CONFIG, GIT, Selection, catalog, task};
pub(crate) use shunned::Shunned;

use crate::text;

/// Everything that a check needs beside its case.
pub(crate) struct Lab {
    pub(crate) subjects: Vec<Subject>,
    pub(crate) limits: Limits,
    /// Whether the user has chosen the time limit.
    pub(crate) is_timeout_given: bool,
    /// The calls that have been begun, for the progress line. Reports count them job by job.
    pub(crate) calls: AtomicU64,
}

impl Lab {
    /// Installs and starts the subjects. From here on, Ctrl-C ends calls and not the process.
    pub(crate) fn open(named: Vec<NamedSubject>, offline: bool, limits: Limits) -> Result<Self> {
        countercheck_subject::catch_signals()?;
        let sandbox = OnceCell::new();
        let mut subjects = Vec::new();
        let start =
            |choice: Choice| {
                let sandbox = sandbox.get_or_try_init(Sandbox::new);
                anyhow::Ok(choice.open(
                    offline,
                    sandbox.context("cannot make a scratch folder; check TMPDIR")?,
                )?)
            };
        let open = |origin| match origin {
            Origin::InProcess(runner) => anyhow::Ok((runner, None)),
            Origin::Outside(choice) => Ok((start(choice)?, None)),
            Origin::Commit(since) => {
                let tree = since.checkout.build_commit(&since.commit, &since.fetched)?;
                let info = ChangeInfo {
                    notes: tree.differences(&since.fetched)?,
                    ..ChangeInfo::default()
                };
                Ok((start(since.subject.within(&tree)?)?, Some((*since, info))))
            }
        };
        for NamedSubject { name, flags, origin, baseline, .. } in named {
            let mut subject = Subject::new(name, flags, open(origin)?.0);
            let (baseline, change) = baseline.map(open).transpose().context("--baseline")?.unzip();
            subject.change = change.flatten();
            let is_separate = |it: &Runner| it.ensure_separate_from(&subject.runner);
            baseline.iter().try_for_each(is_separate).context("--baseline")?;
            subject.baseline = baseline.map(|it| Subject::as_baseline(it).into());
            subjects.push(subject);
        }
        Ok(Self { subjects, limits, is_timeout_given: false, calls: AtomicU64::new(0) })
    }

    pub(crate) fn with_baselines(&self) -> impl Iterator<Item = &Subject> {
        self.subjects.iter().flat_map(|it| [it].into_iter().chain(it.baseline.as_deref()))
    }

    /// Which program and version each subject is, a line each.
    pub(crate) fn introduce(&self) -> String {
        let line = |subject: &Subject| {
            let Runner { version, place, .. } = &subject.runner;
            let verb = match subject.standing {
                Standing::Trusted => "trusting",
                Standing::Baseline => "against",
                _ => "testing",
            };
            let build =
                subject.runner.build().map(|it| format!(", build {it}")).unwrap_or_default();
            text::one_line(&format!("{verb} {}: {version} ({place}{build})", subject.name)) + "\n"
        };
        self.with_baselines().map(line).collect()
    }
}
