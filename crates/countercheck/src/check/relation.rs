//! Holding a subject to a metamorphic relation.

use std::collections::HashSet;

use countercheck_cnf::Case;
use countercheck_gen::Input;

use super::compare::{compare, rerun};
use super::response::Response;
use super::{
    Caller, Check, Effort, Failure, Inconclusive, Kind, Reference, Stop, Verdict, statistics,
};
use crate::check::relations::{Law, Relation};

pub(super) fn check(
    caller: &mut Caller,
    relation: &Relation,
    salt: u32,
    input: &Input,
    effort: Effort,
) -> Verdict {
    let laws = relation.laws_for(caller.subject, &input.case, salt);
    let laws = laws.ok_or(Inconclusive::Inapplicable)?;
    if effort.slow_after.is_some() {
        // A slow formula would be slow again in each of its variants.
        caller.unless_slow(Caller::ask_once, input, effort)?;
    }
    for law in laws {
        // Only the generated case comes with an answer, and a recipe to shrink by.
        let as_input = |case: &Case| match *case == input.case {
            true => input.clone(),
            false => Input::new(case.clone(), None),
        };
        let inputs: Vec<Input> = law.cases().into_iter().map(as_input).collect();
        let mut responses = Vec::new();
        for input in &inputs {
            let is_repeat = law.asks_again() && !responses.is_empty();
            let ask = if is_repeat { Caller::ask } else { Caller::ask_once };
            responses.push(ask(caller, input, effort)?);
        }
        if holds(&law, &responses, Reference::new(caller.subject, effort)) {
            for (input, response) in inputs.iter().zip(&responses) {
                response.check_sanitizer(caller.subject, input)?;
            }
            continue;
        }
        let words = law.spell(input.case.goal, responses.iter().map(|it| &it.answer.value));
        let failure = match blame(caller, effort, &law, &inputs, &responses) {
            Ok(false) => continue,
            Ok(true) => Failure {
                check: Check::relation(relation, salt),
                is_statistical: responses.iter().any(|response| response.promise.is_some()),
                ..Failure::new(Kind::Relation, input, &responses[0].reply, words.clone())
            },
            Err(Stop::Failed(failure)) => *failure,
            Err(stop) => return Err(stop),
        };
        return Err(Failure { broken: Some((relation.name, words)), ..failure }.into());
    }
    Ok(())
}

fn holds(law: &Law, responses: &[Response], reference: Reference) -> bool {
    let asked = law.cases().into_iter().zip(responses);
    law.may_hold(asked.map(|(case, response)| response.interval(case, reference)))
}

/// Fails with the wrong answer behind a broken law, if the oracle can point to it. Otherwise
/// says whether the law is broken beyond doubt.
fn blame(
    caller: &mut Caller,
    effort: Effort,
    law: &Law,
    inputs: &[Input],
    responses: &[Response],
) -> Verdict<bool> {
    let (reference, mut all_known) = (Reference::new(caller.subject, effort), true);
    for (input, response) in inputs.iter().zip(responses) {
        match reference.answer(input) {
            Some(truth) => compare(caller, effort, input, response, &truth)?,
            None => all_known = false,
        }
    }
    for (input, response) in inputs.iter().zip(responses) {
        response.excuse_overflow(&input.case, reference)?;
    }
    let Some(promise) = responses.iter().find_map(|it| it.promise) else { return Ok(true) };
    if all_known {
        return Ok(false);
    }
    let any_misses = 1.0 - (1.0 - promise.delta).powi(inputs.len() as i32);
    let mut seen = HashSet::new();
    let convicted = statistics::misses_too_often(any_misses, effort.is_quick, || {
        let again = inputs.iter().map(|input| rerun(caller, effort, &input.case, &mut seen));
        Ok(!holds(law, &again.collect::<Verdict<Vec<_>>>()?, reference))
    })?;
    Ok(convicted.is_some())
}
