//! Whether an answer is wrong beyond doubt, which for an approximate subject takes reruns.

use std::collections::HashSet;

use countercheck_cnf::{Case, Lit, Number};
use countercheck_gen::{Input, transform};
use countercheck_subject::Answer;
use rand::RngExt;
use rand::seq::SliceRandom;

use super::deviation::Deviation;
use super::failure::Miss;
use super::response::Response;
use super::{Failure, Inconclusive, Observer, Rigour, Verdict, statistics};
use crate::seed;

pub(super) fn compare(
    observer: &mut Observer,
    input: &Input,
    response: &Response,
    truth: &Number,
) -> Verdict {
    let value = &response.answer.value;
    if value == truth {
        return Ok(());
    }
    let (case, reference) = (&input.case, observer.reference());
    let misses = |it: &Response| !it.allows(case, reference, truth);
    let Some(reruns) = confirm_miss(observer, input, response, misses)? else { return Ok(()) };
    let deviation = Deviation::of(case, &(value - truth), || response.scale(case, reference));
    let miss = Miss { got: Some(response.interval(case, reference)), deviation, ..Miss::default() };
    Err(Failure::wrong_answer((input, &response.reply), (value, truth), &reruns, miss).into())
}

/// Whether an answer misses its mark beyond doubt, with words on the reruns if it took any.
pub(super) fn confirm_miss(
    observer: &mut Observer,
    input: &Input,
    response: &Response,
    misses: impl Fn(&Response) -> bool,
) -> Verdict<Option<String>> {
    if !misses(response) {
        return Ok(None);
    }
    let (case, is_quick) = (&input.case, observer.terms.rigour < Rigour::Proof);
    response.check_excuse(input, observer.reference())?;
    // No promise covers zero for a count that is not, or the other way round.
    let zero =
        Response::new(observer.subject().profile(), Answer::default(), response.reply.clone());
    let both_positive = response.answer.is_positive() && misses(&zero);
    let Some(promise) = response.promise.filter(|_| both_positive) else {
        return Ok(Some(String::new()));
    };
    let mut seen = HashSet::new();
    let convicted = statistics::misses_too_often(promise.delta, is_quick, || {
        Ok(misses(&rerun(observer, case, &mut seen)?))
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
    observer: &mut Observer,
    case: &Case,
    seen: &mut HashSet<Case>,
) -> Verdict<Response> {
    seen.insert(case.clone());
    let mut rng = seed::rng((case, seen.len()));
    let mut again = Case { seed: rng.random::<u32>() >> 1, ..case.clone() };
    if !observer.subject().profile().takes_seed(case.task()) {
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
    observer.ask(&Input::new(again, None))
}
