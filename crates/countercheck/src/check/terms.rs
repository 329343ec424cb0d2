//! The terms of one observation.

use std::time::Duration;

use countercheck_cnf::Case;
use countercheck_oracle::Budget;
use countercheck_subject::Limits;

use crate::tuning;

#[derive(Clone, Copy)]
pub(crate) struct Terms {
    pub(crate) limits: Limits,
    /// When the first call is stopped. A case that takes longer is not worth the calls that follow.
    pub(crate) patience: Duration,
    pub(crate) rigour: Rigour,
    /// The work that the oracle may spend on a case.
    pub(crate) oracle: Budget,
    /// Whether a variant of a crash is seen to crash in the same place, and not just presumed to.
    pub(crate) checks_site: bool,
    /// Whether the calls go to the build that counts changed lines.
    pub(crate) is_measured: bool,
    /// How often a call is traced, at most, to see what is behind its error message.
    pub(crate) traces: u64,
}

/// How sure an observation must be, from the least to the most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Rigour {
    /// Any answer passes. Variants of a crash need no oracle.
    Ending,
    /// A few misses convict an approximate subject. That steers a search, and proves nothing.
    Quick,
    Proof,
    /// A proof whose first call goes to a worker that has answered nothing before.
    Fresh,
}

impl Terms {
    pub(crate) fn new(limits: Limits, rigour: Rigour) -> Self {
        let oracle = Budget::millis(tuning::ORACLE_BUDGET);
        Self {
            limits,
            patience: Duration::MAX,
            rigour,
            oracle,
            checks_site: false,
            is_measured: false,
            traces: tuning::MOST_TRACED,
        }
    }

    /// The same for the variants of a case. If that has earlier calls, a variant with none must
    /// not go to a worker that has had some.
    pub(crate) fn for_variants_of(self, case: &Case) -> Self {
        if case.earlier.is_empty() { self } else { Self { rigour: Rigour::Fresh, ..self } }
    }

    /// The same with another time limit on each call.
    pub(crate) fn within(self, time: Duration) -> Self {
        Self { limits: Limits { time, ..self.limits }, ..self }
    }
}
