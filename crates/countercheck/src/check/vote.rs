//! Judging by other subjects, which is done only where no answer is known.

use countercheck_cnf::{Goal, Lit, Number};
use countercheck_gen::Draw;

use super::interval::Interval;
use super::judge::Said;
use super::{Doubt, Judge, Judged, Stop, inconclusive, relations, unless_failed};
use crate::lab::{Standing, Subject};
use crate::text;

/// How many variables are fixed, at most, in search of a part that the oracle can count.
const MAX_SPLITS: usize = 40;

/// Another subject's exact answer.
struct Ballot<'a> {
    voter: &'a Subject,
    value: Number,
    interval: Interval,
}

impl<'a> Judge<'a> {
    pub(super) fn vote(&mut self, draw: &Draw, said: &Said) -> Judged<()> {
        let mut ballots = Vec::new();
        for voter in self.lab.subjects.iter().filter(|other| !std::ptr::eq(*other, self.subject)) {
            ballots.extend(self.ballot(voter, draw)?);
        }
        let own = self.interval(&draw.case, &said.answer);
        let Some(dissent) = ballots.iter().find(|ballot| !ballot.interval.meets(&own)) else {
            return if ballots.is_empty() { inconclusive(Doubt::NoAnswerKnown) } else { Ok(()) };
        };
        // The fuzzing paper asks for nine in ten among QBF solvers.
        let voters = ballots.len() + 1;
        let needed =
            if draw.case.goal == Goal::Qbf { (voters * 9).div_ceil(10) } else { voters / 2 + 1 };
        let backers = |interval: &Interval| {
            let backing = ballots.iter().filter(|ballot| ballot.interval.meets(interval));
            backing.map(|ballot| ballot.voter.name.as_str()).collect::<Vec<_>>()
        };
        let wins = |ballot: &&Ballot| {
            ballot.voter.standing == Standing::Trusted || backers(&ballot.interval).len() >= needed
        };
        if let Some(winner) = ballots.iter().filter(|b| !b.interval.meets(&own)).find(wins) {
            let mut verdict = self.compare(draw, said, &winner.value);
            if let Err(Stop::Failed(failure)) = &mut verdict {
                // A rounded answer must not be stored as the right one.
                failure.right.take_if(|_| winner.interval.low != winner.interval.high);
                failure.story +=
                    &format!(", according to {}", text::list(backers(&winner.interval)));
            }
            return verdict;
        }
        if backers(&own).len() + 1 >= needed {
            return Ok(());
        }
        self.settle(draw.clone(), dissent.voter)
    }

    fn ballot(&mut self, voter: &'a Subject, draw: &Draw) -> Judged<Option<Ballot<'a>>> {
        let mut judge = Judge::new(self.lab, voter, self.deadline);
        let said = judge.ask(draw);
        self.observed.calls += judge.observed.calls;
        match said {
            Ok(Said { answer, .. }) if judge.promise(&answer).is_none() => {
                let interval = judge.interval(&draw.case, &answer);
                Ok(Some(Ballot { voter, value: answer.value, interval }))
            }
            Err(halt @ Stop::Halted(_)) => Err(halt),
            // Its own trial reports what went wrong.
            _ => Ok(None),
        }
    }

    /// Settles a tie. Whoever breaks a relation is wrong; and two counters that both keep MR2
    /// disagree on one half of the formula too, so halving ends where the oracle can count.
    fn settle(&mut self, mut draw: Draw, rival: &'a Subject) -> Judged<()> {
        for relation in relations::TEST_MC {
            unless_failed(self.check_relation(relation, &draw, 0))?;
        }
        let shown = draw.case.problem.shown().filter(|_| draw.case.goal != Goal::Qbf);
        for var in shown.take(MAX_SPLITS).collect::<Vec<_>>() {
            let mut disputed = None;
            for lit in [var as Lit, -(var as Lit)] {
                let half =
                    Draw::new(draw.case.with_problem(draw.case.problem.clone().and([lit])), None);
                let (said, ballot) = (self.ask(&half)?, self.ballot(rival, &half)?);
                let own = self.interval(&half.case, &said.answer);
                if ballot.is_some_and(|ballot| !ballot.interval.meets(&own)) {
                    disputed = Some((half, said));
                    break;
                }
            }
            let Some((half, said)) = disputed else { break };
            if let Some(truth) = self.truth(&half) {
                return self.compare(&half, &said, &truth);
            }
            draw = half;
        }
        unless_failed(self.check_relation(&relations::MR2, &draw, 1))?;
        inconclusive(Doubt::Disputed(rival.name.clone()))
    }
}
