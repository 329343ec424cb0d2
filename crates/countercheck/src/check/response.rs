//! The one step from a subject's reply to something that checks can judge.

use std::sync::Arc;

use countercheck_cnf::{Case, Feature, Goal, Number, number};
use countercheck_gen::Input;
use countercheck_subject::profile::{Profile, Promise};
use countercheck_subject::{Answer, Cause, Limit, Limits, Outcome, Reply, pattern};
use once_cell::sync::Lazy;
use regex::Regex;

use super::ending::{self, Ending};
use super::{Failure, Inconclusive, Kind, Lapse, Reference, Verdict, model};
use crate::check::relations::Interval;
use crate::subject::Subject;
use crate::text;

/// An answer that is well formed, and how far the subject's profile lets it be off.
#[derive(Clone)]
pub(super) struct Response {
    pub(super) answer: Answer,
    pub(super) reply: Arc<Reply>,
    /// The promise that it comes with, if it is approximate.
    pub(super) promise: Option<Promise>,
    /// Whether it promises nothing, and its profile does not say otherwise.
    is_guess: bool,
    tolerance: f64,
}

impl Response {
    /// A call that ends badly, or with an invalid model, fails here.
    pub(super) fn read(
        subject: &Subject,
        reference: Reference,
        input: &Input,
        reply: Arc<Reply>,
        limits: Limits,
    ) -> Verdict<Self> {
        let Outcome::Answered(answer) = &reply.outcome else {
            return Err(without_answer(subject, input, &reply, limits).into());
        };
        if input.case.goal == Goal::Sat {
            model::check(reference, input, answer, &reply)?;
        }
        // Any representative of a count modulo a prime will do.
        let value = input.case.problem.field.reduce(answer.value.clone());
        Ok(Self::new(subject.profile(), Answer { value, ..answer.clone() }, reply))
    }

    pub(super) fn new(profile: &Profile, answer: Answer, reply: Arc<Reply>) -> Self {
        let is_estimate = answer.approximate && profile.is_taken_at_its_word;
        let promise = profile.approximate.or(is_estimate.then_some(Promise::COMPETITION));
        let is_guess = answer.is_heuristic && profile.is_taken_at_its_word;
        Self { answer, reply, promise, is_guess, tolerance: profile.tolerance }
    }

    /// Fails if a sanitizer has reported an error. Checks ask this last, as a wrong answer is worse.
    pub(super) fn check_sanitizer(&self, subject: &Subject, input: &Input) -> Verdict {
        let report = ending::sanitizer_failure(subject, input, &self.reply);
        report.map_or(Ok(()), |it| Err(Failure { lapse: Lapse::Blemish, ..it }.into()))
    }

    /// Whether it is a SAT solver's "satisfiable" with no model to prove it.
    pub(super) fn lacks_model(&self, case: &Case) -> bool {
        case.goal == Goal::Sat && self.answer.is_positive() && self.answer.assignments.is_empty()
    }

    /// Fails excusably if it need not be right. A guess need not, and floating point with a bounded
    /// range may lose the terms that lie beyond that, which cannot make the count larger than them all.
    pub(super) fn check_excuse(&self, input: &Input, reference: Reference) -> Verdict {
        let (case, value) = (&input.case, &self.answer.value);
        if self.is_guess {
            let why = Inconclusive::Heuristic;
            return Err(
                excusable(input, &self.reply, &text::number(value), (why, "heuristic")).into()
            );
        }
        let may_underflow = self.answer.rounding.as_ref().is_some_and(|it| it.may_underflow);
        // The smallest doubles are up to twice what they stand for.
        let most = || absolute_count(case, reference) * number::int(2);
        if !may_underflow || !Feature::BeyondDoubles.is_in(case) || value.abs() > most() {
            return Ok(());
        }
        Err(out_of_range(input, &self.reply, &text::number(value)).into())
    }

    /// Whether it may stand for this count. Unless weights cancel, no rounding makes a zero of a
    /// count that a double can hold.
    pub(super) fn allows(&self, case: &Case, reference: Reference, count: &Number) -> bool {
        let is_lost = !self.answer.is_positive()
            && number::log10(count) > f64::from(f64::MIN_10_EXP)
            && !can_cancel(case);
        !is_lost && self.interval(case, reference).meets(&Interval::point(count.clone()))
    }

