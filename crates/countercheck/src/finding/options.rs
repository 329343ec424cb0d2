//! Which of a case's options a failure needs, and how close to their defaults they can be.

use std::collections::{BTreeMap, HashSet};
use std::io;
use std::time::Duration;

use countercheck_cnf::{Case, Options};
use countercheck_gen::{Input, mutate, shuffle};

use super::signature::Shape;
use crate::check::ablation::REMOVABLE;
use crate::check::{self, Caller, Effort, Failure, Inconclusive, Kind, Stop, Verdict};
use crate::lab::Subject;
use crate::lab::options::needed;

/// The effort for a variant of a failing case. Taking out an option can make a call a hundred times
/// slower, and a run that is bounded by time does not wait for that.
pub(super) fn impatient(effort: Effort, subject: &Subject, failure: &Failure) -> Effort {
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
pub(super) fn as_before(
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
pub(super) fn fewest(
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

/// The failure with as many numbers at their low end as it survives. Low thresholds bring the
/// faulty code into play on a smaller formula than the defaults do.
pub(super) fn lowest_thresholds(
    caller: &mut Caller,
    effort: Effort,
    mut failure: Failure,
) -> io::Result<Failure> {
    let (space, own) = (&caller.subject.options, failure.input.case.options.clone());
    let number = |value: &String| value.parse::<u64>().ok();
    let is_threshold =
        |name: &String| space.defaults.get(name).and_then(number).is_some_and(|it| it > 4);
    let thresholds = space.values.iter().filter(|(name, _)| is_threshold(name));
    let low = thresholds.filter_map(|(name, values)| {
        let lowest = values.iter().filter_map(number).filter(|&value| value > 0).min()?;
        let is_lower = own.get(name).is_none_or(|it| number(it).is_some_and(|it| it > lowest));
        is_lower.then(|| (name.clone(), lowest.to_string()))
    });
    let low: Options = low.collect();
    // The bisection looks for the fewest of them that must stay as they are.
    needed(&low, |spared| {
        let mut options = own.clone();
        options.extend(low.clone().into_iter().filter(|(name, _)| !spared.contains_key(name)));
        let again = check::failure_in(with_options(caller, effort, &failure, &options))?;
        io::Result::Ok(again.map(|again| failure = again).is_some())
    })?;
    Ok(failure)
}

/// The failure with each whole number moved as close to its default as it still fails, by bisection.
pub(super) fn nearest_defaults(
    caller: &mut Caller,
    effort: Effort,
    mut failure: Failure,
) -> io::Result<Failure> {
    let space = &caller.subject.options;
    for (name, value) in failure.input.case.options.clone() {
        let default = space.defaults.get(&name).and_then(|default| default.parse::<i64>().ok());
        let (Ok(mut failing), Some(mut passing)) = (value.parse::<i64>(), default) else {
            continue;
        };
        let (as_it_was, default) = (failure.clone(), passing);
        while failing.abs_diff(passing) > 1 {
            let (middle, mut options) =
                (failing.midpoint(passing), failure.input.case.options.clone());
            options.insert(name.clone(), middle.to_string());
            match check::failure_in(with_options(caller, effort, &failure, &options))? {
                Some(again) if again.kind == failure.kind => (failing, failure) = (middle, again),
                _ => passing = middle,
            }
        }
        // That any value but the default will do is better said by 1 than by 59,999.
        if passing == default && default > 4 {
            failure = as_it_was;
        }
    }
    Ok(failure)
}

/// The failure with the first option that can stand in for `replaced`. Any of several options may
/// lead a formula to the faulty code, and cases show as one fault if all take the same one.
pub(super) fn first_substitute(
    caller: &mut Caller,
    effort: Effort,
    failure: &Failure,
    replaced: &str,
) -> io::Result<Option<Failure>> {
    let (space, own) = (&caller.subject.options, &failure.input.case.options);
    let earlier = space
        .values
        .iter()
        .filter(|(name, _)| name.as_str() < replaced && !own.contains_key(*name));
    for (name, values) in earlier {
        for value in values.iter().filter(|&value| space.defaults.get(name) != Some(value)) {
            let mut options = own.clone();
            options.remove(replaced);
            options.insert(name.clone(), value.clone());
            if let Some(again) = check::failure_in(with_options(caller, effort, failure, &options))?
            {
                return Ok(Some(again));
            }
        }
    }
    Ok(None)
}

/// A failure with one option fewer, on a similar case. An option that only changes the order of the
/// search is needed by one case, and not by the fault. It shows that when the very same failure
/// comes without it under other names or another seed, when a tiny formula fails at all under
/// another seed, or when it cures another formula.
pub(super) fn one_fewer_nearby(
    caller: &mut Caller,
    effort: Effort,
    failure: &Failure,
) -> io::Result<Option<Failure>> {
    let case = &failure.input.case;
    let nearby =
        if case.options.is_empty() { Vec::new() } else { similar_to(case, caller.subject) };
    for name in case.options.keys() {
        let mut fewer = case.options.clone();
        fewer.remove(name);
        for (case, change) in &nearby {
            let right = failure.right.clone().filter(|_| *change != Change::Edited);
            let other = Failure { input: Input::new(case.clone(), None), right, ..failure.clone() };
            if let Some(again) = check::failure_in(with_options(caller, effort, &other, &fewer))?
                && (*change == Change::Reseeded && Shape::of(&case.problem) == Shape::Tiny
                    || *change != Change::Edited && again.description == failure.description
                    || caller
                        .aside(|it| check::run(it, &other.check, &other.input, effort))
                        .is_ok())
            {
                return Ok(Some(again));
            }
        }
    }
    Ok(None)
}

#[derive(PartialEq)]
enum Change {
    Reseeded,
    Renamed,
    Edited,
}

/// Other cases with no feature that this one lacks.
fn similar_to(case: &Case, subject: &Subject) -> Vec<(Case, Change)> {
    const RENAMINGS: u64 = 10;
    const SEEDS: u32 = 8;
    const EDITS: u64 = 150;
    let is_tiny = Shape::of(&case.problem) == Shape::Tiny;
    let seeds = if subject.profile().takes_seed(case.task()) { SEEDS } else { 0 };
    let reseeded = (0..seeds).map(|seed| (Case { seed, ..case.clone() }, Change::Reseeded));
    let renamed = (0..RENAMINGS).map(|seed| (shuffle(&case.problem, seed), Change::Renamed));
    let edited = (0..if is_tiny { EDITS } else { 0 })
        .map(|seed| (shuffle(&mutate(&case.problem, seed), seed), Change::Edited));
    let mut seen = HashSet::from([case.clone()]);
    let is_plain = |other: &Case| REMOVABLE.iter().all(|it| it.is_in(case) || !it.is_in(other));
    let changed =
        renamed.chain(edited).map(|(problem, change)| (case.with_problem(problem), change));
    (reseeded.chain(changed))
        .filter(|(other, _)| is_plain(other) && seen.insert(other.clone()))
        .collect()
}

/// Fails if the same case fails in the same way with these options.
fn with_options(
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
