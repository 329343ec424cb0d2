//! One case on which a subject went wrong.

use std::time::Duration;

use countercheck_cnf::{Case, Field, Goal, Lit, Number};
use countercheck_gen::Input;
use countercheck_subject::{Limits, Outcome, Reply, last_lines, pattern};
use num_traits::Zero;
use once_cell::sync::Lazy;
use regex::Regex;
use serde::{Deserialize, Serialize};

use super::Deviation;
use crate::check::relations::{Interval, Relation};
use crate::text;

/// The message of a failure that the user's script has seen.
pub(super) const SCRIPT: &str = "script";

/// What a case is held to.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Check {
    /// The right answer: known by construction, else from the oracle, else from other subjects.
    Answer,
    /// A metamorphic relation, with the salt that fixes its random choices.
    Relation { name: String, salt: u32 },
    /// Solutions that were found, which the count must reach.
    Witnesses,
    /// The subject is the user's script, which exits 0 while the fault is there.
    Script,
    /// The answer of the baseline, where no right one is known.
    Baseline,
    /// The time that the baseline takes.
    Speed,
}

impl Check {
    /// Whether it compares the subject with its baseline.
    pub(crate) fn needs_baseline(&self) -> bool {
        matches!(self, Self::Baseline | Self::Speed)
    }

    pub(crate) fn relation(relation: &Relation, salt: u32) -> Self {
        Self::Relation { name: relation.name.into(), salt }
    }
}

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

#[derive(Clone, Debug)]
pub(crate) struct Failure {
    pub(crate) kind: Kind,
    /// The signal, the exit code or the property that a circuit lacks, which tells faults of one kind apart.
    pub(crate) ending: String,
    /// The assertion or complaint without its numbers, which does so too.
    pub(crate) message: String,
    pub(crate) input: Input,
    /// The check that `input` fails.
    pub(crate) check: Check,
    /// What happened, in a sentence.
    pub(crate) description: String,
    pub(crate) right: Option<Number>,
    /// What its wrong answer may stand for.
    pub(crate) got: Option<Interval>,
    pub(crate) too_high: bool,
    pub(crate) deviation: Option<Deviation>,
    /// Whether it took a statistical test to convict the subject.
    pub(crate) is_statistical: bool,
    /// Whether it said why and left of its own accord, as a refusal does.
    pub(crate) is_clean: bool,
    /// The subject's last output.
    pub(crate) output: String,
    /// The relation that exposed it, by name, and in words with the real numbers.
    pub(crate) broken: Option<(&'static str, String)>,
    pub(crate) witnesses: Vec<Vec<Lit>>,
    pub(crate) written: Option<Written>,
    /// How long the call took.
    pub(crate) took: Duration,
    /// If the subject gave up, limits that are enough to see it do so again.
    pub(crate) gave_up: Option<Limits>,
    /// The case that it was first seen on, if `input` is a smaller one.
    pub(crate) first_seen: Option<Box<Case>>,
    /// Why it does not fail the run, if it does not.
    pub(crate) excuse: Option<Excuse>,
    /// What the baseline makes of the case, if there is one and it does not fail in the same way.
    pub(crate) on_baseline: Option<OnBaseline>,
}

#[derive(Clone, Debug)]
pub(crate) enum Excuse {
    /// The accepted finding with this id covers it.
    Accepted(String),
    /// The baseline fails in the same way.
    Old,
    /// The baseline is wrong too, but gives another answer.
    OldOrNot,
}

#[derive(Clone, Debug, strum::Display)]
pub(crate) enum OnBaseline {
    #[strum(to_string = "The baseline passes this case")]
    Passes(Duration),
    #[strum(to_string = "The baseline does not know {0}, which the failure needs")]
    Lacks(String),
    #[strum(to_string = "The baseline does not fail in this way: {0}")]
    Otherwise(String),
}

/// The circuit or the reduced formula that a subject wrote, where it is small enough to keep.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Written {
    pub(crate) text: String,
    /// The circuit's node that is at fault, by its place in the file.
    pub(crate) node: Option<usize>,
}

impl Written {
    fn of(reply: &Reply) -> Option<Self> {
        let Outcome::Wrote(product) = &reply.outcome else { return None };
        let text = String::from_utf8_lossy(&product.bytes).into_owned();
        (!text.is_empty()).then_some(Self { text, node: None })
    }
}

impl Failure {
    pub(super) fn new(kind: Kind, input: &Input, reply: &Reply, description: String) -> Self {
        let mut streams = vec![last_lines(&reply.stdout, 6), last_lines(&reply.stderr, 6)];
        streams.retain(|stream| !stream.is_empty());
        streams.dedup();
        Self {
            kind,
            ending: String::new(),
            message: String::new(),
            input: input.clone(),
            check: Check::Answer,
            description,
            right: None,
            got: None,
            too_high: false,
            deviation: None,
            is_statistical: false,
            is_clean: false,
            output: text::excerpt(&streams.join("\n"), 12),
            broken: None,
            witnesses: Vec::new(),
            written: Written::of(reply),
            took: reply.took,
            gave_up: None,
            first_seen: None,
            excuse: None,
            on_baseline: None,
        }
    }

