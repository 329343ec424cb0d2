//! Judging by other subjects, which is done only where no answer is known.

use std::collections::BTreeSet;

use countercheck_cnf::{Goal, Lit, Number};
use countercheck_gen::Input;

use super::compare::compare;
use super::response::Response;
use super::verdict::unless_failed;
use super::{Caller, Effort, Inconclusive, Reference, Stop, Verdict, relation};
use crate::lab::Subject;
use crate::relations::{Interval, MR2, TEST_MC};
use crate::text;

/// How many variables are fixed, at most, in search of a part that the oracle can count.
const MAX_SPLITS: usize = 40;

/// Another subject's exact answer.
struct Ballot<'a> {
    voter: &'a Subject,
    value: Number,
    interval: Interval,
}

pub(super) fn check(
    caller: &mut Caller,
    effort: Effort,
    input: &Input,
    response: &Response,
) -> Verdict {
    let mut ballots = Vec::new();
    for voter in caller.lab.subjects.iter().filter(|other| !std::ptr::eq(*other, caller.subject)) {
        ballots.extend(ballot(caller, effort, voter, input)?);
    }
    let own = response.interval(&input.case, Reference::new(caller.subject, effort));
    // Builds of one counter share their faults, so they have one vote between them.
    let votes = |ballots: &mut dyn Iterator<Item = &Subject>| {
        ballots.map(|it| it.runner.family()).collect::<BTreeSet<_>>().len()
    };
    let voters = votes(&mut ballots.iter().map(|it| it.voter).chain([caller.subject]));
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
        let mut verdict = compare(caller, effort, input, response, &winner.value);
        if let Err(Stop::Failed(failure)) = &mut verdict {
            // A rounded answer must not be stored as the right one.
            failure.right.take_if(|_| winner.interval.low != winner.interval.high);
            failure.description += &format!(
                ", according to {}",
                text::list(backers(&winner.interval).iter().map(|it| &it.name))
            );
        }
        return verdict;
    }
    if votes(&mut backers(&own).into_iter().chain([caller.subject])) >= needed {
        return Ok(());
    }
    settle(caller, effort, input.clone(), dissent.voter)
}

fn ballot<'a>(
    caller: &mut Caller<'a>,
    effort: Effort,
    voter: &'a Subject,
    input: &Input,
) -> Verdict<Option<Ballot<'a>>> {
    let mut other = Caller::new(caller.lab, voter);
    // Options are one subject's own.
    let mut input = input.clone();
    input.case.options.clear();
    let response = other.ask(&input, Effort::until(effort.deadline));
    caller.observed.calls += other.observed.calls;
    match response {
        Ok(response) if response.promise.is_none() => {
            let interval = response.interval(&input.case, Reference::new(voter, effort));
            Ok(Some(Ballot { voter, value: response.answer.value, interval }))
        }
        Err(halt @ Stop::Halted(_)) => Err(halt),
        // Its own trial reports what went wrong.
        _ => Ok(None),
    }
}

/// Settles a tie. Whoever breaks a relation is wrong; and two counters that both keep MR2
/// disagree on one half of the formula too, so halving ends where the oracle can count.
fn settle<'a>(
    caller: &mut Caller<'a>,
    effort: Effort,
    mut input: Input,
    rival: &'a Subject,
) -> Verdict {
    let (reference, effort) =
        (Reference::new(caller.subject, effort), Effort { slow_after: None, ..effort });
    for relation in TEST_MC {
        unless_failed(relation::check(caller, relation, 0, &input, effort))?;
    }
    let shown = input.case.problem.shown().filter(|_| input.case.goal != Goal::Qbf);
    for var in shown.take(MAX_SPLITS).collect::<Vec<_>>() {
        let mut disputed = None;
        for lit in [var as Lit, -(var as Lit)] {
            let half =
                Input::new(input.case.with_problem(input.case.problem.clone().and([lit])), None);
            let (response, ballot) =
                (caller.ask(&half, effort)?, ballot(caller, effort, rival, &half)?);
            let own = response.interval(&half.case, reference);
            if ballot.is_some_and(|ballot| !ballot.interval.meets(&own)) {
                disputed = Some((half, response));
                break;
            }
        }
        let Some((half, response)) = disputed else { break };
        if let Some(truth) = reference.answer(&half) {
            return compare(caller, effort, &half, &response, &truth);
        }
        input = half;
    }
    unless_failed(relation::check(caller, &MR2, 1, &input, effort))?;
    Err(Inconclusive::Disputed(rival.name.clone()).into())
}
