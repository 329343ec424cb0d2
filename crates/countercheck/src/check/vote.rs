//! Judging by other subjects, which is done only where no answer is known.

use std::collections::BTreeSet;
use std::io;

use countercheck_cnf::{Goal, Lit, Number};
use countercheck_gen::Input;

use super::compare::compare;
use super::failure::in_words;
use super::response::Response;
use super::verdict::unless_failed;
use super::{
    Caller, Check, Effort, Failure, Inconclusive, Kind, Reference, Stop, Verdict, relation,
};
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

pub(super) fn check(
    caller: &mut Caller,
    effort: Effort,
    input: &Input,
    response: &Response,
) -> Verdict {
    match (by_others(caller, effort, input, response), caller.subject.baseline.as_deref()) {
        (Err(Stop::Inconclusive(Inconclusive::NoAnswerKnown)), Some(baseline)) => {
            with_baseline(caller, effort, (input, response), baseline)
        }
        (verdict, _) => verdict,
    }
}

fn by_others(caller: &mut Caller, effort: Effort, input: &Input, response: &Response) -> Verdict {
    let mut ballots = Vec::new();
    let is_other =
        |other: &&Subject| !std::ptr::eq(*other, caller.subject) && other.baseline.is_none();
    for voter in caller.lab.subjects.iter().filter(is_other) {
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

/// Where two exact builds disagree, the change is at fault unless the baseline is shown to be.
fn with_baseline<'a>(
    caller: &mut Caller<'a>,
    effort: Effort,
    (input, response): (&Input, &Response),
    baseline: &'a Subject,
) -> Verdict {
    let Some(disagreement) = disagreement(caller, effort, (input, response), baseline)? else {
        return Ok(());
    };
    match caller.aside(|it| settle(it, effort, input.clone(), baseline)) {
        Err(Stop::Halted(error)) if error.kind() != io::ErrorKind::TimedOut => Err(error.into()),
        Err(Stop::Inconclusive(_) | Stop::Halted(_)) => Err(disagreement.into()),
        // The baseline may break the relation too, which would not explain why the two differ.
        Err(Stop::Failed(broken)) if broken.kind == Kind::Relation => Err(disagreement.into()),
        settled => settled,
    }
}

/// Holds the subject to its baseline's answer or, if the oracle has one, to that.
pub(super) fn against_baseline(caller: &mut Caller, input: &Input, effort: Effort) -> Verdict {
    let baseline = caller.subject.baseline.as_deref().ok_or(Inconclusive::Inapplicable)?;
    let response = caller.ask(input, effort)?;
    let Some(disagreement) = disagreement(caller, effort, (input, &response), baseline)? else {
        return Ok(());
    };
    match Reference::new(caller.subject, effort).answer(input) {
        Some(truth) => compare(caller, effort, input, &response, &truth),
        None => Err(disagreement.into()),
    }
}

fn disagreement<'a>(
    caller: &mut Caller<'a>,
    effort: Effort,
    (input, response): (&Input, &Response),
    baseline: &'a Subject,
) -> Verdict<Option<Failure>> {
    let old =
        if response.promise.is_none() { ballot(caller, effort, baseline, input)? } else { None };
    let old = old.ok_or(Inconclusive::NoAnswerKnown)?;
    let own = response.interval(&input.case, Reference::new(caller.subject, effort));
    let [new, said] = [&response.answer.value, &old.value].map(|it| in_words(input.case.goal, it));
    let description = format!(
        "it answers {new}, but the baseline answers {said}; our oracle cannot tell which is right"
    );
    let failure = Failure::new(Kind::WrongCount, input, &response.reply, description);
    Ok((!old.interval.meets(&own)).then_some(Failure { check: Check::Baseline, ..failure }))
}

fn ballot<'a>(
    caller: &mut Caller<'a>,
    effort: Effort,
    voter: &'a Subject,
    input: &Input,
) -> Verdict<Option<Ballot<'a>>> {
    let mut other = Caller::new(caller.lab, voter);
    // Options are one program's own, and its baseline is to make the same mistakes with them.
    let mut input = input.clone();
    input.case.options.retain(|_, _| voter.standing == Standing::Baseline);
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
    for var in shown.take(tuning::MAX_SPLITS).collect::<Vec<_>>() {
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
