//! Laws over a subject's answers: evaluating them, and putting them into words.

use std::collections::HashSet;
use std::ops::{Add, Mul};

use countercheck_cnf::{Case, Goal, Number};
use countercheck_gen::Draw;

use super::interval::Interval;
use super::judge::Said;
use super::relations::Relation;
use super::{Check, Doubt, Failure, Judge, Judged, Kind, Stop, inconclusive, statistics};
use crate::text;

/// An expression over answers. Satisfiable and true count as 1, their opposites as 0.
#[derive(Clone)]
pub(crate) enum Term {
    /// The answer to a case, which the label names in words.
    Answer(String, Box<Case>),
    /// Like `Answer`, but never taken from an earlier call.
    Again(Box<Case>),
    Constant(Number),
    Sum(Box<[Term; 2]>),
    Product(Box<[Term; 2]>),
}

/// What must hold between two terms.
pub(crate) enum Law {
    Equal(Term, Term),
    AtMost(Term, Term),
}

impl Add for Term {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::Sum(Box::new([self, other]))
    }
}

impl Mul for Term {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self::Product(Box::new([self, other]))
    }
}

impl Term {
    fn cases(&self) -> Vec<&Case> {
        match self {
            Self::Answer(_, case) | Self::Again(case) => vec![case],
            Self::Constant(_) => vec![],
            Self::Sum(terms) | Self::Product(terms) => terms.iter().flat_map(Self::cases).collect(),
        }
    }

    /// The term in words, with `answer` giving the words for each answer in turn.
    fn spell(&self, answer: &mut dyn FnMut(&str) -> String) -> String {
        match self {
            Self::Answer(label, _) => answer(label),
            Self::Again(_) => answer("F, asked again"),
            Self::Constant(value) => text::number(value),
            Self::Sum(terms) => format!("{} + {}", terms[0].spell(answer), terms[1].spell(answer)),
            Self::Product(terms) => {
                format!("{} × {}", terms[0].spell(answer), terms[1].spell(answer))
            }
        }
    }

    fn evaluate(&self, answers: &mut impl Iterator<Item = Interval>) -> Interval {
        match self {
            Self::Answer(..) | Self::Again(_) => answers.next().expect("each case was asked"),
            Self::Constant(value) => Interval::point(value.clone()),
            Self::Sum(terms) => terms[0].evaluate(answers) + terms[1].evaluate(answers),
            Self::Product(terms) => terms[0].evaluate(answers) * terms[1].evaluate(answers),
        }
    }
}

impl Law {
    fn sides(&self) -> [&Term; 2] {
        let (Self::Equal(left, right) | Self::AtMost(left, right)) = self;
        [left, right]
    }

    pub(crate) fn cases(&self) -> Vec<&Case> {
        self.sides().into_iter().flat_map(Term::cases).collect()
    }

    /// Whether true answers in these intervals, one for each of [`Self::cases`], could keep the law.
    pub(super) fn may_hold(&self, mut answers: impl Iterator<Item = Interval>) -> bool {
        let [left, right] = self.sides().map(|side| side.evaluate(&mut answers));
        match self {
            Self::Equal(..) => left.meets(&right),
            Self::AtMost(..) => left.may_be_at_most(&right),
        }
    }

    fn spell(&self, goal: Goal, answers: &[Said]) -> String {
        let (holds, broken) =
            if matches!(self, Self::Equal(..)) { ("=", "≠") } else { ("≤", ">") };
        let function = match goal {
            Goal::Count => "count",
            Goal::Qbf => "true",
            Goal::Sat | Goal::Sample => "sat",
        };
        let law = self.sides().map(|side| side.spell(&mut |label| format!("{function}({label})")));
        let mut values = answers.iter().map(|said| text::number(&said.answer.value));
        let numbers =
            self.sides().map(|side| side.spell(&mut |_| values.next().unwrap_or_default()));
        format!(
            "{} must hold, but {}",
            law.join(&format!(" {holds} ")),
            numbers.join(&format!(" {broken} "))
        )
    }
}

impl Judge<'_> {
    /// Holds the subject to a relation. Answers are shared with the relations checked before it.
    pub(crate) fn check_relation(
        &mut self,
        relation: &Relation,
        draw: &Draw,
        salt: u32,
    ) -> Judged<()> {
        match relation.laws_for(self.subject, &draw.case, salt) {
            Some(laws) => self.check_laws(relation, &laws, draw, salt),
            None => inconclusive(Doubt::Inapplicable),
        }
    }

    /// As [`Self::check_relation`], with the laws at hand.
    pub(crate) fn check_laws(
        &mut self,
        relation: &Relation,
        laws: &[Law],
        draw: &Draw,
        salt: u32,
    ) -> Judged<()> {
        for law in laws {
            // Only the drawn case comes with an answer, and a recipe to shrink by.
            let as_draw = |case: &Case| match *case == draw.case {
                true => draw.clone(),
                false => Draw::new(case.clone(), None),
            };
            let draws: Vec<Draw> = law.cases().into_iter().map(as_draw).collect();
            let asks_again = matches!(law.sides(), [_, Term::Again(_)]);
            let mut answers = Vec::new();
            for draw in &draws {
                let is_repeat = asks_again && !answers.is_empty();
                answers.push(if is_repeat { self.ask(draw)? } else { self.ask_once(draw)? });
            }
            if self.keeps(law, &answers) {
                continue;
            }
            let words = law.spell(draw.case.goal, &answers);
            return match self.blame(law, &draws, &answers) {
                Err(Stop::Failed(failure)) => {
                    Err(Failure { broken: Some((relation.name, words)), ..*failure }.into())
                }
                Ok(true) => {
                    let failure =
                        Failure::new(Kind::Relation, draw, &answers[0].reply, words.clone());
                    let check = Check::Relation { name: relation.name.into(), salt };
                    let is_statistical =
                        answers.iter().any(|said| self.promise(&said.answer).is_some());
                    Err(Failure {
                        check,
                        is_statistical,
                        broken: Some((relation.name, words)),
                        ..failure
                    }
                    .into())
                }
                Ok(false) => continue,
                Err(stop) => Err(stop),
            };
        }
        Ok(())
    }

    fn keeps(&self, law: &Law, answers: &[Said]) -> bool {
        let asked = law.cases().into_iter().zip(answers);
        law.may_hold(asked.map(|(case, said)| self.interval(case, &said.answer)))
    }

    /// Fails with the wrong answer behind a broken law, if the oracle can point to it. Otherwise
    /// says whether the law is broken beyond doubt.
    fn blame(&mut self, law: &Law, draws: &[Draw], answers: &[Said]) -> Judged<bool> {
        let mut all_known = true;
        for (draw, said) in draws.iter().zip(answers) {
            self.excuse_overflow(&draw.case, said)?;
            match self.truth(draw) {
                Some(truth) => self.compare(draw, said, &truth)?,
                None => all_known = false,
            }
        }
        let Some(promise) = answers.iter().find_map(|said| self.promise(&said.answer)) else {
            return Ok(true);
        };
        if all_known {
            return Ok(false);
        }
        let any_misses = 1.0 - (1.0 - promise.delta).powi(draws.len() as i32);
        let mut seen = HashSet::new();
        let convicted = statistics::misses_too_often(any_misses, self.hasty, || {
            let again = draws.iter().map(|draw| self.rerun(&draw.case, &mut seen));
            let again: Vec<Said> = again.collect::<Judged<_>>()?;
            Ok(!self.keeps(law, &again))
        })?;
        Ok(convicted.is_some())
    }
}
