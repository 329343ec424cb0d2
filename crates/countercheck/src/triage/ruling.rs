//! What triage makes of a failure.

use std::time::Duration;

use crate::check::{Failure, Inconclusive};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Verdict {
    /// It fails the run.
    New,
    /// The baseline has it too.
    Old,
    /// The accepted finding with this id covers it.
    Accepted(String),
    /// It was only slow, or only a little slower.
    Passed,
    Inconclusive(Inconclusive),
    /// The subject's cost grows step by step, and it is slow from so many variables on.
    Hard(Inconclusive, u32),
}

/// Why a verdict that took a call or two may yet change on a closer look, which takes many.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Doubt {
    /// We stopped the call early, so the subject has not given up.
    Stopped,
    /// The subject gave up, and the formula may be hard or easy.
    Hardness,
    /// It may need the calls that its worker had before, and would not replay without them.
    History,
    /// Both builds fail, but differently.
    Difference,
    /// Only the subject fails, perhaps by chance. The baseline took this long.
    Chance(Duration),
    /// Only the subject ran out of time, and heuristics are chaotic. The baseline took this long.
    Chaos(Duration),
    /// One race proves no slowdown.
    OneRace,
}

#[derive(Clone)]
pub(crate) struct Ruling {
    /// The failure that was judged. That may be one on a simpler case than was first seen.
    pub(crate) failure: Failure,
    pub(crate) verdict: Verdict,
    pub(super) doubt: Option<Doubt>,
}

impl Ruling {
    pub(super) fn new(failure: Failure, verdict: Verdict) -> Self {
        Self { failure, verdict, doubt: None }
    }

    pub(super) fn unless(self, doubt: Doubt) -> Self {
        Self { doubt: Some(doubt), ..self }
    }

    pub(crate) fn is_final(&self) -> bool {
        self.doubt.is_none()
    }

    /// Whether the case is undecided without a closer look. Otherwise that could only find a
    /// failure which nobody has seen yet, and the verdict may stand as it is.
    pub(crate) fn needs_closer_look(&self, is_named: bool) -> bool {
        match self.doubt {
            None => false,
            Some(Doubt::Stopped | Doubt::Difference) => is_named,
            Some(_) => self.verdict == Verdict::New,
        }
    }
}
