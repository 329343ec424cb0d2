//! Cases as they are kept in files. Formulas are stored, never only the seeds that made them.

use std::collections::BTreeMap;
use std::time::Duration;

use anyhow::{Context, Result};
use countercheck_cnf::dimacs::{self, Dialect};
use countercheck_cnf::{Case, Layout, Task, number};
use countercheck_gen::Input;
use countercheck_subject::Limits;
use serde::{Deserialize, Serialize};

use crate::check::{Check, Failure, Kind};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct StoredCase {
    pub(crate) task: Task,
    /// The problem in the plainest DIMACS.
    pub(crate) cnf: String,
    pub(crate) seed: u32,
    #[serde(default, skip_serializing_if = "Layout::is_empty")]
    pub(crate) layout: Layout,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(crate) options: BTreeMap<String, String>,
    /// The user's own file, if that is what the subject was given.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) text: Option<String>,
}

/// All that it takes to make a failure happen again.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Replay {
    pub(crate) check: Check,
    /// The right answer, kept because the oracle may not be able to work it out.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) right: Option<String>,
    /// If the subject gave up, the milliseconds that it had been given.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    waited: Option<u64>,
    pub(crate) case: StoredCase,
}

impl From<&Case> for StoredCase {
    fn from(case: &Case) -> Self {
        Self {
            task: case.task(),
            cnf: dimacs::plain(&case.problem),
            seed: case.seed,
            layout: case.layout.clone(),
            options: case.options.clone(),
            text: case.text.as_deref().map(String::from),
        }
    }
}

impl StoredCase {
    pub(crate) fn load(&self) -> Result<Case> {
        let problem = dimacs::read(self.cnf.as_bytes()).context("its formula is damaged")?.problem;
        let (layout, options) = (self.layout.clone(), self.options.clone());
        Ok(Case {
            problem,
            goal: self.task.into(),
            layout,
            options,
            seed: self.seed,
            text: self.text.as_deref().map(Into::into),
        })
    }

    /// The formula in the layout that the subject was given.
    pub(crate) fn laid_out(&self) -> String {
        match self.load() {
            Ok(case) if !case.layout.is_empty() => {
                dimacs::write(&case.problem, &case.layout, &Dialect::default())
            }
            _ => self.text.clone().unwrap_or_else(|| self.cnf.clone()),
        }
    }
}

impl From<&Failure> for Replay {
    fn from(failure: &Failure) -> Self {
        let right = failure.right.as_ref().or(failure.input.known.as_ref()).map(number::spell);
        let waited = failure.gave_up.map(|_| failure.took.as_millis() as u64);
        Self { check: failure.check.clone(), right, waited, case: (&failure.input.case).into() }
    }
}

impl Replay {
    /// The limits within which the subject must finish, if the finding is of a kind that it did not.
    /// A longer time would take a slow answer for a fix.
    pub(crate) fn must_finish(&self, family: Kind, limits: Limits) -> Option<Limits> {
        let time = self.waited.map_or(limits.time, Duration::from_millis);
        matches!(family, Kind::Hang | Kind::OutOfMemory | Kind::NoAnswer)
            .then_some(Limits { time, ..limits })
    }

    pub(crate) fn input(&self) -> Result<Input> {
        let right = self.right.as_deref().map(number::parse_complex).transpose();
        Ok(Input::new(self.case.load()?, right.context("its right answer is damaged")?))
    }
}
