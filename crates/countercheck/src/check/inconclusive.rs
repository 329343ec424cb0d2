//! Why a case says nothing either way.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Inconclusive {
    #[error("no answer is known")]
    NoAnswerKnown,
    #[error("it disagrees with {0}, and nothing shows it to be the wrong one")]
    Disputed(String),
    /// The check, or the subject's profile, does not cover the case.
    #[error("the check does not apply to it")]
    Inapplicable,
    #[error("its circuit was too hard to check")]
    Unverified,
    #[error("its reduced formula was too hard to count; --against names a counter for those")]
    Uncounted,
    #[error("it gave up")]
    GaveUp,
    #[error("it refused a case with {0}, which it need not accept")]
    Refused(String),
    #[error("it refused its options")]
    RefusedOptions,
    /// It answers our rewrite of the file rightly.
    #[error("a file's own text, as {0}")]
    RefusedText(String),
    #[error("the baseline gave no answer")]
    BaselineGaveUp,
    #[error("the baseline failed")]
    BaselineFailed,
    #[error("its stored case has an option that the profile would not pass")]
    ForeignOptions,
    #[error("it took longer than --timeout")]
    OverTime,
    #[error("it needed more than --memory")]
    OverMemory,
    #[error("it wrote too much")]
    OverOutput,
    #[error("a slow call was stopped to save time")]
    Stopped,
    #[error("the weights go beyond the range of floating point")]
    Overflow,
    #[error("it calls its answer heuristic, which promises nothing")]
    Heuristic,
    #[error("it missed its promise, but with no {{seed}} in its arguments that may be chance")]
    NoFreshSeed,
}
