//! Holding an answer to the right one.

use countercheck_cnf::{Goal, number};
use countercheck_gen::Input;
use countercheck_oracle::Sampler;
use countercheck_subject::Contradiction;
use num_traits::ToPrimitive;

use super::compare::{compare, confirm_miss};
use super::failure::{Miss, in_words};
use super::response::Response;
use super::verdict::unless_failed;
use super::{
    Check, Failure, Inconclusive, Kind, Lapse, Observer, Rigour, Stop, Verdict, assignments,
    baseline, vote,
};
use crate::text;
use crate::tuning;

pub(super) fn check(observer: &mut Observer, input: &Input) -> Verdict {
    let (case, response) = (&input.case, observer.ask(input)?);
    if observer.terms.rigour == Rigour::Ending {
        return Ok(());
    }
    // A response's model has been checked, and a valid one needs no oracle.
    let truth = match case.goal == Goal::Sat && response.answer.is_positive() {
        true if !response.lacks_model(case) => Some(number::int(1)),
        _ => observer.reference().answer(input),
    };
    observer.noticed.truth.clone_from(&truth);
    let verdict = match truth {
        Some(truth) => {
            if response.promise.is_some() {
                observer.noticed.for_report.note_error(&response.answer.value, &truth);
            }
            compare(observer, input, &response, &truth)
                .and_then(|()| baseline::check_precision(observer, input, &response, &truth))
        }
        None => match vote::check(observer, input, &response) {
            Err(Stop::Inconclusive(Inconclusive::NoAnswerKnown)) => {
                baseline::check_value(observer, input, &response)
            }
            verdict => verdict,
        },
    };
    match &verdict {
        Err(Stop::Failed(it)) if matches!(it.lapse, Lapse::Excusable(_)) => {}
        Err(Stop::Failed(_) | Stop::Halted(_)) => return verdict,
        _ => {}
    }
    unless_failed(assignments::check(observer, input, &response))?;
    check_consistency(input, &response)?;
    response.check_sanitizer(observer.subject(), input)?;
    verdict
}

/// N distinct solutions prove a count of at least N, however large the formula.
pub(super) fn check_witnesses(observer: &mut Observer, input: &Input) -> Verdict {
    let case = &input.case;
    if case.goal == Goal::Qbf || case.task().is_weighted() {
        return Err(Inconclusive::NoAnswerKnown.into());
    }
    let response = observer.ask(input)?;
    let claimed = response.interval(case, observer.reference()).high.to_usize();
    let wanted = match (case.goal, claimed) {
        (Goal::Count, Some(claimed)) if claimed < tuning::WITNESSES => claimed + 1,
        (Goal::Count, _) => tuning::WITNESSES,
        _ => 1,
    };
    let sampler =
        Sampler::new(&case.problem.with_xors_hidden(), 0).with_budget(observer.terms.oracle);
    let witnesses: Vec<_> = sampler.take(wanted).collect();
    if witnesses.is_empty() {
        return Err(Inconclusive::NoAnswerKnown.into());
    }
    let least = number::int(witnesses.len());
    let reference = observer.reference();
    let misses = |it: &Response| it.interval(case, reference).high < least;
    let Some(reruns) = confirm_miss(observer, input, &response, misses)? else {
        return response.check_sanitizer(observer.subject(), input);
    };
    let kind = if response.answer.is_positive() { Kind::WrongCount } else { Kind::WrongSat };
    let description = format!(
        "it answers {}, but witnesses.txt holds {}{reruns}",
        in_words(case.goal, &response.answer.value),
        text::plural(witnesses.len() as u64, "distinct solution"),
    );
    let mut failure = Failure::new(kind, input, &response.reply, description);
    failure.lapse = Lapse::Wrong(Miss { is_statistical: !reruns.is_empty(), ..Miss::default() });
    (failure.check, failure.exhibits.witnesses) = (Check::Witnesses, witnesses);
    Err(failure.into())
}

/// The status line, the exit code, the logarithm, the type and the count must agree.
fn check_consistency(input: &Input, response: &Response) -> Verdict {
    let (kind, message, words) = match &response.answer.contradiction {
        None => return Ok(()),
        Some(Contradiction::Logarithm(words)) => {
            (Kind::WrongCount, "log10 against the count", words)
        }
        Some(Contradiction::Counts(words)) => (Kind::WrongCount, "two counts", words),
        Some(Contradiction::Type(words)) => (Kind::WrongCount, "type against the task", words),
        Some(Contradiction::Status(words)) => (Kind::WrongSat, "status against the rest", words),
    };
    let failure = Failure::new(kind, input, &response.reply, text::one_line(words));
    Err(Failure { lapse: Lapse::Blemish, ..failure.saying(message) }.into())
}
