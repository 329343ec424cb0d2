//! The subjects of a run, and the limits that they run under.

mod accepted;
mod built_in;
mod opened;
pub(crate) mod options;
pub(crate) mod own_runs;
mod proposal;
mod selection;
mod shunned;

use std::time::Duration;

use anyhow::{Context, Result};
use countercheck_subject::{Choice, Limits, Runner, Sandbox};
use once_cell::unsync::OnceCell;

pub(crate) use accepted::{Accepted, Cover, Needs};
pub(crate) use built_in::built_in_profiles;
pub(crate) use opened::{NamedSubject, Origin, Standing, Subject, SubjectInfo};
pub(crate) use proposal::Proposal;
pub(crate) use selection::{CONFIG, Selection, catalog, task};
pub(crate) use shunned::Shunned;

use crate::text;

/// Everything that a check needs beside its case.
pub(crate) struct Lab {
    pub(crate) subjects: Vec<Subject>,
    pub(crate) limits: Limits,
    /// What a short run allows for one proof: of a hang, or that a failure is old.
    pub(crate) full_time: Duration,
}

impl Lab {
    /// Installs and starts the subjects. From here on, Ctrl-C ends calls and not the process.
    pub(crate) fn open(named: Vec<NamedSubject>, offline: bool, limits: Limits) -> Result<Self> {
        countercheck_subject::catch_signals()?;
        let sandbox = OnceCell::new();
        let mut subjects = Vec::new();
        let open =
            |choice: Choice| {
                let sandbox = sandbox.get_or_try_init(Sandbox::new);
                anyhow::Ok(choice.open(
                    offline,
                    sandbox.context("cannot make a scratch folder; check TMPDIR")?,
                )?)
            };
        for NamedSubject { name, flags, origin, baseline, .. } in named {
            let runner = match origin {
                Origin::InProcess(runner) => runner,
                Origin::Outside(choice) => open(choice)?,
            };
            let mut subject = Subject::new(name, flags, runner);
            let baseline = baseline.map(open).transpose().context("--baseline")?;
            subject.baseline = baseline.map(|it| Subject::as_baseline(it).into());
            subjects.push(subject);
        }
        Ok(Self { subjects, limits, full_time: Duration::ZERO })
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
