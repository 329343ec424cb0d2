//! The values of a failing case's options: low while it shrinks, and near the defaults after that.

use std::collections::HashSet;
use std::io;

use countercheck_cnf::{Case, Options};
use countercheck_gen::{Input, mutate, shuffle};

use crate::check::ablation::REMOVABLE;
use crate::check::{self, Caller, Effort, Failure};
use crate::finding::Shape;
use crate::finding::options::with_options;
use crate::subject::Subject;
use crate::subject::options::needed;
use crate::tuning;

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
    let is_tiny = Shape::of(&case.problem) == Shape::Tiny;
    let seeds = if subject.profile().takes_seed(case.task()) { tuning::NEARBY_SEEDS } else { 0 };
    let reseeded = (0..seeds).map(|seed| (Case { seed, ..case.clone() }, Change::Reseeded));
    let renamed =
        (0..tuning::NEARBY_RENAMINGS).map(|seed| (shuffle(&case.problem, seed), Change::Renamed));
    let edited = (0..if is_tiny { tuning::NEARBY_EDITS } else { 0 })
        .map(|seed| (shuffle(&mutate(&case.problem, seed), seed), Change::Edited));
    let mut seen = HashSet::from([case.clone()]);
    let is_plain = |other: &Case| REMOVABLE.iter().all(|it| it.is_in(case) || !it.is_in(other));
    let changed =
        renamed.chain(edited).map(|(problem, change)| (case.with_problem(problem), change));
    (reseeded.chain(changed))
        .filter(|(other, _)| is_plain(other) && seen.insert(other.clone()))
        .collect()
}
