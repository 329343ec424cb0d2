//! A failure that waits for triage.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::check::Failure;
use crate::finding::{Breakage, Place};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Suspect {
    /// The position of its subject.
    pub(crate) subject: usize,
    /// The trials that it is a case of. Relations share their calls.
    pub(crate) trials: BTreeMap<String, Breakage>,
    pub(crate) place: Place,
    /// Whether its case comes from a list, and was not drawn at random.
    pub(crate) is_named: bool,
    /// Whether its case has been counted, so that only a new failure is news.
    pub(crate) is_counted: bool,
    pub(crate) failure: Failure,
}