    /// The true counts that it allows, if it is honest and keeps its promise this time.
    pub(super) fn interval(&self, case: &Case, reference: Reference) -> Interval {
        let mut interval = Interval::point(self.answer.value.clone());
        if let Some(rounding) = &self.answer.rounding {
            let scale = self.scale(case, reference);
            let error = &rounding.absolute + as_written(rounding.relative) * scale;
            let error =
                if Feature::Complex.is_in(case) { &error + &error * Number::i() } else { error };
            interval = interval + Interval { low: -&error, high: error };
        }
        let one = || number::int(1);
        if let Some(promise) = self.promise {
            let factor = one() + as_written(promise.epsilon);
            interval = interval * Interval { low: one() / &factor, high: factor };
        }
        if self.tolerance > 0.0 {
            let share = as_written(self.tolerance);
            interval =
                interval * Interval::spanning([one() + &share, one() - share].map(|f| one() / f));
        }
        interval
    }

    /// What rounding errors are relative to. Where weights can cancel, the result may be far
    /// smaller than the terms that were rounded.
    pub(super) fn scale(&self, case: &Case, reference: Reference) -> Number {
        if !can_cancel(case) {
            return self.answer.value.abs();
        }
        absolute_count(case, reference)
    }
}

/// The count under absolute weights, or else a bound on it.
fn absolute_count(case: &Case, reference: Reference) -> Number {
    let absolute = case.problem.clone().with_absolute_weights();
    let all_assignments = || absolute.shown().map(|var| absolute.weight(var).sum()).product();
    reference.solve(&absolute, Goal::Count).unwrap_or_else(all_assignments)
}

fn can_cancel(case: &Case) -> bool {
    Feature::NegativeWeight.is_in(case) || Feature::Complex.is_in(case)
}

fn out_of_range(input: &Input, reply: &Reply, answer: &str) -> Failure {
    excusable(input, reply, answer, (Inconclusive::Overflow, "out of range"))
}

fn excusable(
    input: &Input,
    reply: &Reply,
    answer: &str,
    (why, message): (Inconclusive, &str),
) -> Failure {
    let description = format!("it answers {answer}, as {why}");
    let failure = Failure::new(Kind::WrongCount, input, reply, description).saying(message);
    Failure { lapse: Lapse::Excusable(why), ..failure }
}

/// The failure of a call that gave no answer.
pub(super) fn without_answer(
    subject: &Subject,
    input: &Input,
    reply: &Reply,
    limits: Limits,
) -> Failure {
    use Inconclusive::{GaveUp, OverMemory, OverOutput, OverTime};
    static NOT_FINITE: Lazy<Regex> = Lazy::new(|| pattern(r"(?i)\b(inf(inity)?|nan)i?\b"));
    let (kind, why, description) = match reply.outcome {
        Outcome::GaveUp if !reply.has_hidden_crash() => {
            (Kind::NoAnswer, GaveUp, "it says that it does not know".into())
        }
        Outcome::Exceeded(Limit::Time) => {
            let words = format!("it hangs or is very slow: no answer in {:.1?}", limits.time);
            (Kind::Hang, OverTime, words)
        }
        Outcome::Exceeded(Limit::Memory) => {
            (Kind::OutOfMemory, OverMemory, format!("it takes over {} MB", limits.memory >> 20))
        }
        Outcome::Exceeded(Limit::Output) => {
            (Kind::NoAnswer, OverOutput, "it writes without end".into())
        }
        _ => match ending::of(subject, reply) {
            it if it.symptom.kind == Kind::NoAnswer
                && Feature::BeyondDoubles.is_in(&input.case)
                && NOT_FINITE.is_match(&reply.stdout) =>
            {
                return out_of_range(input, reply, "no finite number");
            }
            it if it.is_out_of_memory => (Kind::OutOfMemory, OverMemory, it.description),
            Ending { symptom, description, is_clean, .. } => {
                let report = ending::sanitizer_failure(subject, input, reply);
                let report = report.filter(|_| !symptom.message.contains("Assertion"));
                let lapse = if is_clean { Lapse::Error } else { Lapse::Crash };
                let failure = Failure::new(symptom.kind, input, reply, description);
                let is_presumed = reply.cause == Some(Cause::Chance);
                let last_words = reply.cause.map(|_| symptom.key());
                return report.unwrap_or(Failure {
                    symptom,
                    lapse,
                    is_presumed,
                    last_words,
                    ..failure
                });
            }
        },
    };
    let lapse = Lapse::GaveUp { why, limit: limits.time };
    Failure { lapse, ..Failure::new(kind, input, reply, description) }
}

/// A figure from a profile as the decimal that was written, not as the double nearest to it.
fn as_written(value: f64) -> Number {
    number::parse(&format!("{value:e}")).unwrap_or_default()
}
