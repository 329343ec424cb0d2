//! Whether the subject has become slower than its baseline.

use countercheck_gen::{Input, shuffle};
use countercheck_subject::Limits;

use super::race::{MEASURABLE, Race, Time};
use super::verdict::unless_failed;
use super::{Caller, Check, Effort, Failure, Inconclusive, Kind, Stop, Verdict, answer};
use crate::seed;

/// How many times the baseline's time makes a finding.
pub(crate) const SLOWER: f64 = 5.0;

/// The subject is stopped at this many times the baseline's wall-clock time. What it has beyond
/// [`SLOWER`] allows for a machine that becomes busy.
const PATIENCE: u32 = 10;
/// The renamings of a formula, of which the median counts.
const RENAMINGS: usize = 5;

/// Fails if most renamings of the formula take five times as long, and most of some more do again.
/// The first race is left with the caller.
pub(super) fn check(caller: &mut Caller, input: &Input, effort: Effort) -> Verdict {
    let (first, failure) = race(caller, input, effort)?;
    caller.latest_race = Some(first);
    if !first.baseline.is_solved {
        return Err(Inconclusive::BaselineGaveUp.into());
    }
    // One race steers the shrinker. It takes a margin, or chance would lead to a formula that only just fails.
    if effort.is_quick {
        return if first.is_lost(1.4 * SLOWER) {
            Err(slower(failure, first, "").into())
        } else {
            Ok(())
        };
    }
    // Heuristics are chaotic, so this formula may have been lucky, but hardly that lucky.
    if !first.is_lost(SLOWER / 2.0) {
        return Ok(());
    }
    let (mut seeds, mut lost) = (0.., Vec::new());
    for _ in 0..2 {
        let (mut held, lost_before) = (0, lost.len());
        while lost.len() - lost_before <= RENAMINGS / 2 {
            let renamed = shuffle(&input.case.problem, seed::derive((&input.case, seeds.next())));
            match race(caller, &Input::new(input.case.with_problem(renamed), None), effort)?.0 {
                race if race.is_lost(SLOWER) => lost.push(race),
                _ if held == RENAMINGS / 2 => return Ok(()),
                _ => held += 1,
            }
        }
    }
    lost.sort_by(|a, b| a.ratio().total_cmp(&b.ratio()));
    Err(slower(failure, lost[0], "; most renamings of the formula are as much slower").into())
}

fn slower(failure: Failure, race: Race, more: &str) -> Failure {
    let (own, baseline) = (race.own.seconds, race.baseline.seconds);
    let description = match race.own.is_solved {
        true => format!("it takes {own:.2} s, where the baseline takes {baseline:.3} s{more}"),
        false => format!(
            "it has no answer after {own:.2} s, where the baseline takes {baseline:.3} s{more}"
        ),
    };
    Failure { check: Check::Speed, description, is_statistical: true, ..failure }
}

/// Runs the baseline and then the subject. Gives their times, and the failure that this may be.
fn race(caller: &mut Caller, input: &Input, effort: Effort) -> Verdict<(Race, Failure)> {
    let (limits, ask) =
        (caller.lab.limits, Effort { takes_any_answer: true, slow_after: None, ..effort });
    let limits =
        Limits { time: effort.slow_after.map_or(limits.time, |it| it.min(limits.time)), ..limits };
    let timed = |it: &mut Caller, limits: Limits| {
        let response = it.ask(input, Effort { must_finish: Some(limits), ..ask });
        let seconds = match &response {
            Ok(response) => response.reply.work(),
            Err(_) => limits.time,
        };
        (Time { seconds: seconds.as_secs_f64(), is_solved: response.is_ok() }, response)
    };
    let (baseline, old) =
        caller.on_baseline(|it| timed(it, limits)).ok_or(Inconclusive::Inapplicable)?;
    let time = match &old {
        Ok(old) => old.took().max(MEASURABLE) * PATIENCE,
        Err(halt @ Stop::Halted(_)) => return Err(halt.clone()),
        Err(_) => limits.time,
    };
    let (own, new) = timed(caller, Limits { time, ..limits });
    let failure = match new {
        Ok(new) => {
            // The formula is there anyway, and none that is generated for its answer is as large.
            if old.is_ok_and(|old| old.answer.value != new.answer.value) && !effort.is_quick {
                unless_failed(caller.aside(|it| answer::check(it, input, effort)))?;
            }
            Failure::new(Kind::Slower, input, &new.reply, String::new())
        }
        Err(Stop::Failed(stopped)) if stopped.gave_up.is_some() => {
            Failure { kind: Kind::Slower, gave_up: None, ..*stopped }
        }
        Err(stop) => return Err(stop),
    };
    Ok((Race { baseline, own }, failure))
}
