//! How a failure shows, and when two show in the same way.

use once_cell::sync::Lazy;
use regex::Regex;
use serde::{Deserialize, Serialize};

use countercheck_subject::pattern;

use super::Site;

/// The message of a failure that the user's script has seen.
pub(super) const SCRIPT: &str = "script";
/// In a message, what follows this comes from a stack trace.
pub(super) const TRACE: &str = " | at ";

/// In a message, this stands between the reports of one call.
pub(super) const ALSO: &str = "; also ";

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
    Sanitizer,
    Refused,
    InvalidCircuit,
    Slower,
}

impl Kind {
    /// Whether the subject gave an answer that a user would have believed.
    pub(crate) fn is_wrong_answer(self) -> bool {
        matches!(
            self.family(),
            Self::WrongCount | Self::InvalidModel | Self::InvalidCircuit | Self::NotUniform
        )
    }

    /// One fault can show as a wrong count, a wrong status or a broken relation.
    pub(crate) fn family(self) -> Self {
        if matches!(self, Self::WrongSat | Self::Relation) { Self::WrongCount } else { self }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Symptom {
    pub(crate) kind: Kind,
    /// The signal, the exit code or the property that a circuit lacks.
    pub(crate) ending: String,
    /// The assertion or complaint, without its numbers.
    pub(crate) message: String,
    /// Where a debugger saw it crash, if its message does not say.
    #[serde(default)]
    pub(crate) site: Site,
    /// Whether a crash is behind what reads as a refusal, if traced calls have shown that.
    #[serde(default)]
    pub(crate) is_crash: Option<bool>,
}

impl Symptom {
    pub(super) fn of(kind: Kind, ending: String, message: String) -> Self {
        Self { kind, ending, message, site: Site::default(), is_crash: None }
    }

    /// Whether two failures of one build may print as one finding.
    pub(crate) fn groups_with(&self, other: &Self) -> bool {
        let is_in_same_place = self.ending == other.ending && self.site.is_same_as(&other.site);
        is_in_same_place && self.has_reason_of(other)
            || self.key() == other.key()
                && !self.site.differs_from(&other.site)
                && self.may_share_cause_with(other)
    }

    /// A handler and a refusal may print the same words.
    fn may_share_cause_with(&self, other: &Self) -> bool {
        self.is_crash.zip(other.is_crash).is_none_or(|(own, theirs)| own == theirs)
    }

    /// One helper may abort for many reasons, which only its message tells apart.
    pub(crate) fn has_reason_of(&self, other: &Self) -> bool {
        !self.ending.ends_with("SIGABRT")
            || self.is_of_heap() && other.is_of_heap()
            || self.in_any_build() == other.in_any_build()
    }

    /// The C library words a damaged heap in many ways, by where it happens to notice.
    fn is_of_heap(&self) -> bool {
        const HEAP: [&str; 6] =
            ["free()", "malloc", "realloc()", "munmap_chunk()", "double free", "corrupted "];
        HEAP.iter().any(|start| self.message.starts_with(start))
    }

    /// What such failures have in common, as far as that shows with no debugger.
    pub(crate) fn key(&self) -> String {
        let message = if self.is_of_heap() { "a damaged heap" } else { &self.message };
        format!("{}; {}; {message}", self.family(), self.ending)
    }

    /// A solver that has lost a clause gives a wrong status on one formula, and a wrong model on another.
    fn family(&self) -> Kind {
        if self.kind == Kind::InvalidModel { Kind::WrongCount } else { self.kind.family() }
    }

    /// Whether it points at one place in the program or in its input.
    pub(crate) fn has_fingerprint(&self) -> bool {
        self.names_its_place() || !self.site.is_unknown()
    }

    /// Whether its message does so: an assertion, the frames of a stack, or what was refused.
    pub(crate) fn names_its_place(&self) -> bool {
        static ASSERTION: Lazy<Regex> = Lazy::new(|| {
            pattern(
                r"(?i)assert\w*( failed)?:? *[`'(]|(assert|panicked).*\.\w+:\d+|\.\w+:\d+.*assert",
            )
        });
        let message = &self.message;
        match self.kind {
            Kind::Refused => true,
            Kind::Sanitizer => message.contains(" in "),
            _ if message.is_empty() => false,
            _ => message == SCRIPT || message.contains(TRACE) || ASSERTION.is_match(message),
        }
    }

    /// Whether its fingerprint puts a `later` failure that is like it in the same place. A Rust
    /// panic names no function, and every `unwrap` says the same, so there the line must agree too.
    pub(crate) fn pins_down(&self, later: &Self) -> bool {
        let message = &self.message;
        let is_bare = message.contains("panicked at") && !message.contains("assertion failed");
        self.site.is_same_as(&later.site) && self.has_reason_of(later)
            || self.names_its_place() && (!is_bare || later.message.starts_with(message))
    }

    /// The errors that its message reports, without their places.
    pub(crate) fn flaws(&self) -> impl Iterator<Item = &str> {
        self.message.split(ALSO).filter_map(|report| report.split(" in ").next())
    }

    /// Whether a `later` failure, perhaps of another build, ends in the same way.
    pub(crate) fn is_like(&self, later: &Self) -> bool {
        let (own, theirs) = (self.in_any_build(), later.in_any_build());
        // What a program says just before a signal ends it is mostly its log.
        let is_log = |it: &Self| it.ending.starts_with("died of") && !it.names_its_place();
        // A finding may have been stored with only its place, or only what was said there.
        let is_part = later.message.split(TRACE).any(|part| part == self.message);
        (self.family(), &self.ending) == (later.family(), &later.ending)
            && self.may_share_cause_with(later)
            && (self.site.shares_function_with(&later.site))
                .unwrap_or(own == theirs || is_log(self) && is_log(later) || is_part)
    }

    /// The message without line numbers and the program's name, which change from build to build.
    fn in_any_build(&self) -> String {
        static NAME: Lazy<Regex> = Lazy::new(|| pattern(r"^[\w.+-]+: (?<rest>.*[Aa]ssert)"));
        // An offset stays, as it is all that tells the frames of a stripped program apart.
        static PLACE: Lazy<Regex> =
            Lazy::new(|| pattern(r"(?<file>\.\w+):\d+|[\w.-]+(?<offset>\+0x)"));
        PLACE.replace_all(&NAME.replace(&self.message, "$rest"), "$file$offset").into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn line_numbers_names_and_logs_do_not_tell_aborts_apart_but_assertions_do() {
        let abort =
            |message: &str| Symptom::of(Kind::Crash, "died of SIGABRT".into(), message.into());
        for (one, other, are_alike) in [
            ("a.cpp:7: Assertion `x' failed.", "a.cpp:9: Assertion `x' failed.", true),
            ("old: f: Assertion `x' failed.", "new: f: Assertion `x' failed.", true),
            ("", "reading the file", true),
            ("KeyError: x | at count", "ValueError: x | at count", false),
            ("a.cpp:7: Assertion `x' failed.", "a.cpp:7: Assertion `y' failed.", false),
            ("a.cpp:7: Assertion `x' failed.", "b.cpp:7: Assertion `x' failed.", false),
            ("reading the file", "a.cpp:7: Assertion `x' failed.", false),
            ("panicked at a.rs:7: | at overflow", "panicked at a.rs:9: | at overflow", true),
            ("panicked at a.rs:7: | at overflow", "panicked at a.rs:9: | at no index", false),
            ("panicked at a.rs:7:", "panicked at a.rs:7: | at overflow", true),
            ("panicked at a.rs:7:", "panicked at a.rs:9: | at overflow", false),
            ("assertion failed: x", "panicked at a.rs:9: | at assertion failed: x", true),
        ] {
            assert_eq!(abort(one).is_like(&abort(other)), are_alike, "{one} and {other}");
        }
    }
}
