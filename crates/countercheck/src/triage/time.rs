//! Taking longer than the baseline. Heuristics are chaotic, so one slow formula proves nothing.

use std::time::Duration;

use countercheck_gen::Input;

use super::flaky;
use super::hardness::is_easy;
use super::renaming::variant;
use super::ruling::{Ruling, Verdict};
use crate::check::{Caller, Check, Failure, Halt, Inconclusive, Lapse, Observer, Outcome, SLOWER};
use crate::tuning;

/// The renamings of a formula, of which the majority counts.
const RENAMINGS: u32 = 5;

/// The time past which the subject has run out of it, where the baseline `took` this long.
pub(super) fn allowed(caller: Caller, took: Duration) -> Duration {
    caller.lab.limits.time.max(took * 10)
}

/// Running out of that time counts on a case that the oracle finds easy, or on most renamings of it.
pub(super) fn settle_hang(
    caller: Caller,
    failure: Failure,
    took: Duration,
) -> Result<Ruling, Halt> {
    // If our rewrite of a user's file is answered, its text is the cause, and that has no renamings.
    let (case, terms) = (&failure.input.case, caller.terms().within(allowed(caller, took)));
    let rewrite = || Input::new(case.with_problem(case.problem.clone()), None);
    let is_of_text = || {
        Ok::<_, Halt>(case.text.is_some() && caller.again(&failure, &rewrite(), terms)?.is_none())
    };
    let counts = if is_easy(caller, case) || is_of_text()? {
        let repeats = flaky::repeat(caller, &failure, took)?;
        !repeats.is_old && (repeats.has_recurred || failure.took >= tuning::PROOF_OF_A_HANG)
    } else {
        let baseline = caller.to(caller.subject.baseline.as_deref().expect("it has been asked"));
        let mut numbers = 1..;
        mostly(|| {
            let input = variant(caller, &failure.input, numbers.next().unwrap_or_default());
            let seen = Observer::new(baseline, caller.terms()).observe(&Check::Answer, &input)?;
            let (Some(reply), None) = (seen.noticed.reply, seen.outcome.failure()) else {
                return Ok(false);
            };
            let terms = caller.terms_for_variants(&failure).within(allowed(caller, reply.took));
            Ok(caller.again(&failure, &input, terms)?.is_some())
        })?
    };
    let verdict = if counts { Verdict::New } else { Verdict::Inconclusive(Inconclusive::OverTime) };
    Ok(Ruling::new(failure, verdict))
}

/// A slowdown counts if most renamings of the formula take five times as long, and most of some
/// more do again. A renaming that fails outright is the greater news, and comes back as an error.
pub(super) fn settle_slowdown(
    caller: Caller,
    mut failure: Failure,
) -> Result<Result<Ruling, Failure>, Halt> {
    let (mut numbers, mut words, mut other) = (1.., String::new(), None);
    let mut otherwise = Verdict::Passed;
    let mut is_lost = || {
        // A race that a bug has ended says nothing of the time, so another takes its place.
        for number in numbers.by_ref().take(RENAMINGS as usize) {
            let input = variant(caller, &failure.input, number);
            match caller.observe(&Check::Speed, &input, caller.terms())? {
                Outcome::Passed => return Ok(false),
                Outcome::Failed(again) => match again.lapse {
                    Lapse::Slower(race) if race.ratio() < SLOWER => return Ok(false),
                    Lapse::Slower(_) => {
                        words = again.description;
                        return Ok(true);
                    }
                    _ => other = Some(*again),
                },
                // A race that the baseline did not finish does not show that the subject keeps up.
                Outcome::Inconclusive(why) => {
                    otherwise = Verdict::Inconclusive(why.clone());
                    if why != Inconclusive::BaselineFailed {
                        break;
                    }
                }
            }
        }
        Ok(false)
    };
    if mostly(&mut is_lost)?
        && mostly(&mut is_lost)?
        && !flaky::baseline_ever_hangs(caller, &failure)?
    {
        failure.description = words + "; most renamings of the formula are as much slower";
        return Ok(Ok(Ruling::new(failure, Verdict::New)));
    }
    Ok(other.map_or(Ok(Ruling::new(failure, otherwise)), Err))
}

/// Whether something holds in most of [`RENAMINGS`] tries. It stops once that is clear.
fn mostly(mut holds: impl FnMut() -> Result<bool, Halt>) -> Result<bool, Halt> {
    let mut tally = [0, 0];
    while tally.iter().all(|&times| times <= RENAMINGS / 2) {
        tally[usize::from(holds()?)] += 1;
    }
    Ok(tally[1] > tally[0])
}
