//! Whether an earlier finding is still there.

use std::time::Duration;

use countercheck_gen::Input;

use super::Judge;
use super::ruling::{Ruling, Verdict};
use crate::check::{Check, Failure, Halt, Inconclusive, Kind, Outcome, Symptom};

/// After so many tries in a row that hang or get no verdict, the case is taken always to end so.
const MOST_IN_VAIN: u32 = 3;

/// The verdict on a finding's case, and how it fails if it does. It is tried up to so many `times`,
/// each within this `limit`.
pub(crate) fn replay(
    judge: Judge,
    (check, input, symptom): (&Check, &Input, &Symptom),
    limit: Duration,
    times: usize,
) -> Result<(Verdict, Option<Failure>), Halt> {
    let (caller, mut last, mut tries, mut in_vain) = (judge.caller, None, 0, 0);
    let terms = caller.terms().within(limit);
    // A flaky fault may show only now and then in place of another, and so may a flaky baseline answer.
    while tries < times && in_vain < MOST_IN_VAIN {
        let outcome = match caller.look_for((check, input, symptom), terms)? {
            // One lost race proves nothing.
            Outcome::Failed(race) if race.symptom.kind == Kind::Slower => {
                let Ruling { verdict, failure, .. } = judge.triage(*race, true)?;
                match verdict {
                    Verdict::Passed => Outcome::Passed,
                    Verdict::Inconclusive(why) => Outcome::Inconclusive(why),
                    Verdict::Old => Outcome::Inconclusive(Inconclusive::BaselineFailed),
                    verdict => return Ok((verdict, Some(failure))),
                }
            }
            outcome => outcome,
        };
        let failure = match outcome {
            Outcome::Passed => None,
            Outcome::Inconclusive(_) if tries > 0 && last.is_none() => None,
            Outcome::Inconclusive(why) => {
                in_vain += 1;
                if in_vain == MOST_IN_VAIN && last.is_none() {
                    return Ok((Verdict::Inconclusive(why), None));
                }
                continue;
            }
            Outcome::Failed(failure) => Some(&*last.insert(*failure)),
        };
        if failure.is_some_and(|it| symptom.is_like(&it.symptom)) {
            break;
        }
        let is_hang = failure.is_some_and(|it| it.symptom.kind == Kind::Hang);
        (tries, in_vain) = (tries + 1, if is_hang { in_vain + 1 } else { 0 });
    }
    let Some(failure) = last else { return Ok((Verdict::Passed, None)) };
    let failure = judge.with_site(failure)?;
    // The finding has been proven once, perhaps against a baseline that is not at hand now.
    let is_compared = caller.subject.baseline.is_some() && !check.needs_baseline();
    if symptom.is_like(&failure.symptom) && !is_compared {
        return Ok((Verdict::New, Some(failure)));
    }
    let ruling = judge.triage(failure, true)?;
    // A race that an old bug has ended does not show that the subject keeps up.
    if *check == Check::Speed && ruling.verdict == Verdict::Old {
        return Ok((Verdict::Inconclusive(Inconclusive::BaselineFailed), None));
    }
    Ok((ruling.verdict, Some(ruling.failure)))
}