    /// An answer that is not `truth`. `reruns` has words on the statistical test, if it took one.
    pub(super) fn wrong_answer(
        input: &Input,
        reply: &Reply,
        value: &Number,
        truth: &Number,
        reruns: &str,
    ) -> Self {
        let about_status = value.is_zero() != truth.is_zero() && !input.case.task().is_weighted();
        let kind = if about_status { Kind::WrongSat } else { Kind::WrongCount };
        let [got, right] = [value, truth].map(|value| in_words(input.case.goal, value));
        let modulo = if let Field::Modulo(prime) = input.case.problem.field {
            format!(" modulo {prime}")
        } else {
            String::new()
        };
        let description =
            format!("it answers {got}, but the right answer{modulo} is {right}{reruns}");
        Self {
            right: Some(truth.clone()),
            too_high: value > truth && input.case.task().is_ordered(),
            is_statistical: !reruns.is_empty(),
            ..Self::new(kind, input, reply, description)
        }
    }

    pub(crate) fn symptom(&self) -> String {
        symptom(self.kind, &self.ending, &self.message)
    }

    /// The same without line numbers, which any edit above them changes.
    pub(crate) fn symptom_in_any_build(&self) -> String {
        static LINE: Lazy<Regex> = Lazy::new(|| pattern(r"(\.\w+):\d+|\+0x\w+"));
        LINE.replace_all(&self.symptom(), "$1").into_owned()
    }

    /// Its case, with the right answer if that has been worked out.
    pub(crate) fn solved_input(&self) -> Input {
        let mut input = self.input.clone();
        input.known = input.known.or(self.right.clone());
        input
    }

    pub(crate) fn excused(self, excuse: Excuse) -> Box<Self> {
        Box::new(Self { excuse: Some(excuse), ..self })
    }

    pub(crate) fn names_its_fault(&self) -> bool {
        names_its_fault(self.kind, &self.message)
    }

    /// Whether `other` may be the same fault, if perhaps of another kind. An error that is slight
    /// on a large formula may be gross on a smaller one, but seldom the other way round.
    pub(crate) fn is_akin_to(&self, other: &Self) -> bool {
        // Under a short limit, a call may end before it has used up the memory.
        self.gave_up.is_some() && other.gave_up.is_some()
            || self.kind.family() == other.kind.family()
                && self.symptom() == other.symptom()
                && (self.deviation, other.deviation)
                    != (Some(Deviation::Gross), Some(Deviation::Slight))
    }

    /// Whether shrinking may go on from this failure to `smaller`. A broken relation may become a
    /// wrong answer, once the formula is small enough for the oracle to name the culprit.
    pub(crate) fn may_shrink_to(&self, smaller: &Self) -> bool {
        let is_only_new = |it: &Self| !matches!(it.on_baseline, Some(OnBaseline::Otherwise(_)));
        self.is_akin_to(smaller)
            && self.input.case.text.is_some() == smaller.input.case.text.is_some()
            && (self.kind == smaller.kind || self.kind == Kind::Relation)
            && (is_only_new(smaller) || !is_only_new(self))
    }
}

/// An answer in the words of its goal.
pub(super) fn in_words(goal: Goal, value: &Number) -> String {
    match (goal, value.is_zero()) {
        (Goal::Count, _) => text::number(value),
        (Goal::Qbf, is_zero) => (!is_zero).to_string(),
        (_, true) => "unsatisfiable".into(),
        (_, false) => "satisfiable".into(),
    }
}

/// The ending and the message, in a form that is equal for failures that end in the same way.
pub(crate) fn symptom(kind: Kind, ending: &str, message: &str) -> String {
    // The C library words a damaged heap in many ways, by where it happens to notice.
    const HEAP: [&str; 6] =
        ["free()", "malloc", "realloc()", "munmap_chunk()", "double free", "corrupted "];
    let is_of_heap = HEAP.iter().any(|start| message.starts_with(start));
    // A solver that has lost a clause gives a wrong status on one formula, and a wrong model on another.
    let family = if kind == Kind::InvalidModel { Kind::WrongCount } else { kind.family() };
    format!("{family}; {ending}; {}", if is_of_heap { "a damaged heap" } else { message })
}

/// Whether a message points at one place in the program or in its input: an assertion, a
/// sanitizer's frames, or what was refused. A user's script knows its one fault too.
pub(crate) fn names_its_fault(kind: Kind, message: &str) -> bool {
    static ASSERTION: Lazy<Regex> = Lazy::new(|| {
        pattern(r"(?i)assert\w*( failed)?:? *[`'(]|(assert|panicked).*\.\w+:\d+|\.\w+:\d+.*assert")
    });
    match kind {
        Kind::Refused => true,
        Kind::Sanitizer => message.contains(" in "),
        _ => message == SCRIPT || !message.is_empty() && ASSERTION.is_match(message),
    }
}
