//! Which of a case's options a failure needs.

use std::collections::BTreeMap;
use std::io;
use std::time::Duration;

use countercheck_cnf::Options;

use crate::check::{self, Caller, Effort, Failure, Inconclusive, Kind, Stop, Verdict};
use crate::subject::Subject;
use crate::subject::options::needed;

/// The effort for a variant of a failing case. Taking out an option can make a call a hundred times
/// slower, and a run that is bounded by time does not wait for that.
pub(crate) fn impatient(effort: Effort, subject: &Subject, failure: &Failure) -> Effort {
    if let Some(limits) = failure.gave_up {
        return Effort {
            must_finish: Some(limits),
            slow_after: None,
            takes_any_answer: true,
            ..effort
        };
    }
    let is_worth_it = subject.options.adapts() && !failure.input.case.options.is_empty();
    let patience = failure.took * 2 + Duration::from_millis(60);
    let takes_any_answer = matches!(failure.kind, Kind::Crash | Kind::Segfault | Kind::Refused);
    Effort { slow_after: is_worth_it.then_some(patience), takes_any_answer, ..effort }
}

/// The options that an earlier failure needed, if this one has many and needs each of those too.
/// Most failures are of a fault that has been seen, and this shows it in a few calls.
pub(crate) fn as_before(
    caller: &mut Caller,
    effort: Effort,
    failure: &Failure,
) -> io::Result<Option<Options>> {
    let options = &failure.input.case.options;
    let (space, message) = (&caller.subject.options, &failure.message);
    // An assertion names its fault, so a repeat of one needs no call.
    let same = space.suspects_in(options, Some(message)).into_iter().next();
    if let Some(suspect) = same.filter(|_| failure.names_its_fault()) {
        space.note_failure(suspect.clone(), message);
        return Ok(Some(suspect));
    }
    let mut is_needed = BTreeMap::new();
    'suspects: for suspect in space.suspects_in(options, None) {
        if options.len() <= suspect.len() + 2 {
            continue;
        }
        for name in suspect.keys() {
            if !is_needed.contains_key(name) {
                let mut rest = options.clone();
                rest.remove(name);
                let passes = match with_options(caller, effort, failure, &rest) {
                    Err(Stop::Halted(error)) if error.kind() != io::ErrorKind::TimedOut => {
                        return Err(error);
                    }
                    verdict => verdict.is_ok(),
                };
                is_needed.insert(name.clone(), passes);
            }
            if !is_needed[name] {
                continue 'suspects;
            }
        }
        space.note_failure(suspect.clone(), message);
        return Ok(Some(suspect));
    }
    Ok(None)
}

/// The failure with few options, and those of them that it was seen to need. Any others are there
/// because the case is slow without them.
pub(crate) fn fewest(
    caller: &mut Caller,
    effort: Effort,
    failure: Failure,
) -> io::Result<(Failure, Options)> {
    let space = &caller.subject.options;
    let (mut options, mut smallest) = (failure.input.case.options.clone(), failure.clone());
    let mut passing: Vec<Options> = Vec::new();
    let mut fails_with = |options: &Options| {
        if passing.contains(options) {
            return Ok(false);
        }
        match with_options(caller, effort, &failure, options) {
            Err(Stop::Failed(again)) => smallest = *again,
            Err(Stop::Halted(error)) if error.kind() != io::ErrorKind::TimedOut => {
                return Err(error);
            }
            Err(Stop::Halted(_) | Stop::Inconclusive(Inconclusive::Slow)) => {}
            _ => passing.push(options.clone()),
        }
        Ok(smallest.input.case.options == *options)
    };
    let mut changed = options.clone();
    changed.retain(|name, value| space.defaults.get(name) != Some(value));
    if changed.len() < options.len() && fails_with(&changed)? {
        options = changed;
    }
    let kept = needed(&options, fails_with)?;
    let mut necessary = kept.clone();
    necessary.retain(|name, _| {
        let mut rest = kept.clone();
        rest.remove(name);
        passing.contains(&rest)
    });
    // Only a whole combination is to be drawn seldom, and never one option of it.
    if necessary == kept {
        space.note_failure(kept, &failure.message);
    }
    Ok((smallest, necessary))
}

/// Fails if the same case fails in the same way with these options.
pub(crate) fn with_options(
    caller: &mut Caller,
    effort: Effort,
    failure: &Failure,
    options: &Options,
) -> Verdict {
    let mut input = failure.solved_input();
    input.case.options = options.clone();

    match caller.aside(|it| check::run(it, &failure.check, &input, effort)) {
        Err(Stop::Failed(again))
            if !failure.is_akin_to(&again) || again.input.case != input.case =>
        {
            Ok(())
        }
        Err(Stop::Failed(again)) => {
            Err(Failure { broken: again.broken.or(failure.broken.clone()), ..*again }.into())
        }
        verdict => verdict,
    }
}
