//! One case on which a build fell short of a right answer.

use std::collections::BTreeSet;
use std::time::Duration;

use countercheck_cnf::{Field, Goal, Lit, Number};
use countercheck_gen::Input;
use countercheck_subject::{History, Limits, Outcome, Reply, Stack, last_lines};
use num_traits::Zero;
use serde::{Deserialize, Serialize};

use super::deviation::Deviation;
use super::relations::{Interval, Relation};
use super::stored;
use super::{Inconclusive, Kind, Race, StoredCase, Symptom};
use crate::text;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Failure {
    /// The check that `input` fails.
    pub(crate) check: Check,
    /// The case, with its right answer if that has been worked out.
    #[serde(with = "stored::input")]
    pub(crate) input: Input,
    pub(crate) lapse: Lapse,
    pub(crate) symptom: Symptom,
    /// What happened, in a sentence.
    pub(crate) description: String,
    /// How long the call took.
    pub(crate) took: Duration,
    pub(crate) exhibits: Exhibits,
    /// Whether a debugger has been tried on it, or on the failure that it is a variant of.
    #[serde(default)]
    pub(super) is_debugged: bool,
    /// Whether it counts as a crash only because no traced call has repeated its error message.
    #[serde(default)]
    pub(crate) is_presumed: bool,
    /// Its error message, if that was traced. The symptom of a refusal has the cause in its place.
    #[serde(default)]
    pub(super) last_words: Option<String>,
    /// The baseline's time, if triage has seen that pass the case.
    #[serde(default)]
    pub(crate) baseline_passes_in: Option<Duration>,
    /// Whether its case is kept as a test, so that a stale acceptance must not cover it.
    #[serde(default)]
    pub(crate) was_fixed: bool,
    /// The calls that the same process had before.
    #[serde(skip)]
    pub(super) history: History,
}

/// In what way a build fell short, which is all that the verdict rules ask.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Lapse {
    /// It gave an answer that is not right.
    Wrong(Miss),
    /// Its answer is not known to be wrong, but comes with a sanitizer's report or a line that contradicts it.
    Blemish,
    /// It lost control, or ended without a word.
    Crash,
    /// It said why, and left of its own accord.
    Error,
    /// It refused the case or lost its range, as rules 2 and 6 allow.
    Excusable(Inconclusive),
    /// It had no answer, and this time `limit`.
    GaveUp { why: Inconclusive, limit: Duration },
    /// It took much longer than its baseline.
    Slower(Race),
}

/// How an answer misses the right one.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Miss {
    /// What the answer may stand for.
    #[serde(skip)]
    pub(super) got: Option<Interval>,
    pub(super) too_high: bool,
    pub(super) deviation: Option<Deviation>,
    /// Whether it took a statistical test to convict the subject.
    pub(super) is_statistical: bool,
}

