//! Trying a case under other names, which sends a search another way through it.

use std::collections::BTreeSet;

use countercheck_cnf::Case;
use countercheck_gen::{Input, shuffle};

use crate::check::{Caller, Check, Failure, Halt, Symptom, Terms};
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

/// Whether the caller's build shows a symptom on a case, or on one of so many renamings of it.
pub(super) fn is_shown(
    caller: Caller,
    (check, input, symptom): (&Check, &Input, &Symptom),
    renamings: u64,
    terms: Terms,
) -> Result<bool, Halt> {
    let mut seen = BTreeSet::new();
    for variant in (0..=renamings).map(|number| variant(caller, input, number)) {
        if seen.insert(seed::derive(&variant.case))
            && let Some(failure) = caller.observe(check, &variant, terms)?.failure()
            && symptom.is_like(&failure.symptom)
        {
            return Ok(true);
        }
    }
    Ok(false)
}

pub(super) fn is_shown_by_baseline(
    caller: Caller,
    failure: &Failure,
    renamings: u64,
) -> Result<bool, Halt> {
    let Some(baseline) = caller.subject.baseline_for(&failure.input.case) else { return Ok(false) };
    let wanted = (&failure.check, &failure.input, &failure.symptom);
    is_shown(caller.to(baseline), wanted, renamings, caller.terms_for_variants(failure))
}

/// Whether a new failure may be an old bug that has moved. That is for its report, and excuses nothing.
pub(crate) fn may_have_moved(caller: Caller, failure: &Failure) -> Result<bool, Halt> {
    Ok(failure.is_outright()
        && !failure.check.needs_baseline()
        && is_shown_by_baseline(caller, failure, tuning::FEW_RENAMINGS)?)
}
