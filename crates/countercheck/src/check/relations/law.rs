//! Laws over a subject's answers: evaluating them, and putting them into words.

use std::ops::{Add, Mul};

use countercheck_cnf::{Case, Field, Goal, Number};

use super::Interval;
use crate::text;

/// An expression over answers. Satisfiable and true count as 1, their opposites as 0.
#[derive(Clone)]
pub(crate) enum Term {
    /// The answer to a case, which the label names in words.
    Answer(String, Box<Case>),
    /// Like `Answer`, but never taken from an earlier call.
    Again(Box<Case>),
    Constant(Number),
    Conjugate(Box<Term>),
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
            Self::Conjugate(term) => term.cases(),
            Self::Sum(terms) | Self::Product(terms) => terms.iter().flat_map(Self::cases).collect(),
        }
    }

    /// The term in words, with `answer` giving the words for each answer in turn.
    fn spell(&self, answer: &mut dyn FnMut(&str) -> String) -> String {
        match self {
            Self::Answer(label, _) => answer(label),
            Self::Again(_) => answer("F, asked again"),
            Self::Constant(value) => factor(value),
            Self::Conjugate(term) => format!("the conjugate of {}", term.spell(answer)),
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
            Self::Conjugate(term) => term.evaluate(answers).conjugate(),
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

    fn field(&self) -> Field {
        self.cases()[0].problem.field
    }

    pub(crate) fn cases(&self) -> Vec<&Case> {
        self.sides().into_iter().flat_map(Term::cases).collect()
    }

    /// Whether true answers in these intervals, one for each of [`Self::cases`], could keep the law.
    pub(crate) fn may_hold(&self, mut answers: impl Iterator<Item = Interval>) -> bool {
        let [left, right] =
            self.sides().map(|side| side.evaluate(&mut answers).reduced(self.field()));
        match self {
            Self::Equal(..) => left.meets(&right),
            Self::AtMost(..) => left.may_be_at_most(&right),
        }
    }

    /// Whether its second call must be made anew, though it is the same as its first.
    pub(crate) fn asks_again(&self) -> bool {
        matches!(self.sides(), [_, Term::Again(_)])
    }

    /// How these answers break it, in words.
    pub(crate) fn spell<'a>(
        &self,
        goal: Goal,
        answers: impl Iterator<Item = &'a Number> + Clone,
    ) -> String {
        let function = match goal {
            Goal::Count => "count",
            Goal::Qbf => "true",
            Goal::Sat | Goal::Sample => "sat",
        };
        let (mut points, mut numbers) =
            (answers.clone().cloned().map(Interval::point), answers.map(factor));
        let [left, right] = self.sides().map(|side| {
            let words = side.spell(&mut |label| format!("{function}({label})"));
            let value = text::number(&side.evaluate(&mut points).reduced(self.field()).low);
            let parts = side.spell(&mut |_| numbers.next().unwrap_or_default());
            match side {
                Term::Constant(_) => value,
                Term::Sum(_) | Term::Product(_) => format!("{words} = {value} ({parts})"),
                _ => format!("{words} = {value}"),
            }
        });
        let link = match self {
            Self::Equal(_, Term::Constant(_)) => "but it must be",
            Self::Equal(..) => "but",
            Self::AtMost(..) => "which is more than",
        };
        match self.field() {
            Field::Modulo(prime) => format!("{left}, {link} {right}, modulo {prime}"),
            _ => format!("{left}, {link} {right}"),
        }
    }
}

/// A number in a form that can stand in a product.
fn factor(value: &Number) -> String {
    if value.is_real() { text::number(value) } else { format!("({})", text::number(value)) }
}
