//! Holding an answer to the right one.

use countercheck_cnf::{Goal, number};
use countercheck_gen::Input;
use countercheck_oracle::Sampler;
use countercheck_subject::Contradiction;
use num_traits::ToPrimitive;

use super::compare::{compare, confirm_miss};
use super::failure::in_words;
use super::response::Response;
use super::verdict::unless_failed;
use super::{
    Caller, Check, Effort, Failure, Inconclusive, Kind, Reference, Stop, Verdict, assignments, vote,
};
use crate::text;
use crate::tuning;

pub(super) fn check(caller: &mut Caller, input: &Input, effort: Effort) -> Verdict {
    let (case, response) = (&input.case, caller.unless_slow(Caller::ask, input, effort)?);
    if effort.takes_any_answer {
        return Ok(());
    }
    // A response's model has been checked, and a valid one needs no oracle.
    let truth = match case.goal == Goal::Sat && response.answer.is_positive() {
        true if !response.lacks_model(case) => Some(number::int(1)),
        _ => Reference::new(caller.subject, effort).answer(input),
    };
    caller.latest_truth.clone_from(&truth);
    let verdict = match truth {
        Some(truth) => {
            if response.promise.is_some() {
                caller.observed.note_error(&response.answer.value, &truth);
            }
            compare(caller, effort, input, &response, &truth)
        }
        None => vote::check(caller, effort, input, &response),
    };
    if let Err(stop @ (Stop::Failed(_) | Stop::Halted(_))) = verdict {
        return Err(stop);
    }
    check_consistency(input, &response)?;
    unless_failed(assignments::check(caller, effort, input, &response))?;
    response.check_sanitizer(caller.subject, input)?;
    verdict
}

/// N distinct solutions prove a count of at least N, however large the formula.
pub(super) fn check_witnesses(caller: &mut Caller, input: &Input, effort: Effort) -> Verdict {
    let case = &input.case;
    if case.goal == Goal::Qbf || case.task().is_weighted() {
        return Err(Inconclusive::NoAnswerKnown.into());
    }
    let response = caller.ask(input, effort)?;
    let claimed = response.interval(case, Reference::new(caller.subject, effort)).high.to_usize();
    let wanted = match (case.goal, claimed) {
        (Goal::Count, Some(claimed)) if claimed < tuning::WITNESSES => claimed + 1,
        (Goal::Count, _) => tuning::WITNESSES,
        _ => 1,
    };
    let sampler = Sampler::new(&case.problem.with_xors_hidden(), 0).with_budget(effort.oracle);
    let witnesses: Vec<_> = sampler.take(wanted).collect();
    if witnesses.is_empty() {
        return Err(Inconclusive::NoAnswerKnown.into());
    }
    let least = number::int(witnesses.len());
    let Some(reruns) =
        confirm_miss(caller, effort, case, &response, |interval| interval.high < least)?
    else {
        return response.check_sanitizer(caller.subject, input);
    };
    let kind = if response.answer.is_positive() { Kind::WrongCount } else { Kind::WrongSat };
    let description = format!(
        "it answers {}, but witnesses.txt holds {}{reruns}",
        in_words(case.goal, &response.answer.value),
        text::plural(witnesses.len() as u64, "distinct solution"),
    );
    let failure = Failure::new(kind, input, &response.reply, description);
    let is_statistical = !reruns.is_empty();
    Err(Failure { check: Check::Witnesses, witnesses, is_statistical, ..failure }.into())
}

/// The status line, the exit code, the logarithm and the count must agree.
fn check_consistency(input: &Input, response: &Response) -> Verdict {
    let (kind, message, words) = match &response.answer.contradiction {
        None => return Ok(()),
        Some(Contradiction::Logarithm(words)) => {
            (Kind::WrongCount, "log10 against the count", words)
        }
        Some(Contradiction::Counts(words)) => (Kind::WrongCount, "two counts", words),
        Some(Contradiction::Status(words)) => (Kind::WrongSat, "status against the rest", words),
    };
    let failure = Failure::new(kind, input, &response.reply, text::one_line(words));
    Err(Failure { message: message.into(), ..failure }.into())
}
