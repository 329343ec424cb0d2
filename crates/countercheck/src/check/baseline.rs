//! Holding an answer to the baseline's: in value where no right one is known, and in precision.
//!
//! The baseline only stands in for the oracle here, and excuses nothing.

use countercheck_cnf::{Number, number};
use countercheck_gen::Input;

use super::compare::compare;
use super::failure::in_words;
use super::response::Response;
use super::verdict::if_any;
use super::{Check, Failure, Inconclusive, Kind, Observer, Stop, Verdict, vote};
use crate::subject::{Standing, Subject};

/// The most digits that a count in floating point is credited with.
const DOUBLE_DIGITS: f64 = 16.0;

/// The check by itself, as it is replayed and shrunk.
pub(super) fn check(observer: &mut Observer, input: &Input) -> Verdict {
    let new = observer.ask(input)?;
    let old = match observer.subject().standing {
        // Comparing a baseline with itself shows whether it is flaky.
        Standing::Baseline => if_any(observer.ask(input))?,
        _ => ask(observer, input)?.map(|(_, old)| old),
    };
    let old = old.ok_or(Inconclusive::NoAnswerKnown)?;
    let claim = |it: &Response| {
        (it.answer.value.clone(), it.promise.is_some(), it.lacks_model(&input.case))
    };
    if claim(&new) == claim(&old) {
        return Ok(());
    }
    let truth = observer.reference().answer(input);
    match &truth {
        Some(truth) => compare(observer, input, &new, truth)?,
        None => agreement(observer, input, &new, &old)?,
    }
    precision(observer, input, (&new, &old), truth.as_ref())
}

/// For an answer that passes: it may be rounded, approximate or without a model only if the baseline's is.
pub(super) fn check_precision(
    observer: &Observer,
    input: &Input,
    new: &Response,
    truth: &Number,
) -> Verdict {
    if may_be_off(observer)
        || new.promise.is_none() && new.answer.value == *truth && !new.lacks_model(&input.case)
    {
        return Ok(());
    }
    ask(observer, input)?
        .map_or(Ok(()), |(_, old)| precision(observer, input, (new, &old), Some(truth)))
}

/// Where no answer is known and two exact builds disagree, the change is at fault unless the
/// baseline is shown to be.
pub(super) fn check_value(observer: &Observer, input: &Input, new: &Response) -> Verdict {
    let is_exact = observer.subject().profile().approximate.is_none();
    let old = if is_exact { ask(observer, input)? } else { None };
    let (baseline, old) =
        old.filter(|(_, it)| it.promise.is_none()).ok_or(Inconclusive::NoAnswerKnown)?;
    let Err(disagreement) = agreement(observer, input, new, &old) else {
        return precision(observer, input, (new, &old), None);
    };
    match vote::settle(&mut observer.aside(observer.subject()), input.clone(), baseline) {
        // The baseline may break a relation too, which would not explain why the two differ.
        Err(Stop::Failed(it)) if it.input.known.is_none() => Err(disagreement),
        Err(Stop::Inconclusive(_)) => Err(disagreement),
        settled => settled,
    }
}

/// The baseline, and its response.
fn ask<'a>(observer: &Observer<'a>, input: &Input) -> Verdict<Option<(&'a Subject, Response)>> {
    let Some(baseline) = observer.subject().baseline_for(&input.case) else { return Ok(None) };
    Ok(if_any(observer.aside(baseline).ask(input))?.map(|response| (baseline, response)))
}

fn agreement(observer: &Observer, input: &Input, new: &Response, old: &Response) -> Verdict {
    let [own, theirs] = [new, old].map(|it| it.interval(&input.case, observer.reference()));
    if own.meets(&theirs) || new.promise.or(old.promise).is_some() {
        return Ok(());
    }
    Err(differing(input, new, old, "our oracle cannot tell which is right").into())
}

fn precision(
    observer: &Observer,
    input: &Input,
    (new, old): (&Response, &Response),
    truth: Option<&Number>,
) -> Verdict {
    let (case, reference) = (&input.case, observer.reference());
    if new.lacks_model(case) && !old.answer.assignments.is_empty() {
        let description = "it prints no model, where the baseline prints one".into();
        let failure =
            Failure::new(Kind::NoAnswer, input, &new.reply, description).saying("no model");
        return Err(Failure { check: Check::Baseline, ..failure }.into());
    }
    let right = truth.unwrap_or(&old.answer.value);
    if may_be_off(observer) || old.promise.is_some() || !old.allows(case, reference, right) {
        return Ok(());
    }
    let error = |it: &Response| (&it.answer.value - right).abs();
    let digits = |error: &Number| number::log10(&old.scale(case, reference)) - number::log10(error);
    // An answer that has few digits is right in more of them only by luck.
    let old_digits = old.answer.rounding.as_ref().map(|rounding| {
        let printed = digits(&rounding.absolute);
        let claimed = if printed.is_finite() { printed } else { -rounding.relative.log10() };
        digits(&error(old)).min(claimed).min(DOUBLE_DIGITS)
    });
    let loss = match old_digits {
        _ if new.promise.is_some() => "only the new answer calls itself approximate",
        _ if new.answer.value == *right => return Ok(()),
        None => "only the new answer is rounded",
        // The last digit or two come and go with the order of the sums.
        Some(old) if digits(&error(new)) <= (old / 2.0).min(old - 2.0) => {
            "the new answer has half the right digits at most"
        }
        Some(_) => return Ok(()),
    };
    let mut failure = differing(input, new, old, loss).saying("less precise than the baseline");
    failure.input.known = truth.cloned();
    Err(failure.into())
}

/// Whether the profile allows an error. An exact answer of the baseline's is then only luck.
fn may_be_off(observer: &Observer) -> bool {
    let profile = observer.subject().profile();
    profile.approximate.is_some() || profile.tolerance > 0.0
}

fn differing(input: &Input, new: &Response, old: &Response, remark: &str) -> Failure {
    let [own, said] = [new, old].map(|it| in_words(input.case.goal, &it.answer.value));
    let description = format!("it answers {own}, but the baseline answers {said}; {remark}");
    let failure = Failure::new(Kind::WrongCount, input, &new.reply, description);
    Failure { check: Check::Baseline, ..failure }
}
