//! Telling a new bug from an old one that the baseline happens not to show on one case.
//!
//! A change of heuristic sends the search another way, so an old bug shows on other formulas, and a
//! flaky one shows when it likes. A new bug leaves no variant of its case on which the baseline
//! fails and the subject does not.

use std::collections::BTreeSet;
use std::io;
use std::sync::Mutex;

use countercheck_cnf::Case;
use countercheck_gen::{CaseTree, Input, shuffle};
use proptest::strategy::ValueTree;

use super::{Shrinker, Shrinking};
use crate::check::baseline::ends_alike;
use crate::check::{self, Caller, Effort, Excuse, Failure, OnBaseline, Stop, failure_in};
use crate::finding::options;
use crate::tuning;

use crate::seed;

/// The symptoms that have been shown to be new. The run has then failed, so more of them need no proof.
#[derive(Default)]
pub(crate) struct Regressions(Mutex<BTreeSet<String>>);

impl Regressions {
    /// A verdict that rests on one call to the baseline, after a closer look. In doubt, it fails.
    pub(crate) fn vet(&self, caller: &mut Caller, stop: Stop, effort: Effort) -> io::Result<Stop> {
        // An old bug that shows in the last second must not fail a change, so this may run over.
        let deadline = effort.deadline.map(|end| end + caller.lab.full_time);
        let effort = Effort { deadline, ..effort };
        let failure = match stop {
            Stop::Excused(both) if matches!(both.excuse, Some(Excuse::OldOrNot)) => {
                match unless_late(only_new_nearby(caller, &both, effort))?.flatten() {
                    Some(nearby) => nearby,
                    None => return Ok(Stop::Excused(both.excused(Excuse::Old))),
                }
            }
            Stop::Failed(failure) => *failure,
            stop => return Ok(stop),
        };
        let (symptom, shown) =
            (failure.symptom(), || self.0.lock().unwrap_or_else(|it| it.into_inner()));
        if matches!(failure.on_baseline, None | Some(OnBaseline::Lacks(_)))
            || shown().contains(&symptom)
        {
            return Ok(failure.into());
        }
        if unless_late(is_old(caller, &failure, effort))? == Some(true) {
            return Ok(Stop::Excused(failure.excused(Excuse::Old)));
        }
        shown().insert(symptom);
        Ok(failure.into())
    }
}

fn unless_late<T>(result: io::Result<T>) -> io::Result<Option<T>> {
    match result {
        Err(error) if error.kind() == io::ErrorKind::TimedOut => Ok(None),
        result => result.map(Some),
    }
}

/// A smaller case that the subject fails and the baseline passes, where both are wrong on this one.
fn only_new_nearby(
    caller: &mut Caller,
    both: &Failure,
    effort: Effort,
) -> io::Result<Option<Failure>> {
    let effort = options::impatient(effort, caller.subject, both);
    let mut tree = CaseTree::new(both.solved_input());
    let mut has_more = tree.simplify();
    for _ in 0..tuning::SETTLING_CANDIDATES {
        if !has_more {
            break;
        }
        has_more = match check::run(caller, &both.check, &tree.current(), effort) {
            Err(Stop::Failed(new)) if matches!(new.on_baseline, Some(OnBaseline::Passes(_))) => {
                return Ok(Some(*new));
            }
            Err(Stop::Excused(still)) if matches!(still.excuse, Some(Excuse::OldOrNot)) => {
                tree.simplify()
            }
            Err(Stop::Halted(error)) => return Err(error),
            _ => tree.complicate(),
        };
    }
    Ok(None)
}

/// Whether the baseline has the same fault on this case, in a repeat or under other names.
fn is_old(caller: &mut Caller, failure: &Failure, effort: Effort) -> io::Result<bool> {
    let effort = options::impatient(effort.quick(), caller.subject, failure);
    let (input, mut is_flaky) = (failure.solved_input(), false);
    for _ in 0..tuning::IN_A_ROW {
        is_flaky = is_flaky || !fails(caller, failure, &input, effort)?;
    }
    for _ in 0..if is_flaky { tuning::MANY_VARIANTS } else { tuning::IN_A_ROW } {
        if baseline_fails(caller, failure, &input, effort)? {
            return Ok(true);
        }
    }
    if is_only_old_on_a_variant(caller, failure, effort)? {
        return Ok(true);
    }
    let mut is_robust = true;
    for number in 0..tuning::IN_A_ROW {
        is_robust = is_robust && fails(caller, failure, &variant(caller, failure, number), effort)?;
    }
    if is_robust || is_flaky || failure.gave_up.is_some() {
        return Ok(false);
    }
    // What few variants of a large formula show, many of a small one do.
    let mut shrinker = Shrinker::new(
        Caller::new(caller.lab, caller.subject),
        Shrinking { budget: tuning::SETTLING_CANDIDATES, ..Shrinking::default() },
    );
    let smaller = shrinker.descend(failure, &[], &[], effort);
    caller.observed.calls += shrinker.caller.observed.calls;
    is_only_old_on_a_variant(caller, &smaller?.1, effort)
}

fn is_only_old_on_a_variant(
    caller: &mut Caller,
    failure: &Failure,
    effort: Effort,
) -> io::Result<bool> {
    let (mut most, mut seen) = (tuning::VARIANTS, BTreeSet::new());
    for number in 0..tuning::MANY_VARIANTS {
        if number == most {
            break;
        }
        let variant = variant(caller, failure, number);
        if seen.insert(seed::derive(&variant.case))
            && baseline_fails(caller, failure, &variant, effort)?
        {
            if check::run(caller, &failure.check, &variant, effort.without_excuses()).is_ok() {
                return Ok(true);
            }
            most = tuning::MANY_VARIANTS;
        }
    }
    Ok(false)
}

/// The failing case with other names, signs and seed.
fn variant(caller: &Caller, failure: &Failure, number: u64) -> Input {
    let Input { case, known, .. } = failure.solved_input();
    let drawn = seed::derive((&case, number));
    let seed = if caller.subject.profile().takes_seed(case.task()) {
        drawn as u32 >> 12
    } else {
        case.seed
    };
    Input::new(Case { seed, ..case.with_problem(shuffle(&case.problem, drawn)) }, known)
}

fn fails(
    caller: &mut Caller,
    failure: &Failure,
    input: &Input,
    effort: Effort,
) -> io::Result<bool> {
    let verdict =
        caller.aside(|it| check::run(it, &failure.check, input, effort.without_excuses()));
    Ok(failure_in(verdict)?.is_some_and(|again| ends_alike(failure, &again)))
}

fn baseline_fails(
    caller: &mut Caller,
    failure: &Failure,
    input: &Input,
    effort: Effort,
) -> io::Result<bool> {
    caller.on_baseline(|it| fails(it, failure, input, effort)).unwrap_or(Ok(false))
}
