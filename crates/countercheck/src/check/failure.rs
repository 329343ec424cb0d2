//! One case on which a subject went wrong.

use countercheck_cnf::{Lit, Number};
use countercheck_gen::Draw;
use countercheck_subject::{Reply, last_lines};
use serde::{Deserialize, Serialize};

use super::Check;
use crate::text;

/// The ways to fail.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, strum::Display,
)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Kind {
    WrongSat,
    WrongCount,
    Segfault,
    Crash,
    Relation,
    InvalidModel,
    Hang,
    OutOfMemory,
    NoAnswer,
    NotUniform,
}

impl Kind {
    /// One fault can show as a wrong count, a wrong status or a broken relation.
    pub(crate) fn family(self) -> Self {
        if matches!(self, Self::WrongSat | Self::Relation) { Self::WrongCount } else { self }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Failure {
    pub(crate) kind: Kind,
    /// The signal or exit code, which tells faults of one kind apart.
    pub(crate) ending: String,
    /// The assertion or complaint without its numbers, which does so too.
    pub(crate) message: String,
    pub(crate) draw: Draw,
    /// The check that `draw` fails.
    pub(crate) check: Check,
    /// What happened, in a sentence.
    pub(crate) story: String,
    pub(crate) right: Option<Number>,
    pub(crate) too_high: bool,
    /// Whether it took a statistical test to convict the subject.
    pub(crate) is_statistical: bool,
    /// The subject's last output.
    pub(crate) output: String,
    /// The relation that exposed it, by name, and in words with the real numbers.
    pub(crate) broken: Option<(&'static str, String)>,
    pub(crate) witnesses: Vec<Vec<Lit>>,
}

impl Failure {
    pub(super) fn new(kind: Kind, draw: &Draw, reply: &Reply, story: String) -> Self {
        let mut streams = vec![last_lines(&reply.stdout, 6), last_lines(&reply.stderr, 6)];
        streams.retain(|stream| !stream.is_empty());
        streams.dedup();
        Self {
            kind,
            ending: String::new(),
            message: String::new(),
            draw: draw.clone(),
            check: Check::Answer,
            story,
            right: None,
            too_high: false,
            is_statistical: false,
            output: text::excerpt(&streams.join("\n"), 12),
            broken: None,
            witnesses: Vec::new(),
        }
    }

    /// Whether `other` may be the same fault, if perhaps of another kind.
    pub(crate) fn is_akin_to(&self, other: &Self) -> bool {
        self.kind.family() == other.kind.family()
            && self.ending == other.ending
            && self.message == other.message
    }

    /// Whether shrinking may go on from this failure to `smaller`. A broken relation may become a
    /// wrong answer, once the formula is small enough for the oracle to name the culprit.
    pub(crate) fn may_shrink_to(&self, smaller: &Self) -> bool {
        self.is_akin_to(smaller) && (self.kind == smaller.kind || self.kind == Kind::Relation)
    }
}
