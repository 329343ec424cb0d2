//! Whether an answer is wrong beyond doubt, which for an approximate subject takes reruns.

use std::collections::HashSet;

use countercheck_cnf::{Case, Lit, Number, number};
use countercheck_gen::{Input, transform};
use rand::RngExt;
use rand::seq::SliceRandom;

use super::response::Response;
use super::{Caller, Deviation, Effort, Failure, Inconclusive, Reference, Verdict, statistics};
use crate::check::relations::Interval;
use crate::seed;

pub(super) fn compare(
    caller: &mut Caller,
    effort: Effort,
    input: &Input,
    response: &Response,
    truth: &Number,
) -> Verdict {
    let value = &response.answer.value;
    if value == truth {
        return Ok(());
    }
    let misses = |interval: &Interval| !interval.meets(&Interval::point(truth.clone()));
    let Some(reruns) = confirm_miss(caller, effort, &input.case, response, misses)? else {
        return Ok(());
    };
    let scale = || response.scale(&input.case, Reference::new(caller.subject, effort));
    let deviation = Deviation::of(&input.case, &(value - truth), scale);
    let failure = Failure::wrong_answer(input, &response.reply, value, truth, &reruns);
    let got = Some(response.interval(&input.case, Reference::new(caller.subject, effort)));
    Err(Failure { deviation, got, ..failure }.into())
}

/// Whether an answer misses its mark beyond doubt, with words on the reruns if it took any.
pub(super) fn confirm_miss(
    caller: &mut Caller,
    effort: Effort,
    case: &Case,
    response: &Response,
    misses: impl Fn(&Interval) -> bool,
) -> Verdict<Option<String>> {
    let reference = Reference::new(caller.subject, effort);
    if !misses(&response.interval(case, reference)) {
        return Ok(None);
    }
    response.excuse_overflow(case, reference)?;
    // No promise covers zero for a count that is not, or the other way round.
    let both_positive = response.answer.is_positive() && misses(&Interval::point(number::int(0)));
    let Some(promise) = response.promise.filter(|_| both_positive) else {
        return Ok(Some(String::new()));
    };
    let mut seen = HashSet::new();
    let convicted = statistics::misses_too_often(promise.delta, effort.is_quick, || {
        Ok(misses(&rerun(caller, effort, case, &mut seen)?.interval(case, reference)))
    })?;
    Ok(convicted.map(|misses| {
        format!(
            "; it was off by more than a factor {} on {} of {} fresh seeds, where δ = {}",
            1.0 + promise.epsilon,
            misses.missed,
            misses.reruns,
            promise.delta
        )
    }))
}

/// The answer to a case under other random choices of the subject: a new seed or, if it takes
/// none, the formula renamed and reordered. A form that was `seen` before would prove nothing.
pub(super) fn rerun(
    caller: &mut Caller,
    effort: Effort,
    case: &Case,
    seen: &mut HashSet<Case>,
) -> Verdict<Response> {
    seen.insert(case.clone());
    let mut rng = seed::rng((case, seen.len()));
    let mut again = Case { seed: rng.random::<u32>() >> 1, ..case.clone() };
    if !caller.subject.profile().takes_seed(case.task()) {
        let mut names: Vec<Lit> = (1..=case.problem.vars as Lit).collect();
        names.shuffle(&mut rng);
        let mut problem =
            transform::rename(&case.problem, |var| names[var as usize - 1], case.problem.vars);
        let mut clauses = problem.clauses.to_vecs();
        clauses.shuffle(&mut rng);
        problem.clauses = clauses.into_iter().collect();
        again = case.with_problem(problem);
    }
    if !seen.insert(again.clone()) {
        return Err(Inconclusive::NoFreshSeed.into());
    }
    caller.ask(&Input::new(again, None), effort)
}
