//! Trying a case under other names, which sends a search another way through it.

use std::collections::BTreeSet;

use countercheck_cnf::Case;
use countercheck_gen::{Input, shuffle};

use crate::check::{Caller, Check, Failure, Halt, Observer, Symptom, Terms};
use crate::{seed, tuning};

/// The case with other names, signs and seed. Number 0 is the case itself.
pub(super) fn variant(caller: Caller, input: &Input, number: u64) -> Input {
    let (case, drawn) = (&input.case, seed::derive((&input.case, number)));
    if number == 0 {
        return input.clone();
    }
    let takes_seed = caller.subject.profile().takes_seed(case.task());
    let seed = if takes_seed { drawn as u32 >> 12 } else { case.seed };
    let renamed = Case { seed, ..case.with_problem(shuffle(&case.problem, drawn)) };
    Input::new(renamed, input.known.clone())
}

/// How the caller's build fails a case, or one of so many renamings of it, if that is like a symptom.
/// A slow case gets as many as fit into the work of so many quick ones.
pub(super) fn shown(
    caller: Caller,
    (check, input, symptom): (&Check, &Input, &Symptom),
    renamings: u64,
    terms: Terms,
) -> Result<Option<Symptom>, Halt> {
    let (mut tried, mut left) = (BTreeSet::new(), caller.subject.short_limit() * renamings as u32);
    let variants = (0..=renamings).map(|number| variant(caller, input, number));
    for variant in variants.filter(|it| tried.insert(seed::derive(&it.case))) {
        let seen = Observer::new(caller, terms).observe(check, &variant)?;
        let work = seen.noticed.reply.as_ref().map(|it| it.work()).unwrap_or_default();
        if let Some(failure) = seen.expecting(symptom).failure()
            && let Some(like) = like(caller, failure, symptom)?
        {
            return Ok(Some(like.symptom));
        }
        let Some(rest) = left.checked_sub(work) else {
            break;
        };
        left = rest;
    }
    Ok(None)
}

/// The failure, if it is like a symptom. Where that has a place in the source, it gets its own.
pub(super) fn like(
    caller: Caller,
    failure: Failure,
    symptom: &Symptom,
) -> Result<Option<Failure>, Halt> {
    let failure = if failure.may_be_at(symptom) { caller.debugged(failure)? } else { failure };
    Ok(Some(failure).filter(|it| symptom.is_like(&it.symptom)))
}

pub(super) fn is_shown_by_baseline(
    caller: Caller,
    failure: &Failure,
    renamings: u64,
) -> Result<bool, Halt> {
    let Some(baseline) = caller.subject.baseline_for(&failure.input.case) else { return Ok(false) };
    let (wanted, site) =
        ((&failure.check, &failure.input, &failure.symptom), &failure.symptom.site);
    let old = shown(caller.to(baseline), wanted, renamings, caller.terms_for_variants(failure))?;
    // A crash whose place is not known shows no fingerprint.
    let is_there = |it: Symptom| {
        site.shares_function_with(&it.site) == Some(true) && failure.symptom.has_reason_of(&it)
    };
    Ok(old.is_some_and(|it| site.is_unknown() || is_there(it)))
}

/// Whether a new failure may be an old bug that has moved. That is for its report, and excuses nothing.
pub(crate) fn may_have_moved(caller: Caller, failure: &Failure) -> Result<bool, Halt> {
    Ok(failure.is_outright()
        && !failure.check.needs_baseline()
        && is_shown_by_baseline(caller, failure, tuning::FEW_RENAMINGS)?)
}
