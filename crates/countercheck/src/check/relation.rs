//! Holding a subject to a metamorphic relation.

use std::collections::HashSet;

use countercheck_cnf::Case;
use countercheck_gen::Input;
use countercheck_subject::History;

use super::compare::{compare, rerun};
use super::failure::Miss;
use super::response::Response;
use super::{
    Check, Failure, Inconclusive, Kind, Lapse, Observer, Reference, Rigour, Stop, Verdict,
    statistics,
};
use crate::check::relations::{Law, Relation};

pub(super) fn check(
    observer: &mut Observer,
    relation: &Relation,
    salt: u32,
    input: &Input,
) -> Verdict {
    let laws = relation.laws_for(observer.subject(), &input.case, salt);
    let laws = laws.ok_or(Inconclusive::Inapplicable)?;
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
            let ask = if is_repeat { Observer::ask } else { Observer::ask_once };
            responses.push(ask(observer, input)?);
        }
        if holds(&law, &responses, observer.reference()) {
            for (input, response) in inputs.iter().zip(&responses) {
                response.check_sanitizer(observer.subject(), input)?;
            }
            continue;
        }
        let words = law.spell(input.case.goal, responses.iter().map(|it| &it.answer.value));
        let mut failure = match blame(observer, &law, &inputs, &responses) {
            Ok(false) => continue,
            Ok(true) => {
                let is_statistical = responses.iter().any(|response| response.promise.is_some());
                Failure {
                    check: Check::relation(relation, salt),
                    lapse: Lapse::Wrong(Miss { is_statistical, ..Miss::default() }),
                    // Which of its calls went wrong is not known.
                    history: History::default(),
                    ..Failure::new(Kind::Relation, input, &responses[0].reply, words.clone())
                }
            }
            Err(Stop::Failed(failure)) => *failure,
            Err(stop) => return Err(stop),
        };
        failure.exhibits.broken = Some((relation.name.into(), words));
        return Err(failure.into());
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
    observer: &mut Observer,
    law: &Law,
    inputs: &[Input],
    responses: &[Response],
) -> Verdict<bool> {
    let (reference, mut all_known) = (observer.reference(), true);
    for (input, response) in inputs.iter().zip(responses) {
        match reference.answer(input) {
            Some(truth) => compare(observer, input, response, &truth)?,
            None => all_known = false,
        }
    }
    for (input, response) in inputs.iter().zip(responses) {
        response.check_excuse(input, reference)?;
    }
    let Some(promise) = responses.iter().find_map(|it| it.promise) else { return Ok(true) };
    if all_known {
        return Ok(false);
    }
    let any_misses = 1.0 - (1.0 - promise.delta).powi(inputs.len() as i32);
    let mut seen = HashSet::new();
    let convicted =
        statistics::misses_too_often(any_misses, observer.terms.rigour < Rigour::Proof, || {
            let again = inputs.iter().map(|input| rerun(observer, &input.case, &mut seen));
            Ok(!holds(law, &again.collect::<Verdict<Vec<_>>>()?, reference))
        })?;
    Ok(convicted.is_some())
}