/// What a report shows of a failure. No verdict depends on it.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Exhibits {
    /// The lines with the subject's answer, or else its last output.
    pub(crate) output: String,
    /// The relation that exposed it, by name, and in words with the real numbers.
    pub(crate) broken: Option<(String, String)>,
    pub(crate) witnesses: Vec<Vec<Lit>>,
    pub(crate) written: Option<Written>,
    /// The case that it was first seen on, if triage had to shrink that to the end.
    pub(crate) first_seen: Option<StoredCase>,
    /// What triage saw the baseline make of the case, in a sentence.
    pub(crate) on_baseline: Option<String>,
    pub(crate) stack: Option<Stack>,
    /// The changed lines that its calls ran.
    #[serde(default)]
    pub(crate) lines: BTreeSet<u32>,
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
        let output = match reply.results.is_empty() {
            true => text::excerpt(&streams.join("\n"), 12),
            false => text::excerpt(&reply.results, 8),
        };
        Self {
            check: Check::Answer,
            input: input.clone(),
            lapse: if kind.is_wrong_answer() {
                Lapse::Wrong(Miss::default())
            } else {
                Lapse::Crash
            },
            symptom: Symptom::of(kind, String::new(), String::new()),
            description,
            took: reply.took,
            exhibits: Exhibits { output, written: Written::of(reply), ..Exhibits::default() },
            is_debugged: false,
            is_presumed: false,
            last_words: None,
            baseline_passes_in: None,
            was_fixed: false,
            history: reply.history.clone(),
        }
    }

    /// A check that never came to its end, as if its call had been stopped at this `limit`.
    pub(crate) fn interrupted(check: &Check, input: &Input, limit: Duration) -> Self {
        let (reply, words) = (Outcome::NoAnswer.into(), "the run was interrupted".into());
        let lapse = Lapse::GaveUp { why: Inconclusive::Stopped, limit };
        Self { check: check.clone(), lapse, ..Self::new(Kind::Hang, input, &reply, words) }
    }

    /// An answer that is not `truth`. `reruns` has words on the statistical test, if it took one.
    pub(super) fn wrong_answer(
        (input, reply): (&Input, &Reply),
        (value, truth): (&Number, &Number),
        reruns: &str,
        miss: Miss,
    ) -> Self {
        let about_status = value.is_zero() != truth.is_zero() && !input.case.task().is_weighted();
        let kind = if about_status { Kind::WrongSat } else { Kind::WrongCount };
        let [got, right] = [value, truth].map(|value| in_words(input.case.goal, value));
        let modulo = match input.case.problem.field {
            Field::Modulo(prime) => format!(" modulo {prime}"),
            _ => String::new(),
        };
        let description =
            format!("it answers {got}, but the right answer{modulo} is {right}{reruns}");
        let too_high = value > truth && input.case.task().is_ordered();
        let lapse = Lapse::Wrong(Miss { too_high, is_statistical: !reruns.is_empty(), ..miss });
        let mut failure = Self { lapse, ..Self::new(kind, input, reply, description) };
        failure.input.known = Some(truth.clone());
        failure
    }

    pub(super) fn saying(mut self, message: impl Into<String>) -> Self {
        self.symptom.message = message.into();
        self
    }

    fn miss(&self) -> Option<&Miss> {
        if let Lapse::Wrong(miss) = &self.lapse { Some(miss) } else { None }
    }

    pub(crate) fn is_too_high(&self) -> bool {
        self.miss().is_some_and(|it| it.too_high)
    }

    pub(crate) fn is_statistical(&self) -> bool {
        self.miss().is_some_and(|it| it.is_statistical)
    }

    /// The time limit under which it gave up, in whatever way.
    pub(crate) fn gave_up(&self) -> Option<Duration> {
        if let Lapse::GaveUp { limit, .. } = self.lapse { Some(limit) } else { None }
    }

    /// Whether we stopped the call before it came to these limits.
    pub(crate) fn was_stopped(&self, limits: Limits) -> bool {
        self.symptom.kind == Kind::Hang && self.gave_up() < Some(limits.time)
    }

    pub(crate) fn refuses_options(&self) -> bool {
        matches!(self.lapse, Lapse::Excusable(Inconclusive::RefusedOptions))
    }

    /// Whether it is a failure whatever the formula, the time and the baseline.
    pub(crate) fn is_outright(&self) -> bool {
        !matches!(self.lapse, Lapse::Excusable(_) | Lapse::GaveUp { .. } | Lapse::Slower(_))
    }

    /// Whether another build's failure on the same case ends alike, and with the same answer.
    pub(crate) fn is_same_as(&self, other: &Self) -> bool {
        let answers_alike = match (self.miss(), other.miss()) {
            (Some(Miss { got: Some(own), .. }), Some(Miss { got: Some(theirs), .. })) => {
                own.meets(theirs)
            }
            (Some(_), _) if self.symptom.kind != Kind::NotUniform => {
                self.description == other.description
            }
            _ => true,
        };
        self.symptom.is_like(&other.symptom) && answers_alike
            || self.gave_up().and(other.gave_up()).is_some()
    }

    /// Whether `other`, on a variant of its case, may be the same fault (rule 8). An error that is
    /// slight on a large formula may be gross on a smaller one, but seldom the other way round.
    pub(crate) fn is_akin_to(&self, other: &Self) -> bool {
        let deviation = |it: &Self| it.miss().and_then(|miss| miss.deviation);
        // Under a short limit, a call may end before it has used up the memory.
        self.gave_up().and(other.gave_up()).is_some()
            || self.symptom.kind.family() == other.symptom.kind.family()
                && self.symptom.groups_with(&other.symptom)
                && (deviation(self), deviation(other))
                    != (Some(Deviation::Gross), Some(Deviation::Slight))
    }

    /// Whether shrinking may go on from this failure to `smaller`. A broken relation may become a
    /// wrong answer, once the formula is small enough for the oracle to name the culprit.
    pub(crate) fn may_shrink_to(&self, smaller: &Self) -> bool {
        let kind = self.symptom.kind;
        self.is_akin_to(smaller)
            && self.input.case.text.is_some() == smaller.input.case.text.is_some()
            && (kind == smaller.symptom.kind || kind == Kind::Relation || self.gave_up().is_some())
    }
}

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
    /// The baseline's answer: its value where no right one is known, and its precision.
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

/// An answer in the words of its goal.
pub(super) fn in_words(goal: Goal, value: &Number) -> String {
    match (goal, value.is_zero()) {
        (Goal::Count, _) => text::number(value),
        (Goal::Qbf, is_zero) => (!is_zero).to_string(),
        (_, true) => "unsatisfiable".into(),
        (_, false) => "satisfiable".into(),
    }
}
