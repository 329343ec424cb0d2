//! Judging by other subjects, which is done only where no answer is known.

use std::collections::BTreeSet;

use countercheck_cnf::{Goal, Lit, Number};
use countercheck_gen::Input;

use super::compare::compare;
use super::response::Response;
use super::verdict::{if_any, unless_failed};
use super::{Inconclusive, Observer, Stop, Verdict, relation};
use crate::check::relations::{Interval, MR2, TEST_MC};
use crate::subject::{Standing, Subject};
use crate::text;
use crate::tuning;

/// Another subject's exact answer.
struct Ballot<'a> {
    voter: &'a Subject,
    value: Number,
    interval: Interval,
}

pub(super) fn check(observer: &mut Observer, input: &Input, response: &Response) -> Verdict {
    let mut ballots = Vec::new();
    let is_other =
        |other: &&Subject| !std::ptr::eq(*other, observer.subject()) && other.baseline.is_none();
    for voter in observer.caller.lab.subjects.iter().filter(is_other) {
        ballots.extend(ballot(observer, voter, input)?);
    }
    let own = response.interval(&input.case, observer.reference());
    // Builds of one counter share their faults, so they have one vote between them.
    let votes = |ballots: &mut dyn Iterator<Item = &Subject>| {
        ballots.map(|it| it.runner.family()).collect::<BTreeSet<_>>().len()
    };
    let voters = votes(&mut ballots.iter().map(|it| it.voter).chain([observer.subject()]));
    let Some(dissent) = ballots.iter().find(|ballot| !ballot.interval.meets(&own)) else {
        return if voters == 1 { Err(Inconclusive::NoAnswerKnown.into()) } else { Ok(()) };
    };
    // The fuzzing paper asks for nine in ten among QBF solvers.
    let needed =
        if input.case.goal == Goal::Qbf { (voters * 9).div_ceil(10) } else { voters / 2 + 1 }
            .max(2);
    let backers = |interval: &Interval| {
        let backing = ballots.iter().filter(|ballot| ballot.interval.meets(interval));
        backing.map(|ballot| ballot.voter).collect::<Vec<_>>()
    };
    let wins = |ballot: &&Ballot| {
        ballot.voter.is_trusted() || votes(&mut backers(&ballot.interval).into_iter()) >= needed
    };
    if let Some(winner) = ballots.iter().filter(|b| !b.interval.meets(&own)).find(wins) {
        let mut verdict = compare(observer, input, response, &winner.value);
        if let Err(Stop::Failed(failure)) = &mut verdict {
            // A rounded answer must not be stored as the right one.
            failure.input.known.take_if(|_| winner.interval.low != winner.interval.high);
            failure.description += &format!(
                ", according to {}",
                text::list(backers(&winner.interval).iter().map(|it| &it.name))
            );
        }
        return verdict;
    }
    if votes(&mut backers(&own).into_iter().chain([observer.subject()])) >= needed {
        return Ok(());
    }
    settle(observer, input.clone(), dissent.voter)
}

fn ballot<'a>(
    observer: &Observer<'a>,
    voter: &'a Subject,
    input: &Input,
) -> Verdict<Option<Ballot<'a>>> {
    // Options are one program's own, and its baseline is to make the same mistakes with them.
    let (mut other, mut input) = (observer.aside(voter), input.clone());
    input.case.options.retain(|_, _| voter.standing == Standing::Baseline);
    let response = if_any(other.ask(&input))?.filter(|it| it.promise.is_none());
    Ok(response.map(|it| {
        let interval = it.interval(&input.case, other.reference());
        Ballot { voter, value: it.answer.value, interval }
    }))
}

/// Settles a tie. Whoever breaks a relation is wrong; and two counters that both keep MR2
/// disagree on one half of the formula too, so halving ends where the oracle can count.
pub(super) fn settle<'a>(
    observer: &mut Observer<'a>,
    mut input: Input,
    rival: &'a Subject,
) -> Verdict {
    let reference = observer.reference();
    for relation in TEST_MC {
        unless_failed(relation::check(observer, relation, 0, &input))?;
    }
    let shown = input.case.problem.shown().filter(|_| input.case.goal != Goal::Qbf);
    for var in shown.take(tuning::MAX_SPLITS).collect::<Vec<_>>() {
        let mut disputed = None;
        for lit in [var as Lit, -(var as Lit)] {
            let half =
                Input::new(input.case.with_problem(input.case.problem.clone().and([lit])), None);
            let (response, ballot) = (observer.ask(&half)?, ballot(observer, rival, &half)?);
            let own = response.interval(&half.case, reference);
            if ballot.is_some_and(|ballot| !ballot.interval.meets(&own)) {
                disputed = Some((half, response));
                break;
            }
        }
        let Some((half, response)) = disputed else { break };
        if let Some(truth) = reference.answer(&half) {
            return compare(observer, &half, &response, &truth);
        }
        input = half;
    }
    unless_failed(relation::check(observer, &MR2, 1, &input))?;
    Err(Inconclusive::Disputed(rival.name.clone()).into())
}
