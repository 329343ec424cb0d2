//! A failing case's options: few, low while it shrinks, and near the defaults after that.

use std::collections::HashSet;

use countercheck_cnf::{Case, Options};
use countercheck_gen::{Input, mutate, shuffle};

use crate::check::ablation::REMOVABLE;
use crate::check::{Failure, Halt, Outcome, Terms};
use crate::finding::Shape;
use crate::subject::Subject;
use crate::subject::options::needed;
use crate::triage::Judge;
use crate::tuning;

/// Gives the failure of a variant of a failing case, if that shows the same fault.
type Again<'a> = &'a dyn Fn(&Failure, &Input) -> Result<Option<Failure>, Halt>;

/// Gives the failure these options, if it survives them.
fn switch(again: Again, failure: &mut Failure, options: Options) -> Result<bool, Halt> {
    let mut input = failure.input.clone();
    input.case.options = options;
    let again = again(failure, &input)?.filter(|it| it.input.case == input.case);
    Ok(again.map(|again| *failure = again).is_some())
}

pub(super) fn drop_unneeded(again: Again, failure: &mut Failure) -> Result<(), Halt> {
    let mut passing = HashSet::new();
    let rest = needed(&failure.input.case.options.clone(), |options| {
        Ok(passing.insert(options.clone()) && switch(again, failure, options.clone())?)
    });
    rest.map(drop)
}

/// Sets as many numbers to their low end as the failure survives. Low thresholds bring the faulty
/// code into play on a smaller formula than the defaults do.
pub(super) fn lower_thresholds(
    subject: &Subject,
    again: Again,
    failure: &mut Failure,
) -> Result<(), Halt> {
    let (space, own) = (&subject.options, failure.input.case.options.clone());
    let number = |value: &String| value.parse::<u64>().ok();
    let is_threshold =
        |name: &String| space.defaults.get(name).and_then(number).is_some_and(|it| it > 4);
    let thresholds = space.values.iter().filter(|(name, _)| is_threshold(name) && !own.is_empty());
    let low = thresholds.filter_map(|(name, values)| {
        let lowest = values.iter().filter_map(number).filter(|&value| value > 0).min()?;
        let is_lower = own.get(name).is_none_or(|it| number(it).is_some_and(|it| it > lowest));
        is_lower.then(|| (name.clone(), lowest.to_string()))
    });
    let low: Options = low.collect();
    // The bisection looks for the fewest of them that must stay as they are.
    let spared = needed(&low, |spared| {
        let mut options = own.clone();
        options.extend(low.clone().into_iter().filter(|(name, _)| !spared.contains_key(name)));
        switch(again, failure, options)
    });
    spared.map(drop)
}

/// Moves each whole number as close to its default as the case still fails, by bisection.
pub(super) fn near_defaults(
    subject: &Subject,
    again: Again,
    failure: &mut Failure,
) -> Result<(), Halt> {
    for (name, value) in failure.input.case.options.clone() {
        let default = subject.options.defaults.get(&name).and_then(|it| it.parse::<i64>().ok());
        let (Ok(mut failing), Some(default)) = (value.parse::<i64>(), default) else { continue };
        let (mut nearest, mut passing) = (failure.clone(), default);
        while failing.abs_diff(passing) > 1 {
            let (middle, mut options) =
                (failing.midpoint(passing), nearest.input.case.options.clone());
            options.insert(name.clone(), middle.to_string());
            *if switch(again, &mut nearest, options)? { &mut failing } else { &mut passing } =
                middle;
        }
        // That any value but the default will do is better said by 1 than by 59,999.
        if (passing != default || default <= 4) && failure.may_shrink_to(&nearest) {
            *failure = nearest;
        }
    }
    Ok(())
}

/// A failure with one option fewer, on a similar case. An option that only changes the order of the
/// search is needed by one case, and not by the fault. It shows that when the very same failure
/// comes without it under other names or another seed, when a tiny formula fails at all under
/// another seed, or when it cures another formula.
pub(super) fn one_fewer_nearby(
    judge: Judge,
    terms: Terms,
    failure: &Failure,
) -> Result<Option<Failure>, Halt> {
    let (case, caller) = (&failure.input.case, judge.caller);
    let nearby =
        if case.options.is_empty() { Vec::new() } else { similar_to(case, caller.subject) };
    for name in case.options.keys() {
        for (case, change) in &nearby {
            let known = failure.input.known.clone().filter(|_| *change != Change::Edited);
            let with = Input::new(case.clone(), known);
            let mut without = with.clone();
            without.case.options.remove(name);
            if let Some(again) = judge.still_new(failure, &without, terms)?
                && (*change == Change::Reseeded && Shape::of(&case.problem) == Shape::Tiny
                    || *change != Change::Edited && again.description == failure.description
                    || matches!(caller.observe(&failure.check, &with, terms)?, Outcome::Passed))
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
