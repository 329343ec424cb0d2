//! All that it takes to make a failure happen again.

use std::time::Duration;

use anyhow::Result;
use countercheck_cnf::number;
use countercheck_gen::Input;
use serde::{Deserialize, Serialize};

use super::{Check, Failure, StoredCase};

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

impl From<&Failure> for Replay {
    fn from(failure: &Failure) -> Self {
        Self {
            check: failure.check.clone(),
            right: failure.input.known.as_ref().map(number::spell),
            waited: failure.gave_up().map(|limit| limit.as_millis() as u64),
            case: (&failure.input.case).into(),
        }
    }
}

impl Replay {
    /// The time limit under which the subject gave up. A longer one would take a slow answer for a fix.
    pub(crate) fn waited(&self) -> Option<Duration> {
        self.waited.map(Duration::from_millis)
    }

    pub(crate) fn input(&self) -> Result<Input> {
        self.case.solved(self.right.as_deref())
    }
}
