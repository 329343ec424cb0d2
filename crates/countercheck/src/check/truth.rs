//! Holding an answer to the right one.

use std::collections::HashSet;

use countercheck_cnf::{Case, Feature, Goal, Lit, Number, number};
use countercheck_gen::{Draw, transform};
use countercheck_oracle::Sampler;
use countercheck_subject::Contradiction;
use num_traits::{ToPrimitive, Zero};
use rand::RngExt;
use rand::seq::SliceRandom;

use super::interval::Interval;
use super::judge::{Said, in_words};
use super::{
    Check, Doubt, Failure, Judge, Judged, Kind, Stop, inconclusive, statistics, unless_failed,
};
use crate::{seed, text};

/// The most solutions that are sought as a lower bound on a count.
const WITNESSES: usize = 2000;

impl Judge<'_> {
    pub(crate) fn check_answer(&mut self, draw: &Draw) -> Judged<()> {
        let said = self.take_or_ask(draw)?;
        // `ask` has checked the model, and a valid one needs no oracle.
        let is_proven = draw.case.goal == Goal::Sat
            && said.answer.is_positive()
            && !said.answer.assignments.is_empty();
        let truth = if is_proven { Some(number::int(1)) } else { self.truth(draw) };
        let verdict = match truth {
            Some(truth) => {
                self.observed.cover(draw.case.problem.vars, &truth);
                if self.promise(&said.answer).is_some() {
                    self.observed.note_error(&said.answer.value, &truth);
                }
                self.compare(draw, &said, &truth)
            }
            None => self.vote(draw, &said),
        };
        if let Err(stop @ (Stop::Failed(_) | Stop::Halted(_))) = verdict {
            return Err(stop);
        }
        check_consistency(draw, &said)?;
        unless_failed(self.check_assignments(draw, &said))?;
        verdict
    }

    pub(super) fn compare(&mut self, draw: &Draw, said: &Said, truth: &Number) -> Judged<()> {
        let (case, value) = (&draw.case, &said.answer.value);
        if value == truth {
            return Ok(());
        }
        let allowed = Interval::point(truth.clone());
        let Some(repeats) = self.confirm_miss(case, said, |interval| !interval.meets(&allowed))?
        else {
            return Ok(());
        };
        let about_status = value.is_zero() != truth.is_zero() && !case.task().is_weighted();
        let kind = if about_status { Kind::WrongSat } else { Kind::WrongCount };
        let (got, right) = (in_words(case.goal, value), in_words(case.goal, truth));
        let story = format!("it answers {got}, but the right answer is {right}{repeats}");
        let failure = Failure::new(kind, draw, &said.reply, story);
        Err(Failure {
            right: Some(truth.clone()),
            too_high: value > truth,
            is_statistical: !repeats.is_empty(),
            ..failure
        }
        .into())
    }

    /// Whether an answer misses its mark beyond doubt, with words on the reruns if it took any.
    fn confirm_miss(
        &mut self,
        case: &Case,
        said: &Said,
        misses: impl Fn(&Interval) -> bool,
    ) -> Judged<Option<String>> {
        if !misses(&self.interval(case, &said.answer)) {
            return Ok(None);
        }
        self.excuse_overflow(case, said)?;
        // No promise covers zero for a count that is not, or the other way round.
        let truth_is_positive = misses(&Interval::point(number::int(0)));
        let promise =
            self.promise(&said.answer).filter(|_| said.answer.is_positive() && truth_is_positive);
        let Some(promise) = promise else { return Ok(Some(String::new())) };
        let mut seen = HashSet::new();
        let convicted = statistics::misses_too_often(promise.delta, self.hasty, || {
            let again = self.rerun(case, &mut seen)?;
            Ok(misses(&self.interval(case, &again.answer)))
        })?;
        Ok(convicted.map(|misses| {
            format!(
                "; it was off by more than a factor {} on {} of {} fresh seeds, where δ = {}",
                1.0 + promise.epsilon,
                misses.missed,
                misses.reruns,
                promise.delta
            )
        }))
    }

    /// A subject that computes in floating point is not held to counts beyond its range.
    pub(super) fn excuse_overflow(&self, case: &Case, said: &Said) -> Judged<()> {
        match said.answer.rounding.is_some() && Feature::BeyondDoubles.is_in(case) {
            true => inconclusive(Doubt::Overflow),
            false => Ok(()),
        }
    }

    /// The answer to a case under other random choices of the subject: a new seed or, if it takes
    /// none, the formula renamed and reordered. A form that was `seen` before would prove nothing.
    pub(super) fn rerun(&mut self, case: &Case, seen: &mut HashSet<Case>) -> Judged<Said> {
        seen.insert(case.clone());
        let mut rng = seed::rng((case, seen.len()));
        let mut again = Case { seed: rng.random::<u32>() >> 1, ..case.clone() };
        if !self.subject.profile().takes_seed(case.task()) {
            let mut names: Vec<Lit> = (1..=case.problem.vars as Lit).collect();
            names.shuffle(&mut rng);
            let mut problem =
                transform::rename(&case.problem, |var| names[var as usize - 1], case.problem.vars);
            let mut clauses = problem.clauses.to_vecs();
            clauses.shuffle(&mut rng);
            problem.clauses = clauses.into_iter().collect();
            again = case.with_problem(problem);
        }
        if !seen.insert(again.clone()) {
            return inconclusive(Doubt::NoFreshSeed);
        }
        self.ask(&Draw::new(again, None))
    }

    /// N distinct solutions prove a count of at least N, however large the formula.
    pub(super) fn check_witnesses(&mut self, draw: &Draw) -> Judged<()> {
        let case = &draw.case;
        if case.goal == Goal::Qbf || case.task().is_weighted() {
            return inconclusive(Doubt::NoAnswerKnown);
        }
        let said = self.ask(draw)?;
        let claimed = self.interval(case, &said.answer).high.to_integer().to_usize();
        let wanted = match (case.goal, claimed) {
            (Goal::Count, Some(claimed)) if claimed < WITNESSES => claimed + 1,
            (Goal::Count, _) => WITNESSES,
            _ => 1,
        };
        let sampler = Sampler::new(&case.problem, 0).with_budget(self.oracle_budget);
        let witnesses: Vec<_> = sampler.take(wanted).collect();
        if witnesses.is_empty() {
            return inconclusive(Doubt::NoAnswerKnown);
        }
        let least = number::int(witnesses.len());
        let Some(repeats) = self.confirm_miss(case, &said, |interval| interval.high < least)?
        else {
            return Ok(());
        };
        let kind = if said.answer.is_positive() { Kind::WrongCount } else { Kind::WrongSat };
        let story = format!(
            "it answers {}, but witnesses.txt holds {}{repeats}",
            in_words(case.goal, &said.answer.value),
            text::plural(witnesses.len() as u64, "distinct solution"),
        );
        let failure = Failure::new(kind, draw, &said.reply, story);
        Err(Failure {
            check: Check::Witnesses,
            witnesses,
            is_statistical: !repeats.is_empty(),
            ..failure
        }
        .into())
    }
}

/// The status line, the exit code, the logarithm and the count must tell one story.
fn check_consistency(draw: &Draw, said: &Said) -> Judged<()> {
    let (kind, message, words) = match &said.answer.contradiction {
        None => return Ok(()),
        Some(Contradiction::Logarithm(words)) => {
            (Kind::WrongCount, "log10 against the count", words)
        }
        Some(Contradiction::Status(words)) => (Kind::WrongSat, "status against the rest", words),
    };
    let failure = Failure::new(kind, draw, &said.reply, text::one_line(words));
    Err(Failure { message: message.into(), ..failure }.into())
}
