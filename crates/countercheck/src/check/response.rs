//! The one step from a subject's reply to something that checks can judge.

use std::sync::Arc;
use std::time::Duration;

use countercheck_cnf::{Case, Feature, Goal, Number, number};
use countercheck_gen::Input;
use countercheck_subject::profile::{Profile, Promise};
use countercheck_subject::{Answer, Limit, Limits, Outcome, Reply, pattern};
use once_cell::sync::Lazy;
use regex::Regex;

use super::{Failure, Inconclusive, Kind, Reference, Stop, Verdict, model, symptom};
use crate::check::relations::Interval;
use crate::subject::Subject;

/// An answer that is well formed, and how far the subject's profile lets it be off.
#[derive(Clone)]
pub(crate) struct Response {
    pub(crate) answer: Answer,
    pub(super) reply: Arc<Reply>,
    /// The promise that it comes with, if it is approximate.
    pub(crate) promise: Option<Promise>,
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
            return Err(without_answer(subject, input, &reply, limits));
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
        Self { answer, reply, promise, tolerance: profile.tolerance }
    }

    pub(crate) fn took(&self) -> Duration {
        self.reply.took
    }

    /// Fails if a sanitizer has reported an error. Checks ask this last, as a wrong answer is worse.
    pub(super) fn check_sanitizer(&self, subject: &Subject, input: &Input) -> Verdict {
        symptom::sanitizer_failure(subject, input, &self.reply).map_or(Ok(()), |it| Err(it.into()))
    }

    /// Whether it is a SAT solver's "satisfiable" with no model to prove it.
    pub(super) fn lacks_model(&self, case: &Case) -> bool {
        case.goal == Goal::Sat && self.answer.is_positive() && self.answer.assignments.is_empty()
    }

    /// A subject whose floating point has a bounded range may lose the terms that lie beyond it.
    /// That cannot make its count larger than all of the terms together.
    pub(super) fn excuse_overflow(&self, case: &Case, reference: Reference) -> Verdict {
        let may_underflow = self.answer.rounding.as_ref().is_some_and(|it| it.may_underflow);
        // The smallest doubles are up to twice what they stand for.
        let most = || absolute_count(case, reference) * number::int(2);
        match may_underflow
            && Feature::BeyondDoubles.is_in(case)
            && self.answer.value.abs() <= most()
        {
            true => Err(Inconclusive::Overflow.into()),
            false => Ok(()),
        }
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
        if !Feature::NegativeWeight.is_in(case) && !Feature::Complex.is_in(case) {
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

/// The verdict on a call that gave no answer.
fn without_answer(subject: &Subject, input: &Input, reply: &Reply, limits: Limits) -> Stop {
    static NOT_FINITE: Lazy<Regex> = Lazy::new(|| pattern(r"(?i)\b(inf(inity)?|nan)i?\b"));
    let gave_up = |kind, what: String| {
        Failure { gave_up: Some(limits), ..Failure::new(kind, input, reply, what) }.into()
    };
    match reply.outcome {
        Outcome::GaveUp => gave_up(Kind::NoAnswer, "it says that it does not know".into()),
        Outcome::Exceeded(Limit::Time) => gave_up(
            Kind::Hang,
            format!("it hangs or is very slow: no answer in {:.1?}", limits.time),
        ),
        Outcome::Exceeded(Limit::Memory) => {
            gave_up(Kind::OutOfMemory, format!("it takes over {} MB", limits.memory >> 20))
        }
        Outcome::Exceeded(Limit::Output) => gave_up(Kind::NoAnswer, "it writes without end".into()),
        _ => {
            let symptom = symptom::of(subject, reply);
            if symptom.kind == Kind::NoAnswer
                && Feature::BeyondDoubles.is_in(&input.case)
                && NOT_FINITE.is_match(&reply.stdout)
            {
                Inconclusive::Overflow.into()
            } else if symptom.is_out_of_memory {
                gave_up(Kind::OutOfMemory, symptom.description)
            } else if let Some(failure) = symptom::sanitizer_failure(subject, input, reply)
                .filter(|_| !symptom.message.contains("Assertion"))
            {
                failure.into()
            } else {
                let failure = Failure::new(symptom.kind, input, reply, symptom.description);
                let (ending, message, is_clean) =
                    (symptom.ending, symptom.message, symptom.is_clean);
                Failure { ending, message, is_clean, ..failure }.into()
            }
        }
    }
}

/// A figure from a profile as the decimal that was written, not as the double nearest to it.
fn as_written(value: f64) -> Number {
    number::parse(&format!("{value:e}")).unwrap_or_default()
}
